package card

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// An app's export may hold a phone's whole history of cards.
var dumpFile = input.Kind{Name: "a card dump", Limit: 16 << 20}

// IsDump reports whether a file is meant as a dump. LoadDump may still have to
// say that it is damaged, or of another kind of card.
func IsDump(sample input.Sample) bool { return dumpfile.Recognises(sample.Head) }

// LoadDump reads a dump of one card; "-" is standard input.
func LoadDump(path string, stdin io.Reader) (Specimen, error) {
	dump, err := ReadDump(path, stdin, 0)
	return Specimen{Card: dump.Card, Findings: dump.Findings}, err
}

// ReadDump reads one of a file's cards, counted from 1. With 0 it must hold only one.
func ReadDump(path string, stdin io.Reader, number int) (dumpfile.Dump, error) {
	data, err := dumpFile.ReadArgument(path, stdin)
	if err != nil {
		return dumpfile.Dump{}, err
	}
	dumps := make([]dumpfile.Dump, 1)
	if number == 0 {
		number = 1
		dumps[0], err = dumpfile.Parse(data)
	} else {
		dumps, err = dumpfile.ParseAll(data)
	}
	switch {
	case err != nil:
		return dumpfile.Dump{}, fmt.Errorf("%s %w", fileName(path), err)
	case number < 1 || number > len(dumps):
		return dumpfile.Dump{}, fmt.Errorf("%s has no card %d; give --card a number from 1 to %d", fileName(path), number, len(dumps))
	}
	return dumps[number-1], nil
}

func fileName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// The ways to name a format to write, for help and errors.
const (
	DumpExtensions = ".mfd, .eml, .json, .mct or .nfc"
	DumpFormats    = "raw, eml, proxmark, mct or flipper"
)

// Target is a dump to be written.
type Target struct {
	Path    string
	Format  string // empty for the one that the extension names
	Replace bool
}

func (t Target) format() (dumpfile.Format, error) {
	extension := strings.ToLower(filepath.Ext(t.Path))
	for _, format := range dumpfile.Writable() {
		if strings.EqualFold(t.Format, string(format)) || t.Format == "" && slices.Contains(format.Extensions(), extension) {
			return format, nil
		}
	}
	if t.Format != "" {
		return "", fmt.Errorf("%q is not a dump format that farescope writes; give %s", t.Format, DumpFormats)
	}
	return "", fmt.Errorf("the name %s does not say which format to write; end it in %s", t.Path, DumpExtensions)
}

// Check says whether Save would refuse the target, before the work is done.
func (t Target) Check() error {
	if t.Path == "-" {
		return fmt.Errorf("a dump holds keys unmasked, so it is not written to standard output; name a file that ends in %s", DumpExtensions)
	}
	if _, err := t.format(); err != nil {
		return err
	}
	return input.CheckTarget(t.Path, t.Replace)
}

// Saved is a dump that has been written.
type Saved struct {
	dumpfile.Encoded
	Path   string
	Format dumpfile.Format
}

// Save writes a card.
func (t Target) Save(card mifare.Card) (Saved, error) {
	format, err := t.format()
	if err != nil {
		return Saved{}, err
	}
	encoded, err := dumpfile.Encode(card, format)
	if err != nil {
		return Saved{}, err
	}
	return Saved{encoded, t.Path, format}, input.Create(t.Path, t.Replace, func(w io.Writer) error {
		_, err := w.Write(encoded.Data)
		return err
	})
}

// Sentence says what was written.
func (s Saved) Sentence() string {
	return fmt.Sprintf("Saved %s (%s). It holds keys and personal data unmasked.", s.Path, s.Format.Title())
}

// Notice is the Sentence, with whatever the format could not hold.
func (s Saved) Notice() (render.Mark, string) {
	text := s.Sentence()
	for _, finding := range s.Findings {
		text += " " + finding.Message + ". " + finding.Advice
	}
	return max(render.MarkGood, render.FindingsMark(s.Findings)), text
}
