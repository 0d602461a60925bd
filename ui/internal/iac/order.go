package iac

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"farescope/decoders"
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

// Order is a command that the user asked for.
type Order struct {
	// Frame is the command. One that holds the time or a poll's number gets a
	// fresh one each time that it is sent.
	Frame iac500.Frame
	// Probe says that a wrong frame is meant as it is.
	Probe bool
	fresh bool
}

// The functions that this package has rules for.
const (
	poll          iac500.Function = 0x01
	acknowledge   iac500.Function = 0x03
	setClock      iac500.Function = 0x04
	addCard       iac500.Function = 0x08
	addCards      iac500.Function = 0x09
	readStatus    iac500.Function = 0x13
	decide        iac500.Function = 0x39
	storedEvent   iac500.Function = 0x83
	cardPresented iac500.Function = 0x86
	errorReport   iac500.Function = 0x8D
	keypadPIN     iac500.Function = 0x94
)

// freshField is the field that farescope fills as it sends, and the word that asks for that.
func freshField(function iac500.Function) (key, word, help string) {
	switch function {
	case poll:
		return "sequence", "next", "a new number"
	case setClock:
		return "time", "now", "this computer's clock"
	default:
		return "", "", ""
	}
}

// Fields is a command's fields, with the defaults that only a sender can give.
func Fields(command iac500.Message, values iac500.Values) []iac500.Field {
	fields := command.Fields(values)
	if key, word, help := freshField(command.Function); key != "" {
		fields[0].Default, fields[0].Required = word, false
		fields[0].Help += ", or " + word + " for " + help
	}
	return fields
}

// NewOrder builds a command from its fields.
func NewOrder(command iac500.Message, values iac500.Values, now time.Time) (Order, error) {
	key, word, _ := freshField(command.Function)
	if given, isGiven := values[key]; key != "" && (!isGiven || strings.EqualFold(strings.TrimSpace(given), word)) {
		frame, err := freshFrame(command.Function, now, 1)
		return Order{Frame: frame, fresh: true}, err
	}
	frame, err := command.Encode(values)
	return Order{Frame: frame}, err
}

func freshFrame(function iac500.Function, now time.Time, sequence int) (iac500.Frame, error) {
	if function == poll {
		return poll.Message().Encode(iac500.Values{"sequence": strconv.Itoa(sequence)})
	}
	return setClock.Message().Encode(iac500.Values{"time": now.Format(time.DateTime)})
}

// Equal reports whether two orders ask for the same.
func (o Order) Equal(other Order) bool {
	if o.fresh && other.fresh {
		return o.Frame.Function() == other.Frame.Function()
	}
	return o.fresh == other.fresh && slices.Equal(o.Frame, other.Frame)
}

// String says what the order does. It holds no secret.
func (o Order) String() string {
	if _, _, help := freshField(o.Frame.Function()); o.fresh {
		return fmt.Sprintf("%s %s, with %s", o.Frame.Function(), Name(o.Frame), help)
	}
	return iac500.Decode(o.Frame).Headline
}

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
	if !frame.HasFunction() {
		return fmt.Sprintf("Class %s: %s", safety.Risk, safety.Consequence)
	}
	return fmt.Sprintf("Class %s (%s %s): %s", safety.Risk, frame.Function(), frame.Function().Message().Name, safety.Consequence)
}

// cardIn is the card that an intact frame begins with, or "".
func cardIn(frame iac500.Frame) string {
	if node := decoders.Find(iac500.Decode(frame).Fields, "card"); node != nil && frame.Intact() {
		return node.Value.String()
	}
	return ""
}

// Acknowledgement is the 03 for an event. It is false for any other frame.
func Acknowledgement(event iac500.Frame) (Order, bool) {
	if event.Function() != storedEvent {
		return Order{}, false
	}
	frame, err := acknowledge.Message().Encode(iac500.Values{"card": cardIn(event)})
	return Order{Frame: frame}, err == nil
}

// Decision is the 39 for a card (86) or a PIN (94). It is false for any other
// frame. A PIN is answered as card 0, so that it is never repeated.
func Decision(question iac500.Frame, decision string) (Order, bool) {
	var card string
	switch question.Function() {
	case cardPresented:
		card = cardIn(question)
	case keypadPIN:
		card = "0"
	default:
		return Order{}, false
	}
	frame, err := decide.Message().Encode(iac500.Values{"card": card, "decision": decision})
	return Order{Frame: frame}, err == nil && question.Intact()
}
