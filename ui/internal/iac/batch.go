package iac

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/ui/internal/render"
)

// Batch is commands to send in order: a script, or a list of cards.
type Batch struct {
	Steps   []Step
	Remarks []string // what was passed over in its file
}

// Step is a command of a batch.
type Step struct {
	Order Order
	Wait  time.Duration // before it
	Line  int           // in a script
	Cards []string      // that it adds, from a list
}

// Place names the step.
func (s Step) Place() string {
	if s.Line > 0 {
		return fmt.Sprintf("line %d", s.Line)
	}
	return "the batch of " + cardRange(s.Cards)
}

// Check guards every step, and gives all the refusals.
func (b Batch) Check(guard func(Order) error) error {
	var refusals []error
	for _, step := range b.Steps {
		if err := guard(step.Order); err != nil && step.Line == 0 {
			return err // a list's steps are all alike
		} else if err != nil {
			refusals = append(refusals, fmt.Errorf("%s: %w", step.Place(), err))
		}
	}
	return errors.Join(refusals...)
}

// Frames lists the commands.
func (b Batch) Frames() (frames []iac500.Frame) {
	for _, step := range b.Steps {
		frames = append(frames, step.Order.Frame)
	}
	return frames
}

// Consequences states, once each, the consequences that need consent.
func (b Batch) Consequences() (stated []string) {
	for _, frame := range b.Frames() {
		if consequence := Consequence(frame); frame.Safety().Risk.NeedsConsent() && !slices.Contains(stated, consequence) {
			stated = append(stated, consequence)
		}
	}
	return stated
}

// Lines lists the steps with their classes, and the consequences that need consent.
func (b Batch) Lines(width int) []render.Line {
	var rows [][]render.Line
	for i, step := range b.Steps {
		safety, place, what := step.Order.Frame.Safety(), step.Place(), step.Order.String()
		if step.Line == 0 {
			place, what = fmt.Sprintf("batch %d", i+1), cardRange(step.Cards)
		}
		if step.Wait > 0 {
			what = fmt.Sprintf("after %s, %s", step.Wait, what)
		}
		rows = append(rows, []render.Line{render.Text(render.Dim, "  "+place), RiskTag(safety.Risk), render.Text(render.Plain, what)})
		if safety.Risk.NeedsConsent() {
			rows = append(rows, []render.Line{nil, nil, render.Text(render.Warn, safety.Consequence)})
		}
	}
	return render.Table(rows, width)
}

// settle lets a duplicated answer arrive before it could pass for the next one.
const settle = 20 * time.Millisecond

// Run checks a batch whole, and then sends it until a step does not pass. It
// tells how far it is after each one.
func (l *Link) Run(ctx context.Context, route Route, batch Batch, confirmed bool, tell func(done int)) (Run, error) {
	run := Run{Batch: batch}
	if err := batch.Check(func(order Order) error { return l.Check(route, order, confirmed) }); err != nil {
		return run, err
	}
	var quiet time.Duration
	for _, step := range batch.Steps {
		select {
		case <-time.After(max(quiet, step.Wait)):
		case <-ctx.Done():
		}
		exchange := l.Send(ctx, route, step.Order, confirmed)
		run.Exchanges = append(run.Exchanges, exchange)
		tell(len(run.Exchanges))
		if verdict, _ := exchange.Outcome(); verdict != decoders.Pass {
			break
		}
		if quiet = settle; exchange.Answer.Attempt > 1 {
			quiet = route.Timeout // the other attempt's answer may be on its way
		}
	}
	return run, nil
}

// Run is what came of a batch. Every exchange but the last has passed.
type Run struct {
	Batch     Batch
	Exchanges []Exchange
}

// Last is the exchange that ended the run.
func (r Run) Last() Exchange { return r.Exchanges[len(r.Exchanges)-1] }

// Passed counts the steps that succeeded.
func (r Run) Passed() int {
	if len(r.Exchanges) == 0 {
		return 0
	}
	if verdict, _ := r.Last().Outcome(); verdict != decoders.Pass {
		return len(r.Exchanges) - 1
	}
	return len(r.Exchanges)
}

// Outcome concludes the run.
func (r Run) Outcome() (decoders.Verdict, string) {
	verdict, why := r.Last().Outcome()
	steps := r.Batch.Steps
	last := steps[len(r.Exchanges)-1]
	in, unknown, out := r.Cards()
	switch {
	case last.Line == 0 && verdict == decoders.Pass:
		return verdict, "In: " + cardRange(in)
	case last.Line == 0:
		return verdict, fmt.Sprintf("In: %s. Unknown: %s. Out: %s. %s", cardRange(in), cardRange(unknown), cardRange(out), why)
	case verdict == decoders.Pass:
		return verdict, render.Count(len(steps), "command") + " sent and answered"
	default:
		return verdict, fmt.Sprintf("Stopped at %s, after %d of %s: %s", last.Place(), r.Passed(), render.Count(len(steps), "command"), why)
	}
}

// Cards parts a list into the cards that this run added, may have added, and did not.
func (r Run) Cards() (in, unknown, out []string) {
	in, unknown, out = []string{}, []string{}, []string{}
	passed := r.Passed()
	for i, step := range r.Batch.Steps {
		switch {
		case i < passed:
			in = append(in, step.Cards...)
		case i < len(r.Exchanges) && r.Last().Sent && !refusesCards(r.Last().Answer.Frame):
			unknown = append(unknown, step.Cards...)
		default:
			out = append(out, step.Cards...)
		}
	}
	return in, unknown, out
}

// refusesCards is true only of the errors that are about adding cards: any other
// may have a cause of its own, and come before the batch's 81.
func refusesCards(answer iac500.Frame) bool {
	return answer.Intact() && answer.Function() == errorReport && slices.Contains([]byte{0x02, 0x07, 0x23, 0x24, 0x25, 0x26, 0x27}, answer.Data()[0])
}

// cardRange names a run of a sorted list's cards.
func cardRange(cards []string) string {
	switch len(cards) {
	case 0:
		return "none"
	case 1:
		return "card " + cards[0]
	default:
		return fmt.Sprintf("%d cards from %s to %s", len(cards), cards[0], cards[len(cards)-1])
	}
}
