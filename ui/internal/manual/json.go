package manual

import (
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
)

// Shapes gathers the keys that commands print, from their real output.
type Shapes struct {
	types map[string]map[string][]string
} // by command, then by path

// sharedLists are the keys that hold the same objects in every command.
var sharedLists = []string{"checks", "findings", "fields"}

// Add takes what a command printed: one JSON value, or one on each line.
func (s *Shapes) Add(command, output string) error {
	for decoder := json.NewDecoder(strings.NewReader(output)); ; {
		var value any
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		s.add(command, "", value)
	}
}

func (s *Shapes) add(section, path string, value any) {
	kind := "null"
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			s.addMember(section, strings.TrimPrefix(path+"."+key, "."), key, member)
		}
		return
	case []any:
		for _, item := range value {
			s.add(section, path+"[]", item)
		}
		return
	case string:
		kind = "string"
	case float64:
		kind = "number"
	case bool:
		kind = "boolean"
	}
	s.note(section, path, kind)
}

func (s *Shapes) addMember(section, path, key string, member any) {
	items, isList := member.([]any)
	if !isList || !slices.Contains(sharedLists, key) || strings.HasSuffix(section, " commands") { // the catalogue's fields are a form's
		s.add(section, path, member)
		return
	}
	s.note(section, path+"[]", "["+key+"](#"+key+")")
	for _, item := range items {
		s.add(key, "", item)
	}
}

func (s *Shapes) note(section, path, kind string) {
	if s.types == nil {
		s.types = map[string]map[string][]string{}
	}
	if s.types[section] == nil {
		s.types[section] = map[string][]string{}
	}
	if kinds := s.types[section][path]; !slices.Contains(kinds, kind) {
		s.types[section][path] = append(kinds, kind)
	}
}

// Has reports whether a command's output was added.
func (s *Shapes) Has(command string) bool { return s.types[command] != nil }

// Page lists each command's keys by type.
func (s *Shapes) Page() string {
	p := newPage("JSON keys", "The keys that each command prints with `--json` for the demo's samples; `[]` marks a list. "+
		"A key that does not apply is left out, and a value that is unknown or masked is `null`. "+
		"[Scripting](../scripting.md) has the conventions.")
	sections := slices.Sorted(maps.Keys(s.types))
	sections = slices.DeleteFunc(sections, func(name string) bool { return slices.Contains(sharedLists, name) })
	for _, section := range slices.Concat(sharedLists, sections) {
		byKind := map[string][]string{}
		for path, kinds := range s.types[section] {
			if len(kinds) > 1 {
				kinds = slices.DeleteFunc(slices.Clone(kinds), func(kind string) bool { return kind == "null" })
			}
			kind := strings.Join(slices.Sorted(slices.Values(kinds)), " or ")
			byKind[kind] = append(byKind[kind], code(path))
		}
		var rows [][]string
		for _, kind := range slices.Sorted(maps.Keys(byKind)) {
			slices.Sort(byKind[kind])
			rows = append(rows, []string{kind, strings.Join(byKind[kind], ", ")})
		}
		p.paragraph("## %s", section)
		p.table([]string{"Type", "Keys"}, rows)
	}
	return p.String()
}
