package card

import (
	"fmt"
	"io"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

var dumpFile = input.Kind{Name: "a card dump", Limit: 1 << 20}

// LoadDump reads a dump; "-" is standard input.
func LoadDump(path string, stdin io.Reader) (Specimen, error) {
	data, err := dumpFile.ReadArgument(path, stdin)
	if err != nil {
		return Specimen{}, err
	}
	dump, err := dumpfile.Parse(data)
	if err != nil {
		if path == "-" {
			path = "standard input"
		}
		return Specimen{}, fmt.Errorf("%s %w", path, err)
	}
	return Specimen{Card: dump.Card, Findings: dump.Findings}, nil
}

// SaveDump writes a raw dump, and says what the user should know of it.
func SaveDump(card mifare.Card, path string, replace bool) (render.Mark, string, error) {
	data, lost, err := dumpfile.Encode(card, dumpfile.Raw)
	if err == nil {
		err = input.Create(path, replace, func(w io.Writer) error {
			_, err := w.Write(data)
			return err
		})
	}
	saved := "Saved " + path + ". It holds keys and personal data unmasked."
	if lost > 0 {
		return render.MarkWarning, fmt.Sprintf("%s A raw dump cannot mark unknown bytes, so it has zeros for %s.", saved, render.Count(lost, "such byte")), err
	}
	return render.MarkGood, saved, err
}
