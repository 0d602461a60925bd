// Package cli is the frame that every command runs in: global flags, settings,
// output and exit statuses.
package cli

import (
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/term"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// App is what a command works with. Its settings and flags are loaded just
// before the command runs.
type App struct {
	In       io.Reader
	Out, Err io.Writer
	Now      func() time.Time

	Settings   settings.Settings
	ConfigFlag string
	JSON       bool
	Reveal     bool

	// Journal is nil when recording is off. It makes no file until it is used.
	Journal       *sessions.Journal
	announceFault sync.Once
}

// NewApp connects an App to its streams.
func NewApp(in io.Reader, out, errOut io.Writer) *App {
	return &App{In: in, Out: out, Err: errOut, Now: time.Now, Settings: settings.Defaults()}
}

// Print writes results to standard output.
func (a *App) Print(lines ...render.Line) error { return a.Theme(a.Out).Write(a.Out, lines...) }

// Tell writes progress or a caution to standard error.
func (a *App) Tell(mark render.Mark, text string) {
	line := mark.Glyph().Add(render.Plain, " "+text)
	_ = a.Theme(a.Err).Write(a.Err, line.Wrap(TerminalWidth(a.Err), 2)...)
}

// Show prints a result as JSON or as text, whichever was asked for.
func (a *App) Show(forScripts any, forPeople []render.Line) error {
	if a.JSON {
		return render.JSON(a.Out, forScripts)
	}
	return a.Print(forPeople...)
}

// Conclude shows a result and ends the command with the verdict's status.
func (a *App) Conclude(verdict decoders.Verdict, forScripts any, forPeople []render.Line) error {
	return AfterWriting(a.Show(forScripts, forPeople), verdict)
}

// Visible masks a report's secrets, unless the user asked to see them.
func (a *App) Visible(report decoders.Report) decoders.Report {
	if a.Reveal {
		return report
	}
	return report.Masked()
}

// Record journals an entry, before it is shown. The first failure is announced,
// and work goes on.
func (a *App) Record(entry sessions.Entry) {
	if err := a.Journal.Record(entry); err != nil {
		a.announceFault.Do(func() { a.Tell(render.MarkWarning, err.Error()) })
	}
}

// Width is the width to wrap results to; zero in a pipe, where lines stay whole.
func (a *App) Width() int { return TerminalWidth(a.Out) }

// TerminalWidth is the width of a terminal, or zero for any other writer.
func TerminalWidth(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(file.Fd()) {
		return 0
	}
	if width, _, err := term.GetSize(file.Fd()); err == nil && width > 0 {
		return width
	}
	return 80
}

// Theme is the look of what is written to a stream.
func (a *App) Theme(w io.Writer) render.Theme {
	display := a.Settings.Display
	depth := render.Coloured
	switch {
	case display.Color == "always":
	case TerminalWidth(w) == 0 || os.Getenv("TERM") == "dumb":
		depth = render.Unstyled
	case display.Color == "never" || os.Getenv("NO_COLOR") != "":
		depth = render.Monochrome
	}
	light := display.Theme == "light" || (display.Theme == "auto" && hasLightBackground())
	return render.NewTheme(depth, light, display.ASCII)
}

// hasLightBackground reads COLORFGBG, since asking the terminal can stall.
func hasLightBackground() bool {
	colours := os.Getenv("COLORFGBG")
	return strings.HasSuffix(colours, ";7") || strings.HasSuffix(colours, ";15")
}
