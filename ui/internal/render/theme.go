package render

import (
	"io"
	"strings"
	"unicode"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
	"golang.org/x/text/unicode/norm"
)

// Depth is how much styling the output takes.
type Depth uint8

// The depths.
const (
	Unstyled   Depth = iota // no escape sequence at all: pipes and dumb terminals
	Monochrome              // bold and reverse only: NO_COLOR
	Coloured                // the terminal's own 16 colours
)

// Theme paints lines. The zero Theme gives plain text.
type Theme struct {
	open, shut [roleCount]string
	ascii      bool
}

// NewTheme makes a theme without asking the terminal anything.
func NewTheme(depth Depth, light, ascii bool) Theme {
	theme := Theme{ascii: ascii}
	if depth == Unstyled {
		return theme
	}
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(termenv.ANSI)
	for role, look := range looks {
		style := renderer.NewStyle().Bold(look.bold).Reverse(look.reverse).Faint(look.faint)
		if depth == Coloured && light {
			style = style.Foreground(look.light)
		} else if depth == Coloured {
			style = style.Foreground(look.dark)
		}
		if role := Role(role); role == Paper || role == Ink {
			style = absolute(style, role == Paper, depth, light)
		}
		// Rendering a marker once gives escapes that are cheap to reuse.
		theme.open[role], theme.shut[role], _ = strings.Cut(style.Render("x"), "x")
	}
	return theme
}

// absolute fixes both colours. Without colour, it relies on the theme's word
// for the background.
func absolute(style lipgloss.Style, onWhite bool, depth Depth, light bool) lipgloss.Style {
	const black, white = lipgloss.Color("0"), lipgloss.Color("15")
	switch {
	case depth != Coloured:
		return style.Reverse(onWhite != light)
	case onWhite:
		return style.Foreground(black).Background(white)
	default:
		return style.Foreground(white).Background(black)
	}
}

var looks = [roleCount]struct {
	dark, light          lipgloss.Color
	bold, reverse, faint bool
}{
	Dim:            {faint: true},
	Strong:         {bold: true},
	Accent:         {dark: "14", light: "4", bold: true},
	Good:           {dark: "10", light: "2"},
	Warn:           {dark: "11", light: "5"}, // yellow cannot be read on white
	Bad:            {dark: "9", light: "1", bold: true},
	Selected:       {reverse: true},
	firstField:     {dark: "6", light: "4"},
	firstField + 1: {dark: "3", light: "2"},
	firstField + 2: {dark: "12", light: "5"},
	firstField + 3: {dark: "2", light: "6"},
	firstField + 4: {dark: "13", light: "0"},
}

// Escapes gives what goes before and after text in a role, for output too
// large to build as lines.
func (t Theme) Escapes(role Role) (open, shut string) { return t.open[role], t.shut[role] }

// Characters returns safe text as this terminal can show it.
func (t Theme) Characters(text string) string {
	if !t.ascii || isPrintableASCII(text) {
		return text
	}
	var plain strings.Builder
	for _, r := range text {
		plain.WriteString(asciiFor(r))
	}
	return plain.String()
}

// Paint styles one line.
func (t Theme) Paint(line Line) string {
	var text strings.Builder
	for _, r := range line {
		text.WriteString(t.open[r.role])
		text.WriteString(t.Characters(r.text))
		text.WriteString(t.shut[r.role])
	}
	return text.String()
}

// Write prints lines without their trailing spaces.
func (t Theme) Write(w io.Writer, lines ...Line) error {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(strings.TrimRight(t.Paint(line), " "))
		text.WriteByte('\n')
	}
	_, err := io.WriteString(w, text.String())
	return err
}

var asciiGlyphs = map[rune]string{
	'✓': "+", '✗': "x", '·': ".", '–': "-", '—': "-", '…': "~", '▸': ">", '▾': "v", '×': "x",
	'→': ">", '←': "<", '↑': "^", '↓': "v", '●': "*", '○': "o", '█': "#", '░': ".", '✎': "#",
	'─': "-", '│': "|", '╭': "+", '╮': "+", '╰': "+", '╯': "+", '├': "+", '┤': "+", '€': "E", '¥': "Y", 'µ': "u",
}

// asciiFor keeps the character's width, so that columns stay straight.
func asciiFor(r rune) string {
	if glyph, found := asciiGlyphs[r]; found {
		return glyph
	}
	if base := norm.NFD.String(string(r))[0]; base <= unicode.MaxASCII {
		return string(base)
	}
	return strings.Repeat("?", Width(string(r)))
}
