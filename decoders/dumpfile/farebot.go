package dumpfile

import (
	"cmp"
	"strings"
)

// The type of the first card may come after much else, so its list gives the file away too.
func isFareBot(file content) bool {
	return isJSONWith(file.text, "cards", "cardType") && isJSONWith(file.text, "cardType", "tagId", "sectors", "applications")
}

type fareBotCard struct {
	CardType, TagID string
	Sectors         []struct {
		Index  int
		Blocks []scannedBlock // none, unless the sector was read
	}
}

func parseFareBot(file content) ([]Dump, error) {
	stored, err := decodeJSON[struct {
		fareBotCard // a file of one card has no list around it
		Cards       []fareBotCard
	}](file.text)
	if err != nil {
		return nil, err
	}
	if stored.CardType != "" {
		stored.Cards = []fareBotCard{stored.fareBotCard}
	}
	scans := make([]scan, len(stored.Cards))
	for i, card := range stored.Cards {
		if !strings.EqualFold(card.CardType, "MifareClassic") {
			scans[i].other = cmp.Or(card.CardType, "unstated")
			continue
		}
		if scans[i].uid, err = fromBase64(card.TagID); err != nil {
			return nil, damaged(err, "as the tagId of card %d", i+1)
		}
		for _, sector := range card.Sectors {
			scans[i].sectors = append(scans[i].sectors, scannedSector{index: sector.Index, blocks: sector.Blocks})
		}
	}
	return parseScans(scans, fromBase64)
}
