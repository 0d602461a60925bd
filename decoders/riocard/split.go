package riocard

import (
	"bytes"
	"slices"
)

// A part ends at whichever limit comes first. It fits a processor's cache.
const partBytes, partLines = 256 << 10, 4096

// Split gives the next stretch of whole lines to another scanner, which may then
// run on a goroutine of its own; a file is either split or scanned. The part starts as a zero Scanner and keeps its
// memory from one call to the next; the text of its records lasts until then.
// Split is false at the end, or after an error. Note covers the parts that have
// been scanned to their end.
func (s *Scanner) Split(part *Scanner) bool {
	if !s.started {
		s.start()
	}
	text := s.topUp(append(part.buffer[:0], s.unread...), partBytes)
	if lineLength(text)+longestLineEnd > len(text) {
		text = s.topUp(text, lineLimit+longestLineEnd)
	}
	if s.err == nil && lineLength(text) > lineLimit {
		s.refuseLine()
		return false
	}
	end := s.wholeLines(text)
	lines := countLineEnds(text[:end])
	for lines > partLines && endOfLines(text[:end/2]) > 0 {
		end = endOfLines(text[:end/2])
		lines = countLineEnds(text[:end])
	}
	if end == 0 {
		s.finish()
		return false
	}
	s.buffer = append(s.buffer[:0], text[end:]...)
	s.unread = s.buffer
	s.expectsRecord = s.expectsRecord && len(bytes.TrimLeft(text[:end], " \t\r\n\x1a")) == 0
	*part = Scanner{
		name: s.name, buffer: text, unread: text[:end], drained: true, started: true, next: s.next,
		continues: len(s.unread) > 0 || !s.drained, shared: s.shared,
	}
	s.next.Line, s.next.Offset = s.next.Line+lines, s.next.FileOffset(end)
	return true
}

// topUp reads until the text has a size, or the source ends.
func (s *Scanner) topUp(text []byte, size int) []byte {
	for len(text) < size && !s.drained && s.err == nil {
		text = slices.Grow(text, size-len(text))
		text = text[:len(text)+s.readInto(text[len(text):size])]
	}
	return text
}

// wholeLines is how much of the text is lines that more reading cannot change.
// After a failed read, those are still given.
func (s *Scanner) wholeLines(text []byte) int {
	if s.err == nil && s.drained {
		return len(text)
	}
	return endOfLines(text)
}

// endOfLines gives the offset after the last line end that is surely complete.
func endOfLines(text []byte) int {
	if end := bytes.LastIndexByte(text, '\n'); end >= 0 {
		return end + 1
	}
	return bytes.LastIndexByte(text[:max(0, len(text)-longestLineEnd+1)], '\r') + 1
}

// countLineEnds counts as lineEnd reads: LF, CR LF, CR CR LF, or a CR alone.
func countLineEnds(text []byte) int {
	count := bytes.Count(text, []byte{'\n'})
	for {
		at := bytes.IndexByte(text, '\r')
		if at < 0 {
			return count
		}
		text = text[at+1:]
		if len(text) == 0 || (text[0] != '\n' && !bytes.HasPrefix(text, []byte("\r\n"))) {
			count++
		}
	}
}
