// Package catalan decodes and judges the Catalan contactless card (Càrrega de la
// Targeta Sense Contacte, TT-1/07). That procedure quotes only part of the card's
// data structure; the rest is shown raw, and the checks that need it are skipped.
// Verdicts are those of a load machine.
package catalan

import (
	"bytes"
	"fmt"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

// Name is the layout's name in reports and on the command line.
const Name = "catalan"

// Options is what a load machine knows and the published fields do not say.
type Options struct {
	At          time.Time                // the moment at which the card is presented
	BaseYear    int                      // the year that the card's dates count from, unless a declared field gives it; 0 if unknown
	Blacklisted func(number string) bool // nil skips the check
	Fields      []Field
	Titles      []Title
	Matrix      map[int][]int // the title codes that each type of card may carry
}

// crc is annex D: the two bytes of the RFC 1662 CRC-16, XORed. The final
// inversion of that CRC cancels out.
func crc(data []byte) byte {
	sum := uint16(0xFFFF)
	for _, b := range data {
		sum ^= uint16(b)
		for range 8 {
			sum = sum>>1 ^ 0x8408*(sum&1)
		}
	}
	return byte(sum) ^ byte(sum>>8)
}

const crcOffset = mifare.BlockSize - 1

// AccessBytes are those that annex C gives a sector.
func AccessBytes(sector int) [3]byte {
	switch sector {
	case 0:
		return [3]byte{0x69, 0x67, 0x89}
	case 4:
		return [3]byte{0x7B, 0x47, 0x88}
	case 5, 6:
		return [3]byte{0x7E, 0x17, 0x88}
	case 7:
		return [3]byte{0x48, 0x77, 0x8B}
	case 11, 12, 13:
		return [3]byte{0x7F, 0x07, 0x88}
	case 14:
		return [3]byte{0x79, 0x67, 0x88}
	default:
		return [3]byte{0x78, 0x77, 0x88}
	}
}

// Recognises wants two signs among the unusual access bytes, the card number and
// the pairs of blocks. A good CRC alone is none: other Spanish cards have it too.
func Recognises(card mifare.Card) bool {
	sealed := func(block int) []byte {
		if data, known := card.Block(block); known && crc(data[:crcOffset]) == data[crcOffset] {
			return data
		}
		return nil
	}
	signs := 0
	for _, sector := range []int{0, 4, 5, 7, 14} {
		if found, _ := card.AccessBytes(sector); found == AccessBytes(sector) {
			signs++
		}
	}
	if data := sealed(numberBlock); data != nil && !inspection.IsBlank(data[:5]) && inspection.IsBlank(data[5:crcOffset]) {
		signs++
	}
	for _, original := range []int{generalBlock, titleBlock} {
		if data := sealed(original); signs > 0 && data != nil && !inspection.IsBlank(data[:crcOffset]) && bytes.Equal(data, sealed(original+1)) {
			signs++
		}
	}
	return signs >= 2 && card.Size() >= mifare.Size1K
}

// Inspect decodes every block and makes a load machine's checks in its order.
func Inspect(card mifare.Card, options Options) decoders.Report {
	c := newInspector(card, options)
	c.check()
	c.summarise()
	return c.Report(inspection.Conclusion{Layout: Name, LayoutName: "Catalan contactless card", Subject: c.subject(), IfPassed: c.standing()})
}

type inspector struct {
	*inspection.Inspection
	Options
}

func newInspector(card mifare.Card, options Options) inspector {
	c := inspector{inspection.New(card), options}
	c.decodeBlock(cardBlock) // first, for the year that the other blocks count from
	if year, known := c.declared(keyBaseYear); known && !c.inactive() {
		c.BaseYear = year
	}
	c.decode()
	return c
}

// Set writes a field, by its key in the report, into a card in memory, and
// renews the block's CRC. Blocks are numbered across the card.
func Set(card mifare.Card, block int, key, value string) error {
	return set(card, nil, block, key, value)
}

func set(card mifare.Card, declared []Field, block int, key, value string) error {
	t, found := declaredTable(block, declared)
	if !found {
		return fmt.Errorf("%s has no fields", mifare.BlockName(block))
	}
	if err := inspection.Set(card, block, t.Layout, key, value); err != nil {
		return err
	}
	data, _ := card.Block(block)
	data[crcOffset] = crc(data[:crcOffset])
	return nil
}

// Reference describes the layout for the manual.
func Reference() decoders.Reference {
	reference := decoders.Reference{Title: "Catalan contactless card", Codes: []decoders.Code{
		{Code: codeCRC, Meaning: "A block fails its CRC. A warning if a load machine carries on without that block."},
		{Code: codeRecovery, Meaning: "A block and its copy are bad or differ, as after an interrupted write."},
		{Code: codeRange, Meaning: "A date or the load history's position is impossible. A warning in an older load record."},
		{Code: codeBlocked, Meaning: "The card's blocked bit is set, or its number is in the blacklist."},
		{Code: codeNotAccepted, Meaning: "The card's declared type is not in the card-title matrix."},
		{Code: codeNotActivated, Meaning: "The card's declared activation bit is not set."},
		{Code: codeExpired, Meaning: "The day is after the card's declared expiry."},
		{Code: codeSpent, Meaning: "Warning: by the title table, the title is used up."},
		{Code: codeBlank, Meaning: "Warning: a block that every issued card has is blank."},
		{Code: codeHistory, Meaning: "Warning: the newest load record is missing. A note if it is of another title than the card holds."},
		{Code: codePurse, Meaning: "Warning: a block reserved for the purse is neither blank nor a value block."},
		{Code: codeAccess, Meaning: "Warning: a sector's access bytes are not those of annex C."},
		{Code: codeValidity, Meaning: "Note: the title's validity date has passed, which may or may not be its end."},
		{Code: codeUnchecked, Meaning: "Skipped: the check needs unpublished fields or a load machine's tables."},
	}}
	for _, t := range tables() {
		reference.Layouts = append(reference.Layouts, inspection.Describe(t.Layout))
	}
	return reference
}
