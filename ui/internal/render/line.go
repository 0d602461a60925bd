// Package render turns decode trees into terminal text and JSON. All text
// passes through Line, which cannot hold a control character.
package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

// Role is what a piece of text is for. The theme gives it a look.
type Role uint8

// The roles.
const (
	Plain Role = iota
	Dim
	Strong
	Accent
	Good
	Warn
	Bad
	Selected
	Paper // black on white, whatever the terminal's colours: for a QR code
	Ink   // white on black
	firstField
	fieldRoles = 5
	roleCount  = firstField + fieldRoles
)

// FieldRole tells neighbouring fields apart in a hex dump.
func FieldRole(index int) Role { return firstField + Role(index%fieldRoles) }

type run struct {
	text string
	role Role
}

// Line is one row of styled text. Its methods never change it.
type Line []run

// Text starts a line.
func Text(role Role, text string) Line { return Line(nil).Add(role, text) }

// Textf starts a line with formatted text.
func Textf(role Role, format string, args ...any) Line {
	return Text(role, fmt.Sprintf(format, args...))
}

// Add appends text, made safe.
func (l Line) Add(role Role, text string) Line {
	if text == "" {
		return l
	}
	return append(slices.Clip(l), run{Safe(text), role})
}

// Addf appends formatted text.
func (l Line) Addf(role Role, format string, args ...any) Line {
	return l.Add(role, fmt.Sprintf(format, args...))
}

// Join appends other lines' text to this one.
func (l Line) Join(others ...Line) Line {
	joined := slices.Clip(l)
	for _, other := range others {
		joined = append(joined, other...)
	}
	return joined
}

// As gives the whole line one role.
func (l Line) As(role Role) Line {
	if len(l) == 0 {
		return nil
	}
	return Line{{l.String(), role}}
}

// String is the text without styles.
func (l Line) String() string {
	var text strings.Builder
	for _, r := range l {
		text.WriteString(r.text)
	}
	return text.String()
}

// Width counts terminal cells.
func (l Line) Width() int {
	total := 0
	for _, r := range l {
		total += Width(r.text)
	}
	return total
}

// Pad adds spaces up to a width.
func (l Line) Pad(width int) Line { return l.Add(Plain, Spaces(width-l.Width())) }

// Cut shortens the line to a width, ending it with an ellipsis if text is lost.
func (l Line) Cut(width int) Line {
	if l.Width() <= width {
		return l
	}
	if width <= 0 {
		return nil
	}
	head, _ := l.split(width - 1)
	return head.Add(Dim, "…")
}

// Fit cuts or pads the line to exactly a width.
func (l Line) Fit(width int) Line { return l.Cut(width).Pad(width) }

// Spread puts right at the end of the width, cutting the line to make room.
func (l Line) Spread(right Line, width int) Line {
	if len(right) == 0 {
		return l.Fit(width)
	}
	return l.Fit(width-right.Width()-1).Add(Plain, " ").Join(right).Fit(width)
}

// split divides the line after as many characters as fit the width.
func (l Line) split(width int) (head, tail Line) {
	for i, r := range l {
		if cells := Width(r.text); cells <= width {
			width -= cells
			continue
		}
		kept := ansi.Truncate(r.text, width, "")
		return l[:i].Add(r.role, kept), Text(r.role, r.text[len(kept):]).Join(l[i+1:])
	}
	return l, nil
}

// Wrap breaks the line at spaces to fit a width, indenting what follows the
// first row. A width of zero or less leaves it whole.
func (l Line) Wrap(width, indent int) []Line {
	if width <= 0 {
		return []Line{l}
	}
	indent = min(indent, width/2)
	var rows []Line
	for l.Width() > width {
		head, tail := l.split(width)
		text := head.String()
		if space := strings.LastIndexByte(text, ' '); space > 0 && !strings.HasPrefix(tail.String(), " ") && Width(text[:space]) > indent {
			head, tail = l.split(Width(text[:space]))
		}
		if head.Width() <= indent {
			break // one character is wider than the room
		}
		rest := tail.String()
		_, tail = tail.split(len(rest) - len(strings.TrimLeft(rest, " ")))
		rows = append(rows, head)
		if tail.Width() == 0 {
			return rows
		}
		l = Text(Plain, Spaces(indent)).Join(tail)
	}
	return append(rows, l.Cut(width))
}

// Spaces makes a run of spaces; none for a negative count.
func Spaces(count int) string { return strings.Repeat(" ", max(0, count)) }

// Width counts the terminal cells of safe text.
func Width(text string) int {
	if isPrintableASCII(text) {
		return len(text)
	}
	return lipgloss.Width(text)
}

func isPrintableASCII(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// Safe writes out as escapes the characters that a terminal would obey or
// hide: controls, direction overrides and bytes that are not UTF-8.
func Safe(text string) string {
	if isPrintableASCII(text) {
		return text
	}
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case size == 1 && (r == utf8.RuneError || isUnsafe(r)):
			fmt.Fprintf(&safe, `\x%02X`, text[0])
		case isUnsafe(r):
			fmt.Fprintf(&safe, `\u%04X`, r)
		default:
			safe.WriteString(text[:size])
		}
		text = text[size:]
	}
	return safe.String()
}

func isUnsafe(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp)
}
