package iac

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders/iac500"
	"farescope/ui/internal/spelling"
)

// FindMessage finds a command or a response by name or function code.
func FindMessage(name string) (iac500.Message, error) {
	if message, found := iac500.Lookup(name); found {
		return message, nil
	}
	var names, holding []string
	for _, command := range iac500.Commands() {
		if names = append(names, command.Name); strings.Contains(command.Name, strings.ToLower(name)) {
			holding = append(holding, command.Name)
		}
	}
	if len(holding) > 0 {
		names = holding
	}
	return iac500.Message{}, fmt.Errorf("there is no controller command %q; did you mean %q? \"farescope iac commands\" lists them",
		name, spelling.Nearest(name, names))
}

// FindCommand is FindMessage for what can be sent.
func FindCommand(name string) (iac500.Message, error) {
	message, err := FindMessage(name)
	if err == nil && message.IsResponse() {
		err = fmt.Errorf("%s %s is a response, which only a controller sends; \"farescope iac commands\" lists the commands", message.Function, message.Name)
	}
	return message, err
}

// Compose builds a command from words of the form field=value.
func Compose(command iac500.Message, words []string) (iac500.Frame, error) {
	if !command.Known() {
		return nil, fmt.Errorf("the manual does not describe function %s; give its data with --data", command.Function)
	}
	values, err := parseValues(command, words)
	var frame iac500.Frame
	if err == nil {
		frame, err = command.Encode(values)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; see \"farescope iac commands %s\"", err, command.Name)
	}
	return frame, nil
}

func parseValues(command iac500.Message, words []string) (iac500.Values, error) {
	var keys []string
	for _, field := range command.Fields(nil) {
		keys = append(keys, field.Key)
	}
	values := iac500.Values{}
	for i, word := range words {
		key, value, found := strings.Cut(word, "=")
		key = strings.ReplaceAll(strings.ToLower(key), "-", "_")
		_, repeated := values[key]
		switch {
		case len(keys) == 0:
			return nil, fmt.Errorf("%s takes no fields", command.Name)
		case !found: // the word may be a key or a template, so it is not repeated
			return nil, fmt.Errorf("value %d is not written as field=value, with a field from %s", i+1, strings.Join(keys, ", "))
		case !slices.Contains(keys, key):
			return nil, fmt.Errorf("%s has no field %q (the nearest is %s)", command.Name, key, spelling.Nearest(key, keys))
		case repeated:
			return nil, fmt.Errorf("%s is given twice", key)
		}
		values[key] = value
	}
	return values, nil
}

// FrameOf makes a frame of raw bytes: a whole frame stays as it is, and a
// function code followed by data is wrapped.
func FrameOf(raw []byte) (iac500.Frame, error) {
	if len(raw) == 0 {
		return nil, errors.New("there are no bytes; type a function code and its data, or a whole frame")
	}
	whole, message := iac500.Frame(raw), iac500.Function(raw[0]).Message()
	wrapped, err := message.Frame(raw[1:])
	wrapsWell := message.Known() && wrapped.Intact() // its data may look like a start mark
	if whole.IsCommand() || (whole.Function().Message().Known() && (whole.Intact() || !wrapsWell)) {
		return whole, nil
	}
	return wrapped, err
}

// Consequence states what a frame does, for the user to agree to.
func Consequence(frame iac500.Frame) string {
	safety := frame.Safety()
	return fmt.Sprintf("Class %s (%s %s): %s", safety.Risk, frame.Function(), frame.Function().Message().Name, safety.Consequence)
}
