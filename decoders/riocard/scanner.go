package riocard

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"

	"farescope/decoders"
	"farescope/decoders/textfile"
)

const (
	// lineLimit is the length of the longest line that is read.
	lineLimit = 1 << 20
	// headSize is how much of a file is looked at to recognise it.
	headSize = 64 << 10

	longestLineEnd = len("\r\r\n")
)

// Scanner reads the records of a garage file as it arrives: with any line ends,
// a byte-order mark, in UTF-16, with blank lines, trailing spaces or Ctrl-Z.
type Scanner struct {
	name    string
	source  io.Reader
	buffer  []byte
	unread  []byte // the part of the buffer that is not yet split into lines
	drained bool
	started bool
	next    Position
	record  Record
	quirks  quirks
	err     error

	expectsRecord bool           // none has come since the file's start
	continues     bool           // this is a part of a file, and not the last
	shared        *atomic.Uint32 // the quirks that the parts of a file have met
}

// NewScanner reads a file from its start. Errors call it by name.
func NewScanner(name string, source io.Reader) *Scanner {
	return &Scanner{name: name, source: source, buffer: make([]byte, headSize), next: Position{Line: 1}, shared: new(atomic.Uint32)}
}

// ResumeScanner reads on from a record that another scanner found. The source
// must start at that record's offset.
func ResumeScanner(name string, source io.Reader, from Position) *Scanner {
	s := NewScanner(name, narrowed(source, from.encoding))
	s.next, s.started = from, true
	return s
}

// Scan moves to the next record. It is false at the end, or after an error.
func (s *Scanner) Scan() bool {
	if !s.started {
		s.start()
	}
	if s.err == nil && s.scanAlike() {
		return true
	}
	for s.err == nil {
		s.record.Position = s.next
		line, found := s.line()
		if !found {
			break
		}
		if line = s.withoutMarks(line); len(line) > 0 && (line[0] > ' ' || len(bytes.Trim(line, " \t")) > 0) {
			s.record.read(line)
			s.quirks.addIf(len(s.record.Text) < len(line), trailingSpaces)
			s.expectsRecord = false
			return true
		}
	}
	s.finish()
	return false
}

func (s *Scanner) finish() {
	s.shared.Or(uint32(s.quirks))
	if s.err == nil && s.expectsRecord {
		s.err = fmt.Errorf("%s is empty, so it is not a garage file; copy it again", s.name)
	}
}

// Record is the current record. It and its text last only until the next Scan.
func (s *Scanner) Record() *Record { return &s.record }

// Next is the start of the first line that has not been scanned, or split off.
func (s *Scanner) Next() Position { return s.next }

// Err says why scanning stopped early: the file is empty or of another kind, has
// a line over 1 MiB, or cannot be read. A damaged record is not an error.
func (s *Scanner) Err() error { return s.err }

// Note tells, in one finding, how the text scanned so far departs from plain
// ASCII with CR LF line ends. It is false if it does not.
func (s *Scanner) Note() (decoders.Finding, bool) {
	var found []string
	for bit, name := range quirkNames {
		if (s.quirks|quirks(s.shared.Load()))&(1<<bit) != 0 {
			found = append(found, name)
		}
	}
	list := strings.Join(found, ", ")
	return decoders.Finding{
		Code: codeFormat, Severity: decoders.Info, File: s.name, Line: 1, Offset: new(int64(0)),
		Found: list, Expected: "ASCII with CR LF line ends",
		Message: "The file has " + list + "; its records are read all the same.",
	}, found != nil
}

// quirks are the ways in which a file departs from the specification's form.
type quirks uint8

const (
	utf16Text quirks = 1 << iota
	byteOrderMark
	lineFeeds
	carriageReturns
	blankLines
	trailingSpaces
	noLastLineEnd
	controlZ
)

var quirkNames = [...]string{
	"UTF-16 text", "a byte-order mark", "LF line ends", "CR line ends",
	"blank lines", "trailing spaces", "no last line end", "a Ctrl-Z",
}

func (q *quirks) addIf(seen bool, quirk quirks) {
	if seen {
		*q |= quirk
	}
}

// start settles the encoding, and refuses a file of another kind.
func (s *Scanner) start() {
	s.started, s.expectsRecord = true, true
	for !s.drained && s.err == nil && len(s.unread) < headSize {
		s.fill()
	}
	if refused := refusal(s.name, s.unread); refused != nil {
		s.err, s.unread = cmp.Or(s.err, refused), nil
	}
	s.adoptEncoding()
}

