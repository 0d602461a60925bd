package export

import (
	"slices"

	"farescope/decoders"
	"farescope/ui/internal/render"
)

// mostOpenRows is about three printed pages of checks, fields and bytes. What is
// faulty or noted is shown even beyond it.
const mostOpenRows = 160

// routine is the checks that passed and the parts with no problem, finding or
// note. The page folds it away, and print and Markdown leave it out.
type routine struct {
	Checks []decoders.Check
	Parts  []part
}

// Contents says what is folded away. It is empty if nothing is.
func (r routine) Contents() string {
	switch checks := render.Count(len(r.Checks), "passed check"); {
	case len(r.Checks) > 0 && len(r.Parts) > 0:
		return checks + " and the other bytes"
	case len(r.Checks) > 0:
		return checks
	case len(r.Parts) > 0:
		return "the other bytes"
	default:
		return ""
	}
}

// foldRoutine leaves exhibits whole, the most urgent first, while there is room.
func (r *Report) foldRoutine() {
	room := mostOpenRows
	for _, e := range r.Exhibits {
		if room -= e.rows(); room < 0 && len(r.Exhibits) > 1 {
			e.fold()
		}
	}
}

func (e *exhibit) rows() int {
	rows := len(e.Checks)
	for _, p := range e.Parts {
		rows += len(p.Rows) + len(p.Fields)
	}
	return rows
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

func (f field) isFlagged() bool { return f.Mark.Problem() || len(f.Remarks) > 0 }
