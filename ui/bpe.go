package ui

import (
	"farescope/decoders"
	decoder "farescope/decoders/bpe"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/bpe/command"
	"farescope/ui/internal/bpe/pane"
	"farescope/ui/internal/tui"
)

var bpeArea = area{
	command:    command.New,
	pane:       func(host *tui.Host) (tui.Pane, error) { return pane.New(host), nil },
	demo:       func(host *tui.Host, folder string) (tui.Pane, error) { return pane.NewDemo(host, folder) },
	review:     bpe.Review,
	references: func() []decoders.Reference { return []decoders.Reference{decoder.Reference()} },
}
