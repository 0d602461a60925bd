package dumpfile

import (
	"fmt"

	"farescope/decoders"
	"farescope/decoders/internal/hextext"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
	"farescope/decoders/textfile"
)

// hexImage is a text read as nothing but hex.
type hexImage struct {
	decoders.Bytes
	blockLines, otherLines int
	fault                  error // on the first line that is not hex
	misfit                 error // on the first line that is not one block
}

func readHexImage(text string) hexImage {
	var image hexImage
	for number, line := range textfile.Lines(text) {
		data, err := hextext.Parse(line)
		switch {
		case err != nil && image.fault == nil:
			image.fault = onLine(err, number)
		case err != nil, len(data.Data) == 0:
		case len(data.Data) == mifare.BlockSize:
			image.blockLines++
		default:
			if image.otherLines++; image.misfit == nil {
				image.misfit = onLine(newDraft().put(0, data), number)
			}
		}
		image.Data, image.State = append(image.Data, data.Data...), append(image.State, data.Clone().State...)
	}
	return image
}

// isEML must not take a log of frames for a card, so it goes by the trailers.
func isEML(file content) bool {
	image := readHexImage(file.text)
	valid, invalid := countTrailers(image.Data)
	switch {
	case isImageSize(len(image.Data)) && image.fault == nil && (valid > 0 || invalid == 0):
		return true
	case image.blockLines > image.otherLines && hasShiftedTrailers(image.Data):
		return true
	default:
		return valid > invalid || image.fault == nil && isUltralight(image.Data)
	}
}

// hasShiftedTrailers finds access bits wherever a lost or damaged line has left them.
func hasShiftedTrailers(image []byte) bool {
	found := 0
	for offset := range len(image) - 2 {
		if _, valid := mifare.ParseAccess([3]byte(image[offset:])); valid {
			found++
		}
	}
	const largestSector = 16 * mifare.BlockSize
	return found >= max(3, len(image)/largestSector)
}

func parseEML(file content) ([]Dump, error) {
	switch image := readHexImage(file.text); {
	case image.fault != nil:
		return nil, image.fault
	case image.blockLines > image.otherLines && image.misfit != nil:
		return nil, image.misfit
	case image.blockLines > image.otherLines && !isImageSize(len(image.Data)) && !isUltralight(image.Data):
		return nil, fmt.Errorf("has %s, where a card has 20, 64, 128 or 256; look for a lost or added line, or export the card again",
			inspection.Count(int64(image.blockLines), "block"))
	default:
		return parseImage(image.Bytes)
	}
}

func encodeEML(card mifare.Card) ([]byte, error) {
	var text []byte
	for block := range card.Size().Blocks() {
		text = fmt.Appendf(text, "%X\n", blockBytes(card, block).Data)
	}
	return text, nil
}
