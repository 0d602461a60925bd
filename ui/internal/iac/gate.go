package iac

import (
	"errors"
	"strings"

	"farescope/devices/simulator"
)

// GateActs is what ActAtGate reads.
const GateActs = `a card ("100179" or "100179 exit"), a PIN ("pin 1234"), a barcode ("barcode TEXT") or a contact ("in1 on")`

// ActAtGate does at a simulator what a line of text says.
func ActAtGate(gate *simulator.Simulator, line string) error {
	first, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
	first, rest = strings.ToLower(first), strings.TrimSpace(rest)
	switch word := strings.ToLower(rest); {
	case first == "pin":
		return gate.Type(rest)
	case first == "barcode":
		return gate.Scan(rest)
	case word == "on" || word == "off":
		return gate.SetInput(first, word == "on")
	case strings.Trim(first, "0123456789") != "":
	case word == "" || word == "entry":
		return gate.Present(first, 1)
	case word == "exit":
		return gate.Present(first, 2)
	}
	return errors.New("the gate does not understand that; give " + GateActs)
}
