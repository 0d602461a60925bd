// Package located is text that remembers which bytes of the input each of its
// characters came from, through decoding, unescaping and cutting.
package located

import (
	"slices"
	"strings"
	"unicode"

	"farescope/decoders"
)

// extent is a run of the input's bytes, end excluded.
type extent struct{ start, end int32 }

// Text is a string in UTF-8, and the origin of each of its bytes.
type Text struct {
	value   string
	origins []extent
}

// String is the text itself.
func (t Text) String() string { return t.value }

// Len counts the bytes of the string.
func (t Text) Len() int { return len(t.value) }

// Slice cuts the text as its string would be cut.
func (t Text) Slice(start, end int) Text { return Text{t.value[start:end], t.origins[start:end]} }

// From drops the start of the text.
func (t Text) From(start int) Text { return t.Slice(start, t.Len()) }

// Cut is strings.Cut.
func (t Text) Cut(separator string) (before, after Text, found bool) {
	at := strings.Index(t.value, separator)
	if at < 0 {
		return t, Text{}, false
	}
	return t.Slice(0, at), t.From(at + len(separator)), true
}

// Trim drops the white space at both ends.
func (t Text) Trim() Text { return t.TrimFunc(unicode.IsSpace) }

// TrimFunc is strings.TrimFunc.
func (t Text) TrimFunc(unwanted func(rune) bool) Text {
	t = t.From(t.Len() - len(strings.TrimLeftFunc(t.value, unwanted)))
	return t.Slice(0, len(strings.TrimRightFunc(t.value, unwanted)))
}

// Replace is strings.ReplaceAll. Each replacement points at what it replaced.
func (t Text) Replace(old, replacement string) Text {
	var replaced Builder
	for {
		at := strings.Index(t.value, old)
		if at < 0 {
			replaced.Add(t)
			return replaced.Text()
		}
		replaced.Add(t.Slice(0, at))
		replaced.AddFor(replacement, t.Slice(at, at+len(old)))
		t = t.From(at + len(old))
	}
}

// Span runs from the first byte that the text came from to the last.
func (t Text) Span() decoders.Span {
	if t.Len() == 0 {
		return decoders.Span{}
	}
	start, end := t.origins[0].start, t.origins[t.Len()-1].end
	return decoders.ByteSpan(int(start), int(end-start))
}

// LineAt gives the line, from 1, that holds an offset of the input.
func (t Text) LineAt(offset int) int {
	index, _ := slices.BinarySearchFunc(t.origins, offset, func(e extent, offset int) int { return int(e.start) - offset })
	return 1 + strings.Count(t.value[:index], "\n")
}

// Builder joins texts.
type Builder struct {
	value   []byte
	origins []extent
}

// Add appends a text.
func (b *Builder) Add(text Text) {
	b.value, b.origins = append(b.value, text.value...), append(b.origins, text.origins...)
}

// AddFor appends a string that stands for some text, as "&" does for "&amp;".
func (b *Builder) AddFor(value string, original Text) {
	start, end := original.Span().ByteRange()
	b.AddAt(value, start, end)
}

// AddAt appends a string that some bytes of the input stand for.
func (b *Builder) AddAt(value string, start, end int) {
	b.value = append(b.value, value...)
	for range len(value) {
		b.origins = append(b.origins, extent{int32(start), int32(end)})
	}
}

// Text is what has been appended.
func (b *Builder) Text() Text { return Text{string(b.value), slices.Clip(b.origins)} }
