package dumpfile

import (
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

func isImageSize(length int) bool {
	return mifare.Size(length) == withSignature || slices.Contains(cardSizes, mifare.Size(length))
}

func wrongSize(length int) error {
	return fmt.Errorf("is not a MIFARE Classic dump: it has %d bytes, where a dump has 320, 1024, 2048 or 4096; dump the card again", length)
}

func isRaw(file content) bool {
	if file.text != "" {
		return false
	}
	valid, invalid := countTrailers(file.data)
	if isImageSize(len(file.data)) && (valid > 0 || mifare.BCC(file.data[:4]) == file.data[4]) {
		return true
	}
	return valid > invalid || isUltralight(file.data)
}

// countTrailers sorts an image's access bytes, leaving out those that are zeros.
func countTrailers(image []byte) (valid, invalid int) {
	card := mifare.Card{Memory: decoders.Bytes{Data: image}}
	for sector := range mifare.MaxSectors {
		raw, _ := card.AccessBytes(sector)
		if _, good := mifare.ParseAccess(raw); good {
			valid++
		} else if !inspection.IsBlank(raw[:]) {
			invalid++
		}
	}
	return valid, invalid
}

// isUltralight looks for the two check bytes of a 7-byte UID, at the start or
// after one of the headers that Proxmark has used.
func isUltralight(image []byte) bool {
	const cascadeTag, pageSize, smallest, largest = 0x88, 4, 64, 2048
	for _, header := range []int{0, 48, 56} {
		pages := image[min(header, len(image)):]
		if len(pages) >= smallest && len(pages) <= largest && len(pages)%pageSize == 0 &&
			mifare.BCC(pages[:3])^cascadeTag == pages[3] && mifare.BCC(pages[4:8]) == pages[8] {
			return true
		}
	}
	return false
}

func parseRaw(file content) ([]Dump, error) { return parseImage(decoders.Bytes{Data: file.data}) }

func parseImage(image decoders.Bytes) ([]Dump, error) {
	if valid, _ := countTrailers(image.Data); valid == 0 && isUltralight(image.Data) {
		return nil, otherCard("Ultralight")
	}
	if !isImageSize(len(image.Data)) {
		return nil, wrongSize(len(image.Data))
	}
	card := newDraft()
	for block := range mifare.Size(len(image.Data)).Blocks() {
		_ = card.put(block, image.Slice(mifare.BlockSpan(block))) // the size is right
	}
	return []Dump{card.finishImage()}, nil
}

func encodeRaw(card mifare.Card) ([]byte, error) { return card.Memory.Data, nil }
