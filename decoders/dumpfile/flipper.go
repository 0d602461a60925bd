package dumpfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/hextext"
	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
)

// flipper2K is a comment, because a Flipper knows no 2K card and would refuse one.
const flipper2K = "# Only the first 2K of this card exist"

func isFlipper(file content) bool { return hasLine(file.text, "filetype", "flipper nfc device") }

func parseFlipper(file content) ([]Dump, error) {
	header := map[string]string{}
	for _, line := range textfile.Lines(file.text) {
		if name, value := named(line); !strings.HasPrefix(name, "block ") {
			header[name] = strings.ToLower(value)
		}
	}
	size, err := flipperSize(header)
	if err != nil {
		return nil, err
	}
	card := newDraft()
	if err := card.putFlipperLines(file.text, size); err != nil {
		return nil, err
	}
	if header["data format version"] == "1" {
		if err := card.applyKeyMaps(header["key a map"], header["key b map"]); err != nil {
			return nil, err
		}
	}
	if lacking := slices.Index(card.listed[:size.Blocks()], false); lacking >= 0 {
		card.assume(fmt.Sprintf("The file lacks some blocks, the first being block %d, so they are taken as unread", lacking))
	}
	if _, marked := header[strings.ToLower(flipper2K)]; marked && !slices.Contains(card.Card.Memory.State[mifare.Size2K:], decoders.ByteKnown) {
		size = min(size, mifare.Size2K)
	}
	return []Dump{card.finish(size)}, nil
}

// flipperSize refuses a header that is not that of a MIFARE Classic card.
func flipperSize(header map[string]string) (mifare.Size, error) {
	switch device := header["device type"]; {
	case device == "":
		return 0, damaged(errors.New("no device type"), "in its header")
	case device != "mifare classic":
		return 0, otherCard(device)
	case !slices.Contains([]string{"2", "3", "4"}, header["version"]):
		return 0, fmt.Errorf("is a Flipper file of version %.8q, where versions 2 to 4 are known; export the card in another format", header["version"])
	}
	for _, size := range cardSizes {
		if strings.EqualFold(size.String(), header["mifare classic type"]) {
			return size, nil
		}
	}
	return 0, damaged(errors.New("no Mifare Classic type of MINI, 1K or 4K"), "in its header")
}

func (d *draft) putFlipperLines(text string, size mifare.Size) error {
	for number, line := range textfile.Lines(text) {
		var err error
		switch name, value := named(line); {
		case strings.HasPrefix(line, "#"):
		case name == "uid":
			err = d.setUID(hextext.Known(value))
		case strings.HasPrefix(name, "block "):
			if block, notNumber := strconv.Atoi(strings.TrimPrefix(name, "block ")); notNumber != nil || block >= size.Blocks() {
				err = fmt.Errorf("a block number that a %v card does not have", size)
			} else {
				err = d.putHex(block, value)
			}
		case !strings.Contains(line, ":"):
			err = errors.New(`text that is not "Name: value"`)
		}
		if err != nil {
			return onLine(err, number)
		}
	}
	return nil
}

// applyKeyMaps is for data format 1, which writes zeros for what it lacks, and
// has a bit for each sector whose key is known.
func (d *draft) applyKeyMaps(mapA, mapB string) error {
	knownA, errA := strconv.ParseUint(strings.ReplaceAll(mapA, " ", ""), 16, 64)
	knownB, errB := strconv.ParseUint(strings.ReplaceAll(mapB, " ", ""), 16, 64)
	if errA != nil || errB != nil {
		return damaged(errors.New("no Key A map and Key B map in hex"), "in its header")
	}
	for sector := range mifare.MaxSectors {
		hasA, hasB := knownA>>sector&1 != 0, knownB>>sector&1 != 0
		if !hasA && !hasB {
			first := mifare.FirstBlock(sector)
			d.forget(first*mifare.BlockSize, (mifare.FirstBlock(sector+1)-first)*mifare.BlockSize)
		}
		if !hasA {
			d.forgetKey(sector, mifare.KeyA)
		}
		if !hasB {
			d.forgetKey(sector, mifare.KeyB)
		}
	}
	return nil
}

func encodeFlipper(card mifare.Card) ([]byte, error) {
	uid := decoders.Bytes{Data: card.Identifier()}
	if uid.Data == nil {
		return nil, errors.New("a Flipper file must give the UID, and this card's is not known; save it as .mct")
	}
	size, remark := card.Size(), ""
	if size == mifare.Size2K {
		size, remark = mifare.Size4K, flipper2K+"\n"
	}
	atqa, sak := selection(card)
	text := fmt.Appendf(nil, "Filetype: Flipper NFC device\nVersion: 4\nDevice type: Mifare Classic\nUID: %s\nATQA: % X\nSAK: %02X\n"+
		"%sMifare Classic type: %s\nData format version: 2\n", uid.SpacedHex(), atqa, sak, remark, strings.ToUpper(size.String()))
	for block := range size.Blocks() {
		data := decoders.UnknownBytes(mifare.BlockSize)
		if block < card.Size().Blocks() {
			data = blockBytes(card, block)
		}
		text = fmt.Appendf(text, "Block %d: %s\n", block, data.SpacedHex())
	}
	return text, nil
}
