package simulator

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"farescope/decoders/iac500"
)

// lamps is the inputs, outputs or messages that are on, by their names in the
// protocol's table.
type lamps map[string]bool

func lampsOf(list string) lamps {
	on := lamps{}
	for name := range strings.SplitSeq(list, ",") {
		on.set(name, name != "none")
	}
	return on
}

func (l lamps) set(name string, on bool) {
	if on {
		l[name] = true
	} else {
		delete(l, name)
	}
}

func (l lamps) String() string {
	return cmp.Or(strings.Join(slices.Sorted(maps.Keys(l)), ","), "none")
}

func (b *board) setInput(name string, on bool) error {
	if _, err := build("io", iac500.Values{"inputs": name, "outputs": "none"}); err != nil || !strings.HasPrefix(name, "in") || strings.Contains(name, ",") {
		return fmt.Errorf("there is no input %q; give in1 to in4, or inexp1 to inexp6", name)
	}
	if b.inputs[name] == on {
		return nil
	}
	b.inputs.set(name, on)
	if b.monitored[name] {
		b.latched.set(name, true)
		watched := maps.Clone(b.inputs)
		maps.DeleteFunc(watched, func(input string, _ bool) bool { return !b.monitored[input] })
		b.respond("alarm", iac500.Values{"inputs": watched.String(), "latched": b.latched.String()})
	}
	if on && name == b.fireInput {
		b.respond("fire", iac500.Values{"group": b.fireGroup})
	}
	return nil
}

// actuate carries out the commands for the display and the outputs. It passes over the others.
func (b *board) actuate(name string, data fields) {
	switch name {
	case "show-text":
		b.show([2]string{data.text("line1"), data.text("line2")}, data.span("time"))
	case "set-outputs":
		on := lampsOf(data.text("on"))
		for i, output := range []string{"s1", "s2", "s3", "s4", "picto1", "picto2", "picto3"} {
			b.drive(output, on[fmt.Sprint(i+1)], 0, 0)
		}
	case "pulse-output":
		b.pulse(data.text("output"), data)
	case "pulse-outputs":
		for output := range lampsOf(data.text("outputs")) {
			b.pulse(output, data)
		}
	}
}

func (b *board) pulse(output string, data fields) {
	if action := data.text("action"); action == "toggle" {
		b.drive(output, !b.outputs[output], data.span("time"), data.number("count")-1)
	} else {
		b.drive(output, action == "on", data.span("time"), 1)
	}
}

// drive sets an output, and then flips it some times at an interval, unless that is zero.
func (b *board) drive(output string, on bool, interval time.Duration, flips int) {
	b.outputs.set(output, on)
	delete(b.timers, output)
	if interval > 0 && flips > 0 {
		b.after(output, interval, func() { b.drive(output, !on, interval, flips-1) })
	}
}

// messageSetup is the data of command 25.
type messageSetup struct {
	off      bool
	shownFor time.Duration
	hidden   lamps
}

func factoryMessages() messageSetup { return messageSetup{shownFor: 3 * time.Second} }

// standardMessage follows the manual's Tabela de Mensagens Padrões.
func standardMessage(name string) [2]string {
	const refused = ">>> BLOQUEIO <<<"
	return map[string][2]string{
		"entry":         {">>> ENTRADA <<<", ">> PERMITIDA <<"},
		"exit":          {">>> SAIDA <<<<", ">> PERMITIDA <<"},
		"granted":       {">>> ACESSO <<<<", ">> PERMITIDO <<"},
		"blocked":       {">>> ACESSO <<<<", ">> BLOQUEADO <<<"},
		"not-found":     {">> CARTAO NAO <<", ">> ENCONTRADO <<"},
		"memory-empty":  {">>> MEMORIA <<<<", ">>> VAZIA <<<<"},
		"shift":         {refused, "MOTIVO-> F.TURNO"},
		"holiday":       {refused, "MOTIVO-> FERIADO"},
		"saturday":      {refused, "MOTIVO-> SABADO"},
		"sunday":        {refused, "MOTIVO-> DOMINGO"},
		"anti-passback": {refused, " ANTI-PASSBACK"},
	}[name]
}

func (b *board) showStandard(name string) {
	if !b.messages.off && !b.messages.hidden[name] {
		b.show(standardMessage(name), b.messages.shownFor)
	}
}

func (b *board) show(lines [2]string, span time.Duration) {
	b.message = &lines
	b.after("display", span, func() { b.message = nil })
}

func (b *board) face() Face {
	lines := [2]string{b.idleText}
	if b.message != nil {
		lines = *b.message
	}
	for i, line := range lines {
		lines[i] = fmt.Sprintf("%-16s", line)
	}
	return Face{Display: lines, Mode: b.mode, Entry: b.arm(entry), Exit: b.arm(exit)}
}
