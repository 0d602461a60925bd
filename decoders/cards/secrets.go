package cards

import (
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

// secrets is the data blocks that must not be quoted. The value says that a
// block holds personal data alone, and no PIN.
type secrets map[int]bool

func blockNode(report decoders.Report, block int) *decoders.Node {
	sector := mifare.SectorOf(block)
	return report.Fields[sector].Children[block-mifare.FirstBlock(sector)]
}

func (s secrets) add(card mifare.Card, report decoders.Report) {
	for node := range decoders.Walk(report.Fields) {
		start, _ := node.Span.ByteRange()
		block := start / mifare.BlockSize
		if !node.Secret || mifare.IsTrailer(block) || inspection.IsBlank(card.Memory.Slice(mifare.BlockSpan(block)).Data) {
			continue
		}
		personal, listed := s[block]
		s[block] = node.Personal && (personal || !listed)
	}
}

// foreignSecrets gives what the card's true layout would mask, if it is read by
// another. While too little is read to rule a layout out, that may be the true one.
func foreignSecrets(card mifare.Card, used entry, options Options) secrets {
	found, detected := secrets{}, detect(card)
	for _, layout := range layouts {
		_, ruledOut := card.Block(layout.tellingBlock)
		possible := layout.name == detected.name || (detected.name == Raw && !ruledOut && card.Size() >= mifare.Size1K)
		if possible && layout.name != used.name && layout.name != Raw {
			found.add(card, layout.inspect(card, options))
		}
	}
	return found
}

// withheld is the card without the secrets, so that nothing can quote them.
func (s secrets) withheld(card mifare.Card) mifare.Card {
	card = card.Clone()
	for block := range s {
		own := card.Memory.Slice(mifare.BlockSpan(block))
		for offset, state := range own.State {
			if state == decoders.ByteKnown {
				own.Data[offset], own.State[offset] = 0, decoders.ByteMasked
			}
		}
	}
	return card
}

// inspect judges a card without the secrets, and then puts their blocks back as
// secret ones, for a user who asks to see them.
func (s secrets) inspect(card mifare.Card, layout entry, options Options) decoders.Report {
	whole := layout.inspect(card, options)
	if len(s) == 0 {
		return whole
	}
	report := layout.inspect(s.withheld(card), options)
	report.Bytes = whole.Bytes
	var blocks []int
	for block, personal := range s {
		node := blockNode(report, block)
		*node = *blockNode(whole, block)
		node.Secret, node.Personal, blocks = true, personal, append(blocks, block)
		for field := range decoders.Walk([]*decoders.Node{node}) {
			field.Findings = nil
		}
	}
	slices.Sort(blocks)
	report.Findings = append(report.Findings, decoders.Finding{
		Code: inspection.CodeWithheld, Severity: decoders.Info,
		Message: "Masked and left out of the checks, as another layout keeps a holder's data there: " + inspection.Ranges("block", blocks),
	})
	return report
}
