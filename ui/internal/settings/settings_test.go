package settings

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
)

const example = "../../../config.example.yaml"

func load(t *testing.T, content string, args ...string) (Settings, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.String("host", "", "")
	Bind(flags, "host", "iac.host")
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	return Load(path, flags)
}

func TestExampleHoldsTheDefaults(t *testing.T) {
	loaded, err := Load(example, new(pflag.FlagSet))
	if err != nil || !reflect.DeepEqual(loaded, Defaults()) {
		t.Errorf("got %+v, %v", loaded, err)
	}
}

// The example's commented settings have no space after the #; its prose has one.
func TestExampleListsEverySetting(t *testing.T) {
	content, err := os.ReadFile(example)
	if err != nil {
		t.Fatal(err)
	}
	uncommented := regexp.MustCompile(`(?m)^( *)#([a-z]|  )`).ReplaceAll(content, []byte("$1$2"))
	values, err := parse(uncommented, ".")
	if err != nil {
		t.Fatal(err)
	}
	listed := map[string]bool{}
	collect("", values, listed)
	for pending := (setting{kind: reflect.TypeFor[Settings]()}).members(); len(pending) > 0; pending = pending[1:] {
		if !listed["."+pending[0].name] {
			t.Errorf("%s is not in the example", pending[0].name)
		}
		pending = append(pending, pending[0].members()...)
	}
}

func collect(name string, value any, names map[string]bool) {
	names[name] = true
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			collect(name+"."+key, member, names)
		}
	case []any:
		for _, item := range value {
			collect(name, item, names)
		}
	}
}

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	t.Setenv("FARESCOPE_IAC_HOST", "127.0.0.2")
	t.Setenv("FARESCOPE_IAC_TIMEOUT", "2s")
	loaded, err := load(t, "iac:\n  host: 127.0.0.1\n  timeout: 1s\n  retries: 0\n", "--host", "127.0.0.3")
	if got := loaded.IAC; err != nil || got.Host != "127.0.0.3" || got.Timeout != 2*time.Second || got.Retries != 0 || got.Port != 26482 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestValuesThatLookLikeNumbersStayAsWritten(t *testing.T) {
	loaded, err := load(t, "\xEF\xBB\xBFcard:\r\n  keys: [000000000012, 1234567890E1]\r\n  key_files: a.keys\r\nzibo:\r\n  fare: 1.80\r\n")
	if err != nil || !reflect.DeepEqual(loaded.Card.Keys, []string{"000000000012", "1234567890E1"}) || loaded.Zibo.Fare != "1.80" {
		t.Fatalf("got %+v, %v", loaded, err)
	}
	if path := string(loaded.Card.KeyFiles[0]); !filepath.IsAbs(path) {
		t.Errorf("%s is not resolved beside the settings file", path)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"iac:\n  replyport: 1":                    "line 2: there is no setting iac.replyport; did you mean iac.reply_port?",
		"sesions:\n  dir: x":                      "did you mean sessions?",
		"host: x":                                 `did you mean iac.host, indented under "iac:"?`,
		"card:\n  sector_keys:\n    - sectr: 1":   "did you mean card.sector_keys.sector?",
		"iac:\n  timeout: 500":                    "such as 500ms",
		"iac:\n  port: 70000":                     "from 0 to 65535",
		"display:\n  theme: blue":                 "one of auto, dark, light",
		"iac:\n  host: a\niac:\n  host: b":        "iac is given twice",
		"iac:\n\thost: a":                         "indent with spaces",
		"sessions:\n  record: [true]":             "takes one value",
		"just some text":                          `expected lines of "name: value"`,
		"card:\n  keys: &k [a]\n  key_files: *k ": "aliases are not read",
	} {
		if _, err := load(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("card:\n  sector_keys:\n    - {sector: 1, a: FFFFFFFFFFFF}\niac: {timeout: 1s}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if values, err := parse(data, "."); err != nil && values != nil {
			t.Error("values came with an error")
		}
	})
}

func TestSettingsOfTheFirstReleaseStillLoad(t *testing.T) {
	loaded, err := Load("testdata/first-release.yaml", new(pflag.FlagSet))
	if err != nil || loaded.Zibo.Fare != "1.80" || loaded.Catalan.BaseYear != 2020 || !loaded.IAC.Controllers[0].ReadOnly {
		t.Errorf("got %+v, %v", loaded, err)
	}
}