// adoptEncoding judges by the unread text, which is the start of the file.
func (s *Scanner) adoptEncoding() {
	encoding, markLength := textfile.Detect(s.unread)
	s.unread, s.next.Offset, s.next.encoding = s.unread[markLength:], int64(markLength), encoding
	s.quirks.addIf(markLength > 0 && s.next.stride() == 1, byteOrderMark)
	if s.next.stride() > 1 {
		s.quirks |= utf16Text
		s.source = narrowed(io.MultiReader(bytes.NewReader(bytes.Clone(s.unread)), s.source), encoding)
		s.unread, s.drained = nil, false
	}
}

// fill reads more, after what is still unread.
func (s *Scanner) fill() {
	if len(s.unread) == len(s.buffer) {
		s.buffer = make([]byte, max(headSize, 2*len(s.buffer)))
	}
	kept := copy(s.buffer, s.unread)
	s.unread = s.buffer[:kept+s.readInto(s.buffer[kept:])]
}

func (s *Scanner) readInto(room []byte) int {
	count, err := s.source.Read(room)
	if s.drained = err != nil; s.drained && !errors.Is(err, io.EOF) {
		s.err = fmt.Errorf("%s cannot be read (%w); check the disk, or copy the file again", s.name, err)
	}
	return count
}

func (s *Scanner) refuseLine() {
	s.unread = nil
	s.err = fmt.Errorf("line %d of %s is longer than 1 MiB, which no record is; check that it is the right file, or copy it again",
		s.next.Line, s.name)
}

// line takes the next line from the source.
func (s *Scanner) line() (line []byte, found bool) {
	for end := 0; s.err == nil; s.fill() {
		end += lineLength(s.unread[end:])
		if end > lineLimit {
			s.refuseLine()
			break
		}
		if end+longestLineEnd <= len(s.unread) || s.drained {
			if len(s.unread) == 0 {
				break
			}
			line = s.unread[:end]
			taken := end + s.lineEnd(line, s.unread[end:])
			s.unread, s.next.Offset = s.unread[taken:], s.next.FileOffset(taken)
			s.next.Line++
			return line, true
		}
	}
	return nil, false
}

// lineLength finds the first CR or LF. It looks a window at a time, or in a file
// that has only one of them each line would cost a search to the buffer's end.
func lineLength(text []byte) int {
	const windowSize = 512
	for start := 0; start < len(text); start += windowSize {
		window := text[start:min(start+windowSize, len(text))]
		end := bytes.IndexByte(window, '\r')
		if end >= 0 {
			window = window[:end]
		}
		if lineFeed := bytes.IndexByte(window, '\n'); lineFeed >= 0 {
			end = lineFeed
		}
		if end >= 0 {
			return start + end
		}
	}
	return len(text)
}

// lineEnd gives the length of the line end that the rest starts with.
func (s *Scanner) lineEnd(line, rest []byte) int {
	s.quirks.addIf(len(line) == 0 || (line[0] <= ' ' && len(bytes.Trim(line, " \t")) == 0), blankLines)
	switch {
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return 2
	case len(rest) == 0:
		s.quirks.addIf(line[0] != ctrlZ, noLastLineEnd)
		return 0
	case rest[0] == '\n':
		s.quirks |= lineFeeds
		return 1
	case bytes.HasPrefix(rest, []byte("\r\r\n")): // converted twice on the way
		s.quirks |= carriageReturns
		return 3
	default:
		s.quirks |= carriageReturns
		return 1
	}
}

const (
	ctrlZ    = 0x1A
	utf8Mark = "\xEF\xBB\xBF"
)

// withoutMarks drops the marks of a file's start and end, which joining files
// leaves at the start of a line too.
func (s *Scanner) withoutMarks(line []byte) []byte {
	for len(line) > 0 && line[len(line)-1] == ctrlZ && ((len(s.unread) == 0 && !s.continues) || line[0] == ctrlZ) {
		line, s.quirks = line[:len(line)-1], s.quirks|controlZ
	}
	for len(line) > 0 && !printable(line[0]) {
		skipped, quirk := 1, byteOrderMark
		switch {
		case line[0] == ctrlZ:
			quirk = controlZ
		case bytes.HasPrefix(line, []byte(utf8Mark)):
			skipped = len(utf8Mark)
		case line[0] != narrowedMark || s.next.stride() == 1:
			return line
		}
		line, s.record.Offset, s.quirks = line[skipped:], s.record.FileOffset(skipped), s.quirks|quirk
	}
	return line
}
