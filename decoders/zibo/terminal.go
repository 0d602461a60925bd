package zibo

import (
	"cmp"
	"fmt"
	"strings"

	"farescope/decoders/dryrun"
	"farescope/decoders/internal/trial"
	"farescope/decoders/mifare"
)

// Try takes a copy of the card through the steps of a script, as a bus's
// terminal would at the time of the options. Its error is a fault of the script.
func Try(card mifare.Card, options Options, script string) ([]dryrun.Result, error) {
	return trial.Run(&terminal{Options: options, known: map[string]string{}}, procedures(), card, options.At, script)
}

// Procedures lists the steps that Try takes.
func Procedures() []dryrun.Procedure { return trial.Describe(procedures()) }

// The states of a terminal (chapter 3, section 1.i).
const inStandby, inSetup, inConsumption, inCollection = "standby", "setup", "consumption", "collection"

// terminal is what a bus's terminal keeps from one step to the next.
type terminal struct {
	Options
	state string            // empty until a step gives or assumes one
	known map[string]string // by the keys of the terminal step; the rest stays unknown
}

func procedures() []trial.Procedure[*terminal] {
	state := trial.Choice("state", "", inStandby, inSetup, inConsumption, inCollection)
	return []trial.Procedure[*terminal]{
		{Name: "ride", About: "pay for a ride, on a terminal in its consumption state", Run: tapping(inConsumption, (*tap).present), Parameters: []trial.Parameter{
			trial.Money("fare", "1.80", "the fare for this kind of card; --fare if not given"),
			trial.Money("ordinary", "1.80", "what an expired student card pays"),
			trial.Choice("charge", "whether staff, free and senior cards pay", "yes", "no"), state}},
		{Name: "swipe", About: "present a management or driver's card, at first in standby", Run: tapping(inStandby, (*tap).present), Parameters: []trial.Parameter{state}},
		{Name: "lock", About: "meet a terminal that has the card in its blacklist", Run: tapping("", (*tap).meetBlacklist)},
		{Name: "repair", About: "restore each backup pair from its good copy", Run: tapping("", (*tap).repairAll)},
		{Name: "terminal", About: "say what the terminal holds; the rest is shown as ??", Run: (*terminal).describe, Parameters: []trial.Parameter{
			trial.Digits("id", "255000001207", "its number, from the PSAM", 12),
			trial.Number("sequence", "1", "the number of its next ride", 0, mostIn3Bytes),
			trial.Number("company", "1", "", 0, 255), trial.Number("route", "7", "", 0, 255), trial.Digits("bus", "30512", "", 6),
			trial.Digits("driver", "815", "who is on duty", 8)}},
		trial.Wait[*terminal](),
	}
}

const mostIn3Bytes = 1<<24 - 1

func (m *terminal) describe(t *trial.Trial) error {
	var parts []string
	for _, key := range []string{"id", "sequence", "company", "route", "bus", "driver"} {
		if m.known[key] = cmp.Or(t.Text(key), m.known[key]); m.known[key] != "" {
			parts = append(parts, key+" "+m.known[key])
		}
	}
	if t.Has("driver") {
		m.state = inConsumption
	}
	t.Prepared("the terminal holds " + cmp.Or(strings.Join(parts, ", "), "nothing that is known"))
	return nil
}

// tapping makes a procedure of a flow, with the state that it assumes at first.
func tapping(usual string, flow func(*tap)) func(*terminal, *trial.Trial) error {
	return func(m *terminal, t *trial.Trial) error {
		m.At, m.state = t.Now, cmp.Or(t.Text("state"), m.state, usual)
		options := m.Options
		if t.Has("fare") {
			options.Fare = new(int64(t.Number("fare", 0)))
		}
		p := &tap{Trial: t, terminal: m, read: newInspector(t.Before, options)}
		p.read.checkState()
		p.read.checkType()
		if !t.Stopped(p.read.Inspection) {
			flow(p)
		}
		return p.fault
	}
}

// digits gives a value in hex, as a record holds it, or ?? for each unknown byte.
func (m *terminal) digits(key string, length int) string {
	value := m.known[key]
	if value == "" {
		return strings.Repeat("??", length)
	}
	if key == "company" || key == "route" {
		var number int
		_, _ = fmt.Sscan(value, &number)
		return fmt.Sprintf("%02X", number)
	}
	return value[len(value)-2*length:]
}
