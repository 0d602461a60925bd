package dumpfile

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"

	"farescope/decoders/internal/hextext"
)

// A key file has a TagId too.
func isMetrodroid(file content) bool {
	return isJSONWith(file.text, "tagId", "mifareClassic") && !isMetrodroidKeys(file)
}

func parseMetrodroid(file content) ([]Dump, error) {
	stored, err := decodeJSON[struct {
		TagID         string
		MifareClassic *struct {
			Sectors []struct {
				Blocks         []string
				KeyA, KeyB     string
				IsUnauthorized bool
			}
		}
		MifareUltralight, MifareDesfire json.RawMessage
	}](file.text)
	switch {
	case err != nil:
		return nil, err
	case stored.MifareClassic != nil:
	case stored.MifareUltralight != nil:
		return nil, otherCard("Ultralight")
	case stored.MifareDesfire != nil:
		return nil, otherCard("DESFire")
	default:
		return nil, otherCard("")
	}
	var card scan
	if card.uid, err = hextext.Known(stored.TagID); err != nil {
		return nil, damaged(err, "as its tagId")
	}
	for index, sector := range stored.MifareClassic.Sectors {
		scanned := scannedSector{index: index}
		if !sector.IsUnauthorized {
			scanned.keys = [2]string{sector.KeyA, sector.KeyB}
			for block, data := range sector.Blocks {
				scanned.blocks = append(scanned.blocks, scannedBlock{block, data})
			}
		}
		card.sectors = append(card.sectors, scanned)
	}
	return parseScans([]scan{card}, hextext.Known)
}

func isMetrodroidXML(file content) bool {
	text := strings.TrimSpace(file.text)
	return strings.HasPrefix(text, "<") && strings.Contains(text, "<card") && (strings.Contains(text, "scanned_at") || strings.Contains(text, "<sectors"))
}

type xmlCard struct {
	ID      string `xml:"id,attr"`
	Type    string `xml:"type,attr"`
	Sectors []struct {
		Index        int            `xml:"index,attr"`
		Key          string         `xml:"key,attr"`
		KeyType      string         `xml:"keytype,attr"`
		Unauthorized bool           `xml:"unauthorized,attr"`
		Blocks       []scannedBlock `xml:"blocks>block"`
	} `xml:"sectors>sector"`
}

func parseMetrodroidXML(file content) ([]Dump, error) {
	decoder := xml.NewDecoder(strings.NewReader(file.text))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	var scans []scan
	for {
		var card xmlCard
		token, err := decoder.Token()
		start, _ := token.(xml.StartElement)
		switch {
		case err != nil && decoder.InputOffset() == int64(len(file.text)):
			// Whole cards are enough: the app's own example never closes its list.
			return parseScans(scans, fromBase64)
		case start.Name.Local == "card":
			err = decoder.DecodeElement(&card, &start)
		case err == nil:
			continue
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return nil, onLine(errors.New("XML that is broken or cut short"), line)
		}
		scanned, err := card.scan()
		if err != nil {
			return nil, damaged(err, "as the id of card %d", len(scans)+1)
		}
		scans = append(scans, scanned)
	}
}

func (c xmlCard) scan() (scan, error) {
	// Its id is the one value in hex.
	uid, err := hextext.Known(c.ID)
	card := scan{uid: uid}
	if kind, _ := strconv.Atoi(c.Type); kind != 0 {
		card.other = cmp.Or(map[int]string{1: "Ultralight", 2: "DESFire"}[kind], c.Type)
	}
	for _, sector := range c.Sectors {
		scanned := scannedSector{index: sector.Index}
		if !sector.Unauthorized {
			scanned.blocks = sector.Blocks
			if types := keyTypes(sector.KeyType); len(types) == 1 {
				scanned.keys[types[0]] = sector.Key
			}
		}
		card.sectors = append(card.sectors, scanned)
	}
	return card, err
}
