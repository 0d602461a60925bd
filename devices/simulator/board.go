package simulator

import (
	"bytes"
	"fmt"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

// board is the controller without its network. It reads commands and builds
// responses through the protocol's table, by the names of their fields.
type board struct {
	now    func() time.Time
	send   func(iac500.Frame)
	timers map[string]timer

	memory
	setup
	replyPort, nextReplyPort uint16
	clockOffset              time.Duration
	weekdayOffset            time.Weekday // the clock counts weekdays from whichever it was given

	inputs, outputs, latched lamps
	message                  *[2]string // shown in place of the idle text
	opened                   string     // the direction released for one passage
	waiting                  *visit     // for the server's decision
}

// setup is what commands set and none reads back.
type setup struct {
	mode                      string
	flow                      map[string]string // by direction
	antiPassback, resendEvery time.Duration
	mixedTimeout              time.Duration
	idleText                  string
	messages                  messageSetup
	monitored, powerOn        lamps
	fireInput, fireGroup      string
	keypad                    string
	admitsAll, reportsStart   bool
}

const factoryMixedTimeout = time.Second

func newBoard(now func() time.Time, replyPort uint16) *board {
	return &board{
		now: now, send: func(iac500.Frame) {}, timers: map[string]timer{}, memory: newMemory(),
		replyPort: replyPort, nextReplyPort: replyPort, inputs: lamps{}, outputs: lamps{}, latched: lamps{},
		setup: setup{
			mode: offline, flow: map[string]string{}, resendEvery: 5 * time.Second, mixedTimeout: factoryMixedTimeout,
			idleText: "IAC-500", messages: factoryMessages(), powerOn: lamps{}, fireGroup: "255", keypad: "off",
		},
	}
}

// prepare obeys commands before anyone listens, stopping at one that fails.
func (b *board) prepare(commands []iac500.Frame) (err error) {
	for i, command := range commands {
		b.send = func(reply iac500.Frame) {
			if reply.Failed() {
				err = fmt.Errorf("command %d of the simulator's setup draws %s; mend or remove it", i+1, iac500.Decode(reply).Headline)
			}
		}
		if !wellWrapped(command) {
			return fmt.Errorf("command %d of the simulator's setup is damaged; mend or remove it", i+1)
		}
		if b.obey(command); err != nil {
			return err
		}
	}
	return nil
}

// wellWrapped reports whether a command's envelope is right, whatever its data.
func wellWrapped(command iac500.Frame) bool {
	rebuilt, err := command.Function().Message().Frame(command.Data())
	return command.IsCommand() && (command.Intact() || (err == nil && bytes.Equal(rebuilt, command)))
}

// timer is something that the board will do. Setting one replaces that of the same name.
type timer struct {
	due time.Time
	act func()
}

func (b *board) after(name string, wait time.Duration, act func()) {
	b.timers[name] = timer{b.now().Add(wait), act}
}

func (b *board) nextTimer() (name string, due time.Time, set bool) {
	for other, t := range b.timers {
		if !set || t.due.Before(due) {
			name, due, set = other, t.due, true
		}
	}
	return name, due, set
}

func (b *board) runTimers() {
	for name, due, set := b.nextTimer(); set && !due.After(b.now()); name, due, set = b.nextTimer() {
		act := b.timers[name].act
		delete(b.timers, name)
		act()
	}
}

func (b *board) clock() time.Time { return b.now().Add(b.clockOffset) }

func (b *board) weekday() time.Weekday { return (b.clock().Weekday() + b.weekdayOffset) % 7 }

// fields is a command's data, or one record of it.
type fields []*decoders.Node

func (f fields) text(key string) string { return decoders.Find(f, key).Value.String() }

func (f fields) number(key string) int {
	number, _ := decoders.Find(f, key).Value.Int()
	return int(number)
}

func (f fields) is(key string) bool { return f.number(key) != 0 }

// span reads a time, which is zero for "factory".
func (f fields) span(key string) time.Duration {
	span, _ := time.ParseDuration(f.text(key))
	return span
}

func build(name string, values iac500.Values) (iac500.Frame, error) {
	message, _ := iac500.Lookup(name)
	return message.Encode(values)
}

// respond sends a response. Values that it cannot carry make it an error report.
func (b *board) respond(name string, values iac500.Values) {
	frame, err := build(name, values)
	if err != nil {
		b.refuse(invalidFunction)
		return
	}
	b.send(frame)
}

func (b *board) accept() { b.respond("accepted", nil) }

func (b *board) refuse(code errorCode) { b.respond("error", iac500.Values{"code": string(code)}) }
