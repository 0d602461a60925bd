package ui

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers run from the top down. A package may import from its own and below.
var layers = []string{"main.go", "ui", "fixtures", "sessions", "devices", "decoders"}

// confined gives, for some libraries, the lowest layer that may import them.
var confined = map[string]string{
	"github.com/charmbracelet": "ui", "github.com/spf13": "ui",
	"github.com/ebfe/scard": "devices", "github.com/ebitengine/purego": "devices",
	"net": "devices", "os": "devices", "syscall": "devices",
}

// sourceFiles visits every Go file that is not a test, whatever its build tags.
func sourceFiles(t *testing.T, visit func(path string, content []byte)) {
	t.Helper()
	project := os.DirFS("..")
	err := fs.WalkDir(project, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		content, err := fs.ReadFile(project, path)
		visit(path, content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func layerOf(path string) int {
	top, _, _ := strings.Cut(path, "/")
	return slices.Index(layers, top)
}

func TestImportsRunDownwardOnly(t *testing.T) {
	sourceFiles(t, func(path string, content []byte) {
		if layerOf(path) < 0 {
			t.Errorf("%s is outside the layers %v", path, layers)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, content, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if own, isOwn := strings.CutPrefix(imported, "farescope/"); isOwn && layerOf(own) < layerOf(path) {
				t.Errorf("%s imports %s, from a layer above it", path, imported)
			}
			for library, lowest := range confined {
				matches := imported == library || (strings.Contains(library, ".") && strings.HasPrefix(imported, library+"/"))
				if matches && layerOf(path) > layerOf(lowest) {
					t.Errorf("%s imports %s, which belongs in %s or above", path, imported, lowest)
				}
			}
			if imported == "net/http" || strings.HasPrefix(imported, "net/http/") {
				t.Errorf("%s imports %s, but farescope opens no URL", path, imported)
			}
		}
	})
}

func TestDecodersDoNotReadTheClock(t *testing.T) {
	sourceFiles(t, func(path string, content []byte) {
		if strings.HasPrefix(path, "decoders/") && strings.Contains(string(content), "time.Now") {
			t.Errorf("%s reads the clock; take the time as an argument", path)
		}
	})
}
