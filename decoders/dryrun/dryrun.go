// Package dryrun describes what a terminal would do to a card. A dry run is a
// script of steps, such as "ride fare=1.80 ride fare=2.00": a word starts a step
// and each key=value after it is a parameter. It changes a copy in memory only.
package dryrun

import (
	"time"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// Procedure is a kind of step.
type Procedure struct {
	Name, About string
	Parameters  []Parameter
}

// Parameter is one key of a step.
type Parameter struct {
	Key, Example, About string
	Required            bool
}

// Result is what one step did.
type Result struct {
	Step string    // as it was understood
	Time time.Time // on the terminal's clock, when the step is over
	// Verdict is Pass if the terminal does what was asked. It is empty for a step
	// that only prepares the terminal. An undecided step ends the run.
	Verdict  decoders.Verdict
	Decision string // a stable word, such as "debit", "top_up" or "refused"
	Headline string

	Checks   []decoders.Check // the conditions of the procedure itself
	Writes   []Write          // in the order of the specification
	Commands []Command
	Records  []Record
	Findings []decoders.Finding // why it stopped, what was assumed, and what is not published

	Before, After mifare.Card
}

// WriteState says how far a write got.
type WriteState string

// The states of a write.
const (
	Written    WriteState = "written"
	Torn       WriteState = "torn" // the card left the field during it
	NotReached WriteState = "not_reached"
)

// Write is one block that a terminal writes. Its data is not masked.
type Write struct {
	Block   int
	Purpose string
	Data    decoders.Bytes
	State   WriteState
}

// Command is an APDU for the terminal's security module. It is never sent.
type Command struct {
	Purpose string
	APDU    decoders.Bytes
}

// Record is what a terminal keeps of a transaction. Bytes is empty if its
// format is not published.
type Record struct {
	Label  string
	Fields []*decoders.Node
	Bytes  decoders.Bytes
}
