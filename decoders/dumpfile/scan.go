package dumpfile

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// scan is a card as the phone apps keep it: each sector as the card answered,
// with the key that opened it apart. Blocks and keys are still text.
type scan struct {
	other   string // the kind of card, if it is no MIFARE Classic
	uid     []byte
	sectors []scannedSector
}

type scannedSector struct {
	index  int
	blocks []scannedBlock
	keys   [2]string // by type
}

type scannedBlock struct {
	Index int    `xml:"index,attr"` // within its sector
	Data  string `xml:"data"`
}

// mostCards bounds the memory that one file can ask for.
const mostCards = 2000

var errTooManyCards = fmt.Errorf("holds more than %d cards; export only the one that you need", mostCards)

// parseScans passes over the other kinds of card, as long as one is a MIFARE Classic.
func parseScans(scans []scan, decode func(string) ([]byte, error)) ([]Dump, error) {
	switch {
	case len(scans) == 0:
		return nil, errors.New("holds no card; scan the card, and export it again")
	case len(scans) > mostCards:
		return nil, errTooManyCards
	}
	var dumps []Dump
	for _, s := range scans {
		if s.other != "" {
			continue
		}
		card := newDraft()
		if err := card.setUID(s.uid, nil); err != nil {
			return nil, damaged(err, "for card %d", len(dumps)+1)
		}
		for _, sector := range s.sectors {
			if err := card.putScanned(sector, decode); err != nil {
				return nil, damaged(err, "in sector %d of card %d", sector.index, len(dumps)+1)
			}
		}
		dumps = append(dumps, card.finish(card.size()))
	}
	if len(dumps) == 0 {
		return nil, otherCard(scans[0].other)
	}
	return dumps, nil
}

func (d *draft) putScanned(sector scannedSector, decode func(string) ([]byte, error)) error {
	if sector.index < 0 || sector.index >= mifare.MaxSectors {
		return errors.New("a sector that no card has")
	}
	for _, scanned := range sector.blocks {
		block := mifare.FirstBlock(sector.index) + scanned.Index
		data, err := decode(scanned.Data)
		switch {
		case err != nil:
		case scanned.Index < 0 || mifare.SectorOf(block) != sector.index:
			err = errors.New("a block too many")
		case len(data) > 1: // a refused read leaves nothing, or the card's one-byte refusal
			err = d.put(block, decoders.Bytes{Data: data})
		}
		if err != nil {
			return err
		}
	}
	d.listSector(sector.index)
	return d.putScannedKeys(sector, decode)
}

// putScannedKeys takes a trailer's zeros as the card's way of hiding its keys.
func (d *draft) putScannedKeys(sector scannedSector, decode func(string) ([]byte, error)) error {
	d.forgetZeroKey(sector.index, mifare.KeyA)
	raw, _ := d.Card.AccessBytes(sector.index)
	if access, valid := mifare.ParseAccess(raw); !valid || !access.KeyBReadable() {
		d.forgetZeroKey(sector.index, mifare.KeyB)
	}
	for keyType, text := range sector.keys {
		switch key, err := decode(text); {
		case err == nil && len(key) == len(mifare.Key{}):
			d.Card.PutKey(sector.index, mifare.KeyType(keyType), mifare.Key(key))
		case err != nil || len(key) > 0:
			return errors.New("a key that is not 6 bytes")
		}
	}
	return nil
}

func fromBase64(text string) ([]byte, error) {
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(text), ""), "="))
	if err != nil {
		return nil, errors.New("something other than base64")
	}
	return data, nil
}
