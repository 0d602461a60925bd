package riocard

import (
	"encoding/binary"
	"slices"
	"sync"
	"unicode/utf8"

	"farescope/decoders/textfile"
)

// Position is where a record starts in its file.
type Position struct {
	Line   int   // from 1
	Offset int64 // in bytes

	encoding textfile.Encoding
}

// FileOffset is the offset in the file of one in the record. In UTF-16 each of
// a record's bytes stands for two of the file's.
func (p Position) FileOffset(inRecord int) int64 { return p.Offset + int64(inRecord)*p.stride() }

func (p Position) stride() int64 {
	if p.encoding == textfile.UTF16LE || p.encoding == textfile.UTF16BE {
		return 2
	}
	return 1
}

// Record is one line of a garage file, sound or not.
type Record struct {
	Position
	Text          []byte  // without the line end and the spaces before it
	Type, Version int     // None if absent or unreadable
	Layout        *Layout // nil if no table is known for the type and version
	// Fields cover Text exactly, whatever its length. They may be shared with
	// other records: do not change them.
	Fields []Field

	fit    fit
	head   uint64 // the type and version as written, if the record fits exactly
	digits int    // how many bytes at the start are known to be digits
}

// fit is how well a record's text matches its layout.
type fit uint8

const (
	fitsExactly   fit = iota
	fitsButStrays     // once the bytes that are not printable ASCII are allowed for
	wrongLength
	noLayout
)

// Parse reads one line, given without its line end. The record shares its bytes.
func Parse(line []byte) *Record {
	record := &Record{Position: Position{Line: 1}}
	record.read(line)
	return record
}

// Clone makes a copy that outlasts the scanner's next step.
func (r *Record) Clone() *Record {
	clone := *r
	clone.Text = slices.Clone(r.Text)
	return &clone
}

// Name says what kind of record this is.
func (r *Record) Name() string {
	if r.Layout == nil {
		return "unknown layout"
	}
	return r.Layout.Name
}

// Field finds the first field with a key, or nil. Over many records, a Column
// is quicker.
func (r *Record) Field(key string) *Field {
	if index := indexOf(r.Fields, key); index >= 0 {
		return &r.Fields[index]
	}
	return nil
}

func (r *Record) read(line []byte) {
	r.digits = 0
	if r.match(line); r.fit == fitsExactly {
		r.head = binary.LittleEndian.Uint64(line) << 16
		if r.Layout.group == nil && allDigits(line[:r.Layout.digits]) {
			r.digits = r.Layout.digits
		}
		return
	}
	if strayAt(r.Text) >= 0 && (r.matchAroundStrays(line, true) || r.matchAroundStrays(line, false)) {
		return
	}
	if r.Layout == nil {
		r.Fields = cover(unknownFields(), len(r.Text), unknown("unknown", "Unknown", "not read", 0))
	} else {
		r.Fields = cover(r.Layout.fieldsFor(len(r.Text)), len(r.Text), unknown("extra", "Extra bytes", "not in the layout", 0))
	}
}

// resembles reports whether a line as long as the record has its type and version.
func (r *Record) resembles(line []byte) bool {
	return line[len(line)-1] > ' ' && binary.LittleEndian.Uint64(line)<<16 == r.head
}

// match finds the layout that the line fits, or else the one that it should.
func (r *Record) match(line []byte) {
	end := len(line)
	for end > 0 && (line[end-1] == ' ' || line[end-1] == '\t') {
		end--
	}
	r.Text, r.Layout, r.fit = line[:end], nil, noLayout
	r.Type, r.Version = headNumber(line, 0), None
	if r.Type != typeTrip {
		r.Version = headNumber(line, 3)
	}
	for _, layout := range layoutsOf(r.Type) {
		if layout.Version != r.Version && layout.Version != None {
			continue
		}
		length := layout.lengthNear(end)
		// A signature may itself end in spaces.
		if length == end || (layout.group == nil && length > end && length <= min(len(line), end+signatureWidth)) {
			r.Text, r.Type, r.Layout, r.Fields, r.fit = line[:length], layout.Type, layout, layout.fieldsFor(length), fitsExactly
			return
		}
		if r.Layout == nil {
			r.Layout, r.fit = layout, wrongLength
		}
	}
}

// headNumber reads the type or the version.
func headNumber(line []byte, offset int) int {
	const width = 3
	if len(line) >= offset+width {
		if value, ok := parse(line[offset : offset+width]); ok {
			return int(value)
		}
	}
	return None
}

// matchAroundStrays tries the line as if each character that is not printable
// ASCII had replaced one byte, or else had been inserted. One accent then
// spoils the field that it is in, and not all that follow.
func (r *Record) matchAroundStrays(line []byte, replaced bool) bool {
	var plain []byte
	var starts []int // of each plain byte in the line
	for at := 0; at < len(line); {
		_, size := utf8.DecodeRune(line[at:])
		if printable(line[at]) || replaced {
			plain, starts = append(plain, line[at]), append(starts, at)
		}
		at += size
	}
	starts = append(starts, len(line))
	trial := Record{Position: r.Position, fit: noLayout}
	if trial.match(plain); trial.fit != fitsExactly {
		return false
	}
	starts[0] = 0
	trial.Text, trial.Fields, trial.fit = line[:starts[len(trial.Text)]], slices.Clone(trial.Fields), fitsButStrays
	for i := range trial.Fields {
		f := &trial.Fields[i]
		f.Offset, f.Width = starts[f.Offset], starts[f.end()]-starts[f.Offset]
	}
	*r = trial
	return true
}

var unknownFields = sync.OnceValue(func() []Field { return table(None, None, "", head).Fields })

// cover fits fields to a length, cutting them short or adding the rest.
func cover(fields []Field, length int, rest run) []Field {
	count := len(fields)
	for count > 1 && fields[count-1].Offset >= length {
		count--
	}
	fields = slices.Clone(fields[:count])
	switch last := &fields[count-1]; {
	case last.end() > length:
		*last = Field{
			Key: last.Key, Label: last.Label, Term: last.Term, Group: last.Group,
			Offset: last.Offset, Width: length - last.Offset, Kind: KindUnknown, remark: "cut short",
		}
	case last.end() < length:
		extra := rest[0]
		extra.Offset, extra.Width = last.end(), length-last.end()
		fields = append(fields, extra)
	}
	return fields
}

func printable(b byte) bool { return b >= ' ' && b <= '~' }

// strayAt finds the first byte that is not printable ASCII, or gives -1.
func strayAt(text []byte) int {
	for i, b := range text {
		if !printable(b) {
			return i
		}
	}
	return -1
}
