package export

import (
	"cmp"
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
)

// verdict is the conclusion on one card, file, ticket or controller.
type verdict struct {
	place
	Mark        render.Mark
	Title, Text string
}

// urgency puts a failure first, then what is undecided, then a warning.
func urgency(mark render.Mark) int {
	return slices.Index([]render.Mark{render.MarkGood, render.MarkWarning, render.MarkUnknown, render.MarkBad}, mark)
}

func (r *Report) addVerdicts() {
	var controllers []*traffic
	byName, listed := map[string]*traffic{}, map[[2]string]bool{}
	for _, entry := range r.journal.Entries {
		if entry.Datagram != nil {
			name := history.Controller(entry.Datagram)
			if byName[name] == nil {
				byName[name] = &traffic{name: name, worst: entry}
				controllers = append(controllers, byName[name])
			}
			byName[name].add(entry)
		} else if key := [2]string{entry.Subject + history.Title(entry), entry.Headline}; entry.Verdict != "" && !listed[key] {
			listed[key] = true
			r.Verdicts = append(r.Verdicts, verdict{r.placeOf(entry), history.Mark(entry), history.Title(entry), entry.Headline})
		}
	}
	for _, controller := range controllers {
		mark, text := controller.conclude()
		r.Verdicts = append(r.Verdicts, verdict{r.placeOf(controller.worst), mark, "Controller " + controller.name, text})
	}
	slices.SortStableFunc(r.Verdicts, func(a, b verdict) int { return cmp.Or(urgency(b.Mark)-urgency(a.Mark), a.Line-b.Line) })
	r.conclude()
	r.Verdicts = bound(r, r.Verdicts, mostVerdicts, "The verdicts are the %d most urgent of %d.")
}

func (r *Report) conclude() {
	counts := map[render.Mark]int{}
	for _, verdict := range r.Verdicts {
		counts[verdict.Mark]++
	}
	switch all := render.Count(len(r.Verdicts), "verdict"); {
	case len(r.Verdicts) == 0:
		r.Mark, r.Headline = render.MarkInfo, "Nothing was judged"
	case counts[render.MarkBad] > 0:
		r.Mark, r.Headline = render.MarkBad, fmt.Sprintf("%s in %s", render.Count(counts[render.MarkBad], "failure"), all)
	case counts[render.MarkUnknown] > 0:
		r.Mark, r.Headline = render.MarkUnknown, "No failure, but "+render.Count(counts[render.MarkUnknown], "verdict")+" undecided"
	default:
		r.Mark, r.Headline = render.MarkGood, "No failure in "+all
	}
	r.Headline += "; the session holds " + r.journal.Overview.Contents() + "."
	if len(r.journal.Damage) > 0 {
		r.Headline += " The journal is damaged: see the findings."
	}
}

// traffic sums up the datagrams of one controller.
type traffic struct {
	name                   string
	sent, received, faulty int
	worst                  sessions.Entry
	awaited                bool // the last datagram was one sent
}

func (t *traffic) add(entry sessions.Entry) {
	if t.awaited = entry.Datagram.Direction == sessions.Sent; t.awaited {
		t.sent++
	} else {
		t.received++
	}
	if entry.Verdict == decoders.Fail {
		t.faulty++
	}
	if urgency(history.Mark(entry)) > urgency(history.Mark(t.worst)) {
		t.worst = entry
	}
}

func (t *traffic) conclude() (render.Mark, string) {
	text := fmt.Sprintf("%s sent, %d received", render.Count(t.sent, "frame"), t.received)
	switch mark := history.Mark(t.worst); {
	case t.faulty > 0:
		return mark, fmt.Sprintf("%s; %d failed. The first: %s", text, t.faulty, t.worst.Headline)
	case t.received == 0:
		return render.MarkUnknown, text + "; nothing came back"
	case mark.Problem():
		return mark, text + "; look at " + t.worst.Headline
	case t.awaited:
		return render.MarkWarning, text + "; none is faulty, but nothing came after the last one sent"
	default:
		return render.MarkGood, text + "; none is faulty"
	}
}

// finding is one finding, however many entries had it.
type finding struct {
	place
	Mark                         render.Mark
	About, Message, Code, Advice string
	Repeats                      int // in later entries
}

func (r *Report) addFindings() {
	for _, damage := range r.journal.Damage {
		r.Findings = append(r.Findings, finding{
			place: place{Line: damage.Line}, Mark: render.MarkWarning, About: "The journal", Message: damage.Message, Code: string(damage.Code),
		})
	}
	advice := map[string]string{}
	for _, exhibit := range r.Exhibits {
		for _, found := range exhibit.findings {
			advice[found.Message] = found.Advice
		}
	}
	rows := map[[2]string]int{}
	for _, entry := range r.journal.Entries {
		for _, found := range entry.Findings {
			mark, key := render.SeverityMark(found.Severity), [2]string{history.Title(entry), history.Located(found.Message, found.Line)}
			if row, listed := rows[key]; listed {
				r.Findings[row].Repeats++
				continue
			}
			// A skipped check has its line among an exhibit's checks; only one with advice says more.
			if mark == render.MarkSkipped && advice[found.Message] == "" && r.shownIn[entry.Line] != 0 {
				continue
			}
			rows[key] = len(r.Findings)
			r.Findings = append(r.Findings, finding{r.placeOf(entry), mark, key[0], key[1], found.Code, advice[found.Message], 0})
		}
	}
	slices.SortStableFunc(r.Findings, func(a, b finding) int { return cmp.Compare(b.Mark, a.Mark) })
	r.Findings = bound(r, r.Findings, mostFindings, "The findings are the %d most severe of %d.")
}

// Where names the entry that had the finding.
func (f finding) Where() string {
	if f.Repeats > 0 {
		return fmt.Sprintf("%s (%d times)", f.About, f.Repeats+1)
	}
	return f.About
}
