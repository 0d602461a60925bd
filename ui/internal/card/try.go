package card

import (
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/dryrun"
	"farescope/decoders/mifare"
	"farescope/ui/internal/render"
)

// DryRun is a script's results, with the card judged around each step. It is
// not masked.
type DryRun struct {
	Steps []Step
}

// Step is one result of a dry run.
type Step struct {
	dryrun.Result
	Earlier, Later decoders.Report
}

// Try runs a script on a copy of the card.
func (s Specimen) Try(terms Terms, script string) (DryRun, error) {
	results, err := cards.Try(s.Card, terms.Layout, terms.Options, script)
	if err != nil {
		return DryRun{}, err
	}
	if terms.Layout == cards.Auto {
		terms.Layout = cards.Detect(s.Card) // a step may wipe the signs of it
	}
	var run DryRun
	earlier := cards.Inspect(s.Card, terms.Layout, terms.Options)
	for _, result := range results {
		then := terms.Options
		then.Zibo.At, then.Catalan.At = result.Time, result.Time
		later := cards.Inspect(result.After, terms.Layout, then)
		run.Steps, earlier = append(run.Steps, Step{result, earlier, later}), later
	}
	return run, nil
}

// Outcome is the last step that presented the card, or else the last step.
func (r DryRun) Outcome() Step {
	for _, step := range slices.Backward(r.Steps) {
		if step.Verdict != "" {
			return step
		}
	}
	step := r.Steps[len(r.Steps)-1]
	step.Verdict = decoders.Pass
	return step
}

// Last is the report on the card as the run leaves it.
func (r DryRun) Last() decoders.Report { return r.Steps[len(r.Steps)-1].Later }

// Line is the step's decision, with its reason.
func (s Step) Line() render.Line {
	mark := map[decoders.Verdict]render.Mark{
		decoders.Pass: render.MarkGood, decoders.Fail: render.MarkBad, decoders.Undecided: render.MarkUnknown, "": render.MarkBlank,
	}[s.Verdict]
	decision := strings.ToUpper(strings.ReplaceAll(s.Decision, "_", " "))
	return mark.Glyph().Addf(mark.Role(), " %s  ", decision).Add(render.Strong, s.Headline)
}

// Changes compares the card before and after. What was unread is so on both sides.
func (s Step) Changes(reveal bool) Diff {
	diff := Compare(s.Earlier, s.Later, reveal)
	diff.Unread = nil
	return diff
}

// Written is a write's bytes, less those that are secret in its block.
func (s Step) Written(write dryrun.Write, reveal bool) decoders.Bytes {
	data := write.Data.Clone()
	if reveal {
		return data
	}
	// The block is judged as written, since a blank one has no fields to mark.
	for _, report := range []decoders.Report{s.Earlier, s.Later} {
		for offset, state := range report.Masked().Bytes.Slice(mifare.BlockSpan(write.Block)).State {
			if state == decoders.ByteMasked {
				data.Data[offset], data.State[offset] = 0, state
			}
		}
	}
	return data
}

// WritePurpose says what a write is for, and if it did not complete.
func WritePurpose(write dryrun.Write) string {
	if write.State == dryrun.Written {
		return write.Purpose
	}
	return fmt.Sprintf("%s (%s)", write.Purpose, strings.ReplaceAll(string(write.State), "_", " "))
}

// StepHelp lists procedures, each with its parameters under it. One that
// several share is explained once.
func StepHelp(procedures []dryrun.Procedure, width int) []render.Line {
	const nameWidth, parameterWidth = 11, 24
	var lines []render.Line
	var explained []dryrun.Parameter
	for _, procedure := range procedures {
		lines = append(lines, render.Text(render.Strong, "  "+procedure.Name).Pad(nameWidth).Add(render.Plain, procedure.About).Wrap(width, nameWidth)...)
		var plain []string
		for _, p := range procedure.Parameters {
			pair := p.Key + "=" + p.Example
			if p.Required {
				pair += " *"
			}
			if p.About == "" || slices.Contains(explained, p) {
				plain = append(plain, pair)
				continue
			}
			explained = append(explained, p)
			line := render.Text(render.Accent, "    "+pair+" ").Pad(parameterWidth).Add(render.Dim, p.About)
			lines = append(lines, line.Wrap(width, parameterWidth)...)
		}
		if len(plain) > 0 {
			lines = append(lines, render.Text(render.Accent, "    "+strings.Join(plain, "  ")).Wrap(width, 4)...)
		}
	}
	return lines
}
