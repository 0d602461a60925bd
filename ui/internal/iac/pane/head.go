package pane

import (
	"slices"
	"strings"
	"time"

	"farescope/devices/simulator"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// faceWidth is the simulator's display of 16 characters, in its box.
const faceWidth = 20

// dashboard is the last status, and beside it the demo's gate: five rows in 80 columns.
func (p *Pane) dashboard(width int) []render.Line {
	var status []render.Line
	if p.health != nil {
		status = tui.Indent(healthLines(*p.health))
	}
	if p.demo == nil {
		return status
	}
	if status == nil {
		status = tui.Indent(render.Paragraphs(render.Dim, "Two people have just tried this simulated gate, and the log has their events. "+
			"Press t to try a card yourself: 100179 is stored, and 100200 is blocked. An event is resent until you select it and acknowledge it with A.", width-faceWidth-2))
	}
	return tui.Beside(status, min(width-faceWidth, 80), faceLines(*p.demo.face.Load()))
}

func healthLines(health iac.Health) []render.Line {
	label := func(text string) render.Line { return render.Textf(render.Dim, "%-4s ", text) }
	loss := render.Plain
	if health.Lost() > 0 {
		loss = render.Warn
	}
	link := render.Text(render.Dim, health.Time.Format(time.TimeOnly)+"  ")
	if health.Alive() {
		link = link.Add(render.Plain, iac.Milliseconds(health.RoundTrip())+"  ")
	}
	link = link.Addf(loss, "%d of %d lost", health.Lost(), health.Polls).Add(render.Dim, "  firmware ").Join(orUnread(render.Text(render.Plain, health.Firmware)))
	lines := []render.Line{link, label("In").Join(orUnread(lampGroups(health.Inputs))), label("Out").Join(orUnread(lampGroups(health.Outputs)))}
	if health.Stores == nil {
		return append(lines, label("Mem").Join(orUnread(nil)))
	}
	return append(lines, gauges(health.Stores[:2]), gauges(health.Stores[2:]))
}

func orUnread(line render.Line) render.Line {
	if len(line) == 0 {
		return render.Text(render.Warn, "unread")
	}
	return line
}

// lampGroups puts lamps whose names differ only in a digit under one name, as in "S1-4 ●○○○".
func lampGroups(lamps []iac.Lamp) (line render.Line) {
	family := func(lamp iac.Lamp) (before, after string) {
		digit := strings.IndexAny(lamp.Name, "123456")
		return strings.ToUpper(lamp.Name[:digit]), strings.ToUpper(lamp.Name[digit+1:])
	}
	for len(lamps) > 0 {
		before, after := family(lamps[0])
		size := slices.IndexFunc(lamps, func(lamp iac.Lamp) bool { other, _ := family(lamp); return other != before })
		if size < 0 {
			size = len(lamps)
		}
		line = line.Addf(render.Plain, "%s1-%d%s ", before, size, after)
		for _, lamp := range lamps[:size] {
			line = line.Join(lamp.Glyph())
		}
		if lamps = lamps[size:]; len(lamps) > 0 {
			line = line.Add(render.Plain, "  ")
		}
	}
	return line
}

func gauges(stores []iac.Store) (line render.Line) {
	const barCells = 12 // cells shared by a row's bars
	for i, store := range stores {
		line = line.Add(render.Dim, render.Spaces(min(i, 1)*2)+strings.TrimSuffix(store.Name, "_cards")+" ").
			Join(render.Gauge(store.Used, store.Capacity, barCells/len(stores))).Addf(render.Plain, " %d", store.Used)
		if len(stores) == 2 {
			line = line.Addf(render.Dim, "/%d", store.Capacity)
		}
	}
	return line
}

func faceLines(face simulator.Face) []render.Line {
	arm := func(name string, state simulator.Arm) render.Line {
		role := map[simulator.Arm]render.Role{simulator.Open: render.Good, simulator.Free: render.Good, simulator.Blocked: render.Bad}[state]
		word := map[simulator.Arm]string{simulator.Locked: "shut", simulator.Open: "OPEN", simulator.Free: "FREE", simulator.Blocked: "STOP"}[state]
		return render.Text(render.Dim, name+" ").Add(role, word)
	}
	display := tui.Indent([]render.Line{render.Text(render.Strong, face.Display[0]), render.Text(render.Strong, face.Display[1])})
	return append(tui.Box(faceWidth, tui.Panel{Title: "Mode: " + face.Mode, Lines: display}),
		arm("entry", face.Entry).Add(render.Plain, " ").Join(arm("exit", face.Exit)))
}
