package pane

import (
	"context"
	"sync"
	"time"

	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
)

// progress is what an audit has found since it was last asked.
type progress struct {
	pages  []page
	issues []audit.Issue
	files  []audit.FileResult
	tally  rio.Tally // of everything so far
	bytes  int64
	result *audit.Result // once it has ended
}

// indexer audits a set in the background, and never waits for the pane.
type indexer struct {
	started, ended chan struct{}           // closed after the first page, and after the last
	checked        []chan audit.FileResult // by file

	mutex   sync.Mutex
	pending progress
}

// listedOfAKind is how many findings of each kind the report shows.
const listedOfAKind = 5

func startIndexer(ctx context.Context, set *depot.Set) *indexer {
	in := &indexer{started: make(chan struct{}), ended: make(chan struct{})}
	for range set.Files {
		in.checked = append(in.checked, make(chan audit.FileResult, 1))
	}
	var (
		issues   []audit.Issue // until their page is known
		finished rio.Tally
		bytes    int64
		records  int
	)
	publish := func(current rio.Tally, add func(*progress)) {
		in.mutex.Lock()
		defer in.mutex.Unlock()
		p := &in.pending
		p.issues, issues, p.tally, p.bytes = append(p.issues, issues...), issues[:0], finished, bytes
		p.tally.Merge(current)
		add(p)
	}
	auditor := &audit.Auditor{
		Limit:      listedOfAKind,
		OnProgress: func(_ *depot.File, done int64) { bytes = done },
		OnIssue:    func(issue audit.Issue) { issues = append(issues, issue) },
		OnPart: func(part audit.Part) {
			publish(part.Tally, func(p *progress) {
				p.pages = append(p.pages, page{part.File, part.Start, records, part.Records, part.HasProblem})
			})
			if records += part.Records; records == part.Records {
				close(in.started)
			}
		},
		OnFile: func(file audit.FileResult) {
			publish(file.Tally, func(p *progress) { p.files = append(p.files, file) })
			finished.Merge(file.Tally)
			in.checked[file.File.Number] <- file
		},
	}
	go func() {
		result, _ := auditor.Run(ctx, set) // it fails only when the document is closed
		for _, checked := range in.checked {
			close(checked)
		}
		publish(rio.Tally{}, func(p *progress) { p.result = result })
		close(in.ended)
	}()
	return in
}

// await gives the progress after the next pause, or at the end.
func (in *indexer) await() progress {
	const pause = 60 * time.Millisecond
	select {
	case <-in.ended:
	case <-time.After(pause):
	}
	return in.take()
}

func (in *indexer) take() progress {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	taken := in.pending
	in.pending = progress{tally: taken.tally, bytes: taken.bytes, result: taken.result}
	return taken
}

// awaitFile gives a file's result, once. It is false if the audit was stopped first.
func (in *indexer) awaitFile(file *depot.File) (audit.FileResult, bool) {
	result, checked := <-in.checked[file.Number]
	return result, checked
}
