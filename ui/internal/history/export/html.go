package export

import (
	"bufio"
	"crypto/sha256"
	_ "embed" // the page and its style
	"encoding/base64"
	"html/template"
	"io"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

var (
	//go:embed report.html
	page string
	//go:embed report.css
	style string
)

// policy lets the page use its own style sheet and nothing else at all.
func policy() string {
	sum := sha256.Sum256([]byte(style))
	return "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'; base-uri 'none'; form-action 'none'"
}

var markClasses = [...]string{
	render.NoMark: "plain", render.MarkBlank: "blank", render.MarkGood: "good", render.MarkInfo: "info",
	render.MarkSkipped: "skipped", render.MarkUnknown: "unknown", render.MarkWarning: "warning", render.MarkBad: "bad",
}

func (r *Report) writeHTML(w io.Writer) error {
	parsed, err := template.New("report").Funcs(template.FuncMap{
		"policy":  policy,
		"style":   func() template.CSS { return template.CSS(style) },
		"class":   func(mark render.Mark) string { return markClasses[mark] },
		"glyph":   glyph,
		"word":    word,
		"outcome": render.OutcomeMark,
		"meaning": func(node *decoders.Node) string { return render.Meaning(node).String() },
		// The template escapes markup; this also spells out what would reorder or hide text.
		"text": render.Safe,
	}).Parse(page)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	if err := parsed.Execute(buffered, r); err != nil {
		return err
	}
	return buffered.Flush()
}
