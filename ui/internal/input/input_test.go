package input

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestBadFilesAreExplained(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"empty": "", "large": strings.Repeat("x", 2049)} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string]string{
		"missing": "missing does not exist; check",
		"empty":   "empty is empty, so it is not a dump",
		"large":   "larger than 2 KiB, the limit for a dump",
		".":       "is a folder, not a dump",
	} {
		if _, err := (Kind{Name: "a dump", Limit: 2048}).Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestCreateNeverLosesAFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	writing := func(text string, result error) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, result)
		}
	}
	if err := Create(path, false, writing("first", nil)); err != nil {
		t.Fatal(err)
	}
	if Create(path, false, writing("unasked", nil)) == nil || Create(path, true, writing("half", io.ErrShortWrite)) == nil {
		t.Error("an unasked or failed replacement reported success")
	}
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if string(content) != "first" || len(entries) != 1 {
		t.Errorf("the file holds %q, among %d files", content, len(entries))
	}
	if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
}
