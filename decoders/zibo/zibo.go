// Package zibo decodes and judges the Zibo bus card (淄博公交一卡通系统
// 卡结构及流程设计, version 1.2): six consumer kinds and nine management kinds on
// a MIFARE Classic 1K. Blocks are numbered across the card, from 0 to 63.
package zibo

import (
	"fmt"
	"slices"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

// Name is the layout's name in reports and on the command line.
const Name = "zibo"

// Options is what a bus's terminal knows and a card does not. A check whose
// option is missing is reported as skipped.
type Options struct {
	At          time.Time                // the day of the ride
	Fare        *int64                   // in fen: what this card would be charged
	Blacklisted func(serial string) bool // by the 8-digit serial number
}

// Keys gives the one key that follows from the UID: key A of sector 1. The
// others need the operator's PSAM.
func Keys(uid []byte) mifare.Keys {
	var keys mifare.Keys
	if key, derivable := issueKey(uid); derivable {
		keys.AddForSector(issueSector, mifare.KeyA, key)
	}
	return keys
}

func issueKey(uid []byte) (mifare.Key, bool) {
	if len(uid) != 4 {
		return mifare.Key{}, false
	}
	return mifare.Key{uid[0], uid[1], uid[2], uid[3], ^uid[0], ^uid[1]}, true
}

// AccessBytes are those that the specification prints for a sector.
func AccessBytes(sector int) [3]byte {
	switch sector {
	case 0, 1, 3, 4, 5, 12:
		return [3]byte{0xF0, 0xF7, 0x80}
	case 2, 10:
		return [3]byte{0x80, 0xF7, 0x87}
	default:
		return [3]byte{0xF7, 0x87, 0x80}
	}
}

// Recognises weighs several signs, so that neither one damaged block nor a read
// of sector 1 alone hides the layout.
func Recognises(card mifare.Card) bool {
	holds := func(block, offset int, values ...string) bool {
		span := decoders.ByteSpan(block*mifare.BlockSize+offset, len(values[0])/2)
		return slices.Contains(values, card.Memory.Slice(span).Hex())
	}
	derived, derivable := issueKey(card.Identifier())
	key, _ := card.Key(issueSector, mifare.KeyA)
	access, _ := card.AccessBytes(issueSector)
	weight := 0
	for _, sign := range []struct {
		weight  int
		present bool
	}{
		{2, holds(issueBlock, 0, "2550", "2640")},
		{1, holds(issueBlock, 2, "0001", "0101")},
		{2, derivable && key == derived},
		{1, access == AccessBytes(issueSector)},
		{2, holds(publicBlock, 12, publicMarker) || holds(publicBlock+1, 12, publicMarker)},
		{1, holds(purseBlock+1, 12, driverMarker)},
	} {
		if sign.present {
			weight += sign.weight
		}
	}
	return weight >= 3 && card.Size() >= mifare.Size1K
}

// Inspect decodes every block and makes a terminal's checks in its order.
func Inspect(card mifare.Card, options Options) decoders.Report {
	c := newInspector(card, options)
	c.check()
	c.summarise()
	return c.Report(inspection.Conclusion{Layout: Name, LayoutName: "Zibo bus card", Subject: c.subject(), IfPassed: c.standing()})
}

type inspector struct {
	*inspection.Inspection
	Options
	kind    int64
	charged *bool // set in a dry run, which knows whether the purse is used
}

func newInspector(card mifare.Card, options Options) inspector {
	c := inspector{Inspection: inspection.New(card), Options: options, kind: kindOf(card)}
	c.decode()
	return c
}

func kindOf(card mifare.Card) int64 {
	issue, _ := tableFor(issueBlock, unknownKind)
	fields := issue.Decode(card.Memory, issueBlock*mifare.BlockSize).Children
	if kind, known := decoders.Find(fields, "type").Value.Int(); known {
		return kind
	}
	return unknownKind
}

// Set writes a field, by its key in the report, into a card in memory. The
// card's type decides which fields a block has. Money is in fen.
func Set(card mifare.Card, block int, key, value string) error {
	t, found := tableFor(block, kindOf(card))
	if !found {
		return fmt.Errorf("block %d has no fields on this type of card", block)
	}
	return inspection.Set(card, block, t.Layout, key, value)
}

// Reference describes the layout for the manual.
func Reference() decoders.Reference {
	reference := decoders.Reference{Title: "Zibo bus card", Codes: []decoders.Code{
		{Code: codeKey, Meaning: "Warning: key A of sector 1 is not the one that a terminal derives from the UID."},
		{Code: codeNotEnabled, Meaning: "The card has not been issued, or has been returned."},
		{Code: codeType, Meaning: "Warning: the card type is not in the specification."},
		{Code: codeBlacklisted, Meaning: "The serial number is in the blacklist, or a terminal has locked the card."},
		{Code: codeNotYetValid, Meaning: "The day is before the issue date."},
		{Code: codeExpired, Meaning: "The day is after the expiry date. A warning on a student card, which then pays as an ordinary one."},
		{Code: codeDate, Meaning: "Warning: the issue or expiry date is not a BCD date, and is compared as a number."},
		{Code: codeBackup, Meaning: "Warning: one of a block and its backup is bad or stale."},
		{Code: codePublicInfo, Meaning: "Both copies of the public information are bad."},
		{Code: codePurse, Meaning: "Both copies of the purse are bad. A warning on a card that rides without it."},
		{Code: codeLowBalance, Meaning: "The balance is below the fare. Without a fare, a warning that it is negative."},
		{Code: codeUnchecked, Meaning: "Skipped: the check needs something that only a terminal has."},
	}}
	for _, t := range tables() {
		reference.Layouts = append(reference.Layouts, inspection.Describe(t.Layout))
	}
	return reference
}
