package riocard

import (
	"bytes"
	"fmt"
	"path"
	"strings"
	"sync/atomic"

	"farescope/decoders/textfile"
)

// Recognises reports whether the start of a file holds a whole record. The
// header need not be first: a file that has lost it is still a garage file.
func Recognises(head []byte) bool {
	const mostTried = 200
	s := headScanner(head)
	for tried := 0; tried < mostTried && s.Scan(); tried++ {
		if s.record.fit <= fitsButStrays && mostlyDigits(s.record.Text) {
			return true
		}
	}
	return false
}

// startsLikeRecord reports whether the first line is digits after a known type.
func startsLikeRecord(head []byte) bool {
	s := headScanner(head)
	return s.Scan() && layoutsOf(s.record.Type) != nil && mostlyDigits(s.record.Text)
}

// headScanner reads the start of a file without judging its kind.
func headScanner(head []byte) *Scanner {
	s := &Scanner{unread: head[:min(len(head), headSize)], source: bytes.NewReader(nil), drained: true, started: true, shared: new(atomic.Uint32)}
	s.adoptEncoding()
	return s
}

func mostlyDigits(text []byte) bool {
	digits := 0
	for _, b := range text {
		if b == ' ' || b-'0' <= 9 {
			digits++
		}
	}
	return digits*4 >= len(text)*3
}

// IsBINName reports whether a file is named as the validator's binary files are,
// before and after their conversion to text: BIN0, BIN1 or BIN2 (Anexo 4, 4.3.2).
func IsBINName(name string) bool {
	switch strings.ToUpper(path.Ext(name)) {
	case ".BIN0", ".BINO", ".BIN1", ".BIN2":
		return true
	default:
		return false
	}
}

var otherKinds = []struct{ start, kind, step string }{
	{"PK\x03\x04", "a zip archive", "save it as a file of its own, outside any other archive, and name that"},
	{"\x1F\x8B", "a gzip archive", "save it as a file of its own, outside any other archive, and name that"},
	{"%PDF", "a PDF document", useTX},
	{"<", "XML or HTML", useTX},
	{"{", "JSON", useTX},
}

const useTX = "use a text file from the depot's TX folder"

// refusal says what a file is if it is not a garage file. It is more lenient
// than Recognises: someone who asks for a garage file may have only damaged records.
func refusal(name string, head []byte) error {
	if Recognises(head) {
		return nil
	}
	text := strings.TrimSpace(textfile.Decode(head))
	isText := textfile.IsText(head)
	if isText && (text == "" || startsLikeRecord(head)) {
		return nil
	}
	if IsBINName(name) {
		return fmt.Errorf("%s is a validator's BIN file, whose format is not published; use its converted text from the depot's TX folder", name)
	}
	for _, other := range otherKinds {
		if bytes.HasPrefix(head, []byte(other.start)) || strings.HasPrefix(text, other.start) {
			return fmt.Errorf("%s is %s, not a garage file; %s", name, other.kind, other.step)
		}
	}
	if isText {
		return fmt.Errorf("%s is text, but starts with no Rio Card record; %s", name, useTX)
	}
	return fmt.Errorf("%s is a binary file, such as a BIN file or a card dump, not a garage file; %s", name, useTX)
}
