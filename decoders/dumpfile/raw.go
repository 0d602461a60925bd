package dumpfile

import (
	"errors"
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
)

// withSignature is a 1K EV1 card followed by the two sectors of its maker's signature.
const withSignature mifare.Size = 1152

func isRaw(data []byte) bool {
	sizes := []mifare.Size{mifare.Mini, mifare.Size1K, withSignature, mifare.Size2K, mifare.Size4K}
	return slices.Contains(sizes, mifare.Size(len(data))) && !textfile.IsText(data)
}

func parseRaw(data []byte) (Dump, error) {
	var dump Dump
	assume := func(message string) {
		dump.Findings = append(dump.Findings, decoders.Finding{Code: codeAssumed, Severity: decoders.Info, Message: message})
	}
	switch size := mifare.Size(len(data)); {
	case size == withSignature:
		data = data[:mifare.Size1K]
		assume("The last 128 bytes of the file are taken as the maker's signature sectors, and are not shown")
	case size == mifare.Size4K && inspection.IsBlank(data[mifare.Size1K:]):
		data = data[:mifare.Size1K]
		assume("The file is only zeros after 1024 bytes, so it is taken as a padded 1K card")
	}
	dump.Card = mifare.NewCard(nil, mifare.Size(len(data)))
	var unread []int
	for sector := range dump.Card.Size().Sectors() {
		start, end := mifare.FirstBlock(sector)*mifare.BlockSize, mifare.FirstBlock(sector+1)*mifare.BlockSize
		// No card answers with access bits of zero, so such a sector was never read.
		if inspection.IsBlank(data[start:end]) {
			unread = append(unread, sector)
		} else {
			dump.Card.Memory.Put(start, data[start:end])
		}
	}
	if len(unread) > 0 {
		assume("Taken as unread, being zeros even in the access bits: " + inspection.Ranges("sector", unread))
	}
	if mifare.BCC(data[:4]) != data[4] && !hasValidTrailer(dump.Card) {
		return Dump{}, errors.New("has the size of a card dump, but neither a UID nor any valid access bits; check that it is the right file")
	}
	return dump, nil
}

func hasValidTrailer(card mifare.Card) bool {
	for sector := range card.Size().Sectors() {
		raw, _ := card.AccessBytes(sector)
		if _, valid := mifare.ParseAccess(raw); valid {
			return true
		}
	}
	return false
}

func encodeRaw(card mifare.Card) (data []byte, lost int) {
	data = slices.Clone(card.Memory.Data)
	for offset := range data {
		if card.Memory.StateAt(offset) != decoders.ByteKnown {
			data[offset] = 0
			lost++
		}
	}
	return data, lost
}
