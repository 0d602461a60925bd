package export

import (
	"slices"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

// mostOpenRows is about three printed pages of checks, fields and bytes.
const mostOpenRows = 160

// routine is the checks that passed and the parts with no problem or note.
// The page folds it away, and print and Markdown leave it out.
type routine struct {
	Checks []decoders.Check
	Parts  []part
}

// Contents says what is folded away. It is empty if nothing is.
func (r routine) Contents() string {
	const parts = "the fields and bytes with no problem or note"
	switch checks := render.Count(len(r.Checks), "passed check"); {
	case len(r.Checks) > 0 && len(r.Parts) > 0:
		return checks + ", and " + parts
	case len(r.Checks) > 0:
		return checks
	case len(r.Parts) > 0:
		return parts
	default:
		return ""
	}
}

// foldRoutine leaves a short report whole, and one about a single entry.
func (r *Report) foldRoutine() {
	rows := 0
	for _, e := range r.Exhibits {
		rows += len(e.Checks)
		for _, p := range e.Parts {
			rows += len(p.Rows) + len(p.Fields)
		}
	}
	if rows > mostOpenRows && len(r.Exhibits) > 1 {
		for _, e := range r.Exhibits {
			e.fold()
		}
	}
}

func (e *exhibit) fold() {
	checks, parts := e.Checks, e.Parts
	e.Checks, e.Parts = nil, nil
	for _, check := range checks {
		if check.Outcome == decoders.Passed {
			e.Routine.Checks = append(e.Routine.Checks, check)
		} else {
			e.Checks = append(e.Checks, check)
		}
	}
	for _, p := range parts {
		switch {
		case !p.Mark.Problem() && !slices.ContainsFunc(p.Fields, field.isFlagged):
			e.Routine.Parts = append(e.Routine.Parts, p)
		case p.IsDocument:
			// Its flagged fields quote what matters of the text.
			e.Routine.Parts = append(e.Routine.Parts, part{IsText: true, Rows: p.Rows})
			p.Rows = nil
			fallthrough
		default:
			e.Parts = append(e.Parts, p)
		}
	}
}

func (f field) isFlagged() bool {
	return f.Mark.Problem() || slices.ContainsFunc(f.Remarks, func(r remark) bool { return r.IsNote || r.Mark.Problem() })
}
