package iac

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"farescope/decoders/iac500"
	"farescope/ui/internal/spelling"
)

// Wording is the flags with which "iac send" and a script's line give a command.
type Wording struct {
	flags       *pflag.FlagSet
	data, frame string
	probe       bool
}

// NewWording adds the flags to a set.
func NewWording(flags *pflag.FlagSet) *Wording {
	w := &Wording{flags: flags}
	flags.StringVar(&w.data, "data", "", "give the data as raw `HEX` instead of fields")
	flags.StringVar(&w.frame, "frame", "", "give the whole frame as raw `HEX` instead of a command")
	flags.BoolVar(&w.probe, "probe", false, "allow a damaged frame or a value out of range, as class D")
	return w
}

// Order builds the command from the flags, and from words: its name, then field=value.
func (w *Wording) Order(words []string, now time.Time) (Order, error) {
	if w.flags.Changed("frame") {
		frame, err := iac500.ParseHex(w.frame)
		switch {
		case len(words) > 0 || w.flags.Changed("data"):
			err = errors.New("it takes the place of the command and its data; give one or the other, and quote hex that has spaces")
		case err == nil && len(frame) == 0:
			err = errors.New("it has no bytes; give the frame in hex")
		}
		return w.raw("--frame", frame, err)
	}
	if len(words) == 0 {
		return Order{}, errors.New(`the command is missing; give its name or function code, which "farescope iac commands" lists`)
	}
	command, err := FindCommand(words[0])
	switch {
	case err != nil:
		return Order{}, err
	case !w.flags.Changed("data"):
		return compose(command, words[1:], now)
	case len(words) > 1:
		return Order{}, errors.New("--data takes the place of the fields; give one or the other, and quote hex that has spaces")
	}
	data, err := iac500.ParseHex(w.data)
	if err == nil {
		data, err = command.Frame(data)
	}
	return w.raw("--data", data, err)
}

func (w *Wording) raw(flag string, frame iac500.Frame, err error) (Order, error) {
	if err != nil {
		return Order{}, fmt.Errorf("%s: %w", flag, err)
	}
	return Order{Frame: frame, Probe: w.probe}, nil
}

func compose(command iac500.Message, words []string, now time.Time) (Order, error) {
	if !command.Known() {
		return Order{}, fmt.Errorf("the manual does not describe function %s; give its data with --data", command.Function)
	}
	values, err := parseValues(command, words)
	var order Order
	if err == nil {
		order, err = NewOrder(command, values, now)
	}
	if err != nil {
		return Order{}, fmt.Errorf("%w; see \"farescope iac commands %s\"", err, command.Name)
	}
	return order, nil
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
