package ui

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

// enterSamples moves the test to a folder of the demo's samples, away from the
// user's settings and sessions.
func enterSamples(t *testing.T) {
	t.Setenv("FARESCOPE_CONFIG", clitest.File(t, "config.yaml", nil))
	t.Setenv("FARESCOPE_SESSIONS_DIR", t.TempDir())
	t.Chdir(t.TempDir())
	run(t, "demo", "--samples", ".").Expect(t, cli.StatusPass)
}

// run runs a command line. Both streams go to Out, in order, unless JSON is asked for.
func run(t *testing.T, args ...string) clitest.Result {
	var out, errOut strings.Builder
	app := cli.NewApp(strings.NewReader(""), &out, &out)
	if args[len(args)-1] == "--json" {
		app.Err = &errOut
	}
	status := app.Run(t.Context(), newRoot(app), args)
	return clitest.Result{Status: status, Out: out.String(), Err: errOut.String()}
}

// pages gives the README and the manual, by path.
func pages(t *testing.T) map[string]string {
	written, _ := filepath.Glob("../docs/*.md")
	generated, _ := filepath.Glob("../docs/reference/*.md")
	texts := map[string]string{}
	for _, path := range append(append(written, generated...), "../README.md") {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(content)
	}
	return texts
}

// In a console block, each line after a command is a whole line of its output,
// in order, and "..." stands for any number of lines.
func TestDocumentedCommandsPrintWhatTheDocsShow(t *testing.T) {
	for path, text := range pages(t) {
		blocks := regexp.MustCompile("(?s)```console(\n.*?)\n```").FindAllStringSubmatch(text, -1)
		if len(blocks) == 0 {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			enterSamples(t)
			for _, block := range blocks {
				for _, example := range strings.Split(block[1], "\n$ farescope ")[1:] {
					command, shown, _ := strings.Cut(example, "\n")
					result := run(t, strings.Fields(command)...)
					if output := strings.ReplaceAll(result.Out+result.Err, `\`, "/"); !excerpt(shown).MatchString(output) {
						t.Errorf("farescope %s should print:\n%s\nbut printed:\n%.4000s", command, shown, output)
					}
				}
			}
		})
	}
}

func excerpt(shown string) *regexp.Regexp {
	pattern := "^"
	for line := range strings.Lines(shown) {
		if line = strings.TrimSpace(line); line == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += " *" + regexp.QuoteMeta(strings.ReplaceAll(line, `\`, "/")) + `\r?\n`
		}
	}
	return regexp.MustCompile(pattern)
}

// Examples that need hardware cannot be run, but their words can be checked.
func TestEveryDocumentedCommandAndFlagExists(t *testing.T) {
	for path, text := range pages(t) {
		text = strings.ReplaceAll(text, "\\\n", "")
		for _, block := range regexp.MustCompile("(?s)```sh\n.*?```").FindAllString(text, -1) {
			for _, example := range regexp.MustCompile(`(?m)^farescope ([^#>|&\n]*)`).FindAllStringSubmatch(block, -1) {
				root := newRoot(cli.NewApp(nil, nil, nil))
				root.InitDefaultCompletionCmd()
				command, args, err := root.Find(strings.Fields(example[1]))
				if err == nil {
					command.InitDefaultHelpFlag()
					err = command.ParseFlags(args)
				}
				if err != nil || (command.HasParent() && command.HasSubCommands()) {
					t.Errorf("%s: farescope %s is not a command: %v", path, example[1], err)
				}
			}
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for path, text := range texts {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`).FindAllStringSubmatch(text, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			content, err := os.ReadFile(target)
			if info, _ := os.Stat(target); info != nil && info.IsDir() {
				continue
			}
			if err != nil || (link[2] != "" && !hasHeading(string(content), link[2][1:])) {
				t.Errorf("%s: %s leads nowhere", path, link[0])
			}
		}
	}
}

func hasHeading(text, anchor string) bool {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(text, -1) {
		words := regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		if strings.ReplaceAll(words, " ", "-") == anchor {
			return true
		}
	}
	return false
}
