package ui

import (
	"fmt"
	"os"
	"path/filepath"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/fixtures"
	"farescope/ui/internal/rio/command"
	"farescope/ui/internal/rio/pane"
	"farescope/ui/internal/tui"
)

var rioArea = area{
	command:    command.New,
	pane:       func(host *tui.Host) (tui.Pane, error) { return pane.New(host, ""), nil },
	demo:       rioDemo,
	references: func() []decoders.Reference { return []decoders.Reference{riocard.Reference()} },
}

func rioDemo(host *tui.Host, folder string) (tui.Pane, error) {
	damaged := filepath.Join(folder, "rio-day-damaged.txt")
	for path, content := range map[string][]byte{
		filepath.Join(folder, "rio-day.txt"): fixtures.RioDay(),
		damaged:                              fixtures.RioDamagedDay(),
	} {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			return nil, fmt.Errorf("the demo cannot write its files (%w); set TMPDIR to a folder that has room", err)
		}
	}
	return pane.New(host, damaged), nil
}
