package simulator

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"farescope/decoders/iac500"
)

// Words of the protocol's table.
const (
	entry, exit, either = "entry", "exit", "either"
	offline, mixed      = "offline", "mixed"
)

const (
	openFor       = 2 * time.Second  // how long the gate shows a passage
	onlineTimeout = 10 * time.Second // after which a passenger gives up
)

// visit is a credential at a reader: 1 at the entry, 2 at the exit.
type visit struct {
	card   string
	reader int
	byPIN  bool
}

func (v visit) direction() string {
	if v.reader == 2 {
		return exit
	}
	return entry
}

// status adds the reader to a status of response 83.
func (v visit) status(code byte) byte { return code | byte(v.reader-1)<<7 }

// refusal is a status of response 83, and the standard message that goes with it.
type refusal struct {
	status  byte
	message string
}

func (b *board) present(card string, reader int) error {
	if reader != 1 && reader != 2 {
		return fmt.Errorf("there is no reader %d; give 1 for the entry or 2 for the exit", reader)
	}
	presented, err := build("card-presented", iac500.Values{"card": card, "reader": strconv.Itoa(reader)})
	if err != nil {
		return err
	}
	number, _ := strconv.ParseUint(strings.TrimSpace(card), 10, 64)
	v := visit{card: strconv.FormatUint(number, 10), reader: reader}
	switch b.mode {
	case offline:
		b.judge(v)
	case mixed:
		b.ask(v, presented, b.mixedTimeout, func() { b.judge(v) })
	default:
		b.ask(v, presented, onlineTimeout, func() {})
	}
	return nil
}

func (b *board) typePIN(pin string) error {
	const longest = 8
	if pin == "" || len(pin) > longest || strings.Trim(pin, "0123456789") != "" {
		return fmt.Errorf("that is not a PIN; give 1 to %d digits", longest)
	}
	switch b.keypad {
	case "off":
		return errors.New("the keypad is off; send keypad mode=online first")
	case "reader1":
		return b.present(pin, 1)
	case "reader2":
		return b.present(pin, 2)
	}
	typed, err := build("keypad-pin", iac500.Values{"pin": strings.Repeat("0", longest-len(pin)) + pin})
	if err == nil {
		b.ask(visit{card: noCard, reader: 1, byPIN: true}, typed, onlineTimeout, func() {})
	}
	return err
}

func (b *board) scan(code string) error {
	scanned, err := build("barcode", iac500.Values{"code": code, "reader": "1"})
	if err == nil {
		b.send(scanned)
	}
	return err
}

// ask leaves a visit to the server. One still waiting gives way to it.
func (b *board) ask(v visit, question iac500.Frame, patience time.Duration, unanswered func()) {
	b.waiting = &v
	b.after("decision", patience, func() { b.waiting = nil; unanswered() })
	b.send(question)
}

func (b *board) stopWaiting() {
	b.waiting = nil
	delete(b.timers, "decision")
}

func (b *board) decide(card, decision string) {
	v := b.waiting
	if v == nil || (v.card != card && !v.byPIN) {
		b.refuse(invalidRelease)
		return
	}
	b.stopWaiting()
	b.accept()
	switch decision {
	case "deny":
		b.opened = ""
		b.showStandard("blocked")
	case either:
		b.admit(*v, v.direction())
	default:
		b.admit(*v, decision)
	}
}

// judge decides from the memory, as in offline mode.
func (b *board) judge(v visit) {
	if why, refused := b.refusalOf(v); refused {
		b.opened = "" // whoever was admitted before has passed
		b.showStandard(why.message)
		b.raise(v.card, v.status(why.status))
		return
	}
	b.admit(v, v.direction())
}

func (b *board) refusalOf(v visit) (why refusal, refused bool) {
	card, stored := b.cards[v.card]
	passed, hasPassed := b.lastPassed[v.card]
	flow, isEntry := b.flow[v.direction()], v.direction() == entry
	// The first rule that applies decides. One without a status admits.
	for _, rule := range []struct {
		applies bool
		refusal
	}{
		{flow == "blocked" && isEntry, refusal{0x05, "blocked"}},
		{flow == "blocked", refusal{0x06, "blocked"}},
		{flow == "free" || b.admitsAll, refusal{}},
		{len(b.cards) == 0, refusal{0x0F, "memory-empty"}},
		{!stored, refusal{0x0F, "not-found"}},
		{card.blocked, refusal{0x10, "blocked"}},
		{card.master, refusal{}},
		{(isEntry && card.blockEntry) || (!isEntry && card.blockExit), refusal{0x11, "blocked"}},
		{!card.holiday && b.isHoliday(), refusal{0x08, "holiday"}},
		{!card.sunday && b.weekday() == time.Sunday, refusal{0x09, "sunday"}},
		{!card.saturday && b.weekday() == time.Saturday, refusal{0x0A, "saturday"}},
		{!card.outsideShift && card.shift != 0 && !b.inShift(card.shift), refusal{0x07, "shift"}},
		{hasPassed && b.now().Sub(passed) < b.antiPassback, refusal{0x0E, "anti-passback"}},
	} {
		if rule.applies {
			return rule.refusal, rule.status != 0
		}
	}
	return refusal{}, false
}

func (b *board) isHoliday() bool {
	_, month, day := b.clock().Date()
	return slices.Contains(slices.Collect(maps.Values(b.holidays)), holiday{day, int(month)})
}

// inShift includes both ends of a period. One that ends before it starts runs
// over midnight, and one that ends as it starts is not in use.
func (b *board) inShift(number int) bool {
	now, periods := b.clock().Format("15:04"), b.shifts[number]
	return slices.ContainsFunc(periods[:], func(period string) bool {
		from, until, _ := strings.Cut(period, "-")
		if from > until {
			return now >= from || now <= until
		}
		return from != until && now >= from && now <= until
	})
}

func (b *board) admit(v visit, direction string) {
	if _, stored := b.cards[v.card]; stored {
		b.lastPassed[v.card] = b.now()
	}
	b.open(direction)
	b.raise(v.card, v.status(map[string]byte{entry: 0x01, exit: 0x03}[direction]))
}

func (b *board) release(direction string) {
	b.open(direction)
	b.raise(noCard, map[string]byte{either: 0x15, entry: 0x15, exit: 0x16}[direction])
}

func (b *board) open(direction string) {
	b.opened = direction
	b.after("gate", openFor, func() { b.opened = "" })
	b.showStandard(map[string]string{either: "granted", entry: "entry", exit: "exit"}[direction])
}

func (b *board) arm(direction string) Arm {
	switch {
	case b.flow[direction] == "free" || b.inputs[b.fireInput]:
		return Free
	case b.opened == direction || b.opened == either:
		return Open
	case b.flow[direction] == "blocked":
		return Blocked
	default:
		return Locked
	}
}
