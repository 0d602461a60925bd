package manual

import (
	"strings"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

// Findings is the page of every finding code.
func Findings(references []decoders.Reference) string {
	p := newPage("Finding codes", "A code keeps its meaning from one release to the next; the wording of messages may change.")
	for _, reference := range references {
		if len(reference.Codes) == 0 {
			continue
		}
		var rows [][]string
		for _, finding := range reference.Codes {
			rows = append(rows, []string{code(finding.Code), prose(finding.Meaning)})
		}
		p.paragraph("## %s", reference.Title)
		p.table([]string{"Code", "Meaning"}, rows)
	}
	return p.String()
}

// Layouts is the page of the tables of some formats.
func Layouts(title string, references []decoders.Reference) string {
	p := newPage("Layouts: "+title, "The tables that farescope decodes with. A key is the field's name in JSON. "+
		"Bytes count from 0, and the term is the specification's own.")
	for _, reference := range references {
		if len(reference.Layouts) > 0 {
			p.paragraph("## %s", reference.Title)
		}
		for _, layout := range reference.Layouts {
			p.paragraph("### %s", prose(layout.Label))
			if layout.Text != "" {
				p.paragraph("%s", prose(layout.Text))
			}
			var rows [][]string
			for field := range decoders.Walk(layout.Children) {
				rows = append(rows, []string{render.Place(field, 0), code(field.Key), prose(field.Label), prose(field.Term), prose(holds(field))})
			}
			p.table([]string{"Place", "Key", "Field", "Term", "Holds"}, rows)
		}
	}
	return p.String()
}

func holds(field *decoders.Node) string {
	text := render.Meaning(field).String()
	if field.Secret {
		text += " (masked)"
	}
	return strings.TrimSpace(text)
}
