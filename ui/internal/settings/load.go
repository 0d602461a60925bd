package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"farescope/decoders/textfile"
	"farescope/ui/internal/input"
)

const flagAnnotation = "setting"

var settingsFile = input.Kind{Name: "a settings file", Limit: 1 << 20}

// Bind makes a flag, when it is given, override a setting such as "iac.host".
func Bind(flags *pflag.FlagSet, flag, setting string) {
	flags.Lookup(flag).Annotations = map[string][]string{flagAnnotation: {setting}}
}

// Folder is farescope's own folder in the user's configuration folder.
func Folder() (string, error) {
	folder, err := os.UserConfigDir()
	return filepath.Join(folder, "farescope"), err
}

// File gives the settings file to read, and whether the user named it: by flag,
// or else in FARESCOPE_CONFIG.
func File(flag string) (path string, named bool) {
	for _, path := range []string{flag, os.Getenv("FARESCOPE_CONFIG")} {
		if path != "" {
			return path, true
		}
	}
	folder, err := Folder()
	if err != nil {
		return "", false
	}
	return filepath.Join(folder, "config.yaml"), false
}

// Variable is the environment variable of a setting.
func Variable(setting string) string {
	return "FARESCOPE_" + strings.ToUpper(strings.ReplaceAll(setting, ".", "_"))
}

// Load reads the settings. A mistyped one is an error rather than ignored,
// because it may be a guard.
func Load(configFlag string, flags *pflag.FlagSet) (Settings, error) {
	loaded, merged := Defaults(), viper.New()
	if err := mergeFile(merged, configFlag); err != nil {
		return loaded, err
	}
	if err := errors.Join(mergeVariables(merged), mergeFlags(merged, flags)); err != nil {
		return loaded, err
	}
	err := merged.Unmarshal(&loaded, func(config *mapstructure.DecoderConfig) { config.TagName = "setting" })
	return loaded, err
}

func mergeFile(merged *viper.Viper, configFlag string) error {
	path, named := File(configFlag)
	if path == "" {
		return nil
	}
	data, err := settingsFile.Read(path)
	if errors.Is(err, input.ErrEmpty) || (!named && errors.Is(err, fs.ErrNotExist)) {
		return nil
	}
	if err != nil {
		return err
	}
	values, err := parse(data, filepath.Dir(path))
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return merged.MergeConfigMap(values)
}

func parse(data []byte, folder string) (map[string]any, error) {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(textfile.Decode(data)), &document); err != nil {
		cause := strings.TrimPrefix(err.Error(), "yaml: ")
		return nil, fmt.Errorf("%s; indent with spaces and put Windows paths in single quotes, as in config.example.yaml", cause)
	}
	if len(document.Content) == 0 || isNull(document.Content[0]) {
		return nil, nil
	}
	return fileReader{folder}.section(document.Content[0], setting{kind: reflect.TypeFor[Settings]()})
}

func mergeVariables(merged *viper.Viper) error {
	for _, s := range simpleSettings() {
		if text := os.Getenv(Variable(s.name)); text != "" {
			value, err := s.parse(text)
			if err != nil {
				return fmt.Errorf("%s: %w", Variable(s.name), err)
			}
			merged.Set(s.name, value)
		}
	}
	return nil
}

func mergeFlags(merged *viper.Viper, flags *pflag.FlagSet) (failure error) {
	flags.Visit(func(flag *pflag.Flag) {
		bound := flag.Annotations[flagAnnotation]
		for _, s := range simpleSettings() {
			if len(bound) == 0 || s.name != bound[0] {
				continue
			}
			value, err := s.parse(flag.Value.String())
			if err != nil {
				failure = fmt.Errorf("--%s: %w", flag.Name, err)
				return
			}
			merged.Set(s.name, value)
		}
	})
	return failure
}
