package iac

import (
	"errors"
	"strings"

	"farescope/devices/simulator"
)

// GateActs is what ActAtGate reads.
const GateActs = `a card's number, perhaps followed by "exit"; "pin 1234"; "barcode TEXT"; or "in1 on" and the like`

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
	return errors.New("that is nothing that happens at a gate; give " + GateActs)
}
