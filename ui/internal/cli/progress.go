package cli

import (
	"fmt"
	"sync"
	"time"

	"farescope/ui/internal/render"
)

// Progress is a bar on standard error, drawn only when that is a terminal. It
// may be updated from several goroutines.
type Progress struct {
	app   *App
	theme render.Theme
	width int

	mutex   sync.Mutex
	next    time.Time
	visible bool
}

const progressInterval = 100 * time.Millisecond

// Progress starts a bar. Work that ends within a moment never shows one.
func (a *App) Progress() *Progress {
	return &Progress{app: a, theme: a.Theme(a.Err), width: TerminalWidth(a.Err), next: time.Now().Add(progressInterval)}
}

// Update shows how much is done. A total of zero means that it is not known.
func (p *Progress) Update(label string, done, total int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.width == 0 || time.Now().Before(p.next) {
		return
	}
	p.next, p.visible = time.Now().Add(progressInterval), true
	var line render.Line
	if total > 0 {
		line = render.Gauge(done, total, 20).Addf(render.Plain, " %3d%% ", min(done, total)*100/total)
	}
	_, _ = fmt.Fprint(p.app.Err, "\r", p.theme.Paint(line.Add(render.Plain, label).Fit(p.width-1)))
}

// Clear erases the bar, so that something else can be printed.
func (p *Progress) Clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.visible {
		p.visible = false
		_, _ = fmt.Fprint(p.app.Err, "\r", render.Spaces(p.width-1), "\r")
	}
}
