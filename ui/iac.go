package ui

import (
	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/ui/internal/iac/command"
	"farescope/ui/internal/iac/pane"
	"farescope/ui/internal/tui"
)

var iacArea = area{
	command:    command.New,
	pane:       func(host *tui.Host) (tui.Pane, error) { return pane.New(host), nil },
	demo:       func(host *tui.Host, _ string) (tui.Pane, error) { return pane.NewDemo(host) },
	references: func() []decoders.Reference { return []decoders.Reference{iac500.Reference()} },
}
