// Package audit checks garage files: each record by itself, on every core, and
// then all the records in order against one another.
package audit

import (
	"context"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// Auditor checks a set of files, once. Its hooks may be nil, and run one at a
// time, in the order of the files.
type Auditor struct {
	// Limit is how many findings of one kind are listed, besides each file's first.
	Limit int

	OnProgress func(file *depot.File, done int64)
	OnIssue    func(Issue)
	OnPart     func(Part)
	OnFile     func(FileResult)

	set    *depot.Set
	result Result
	groups map[groupKey]*Group
	cards  table[card]
	uses   table[struct{}] // of the cards whose uses came out of order
	rising log[risingUse]  // of the others

	file   *depot.File
	tally  rio.Tally
	listed []Listed
	sequence
}

// Part is a stretch of one file's records.
type Part struct {
	File       *depot.File
	Start      riocard.Position
	Records    int
	HasProblem bool      // within one of its records
	Tally      rio.Tally // of the file so far
}

// sequence is what is remembered of the records since the last header.
type sequence struct {
	headerLine int
	bus        int64
	lastType   int
	lastMoment rio.Moment
	lastLine   int // of that moment
	powerUp    int // a line
	totals     totals
}

// Run reads the files.
func (a *Auditor) Run(ctx context.Context, set *depot.Set) (*Result, error) {
	a.set, a.groups, a.result.Depots = set, map[groupKey]*Group{}, set.Depots
	a.restart(0)
	err := set.Run(ctx, depot.Job{NewWorker: a.newWorker, Finished: a.finish, Progress: a.OnProgress})
	a.result.sort()
	return &a.result, err
}

func (a *Auditor) restart(headerLine int) {
	a.endTotals()
	a.sequence = sequence{headerLine: headerLine, bus: rio.Unknown, lastType: rio.TypeHeader, lastMoment: rio.Unknown}
}

func (a *Auditor) take(file *depot.File, w *worker) {
	a.file = file
	faulty := w.faulty
	for i := range w.facts {
		if i%warmAhead == 0 {
			a.warm(w.facts[i:min(i+warmAhead, len(w.facts))])
		}
		if len(faulty) > 0 && faulty[0].fact == i {
			a.listFaults(&faulty[0])
			faulty = faulty[1:]
		} else {
			a.tally.Records++
		}
		a.check(&w.facts[i])
	}
	if a.OnPart != nil {
		a.OnPart(Part{File: file, Start: w.facts[0].Position, Records: len(w.facts), HasProblem: w.hasProblem, Tally: a.tally})
	}
}

func (a *Auditor) check(f *fact) {
	a.checkHeader(f)
	a.checkOrder(f)
	a.checkClock(f)
	if f.bus != a.bus && f.bus != rio.Unknown && a.bus != rio.Unknown {
		a.raise(Issue{rule: &otherBus, spot: f.spot, found: f.bus, expected: a.bus})
	}
	if f.card.Number != rio.Unknown {
		a.checkCard(f)
	}
	a.total(f)
}

func (a *Auditor) checkHeader(f *fact) {
	switch first := a.tally.Records == 1; {
	case f.recordType == rio.TypeHeader:
		a.restart(f.Line)
		if a.bus = f.bus; !first {
			a.raise(Issue{rule: &lateHeader, spot: f.spot})
		}
	case first:
		a.raise(Issue{rule: &noHeader, spot: f.spot, found: int64(f.recordType)})
	}
}

// checkOrder wants a detail (21, 23) after its master (20, 22) or another like it.
func (a *Auditor) checkOrder(f *fact) {
	const collectionDetail, courierDetail = 21, 23
	before, now := a.lastType, f.recordType
	a.lastType = now
	if (now == collectionDetail || now == courierDetail) && before != now && before != now-1 && before != riocard.None {
		a.raise(Issue{rule: &strayDetail, spot: f.spot, found: int64(before), expected: int64(now)})
	}
}

func (a *Auditor) checkClock(f *fact) {
	const nearLines = 10
	if f.recordType == rio.TypePowerUp {
		a.powerUp = f.Line
	}
	if f.moment == rio.Unknown {
		return
	}
	if f.moment < a.lastMoment {
		issue := Issue{rule: &clockBack, spot: f.spot, found: int64(f.moment), expected: int64(a.lastMoment), otherLine: a.lastLine}
		if a.powerUp > 0 && f.Line-a.powerUp <= nearLines {
			issue.rule, issue.detail = &clockBackAtRestart, int64(a.powerUp)
		}
		a.raise(issue)
	}
	a.lastMoment, a.lastLine = f.moment, f.Line
}

func (a *Auditor) raise(issue Issue) {
	issue.File = a.file
	a.tally.Count(issue.rule.severity)
	if issue.rule.code == codeHeader {
		a.tally.HeaderErrors++
	}
	if group := a.count(groupKey{rule: issue.rule}); group != nil {
		a.list(group, issue.Position, issue.Finding())
	}
	if a.OnIssue != nil {
		a.OnIssue(issue)
	}
}

func (a *Auditor) listFaults(f *faulty) {
	a.tally.Add(f.record.Line, f.faults)
	for _, fault := range f.faults {
		key := groupKey{fault: fault, recordType: f.record.Type, field: f.record.Fields[fault.Field].Key}
		key.fault.Field = 0
		switch fault.Code() {
		case rio.CodeUnknownLayout:
			key.recordType, key.field = 0, ""
		case rio.CodeLength:
			key.field = ""
		}
		if group := a.count(key); group != nil {
			a.list(group, f.record.Position, f.record.Finding(fault))
		}
	}
}

func (a *Auditor) finish(outcome depot.Outcome) {
	a.file = outcome.File
	a.restart(0)
	list := func(finding decoders.Finding) {
		a.tally.Count(finding.Severity)
		a.list(a.count(groupKey{field: finding.Code}), riocard.Position{}, finding)
	}
	if outcome.Note != nil {
		list(*outcome.Note)
	}
	if outcome.Err != nil {
		a.result.Unreadable++
		list(Unreadable(outcome))
	}
	file := FileResult{Outcome: outcome, Tally: a.tally, listed: worstOf(a.listed)}
	a.result.Files = append(a.result.Files, file)
	a.result.Tally.Merge(a.tally)
	a.tally, a.listed = rio.Tally{}, a.listed[:0]
	if a.OnFile != nil {
		a.OnFile(file)
	}
}
