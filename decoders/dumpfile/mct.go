package dumpfile

import (
	"errors"
	"fmt"
	"strings"

	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
)

// named divides "Name: value", giving both with single spaces and the name in lower case.
func named(line string) (name, value string) {
	name, value, _ = strings.Cut(line, ":")
	value, _, _ = strings.Cut(value, "#")
	return strings.ToLower(strings.Join(strings.Fields(name), " ")), strings.Join(strings.Fields(value), " ")
}

// hasLine reports whether a text has a "Name: value" line whose value starts so.
func hasLine(text, name, start string) bool {
	for _, line := range textfile.Lines(text) {
		if found, value := named(line); found == name && strings.HasPrefix(strings.ToLower(value), start) {
			return true
		}
	}
	return false
}

const mctHeading = "+sector"

func isMCT(file content) bool { return hasLine(file.text, mctHeading, "") }

// mctSector is a heading and the lines under it.
type mctSector struct {
	number, line int
	blocks       []mctBlock
	unread       bool
}

type mctBlock struct {
	line int
	text string
}

func mctSectors(text string) ([]mctSector, error) {
	var sectors []mctSector
	for number, line := range textfile.Lines(text) {
		switch name, value := named(line); {
		case strings.HasPrefix(line, "#"):
		case name == mctHeading:
			sector, valid := parseSector(value)
			if !valid {
				return nil, onLine(errors.New("a sector number that is not from 0 to 39"), number)
			}
			sectors = append(sectors, mctSector{number: sector, line: number})
		case len(sectors) == 0:
			return nil, onLine(errors.New("text before the first sector"), number)
		case strings.HasPrefix(line, "*"):
			sectors[len(sectors)-1].unread = true
		default:
			last := &sectors[len(sectors)-1]
			last.blocks = append(last.blocks, mctBlock{number, line})
		}
	}
	return sectors, nil
}

// parseMCT starts another card where a sector comes a second time.
func parseMCT(file content) ([]Dump, error) {
	sectors, err := mctSectors(file.text)
	if err != nil {
		return nil, err
	}
	var dumps []Dump
	card := newDraft()
	for _, sector := range sectors {
		if card.listed[mifare.FirstBlock(sector.number)] {
			dumps, card = append(dumps, finishMCT(card)), newDraft()
		}
		if err := sector.putIn(card); err != nil {
			return nil, err
		}
		if len(dumps) > mostCards {
			return nil, errTooManyCards
		}
	}
	return append(dumps, finishMCT(card)), nil
}

func (s mctSector) putIn(card *draft) error {
	first := mifare.FirstBlock(s.number)
	if wanted := mifare.FirstBlock(s.number+1) - first; len(s.blocks) != wanted && (!s.unread || len(s.blocks) > 0) {
		return onLine(fmt.Errorf("%s, not %d, under the heading of sector %d", inspection.Count(int64(len(s.blocks)), "line"), wanted, s.number), s.line)
	}
	for index, block := range s.blocks {
		if err := card.putHex(first+index, block.text); err != nil {
			return onLine(err, block.line)
		}
	}
	card.listSector(s.number)
	return nil
}

func finishMCT(card *draft) Dump {
	size := card.size()
	if size == mifare.Mini {
		card.assume("The file ends with sector 4, so the card is taken as a Mini; it may be a larger one, read in part")
	}
	return card.finish(size)
}

// encodeMCT writes unread sectors too, since nothing else would give the size.
func encodeMCT(card mifare.Card) ([]byte, error) {
	var text []byte
	for block := range card.Size().Blocks() {
		if sector := mifare.SectorOf(block); block == mifare.FirstBlock(sector) {
			text = fmt.Appendf(text, "+Sector: %d\n", sector)
		}
		text = fmt.Appendf(text, "%s\n", strings.ReplaceAll(blockBytes(card, block).Hex(), "?", "-"))
	}
	return text, nil
}
