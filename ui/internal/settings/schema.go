package settings

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"farescope/ui/internal/input"
	"farescope/ui/internal/spelling"
)

// setting describes one field of Settings, at any depth.
type setting struct {
	name    string // in full: "iac.host"
	kind    reflect.Type
	choices []string
}

func (s setting) key() string { return s.name[strings.LastIndexByte(s.name, '.')+1:] }

func (s setting) element() setting { return setting{s.name, s.kind.Elem(), s.choices} }

func (s setting) members() []setting {
	kind := s.kind
	if kind.Kind() == reflect.Slice {
		kind = kind.Elem()
	}
	if kind.Kind() != reflect.Struct {
		return nil
	}
	var members []setting
	for field := range kind.Fields() {
		name := strings.TrimPrefix(s.name+"."+field.Tag.Get("setting"), ".")
		members = append(members, setting{name, field.Type, strings.Fields(field.Tag.Get("oneof"))})
	}
	return members
}

// simpleSettings are those that one piece of text can give.
func simpleSettings() []setting {
	var simple []setting
	for _, section := range (setting{kind: reflect.TypeFor[Settings]()}).members() {
		for _, s := range section.members() {
			if s.members() == nil {
				simple = append(simple, s)
			}
		}
	}
	return simple
}

// parse converts text by the setting's type rather than by YAML's guess, which
// would turn the key 000000000012 into a number and the fare 1.80 into 1.8.
func (s setting) parse(text string) (any, error) {
	switch kind := s.kind.Kind(); {
	case s.kind == reflect.TypeFor[time.Duration]():
		duration, err := time.ParseDuration(text)
		return duration, expect(err == nil && duration > 0, text, "a time with its unit, such as 500ms or 2s")
	case s.kind == reflect.TypeFor[Path]():
		return input.ExpandHome(text), nil
	case kind == reflect.Slice:
		var items []any
		for part := range strings.SplitSeq(text, ",") {
			item, err := s.element().parse(strings.TrimSpace(part))
			if err != nil {
				return nil, err
			}
			items = append(items, item)
		}
		return items, nil
	case kind == reflect.Bool:
		word := strings.ToLower(text)
		isTrue := slices.Contains([]string{"true", "yes", "on", "1"}, word)
		return isTrue, expect(isTrue || slices.Contains([]string{"false", "no", "off", "0"}, word), text, "true or false")
	case kind == reflect.Int:
		number, err := strconv.ParseUint(text, 10, 31)
		return number, expect(err == nil, text, "a whole number, zero or more")
	case kind == reflect.Uint8 || kind == reflect.Uint16:
		number, err := strconv.ParseUint(text, 10, s.kind.Bits())
		return number, expect(err == nil, text, fmt.Sprintf("a whole number from 0 to %d", 1<<s.kind.Bits()-1))
	default:
		return text, expect(len(s.choices) == 0 || slices.Contains(s.choices, text), text, "one of "+strings.Join(s.choices, ", "))
	}
}

func expect(ok bool, text, wanted string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%q will not do; give %s", text, wanted)
}

// fileReader checks a YAML tree against Settings, so that errors have a line.
type fileReader struct{ folder string }

func isNull(node *yaml.Node) bool { return node.Tag == "!!null" }

func (r fileReader) section(node *yaml.Node, s setting) (map[string]any, error) {
	if node.Kind != yaml.MappingNode {
		return nil, fmt.Errorf(`line %d: expected lines of "name: value"; see config.example.yaml`, node.Line)
	}
	values, members := map[string]any{}, s.members()
	for pair := range slices.Chunk(node.Content, 2) {
		key, content := pair[0], pair[1]
		index := slices.IndexFunc(members, func(member setting) bool { return member.key() == key.Value })
		if index < 0 {
			return nil, fmt.Errorf("line %d: %s", key.Line, unknown(s, key.Value))
		}
		if _, repeated := values[key.Value]; repeated {
			return nil, fmt.Errorf("line %d: %s is given twice; keep one", key.Line, members[index].name)
		}
		if isNull(content) {
			continue
		}
		value, err := r.value(content, members[index])
		if err != nil {
			return nil, err
		}
		values[key.Value] = value
	}
	return values, nil
}

func (r fileReader) value(node *yaml.Node, s setting) (any, error) {
	switch {
	case node.Kind == yaml.AliasNode:
		return nil, fmt.Errorf("line %d: YAML aliases are not read; write the value out", node.Line)
	case s.kind.Kind() == reflect.Struct:
		return r.section(node, s)
	case s.kind.Kind() == reflect.Slice:
		return r.list(node, s.element())
	case node.Kind != yaml.ScalarNode:
		return nil, fmt.Errorf("line %d: %s takes one value, not a list or a group", node.Line, s.name)
	case s.kind == reflect.TypeFor[Path]():
		path := input.ExpandHome(node.Value)
		if path == "" || filepath.IsAbs(path) {
			return path, nil
		}
		return filepath.Join(r.folder, path), nil
	}
	value, err := s.parse(node.Value)
	if err != nil {
		return nil, fmt.Errorf("line %d: %s: %w", node.Line, s.name, err)
	}
	return value, nil
}

func (r fileReader) list(node *yaml.Node, element setting) ([]any, error) {
	nodes := node.Content
	if node.Kind != yaml.SequenceNode {
		nodes = []*yaml.Node{node}
	}
	items := make([]any, len(nodes))
	for i, item := range nodes {
		var err error
		if items[i], err = r.value(item, element); err != nil {
			return nil, err
		}
	}
	return items, nil
}

// unknown names a mistyped setting and the nearest valid one, which may be the
// same word in another section.
func unknown(parent setting, key string) string {
	typed := strings.TrimPrefix(parent.name+"."+key, ".")
	var siblings []string
	for _, member := range parent.members() {
		siblings = append(siblings, member.name)
	}
	nearest := spelling.Nearest(typed, siblings)
	for _, s := range simpleSettings() {
		if s.key() == key || s.name == key {
			section, _, _ := strings.Cut(s.name, ".")
			return fmt.Sprintf("there is no setting %s here; did you mean %s, indented under %q?", typed, s.name, section+":")
		}
	}
	return fmt.Sprintf("there is no setting %s; did you mean %s?", typed, nearest)
}
