package ui

import (
	"farescope/decoders"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/iac/command"
	"farescope/ui/internal/iac/pane"
	"farescope/ui/internal/tui"
)

var iacArea = area{
	command:    command.New,
	pane:       func(host *tui.Host) (tui.Pane, error) { return pane.New(host), nil },
	demo:       func(host *tui.Host, folder string) (tui.Pane, error) { return pane.NewDemo(host, folder) },
	review:     iac.Review,
	references: func() []decoders.Reference { return []decoders.Reference{iac.Reference()} },
}
