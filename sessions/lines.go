package sessions

import (
	"bytes"
	"iter"
	"unicode/utf8"

	"farescope/decoders/textfile"
)

// lines yields the lines that are not blank, with their numbers.
func lines(data []byte) iter.Seq2[int, []byte] {
	// The encoding is told from the start alone: one character torn in half must
	// not turn a whole UTF-8 journal into Windows-1252.
	head := data[:min(len(data), headSize)]
	encoding, _ := textfile.Detect(head)
	onlyCR := bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(head, '\r') >= 0
	if encoding == textfile.UTF16LE || encoding == textfile.UTF16BE {
		data = []byte(textfile.Decode(data))
	} else if onlyCR {
		data = bytes.ReplaceAll(data, []byte{'\r'}, []byte{'\n'})
	}
	return func(yield func(int, []byte) bool) {
		number := 0
		for line := range bytes.Lines(data) {
			number++
			if line = tidy(line); len(line) > 0 && !yield(number, line) {
				return
			}
		}
	}
}

// tidy removes what editors and joined files leave around a line.
func tidy(line []byte) []byte {
	return bytes.Trim(bytes.TrimPrefix(line, []byte("\uFEFF")), " \t\r\n\x1a")
}

// inUTF8 takes a line that is not UTF-8 to be Windows-1252.
func inUTF8(line []byte) (text []byte, guessed bool) {
	if utf8.Valid(line) {
		return line, false
	}
	return []byte(textfile.Decode(line)), true
}
