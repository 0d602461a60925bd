package iac

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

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
