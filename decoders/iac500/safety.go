package iac500

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
)

// Risk is the class of harm that a command can do.
type Risk string

// The classes, from least to most harmful.
const (
	RiskRead      Risk = "R"  // changes nothing
	RiskConfigure Risk = "C"  // configures or actuates
	RiskPassage   Risk = "C!" // can stop passengers or free the gate
	RiskDestroy   Risk = "D"  // destroys data, locks the operator out or defeats access control
)

// NeedsConsent reports whether the user must agree before a command is sent.
func (r Risk) NeedsConsent() bool { return r != RiskRead && r != RiskConfigure }

// Meaning says the class in words.
func (r Risk) Meaning() string {
	switch r {
	case RiskRead:
		return "reads only"
	case RiskConfigure:
		return "configures or actuates"
	case RiskPassage:
		return "can stop passengers or free the gate"
	default:
		return "can destroy data, lock you out or defeat access control"
	}
}

// Safety is what to know before a command is sent.
type Safety struct {
	Risk        Risk
	Consequence string // a sentence, for the classes that need consent
	Repeatable  bool   // the same bytes may be sent again after a lost reply
}

func reads() Safety      { return Safety{Risk: RiskRead, Repeatable: true} }
func configures() Safety { return Safety{Risk: RiskConfigure, Repeatable: true} }

func affectsPassage(consequence string) Safety {
	return Safety{Risk: RiskPassage, Consequence: consequence, Repeatable: true}
}

func destroys(consequence string) Safety { return Safety{Risk: RiskDestroy, Consequence: consequence} }

func (s Safety) once() Safety { s.Repeatable = false; return s }

// Safety judges the frame by its bytes, however they were made. Whatever the
// table does not describe is of class D.
func (f Frame) Safety() Safety {
	message, data := f.Function().Message(), f.Data()
	switch {
	case !f.IsCommand() || message.IsResponse():
		return destroys("This is not a command, and the manual does not say what a controller does with it.")
	case !message.Known(), message.Risk == RiskDestroy:
		return message.Safety
	case !f.Intact() || !message.knowsSubFunction(data) || message.checkValues(data) != nil:
		return destroys("The manual does not describe " + message.Name + " with these bytes, so it may do anything.")
	}
	if f.Function() == fnNitgen && data[1] != nitgenStatus && data[1] != nitgenAutoIdentify {
		return message.once() // it asks for a finger
	}
	return message.Safety
}

// Fault says why the frame is not a sound command: it is damaged, or holds a
// value that the manual does not allow. A function or sub-function that the
// manual does not describe is no fault. The error holds no secret.
func (f Frame) Fault() error {
	message, data := f.Function().Message(), f.Data()
	switch {
	case !f.Intact():
		sentence := firstError(Decode(f).Findings).Message
		return errors.New(strings.ToLower(sentence[:1]) + sentence[1:])
	case !f.IsCommand():
		return errors.New("it is a response, which only a controller sends")
	case !message.Known() || !message.knowsSubFunction(data):
		return nil
	default:
		return message.checkValues(data)
	}
}

// checkValues holds data of the right size to the table's ranges.
func (m Message) checkValues(data []byte) error {
	table := m.layoutFor(data)
	for record := range slices.Chunk(data, int(table.Size()/8)) {
		var span decoders.Span
		for _, field := range table.Fields {
			span = decoders.Span{Start: span.End(), Len: int64(field.Size)}
			if _, _, err := field.Codec.Decode(layout.Extract(record, span)); err != nil {
				return fmt.Errorf("%s is out of range (%s)", field.Key, field.Codec.Help(field.Size))
			}
		}
	}
	if m.check != nil {
		return m.check(data)
	}
	return nil
}
