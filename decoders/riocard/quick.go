package riocard

import (
	"encoding/binary"
	"math/bits"
)

// Nearly every record is all digits up to its signature. This file reads and
// checks such a record eight digits at a time, by plans drawn from its layout.

const wordSize = 8

// digitsMask keeps the values of the last few digits of a little-endian word.
func digitsMask(count int) uint64 {
	return 0x0F0F0F0F0F0F0F0F << (8 * (wordSize - min(count, wordSize)))
}

// wordBefore loads the bytes that end at an offset.
func wordBefore(text []byte, end int) uint64 {
	return binary.LittleEndian.Uint64(text[end-wordSize : end])
}

// joinDigits makes pairs of a masked word's digits, then fours, then one number.
func joinDigits(word uint64) int64 {
	word = word * (10<<8 + 1) >> 8 & 0x00FF00FF00FF00FF
	word = word * (100<<16 + 1) >> 16 & 0x0000FFFF0000FFFF
	return int64(word * (10000<<32 + 1) >> 32)
}

// allDigits tests a word at a time. With the bits of '0' flipped a digit is
// below 16, and stays so when 6 is added.
func allDigits(text []byte) bool {
	const highHalves, zeros, sixes = 0xF0F0F0F0F0F0F0F0, 0x3030303030303030, 0x0606060606060606
	if len(text) < wordSize {
		for _, b := range text {
			if b-'0' > 9 {
				return false
			}
		}
		return true
	}
	flipped := func(eight []byte) uint64 {
		word := binary.LittleEndian.Uint64(eight) ^ zeros
		return word | (word + sixes)
	}
	seen := flipped(text[len(text)-wordSize:])
	for ; len(text) >= 4*wordSize; text = text[4*wordSize:] {
		seen |= flipped(text) | flipped(text[wordSize:]) | flipped(text[2*wordSize:]) | flipped(text[3*wordSize:])
	}
	for ; len(text) >= wordSize; text = text[wordSize:] {
		seen |= flipped(text)
	}
	return seen&highHalves == 0
}

// bound is values of a field that are surely allowed. Its words are big-endian,
// so that they compare as the numbers do.
type bound struct {
	end               int
	mask, least, span uint64
}

// boundOf takes a field's range, or the first unbroken run of its list.
func boundOf(f *Field) bound {
	least, most := f.least, f.most
	if f.closed {
		for least = 0; f.names.of(least) == ""; {
			least++
		}
		for most = least; f.names.of(most+1) != ""; {
			most++
		}
	}
	spread := func(value int64) (word uint64) {
		for shift := 0; value > 0; shift, value = shift+8, value/10 {
			word |= uint64(value%10) << shift
		}
		return word
	}
	return bound{f.end(), bits.ReverseBytes64(digitsMask(f.Width)), spread(least), spread(most) - spread(least)}
}

// withinBounds reports whether a record of digits surely has no fault in any field.
func (r *Record) withinBounds() bool {
	for _, b := range r.Layout.bounds {
		if bits.ReverseBytes64(wordBefore(r.Text, b.end))&b.mask-b.least > b.span {
			return false
		}
	}
	return strayAt(r.Text[r.digits:]) < 0
}

// Columns reads several numbers from records of any layout, more quickly than
// Record.Number reads each.
type Columns struct {
	columns []Column
	plans   [][]pick // by layout
}

// pick is where a number's last eight digits are, and any before them.
type pick struct {
	end       int // 0 if the layout lacks the field; -1 if words cannot read it
	low, high uint64
}

// ColumnsOf makes the columns of the fields that have some keys.
func ColumnsOf(keys ...string) Columns {
	c := Columns{plans: make([][]pick, len(tables().all))}
	for _, key := range keys {
		column := ColumnOf(key)
		c.columns = append(c.columns, column)
		for i, layout := range tables().all {
			c.plans[i] = append(c.plans[i], pickOf(layout, column.indexes[i]))
		}
	}
	return c
}

func pickOf(layout *Layout, index int) pick {
	if index < 0 {
		return pick{}
	}
	switch f := &layout.Fields[index]; {
	case f.end() > layout.digits:
	case f.Width <= wordSize && f.end() >= wordSize:
		return pick{f.end(), digitsMask(f.Width), 0}
	case f.Width <= 2*wordSize && f.end() >= 2*wordSize:
		return pick{f.end(), digitsMask(wordSize), digitsMask(f.Width - wordSize)}
	}
	return pick{end: -1}
}

// Read gives a number for each key: what Record.Number would, or else None.
func (c *Columns) Read(r *Record, numbers []int64) {
	if r.digits == 0 {
		for i := range c.columns {
			numbers[i] = c.readOne(r, i)
		}
		return
	}
	text, plan := r.Text, c.plans[r.Layout.index]
	numbers = numbers[:len(plan)]
	for i, p := range plan {
		switch {
		case p.end == 0:
			numbers[i] = None
		case p.end < 0:
			numbers[i] = c.readOne(r, i)
		case p.high == 0:
			numbers[i] = joinDigits(wordBefore(text, p.end) & p.low)
		default:
			numbers[i] = joinDigits(wordBefore(text, p.end-wordSize)&p.high)*1e8 + joinDigits(wordBefore(text, p.end)&p.low)
		}
	}
}

func (c *Columns) readOne(r *Record, column int) int64 {
	if number, ok := r.Number(c.columns[column].In(r)); ok {
		return number
	}
	return None
}

// scanAlike takes the next line if it is a sound one of the last record's layout.
// Digits and a printable signature hold no line end, so none is searched for.
func (s *Scanner) scanAlike() bool {
	r, rest := &s.record, s.unread
	length := len(r.Text)
	if r.digits == 0 || len(rest) < length+longestLineEnd || !r.resembles(rest[:length]) {
		return false
	}
	taken := length + 1
	switch {
	case rest[length] == '\r' && rest[length+1] == '\n':
		taken++
	case rest[length] != '\n' || s.quirks&lineFeeds == 0:
		return false
	}
	if !allDigits(rest[:r.digits]) || strayAt(rest[r.digits:length]) >= 0 {
		return false
	}
	r.Line, r.Offset, r.Text, s.unread = s.next.Line, s.next.Offset, rest[:length], rest[taken:]
	s.next.Line, s.next.Offset = s.next.Line+1, s.next.FileOffset(taken)
	return true
}
