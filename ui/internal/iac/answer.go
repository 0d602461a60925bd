package iac

import (
	"farescope/decoders"
	"farescope/decoders/iac500"
)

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
