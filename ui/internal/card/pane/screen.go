package pane

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

// Status implements tui.Pane.
func (p *Pane) Status() render.Line {
	switch {
	case p.host.Replaying():
		return render.Text(render.Dim, p.replay.source[strings.LastIndexAny(p.replay.source, `/\`)+1:])
	case p.file != "" && p.specimen == nil:
		return render.Text(render.Plain, filepath.Base(p.file))
	case p.file != "":
		return render.Text(render.Dim, "dump ").Add(render.Plain, filepath.Base(p.file))
	case p.demo != nil:
		return p.demoStatus()
	default:
		return p.reader.status()
	}
}

// View implements tui.Pane.
func (p *Pane) View(width, height int) []render.Line {
	switch {
	case p.host.Replaying():
		return p.replayView(width, height)
	case p.dry != nil:
		return p.dry.draw(width, height)
	case p.live != nil:
		return p.live.draw(width, height, p.trouble, p.badTerms)
	default:
		return p.waitingView(width, height)
	}
}

func (p *Pane) waitingView(width, height int) []render.Line {
	const dumps = "\n\nTo look at a dump of a card instead, press o."
	switch progress := p.reader.progress; {
	case progress != nil:
		line := render.Text(render.Strong, " Reading the card  ").Join(render.Gauge(int64(progress.done), int64(progress.total), 24))
		if progress.total > 0 {
			line = line.Addf(render.Plain, "  %d of %d sectors", progress.done, progress.total)
		}
		return append([]render.Line{line}, tui.Message("Card", "Leave the card on the reader."+p.demoCaption(), width, height-1)...)
	case p.trouble != nil:
		return tui.Message("Not read", sentence(p.trouble), width, height)
	case p.file != "":
		return tui.Message("Card", fmt.Sprintf("Opening %s…", p.file), width, height)
	case p.reader.absent != nil:
		return tui.Message(capitalised(p.reader.lack()), sentence(p.reader.absent)+dumps, width, height)
	case p.reader.current.Name == "":
		return tui.Message("Card", "Looking for a reader…"+dumps, width, height)
	default:
		return tui.Message("No card", "Lay a card on "+p.reader.current.Name+". It is read at once, and never written to."+dumps, width, height)
	}
}

// sentence starts an error with a capital, unless it starts with a file's name.
func sentence(err error) string {
	text := err.Error()
	if first, _, _ := strings.Cut(text, " "); slices.Contains([]string{"the", "this", "no", "there", "another", "a", "an", "key", "entry"}, first) {
		text = capitalised(text)
	}
	return text + "."
}

func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
