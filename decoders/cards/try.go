package cards

import (
	"errors"

	"farescope/decoders/dryrun"
	"farescope/decoders/mifare"
)

// Try takes a copy of a card through the steps of a script, as package dryrun
// describes. Its error is a fault of the script or the options; a terminal's
// refusal is a result.
func Try(card mifare.Card, layout Layout, options Options, script string) ([]dryrun.Result, error) {
	used := choose(card, layout)
	switch {
	case used.try == nil:
		return nil, errors.New("the card has no known transit layout, so there is no procedure to try; read more of it, or give --layout")
	case len(foreignSecrets(card, used, options)) > 0:
		return nil, errors.New("the card may have another layout, whose personal data a dry run would show; leave --layout out, or read more of the card")
	}
	return used.try(card, options, script)
}

// Procedures lists the steps of a layout. Auto and Raw have none.
func Procedures(layout Layout) []dryrun.Procedure {
	for _, listed := range layouts {
		if listed.name == layout && listed.procedures != nil {
			return listed.procedures()
		}
	}
	return nil
}
