// Package bpe is what the BP-e commands and pane share: reading tickets from
// files and folders, recording them, and summing up their reports.
package bpe

import (
	"fmt"
	"io"

	"farescope/decoders"
	"farescope/decoders/bpe"
	"farescope/sessions"
	"farescope/ui/internal/bpe/qrcode"
	"farescope/ui/internal/input"
)

// A picture may be this large; the decoder has a lower limit for text.
var ticketFile = input.Kind{Name: "a ticket or a picture of its QR code", Limit: 32 << 20}

// Specimen is one thing to check.
type Specimen struct {
	Source  string // a path, or words for what was typed
	Subject string // for notes and the journal
	Content []byte // of a picture, the text of its QR code
	isFile  bool
}

// Typed is a QR text, key or XML that came from no file.
func Typed(source, text string) Specimen {
	return Specimen{Source: source, Subject: subjectOf([]byte(text)), Content: []byte(text)}
}

func subjectOf(content []byte) string { return sessions.FileEntry("", "", content).Subject }

// Load reads a file, or standard input for "-".
func Load(path string, stdin io.Reader) (Specimen, error) {
	specimen := Specimen{Source: path, isFile: path != "-"}
	if !specimen.isFile {
		specimen.Source = "standard input"
	}
	data, err := ticketFile.ReadArgument(path, stdin)
	if err != nil {
		return specimen, err
	}
	specimen.Subject, specimen.Content = subjectOf(data), data
	if qrcode.IsPicture(data) {
		text, err := qrcode.Scan(data)
		if specimen.Content = []byte(text); err != nil {
			return specimen, fmt.Errorf("%s: %w", specimen.Source, err)
		}
	}
	return specimen, nil
}

// Inspect gives the specimen's report, unmasked.
func (s Specimen) Inspect(options bpe.Options) (decoders.Report, error) {
	report, err := bpe.Inspect(s.Content, options)
	if err != nil && s.isFile {
		err = fmt.Errorf("%s: %w", s.Source, err)
	}
	return report, err
}

// HasCertificate reports whether the specimen is XML that carries its own.
func (s Specimen) HasCertificate() bool {
	_, err := bpe.ParseCertificate(s.Content)
	return err == nil
}

// Recognises reports whether a file starts as a ticket or a picture does.
func Recognises(head []byte) bool { return qrcode.IsPicture(head) || bpe.Recognises(head) }
