package export

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
)

// markdown builds a document in which no text that it is given becomes markup.
type markdown struct{ strings.Builder }

// escape keeps text literal within a line. A word that a ticket system would
// turn into a link or a mention, even when escaped, is set as code.
func escape(text string) string {
	words := strings.Split(render.Safe(text), " ")
	for i, word := range words {
		lower := strings.ToLower(word)
		if linkable := strings.Contains(lower, "://") || strings.Contains(lower, "www.") || strings.ContainsAny(word, "@#"); linkable && !strings.ContainsAny(word, "`|\\<") {
			words[i] = "`" + word + "`"
		} else if strings.ContainsAny(word, markup) || linkable {
			words[i] = escapeWord(word, linkable)
		}
	}
	return strings.Join(words, " ")
}

const markup = "\\`*_[]<>&|~${}"

func escapeWord(word string, linkable bool) string {
	var escaped strings.Builder
	for _, r := range word {
		switch {
		case r == '<':
			escaped.WriteString("&lt;")
		case r == '&':
			escaped.WriteString("&amp;")
		case r == '$' || (linkable && strings.ContainsRune(":.@#", r)):
			fmt.Fprintf(&escaped, "&#%d;", r)
		case strings.ContainsRune(markup, r):
			escaped.WriteString(`\` + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

func (m *markdown) heading(level int, text string) {
	fmt.Fprintf(&m.Builder, "%s %s\n\n", strings.Repeat("#", level), escape(text))
}

// paragraph starts with words of our own, so that the text cannot begin a list or a heading.
func (m *markdown) paragraph(lead, text string) {
	if text != "" {
		fmt.Fprintf(&m.Builder, "**%s** %s\n\n", lead, escape(text))
	}
}

func table[T any](m *markdown, items []T, head string, cells func(T) []string) {
	if len(items) == 0 {
		return
	}
	fmt.Fprintf(&m.Builder, "| %s |\n|%s\n", head, strings.Repeat("---|", 1+strings.Count(head, "|")))
	for _, item := range items {
		for _, cell := range cells(item) {
			m.WriteString("| " + escape(strings.Trim(cell, " ")) + " ")
		}
		m.WriteString("|\n")
	}
	m.WriteString("\n")
}

func (m *markdown) facts(facts []*decoders.Node) {
	table(m, facts, "Fact | Value", func(fact *decoders.Node) []string { return []string{fact.Label, render.Meaning(fact).String()} })
}

func (m *markdown) section(title string, count int) {
	m.heading(2, title)
	if count == 0 {
		m.WriteString("There were none.\n\n")
	}
}

func (r remark) lead() string {
	if r.IsNote {
		return "✎ Note:"
	}
	return glyph(r.Mark)
}

func advised(text, advice string) string {
	if advice == "" {
		return text
	}
	return text + " → " + advice
}

func (r *Report) writeMarkdown(w io.Writer) error {
	m := new(markdown)
	m.heading(1, r.Title)
	m.paragraph("farescope diagnostic report", "from "+r.Source)
	m.paragraph(glyph(r.Mark), r.Headline)
	m.section("Verdicts", len(r.Verdicts))
	table(m, r.Verdicts, "Verdict | On | Why | Time | Line", func(v verdict) []string {
		return []string{glyph(v.Mark) + " " + word(v.Mark), v.Title, v.Text, v.Time, strconv.Itoa(v.Line)}
	})
	m.facts(r.Facts)
	m.WriteString("Verdicts and findings are those given at the time. Lines are those of the journal. " + r.Masking + "\n\n")
	for _, omission := range r.LeftOut {
		m.paragraph("Shortened.", omission)
	}
	m.section("Timeline", len(r.Timeline))
	table(m, r.Timeline, "Line | Time | Entry | What happened", func(e event) []string {
		if e.Gap != "" {
			e.Time += " (after " + e.Gap + ")"
		}
		return []string{strconv.Itoa(e.Line), e.Time, e.Sort, glyph(e.Mark) + " " + e.Text}
	})
	m.section("Findings", len(r.Findings))
	table(m, r.Findings, "Line | On | Finding | Code", func(f finding) []string {
		return []string{strconv.Itoa(f.Line), f.Where(), glyph(f.Mark) + " " + advised(f.Message, f.Advice), f.Code}
	})
	m.maps(r.Maps)
	m.exhibits(r.Exhibits)
	m.section("Notes", len(r.Notes))
	table(m, r.Notes, "Line | Time | On | Place | Note", func(n note) []string {
		return []string{n.Number(), n.Time, n.About, n.Label, n.Text}
	})
	_, err := io.WriteString(w, strings.TrimSuffix(m.String(), "\n"))
	return err
}

func (e *exhibit) heading() string { return fmt.Sprintf("%s, %s, line %d", e.Title, e.Time, e.Line) }

func (m *markdown) maps(exhibits []*exhibit) {
	if len(exhibits) == 0 {
		return
	}
	m.heading(2, "Sector maps")
	m.paragraph("Blocks:", card.Legend)
	for _, e := range exhibits {
		m.heading(3, e.heading())
		table(m, e.Sectors, "Sector | Blocks | Purpose | Holds", func(s sector) []string {
			var glyphs string
			for _, block := range s.Blocks {
				glyphs += block.Glyph + " "
			}
			return []string{strconv.Itoa(s.Number), glyphs, s.Name, s.Contents}
		})
	}
}

func (m *markdown) exhibits(exhibits []*exhibit) {
	if len(exhibits) == 0 {
		return
	}
	m.heading(2, "Annotated bytes")
	m.WriteString("Decoded from the recorded bytes when this report was made. `**` is a masked byte and `??` an unread one.\n" +
		"What was recorded more than once is shown once, and a card's empty sectors and sound trailers are not decoded here;\n" +
		"`farescope session show --line N` prints every field.\n\n")
	for _, e := range exhibits {
		m.heading(3, e.heading())
		m.paragraph(word(e.Mark), e.Headline)
		m.paragraph("Caution:", e.Caveat)
		for _, remark := range e.Remarks {
			m.paragraph(remark.lead(), advised(remark.Text, remark.Advice))
		}
		m.facts(e.Facts)
		table(m, e.Checks, "Check | Outcome | Detail", func(check decoders.Check) []string {
			return []string{check.Label, glyph(render.OutcomeMark(check.Outcome)) + " " + string(check.Outcome), check.Detail}
		})
		if e.SameAs != 0 {
			fmt.Fprintf(&m.Builder, "The sectors that are not shown here are the same as in the read on line %d.\n\n", e.SameAs)
		}
		for _, part := range e.Parts {
			m.part(part)
		}
		m.paragraph("Left out here:", e.Routine.Contents())
	}
}

func (m *markdown) part(p part) {
	if p.Title != "" {
		m.heading(4, p.Title)
	}
	// The block is indented rather than fenced, because no text can end that.
	for _, row := range p.Rows {
		line := "    " + row.Label + " "
		for i, run := range row.Runs {
			if i == 0 || !p.IsText {
				line += " "
			}
			line += run.Text
		}
		m.WriteString(render.Safe(line+row.Chars) + "\n")
	}
	m.WriteString("\n")
	table(m, p.Fields, "Field | Place | As recorded | Meaning", func(f field) []string {
		for _, remark := range f.Remarks {
			f.Meaning += " " + remark.lead() + " " + advised(remark.Text, remark.Advice)
		}
		return []string{strings.Repeat("› ", f.Depth) + strings.TrimSpace(glyph(f.Mark)+" "+f.Label), f.Place, f.Raw, f.Meaning}
	})
	m.paragraph("Shortened.", p.LeftOut)
}
