// Package trial reads and runs the script of a dry run. A layout supplies the
// procedures, and the terminal whose state they share.
package trial

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"farescope/decoders"
	"farescope/decoders/dryrun"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

// Procedure is a kind of step, on a terminal of type T. Its error is a fault of
// the script or the settings; a refusal is no error.
type Procedure[T any] struct {
	Name, About string
	Run         func(T, *Trial) error
	Parameters  []Parameter
}

// Describe lists procedures for the help.
func Describe[T any](procedures []Procedure[T]) []dryrun.Procedure {
	described := make([]dryrun.Procedure, len(procedures))
	for i, procedure := range procedures {
		described[i] = dryrun.Procedure{Name: procedure.Name, About: procedure.About}
		for _, p := range procedure.Parameters {
			described[i].Parameters = append(described[i].Parameters, p.Parameter)
		}
	}
	return described
}

// Trial is one step as it runs. Its After is the card as it stands.
type Trial struct {
	dryrun.Result
	Now    time.Time
	values map[string]string
}

// Run takes a copy of the card through a script.
func Run[T any](terminal T, procedures []Procedure[T], card mifare.Card, now time.Time, script string) ([]dryrun.Result, error) {
	steps, err := parse(script, procedures)
	if err != nil {
		return nil, err
	}
	if card.Size() < mifare.Size1K || now.IsZero() {
		return nil, fmt.Errorf("a dry run takes a time and a card of 1K or more, and this one is a %v; check the dump and the layout", card.Size())
	}
	var results []dryrun.Result
	for _, s := range steps {
		t := &Trial{Result: dryrun.Result{Step: s.text, Before: card, After: card.Clone()}, Now: now, values: s.values}
		if err := s.Run(terminal, t); err != nil {
			return nil, fmt.Errorf("in the step %q, %w", s.text, err)
		}
		t.Time = t.Now
		if results, card, now = append(results, t.Result), t.After, t.Now; t.Verdict == decoders.Undecided {
			break
		}
	}
	return results, nil
}

// Wait is the step that moves the terminal's clock.
func Wait[T any]() Procedure[T] {
	return Procedure[T]{
		Name: "wait", About: "let time pass",
		Parameters: []Parameter{Number("minutes", "20", "", 0, 1e6), Number("days", "31", "", 0, 36500)},
		Run: func(_ T, t *Trial) error {
			t.Now = t.Now.AddDate(0, 0, t.Number("days", 0)).Add(time.Duration(t.Number("minutes", 0)) * time.Minute)
			t.Prepared("it is now " + t.Now.Format("2006-01-02 15:04"))
			return nil
		},
	}
}

// Text is a parameter's value; it is empty if none was given.
func (t *Trial) Text(key string) string { return t.values[key] }

// Has reports whether a parameter was given.
func (t *Trial) Has(key string) bool { return t.values[key] != "" }

// Number is a parameter's value, or a default.
func (t *Trial) Number(key string, otherwise int) int {
	if number, err := strconv.Atoi(t.values[key]); err == nil {
		return number
	}
	return otherwise
}

// Conclude ends the step.
func (t *Trial) Conclude(verdict decoders.Verdict, decision, headline string) {
	t.Verdict, t.Decision, t.Headline = verdict, decision, headline
}

// Prepared ends a step that presents no card.
func (t *Trial) Prepared(headline string) { t.Conclude("", "prepared", headline) }

// Refuse ends the step with the terminal's refusal.
func (t *Trial) Refuse(reason string) { t.Conclude(decoders.Fail, "refused", reason) }

// Doubt ends the step, and the run, for want of data or of a published rule.
func (t *Trial) Doubt(reason string) { t.Conclude(decoders.Undecided, "undecided", reason) }

// Stopped ends the step if the checks made so far would stop a terminal.
func (t *Trial) Stopped(checked *inspection.Inspection) bool {
	verdict, finding := checked.Objection()
	switch verdict {
	case decoders.Fail:
		t.Refuse(inspection.LowerFirst(finding.Message))
		t.Findings = slices.Insert(t.Findings, 0, finding)
	case decoders.Undecided:
		t.Doubt(finding.Message)
	}
	return verdict != decoders.Pass
}

// Require lists a condition of the procedure, and gives back whether it holds.
func (t *Trial) Require(holds bool, key, label, detail string) bool {
	check := decoders.Check{Key: key, Label: label, Outcome: decoders.Failed, Detail: detail}
	if holds {
		check.Outcome = decoders.Passed
	}
	t.Checks = append(t.Checks, check)
	return holds
}

// Skip lists a condition that cannot be checked.
func (t *Trial) Skip(key, label, why string) {
	t.Checks = append(t.Checks, decoders.Check{Key: key, Label: label, Outcome: decoders.NotChecked, Detail: why})
}

// Write changes a block of the card in memory, and lists the write.
func (t *Trial) Write(block int, purpose string, data decoders.Bytes) {
	data = data.Clone()
	own := t.After.Memory.Slice(mifare.BlockSpan(block))
	copy(own.Data, data.Data)
	copy(own.State, data.State)
	t.Writes = append(t.Writes, dryrun.Write{Block: block, Purpose: purpose, Data: data, State: dryrun.Written})
}

// Block is a copy of a block as it stands.
func (t *Trial) Block(block int) decoders.Bytes {
	return t.After.Memory.Slice(mifare.BlockSpan(block)).Clone()
}

const codeAssumed, codeUnpublished = "dryrun.assumed", "dryrun.unpublished"

// Assume labels a reading that the specification does not state.
func (t *Trial) Assume(message string) { t.note(codeAssumed, decoders.Info, message) }

// Unpublished says what the step cannot know.
func (t *Trial) Unpublished(message string) { t.note(codeUnpublished, decoders.Skipped, message) }

func (t *Trial) note(code string, severity decoders.Severity, message string) {
	if finding := (decoders.Finding{Code: code, Severity: severity, Message: message}); !slices.Contains(t.Findings, finding) {
		t.Findings = append(t.Findings, finding)
	}
}

// Reference describes the findings of dry runs.
func Reference() decoders.Reference {
	return decoders.Reference{Title: "Dry runs", Codes: []decoders.Code{
		{Code: codeAssumed, Meaning: "Note: the step rests on a reading that the specification does not state."},
		{Code: codeUnpublished, Meaning: "Skipped: a part of the step depends on an unpublished document or on a terminal's secrets."},
	}}
}
