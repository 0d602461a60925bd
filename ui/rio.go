package ui

import (
	"path/filepath"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/input"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/command"
	"farescope/ui/internal/rio/pane"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

var rioArea = area{
	command:    command.New,
	pane:       func(host *tui.Host) (tui.Pane, error) { return pane.New(host, ""), nil },
	demo:       rioDemo,
	review:     rioReview,
	references: rioReferences,
}

func rioReview(_ settings.Settings, entry sessions.Entry) (decoders.Report, bool) {
	if !audit.Recorded(entry) {
		return decoders.Report{}, false
	}
	return audit.Review(entry), true
}

func rioReferences() []decoders.Reference {
	reference := riocard.Reference()
	reference.Codes = append(reference.Codes, audit.Codes()...)
	return []decoders.Reference{reference}
}

func rioDemo(host *tui.Host, folder string) (tui.Pane, error) {
	const damaged = "rio-day-damaged.txt"
	files := fixtures.RioDepot()
	files["rio-day.txt"], files[damaged] = fixtures.RioDay(), fixtures.RioDamagedDay()
	if err := input.WriteSamples(folder, files); err != nil {
		return nil, err
	}
	host.Settings.Rio.Lines = settings.Path(filepath.Join(folder, "rio-lines.csv"))
	host.Settings.Rio.ErrorCodes = settings.Path(filepath.Join(folder, "rio-errors.csv"))
	return pane.New(host, filepath.Join(folder, damaged)), nil
}
