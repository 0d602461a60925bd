package pane

import (
	"context"
	"fmt"
	"io"
	"sort"
	"sync"
	"time"

	"farescope/decoders/riocard"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/audit"
	"farescope/ui/internal/rio/depot"
)

// page is a stretch of one file's records. The index holds only these, and a page
// is scanned again whenever its records are needed.
type page struct {
	file         *depot.File
	start        riocard.Position
	first, count int  // records, numbered through all the files
	hasProblem   bool // within a record
}

// index is the pages as far as they have been read. They are only ever appended,
// so a command may keep a copy.
type index []page

func (x index) count() int {
	if len(x) == 0 {
		return 0
	}
	return x[len(x)-1].first + x[len(x)-1].count
}

// lastPage gives the number of the last page that does not start after something.
func (x index) lastPage(startsAfter func(*page) bool) int {
	return max(0, sort.Search(len(x), func(i int) bool { return startsAfter(&x[i]) })-1)
}

func (x index) pageOf(record int) int {
	return x.lastPage(func(p *page) bool { return p.first > record })
}

func (x index) pageAt(file *depot.File, offset int64) int {
	return x.lastPage(func(p *page) bool { return p.file.Number > file.Number || (p.file == file && p.start.Offset > offset) })
}

func (x index) firstPage(file *depot.File) int {
	return sort.Search(len(x), func(i int) bool { return x[i].file.Number >= file.Number })
}

// reader reads records by their numbers, quickest in ascending order.
type reader struct {
	index
	page    int
	next    int // the record that the scanner comes to next
	scanner *riocard.Scanner
	content io.Closer
}

// read gives a record that lasts until the next.
func (r *reader) read(number int) (*riocard.Record, error) {
	from := &r.index[r.page]
	if number < from.first || number >= from.first+from.count {
		r.page = r.pageOf(number)
	}
	p := &r.index[r.page]
	if r.scanner == nil || p.file != from.file || number < r.next || (p.first > r.next && !p.file.Packed) {
		r.close()
		var err error
		if r.scanner, r.content, err = p.file.ScanFrom(p.start); err != nil {
			return nil, err
		}
		r.next = p.first
	}
	for ; r.next <= number; r.next++ {
		if !r.scanner.Scan() {
			if err := r.scanner.Err(); err != nil {
				return nil, err
			}
			return nil, fmt.Errorf("%s has changed since it was opened; open it again", p.file.Name)
		}
	}
	return r.scanner.Record(), nil
}

func (r *reader) close() {
	if r.content != nil {
		_ = r.content.Close() // it was only read
	}
	r.scanner, r.content = nil, nil
}

// load copies some records, given in ascending order.
func (x index) load(numbers []int) (map[int]*riocard.Record, error) {
	r := reader{index: x}
	defer r.close()
	records := map[int]*riocard.Record{}
	for _, number := range numbers {
		record, err := r.read(number)
		if err != nil {
			return records, err
		}
		records[number] = record.Clone()
	}
	return records, nil
}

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
	started, ended chan struct{} // closed after the first page, and after the last
	result         *audit.Result // once it has ended

	mutex   sync.Mutex
	pending progress
}

// listedOfAKind is how many findings of each kind the report shows.
const listedOfAKind = 5

func startIndexer(ctx context.Context, set *depot.Set) *indexer {
	in := &indexer{started: make(chan struct{}), ended: make(chan struct{})}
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
		},
	}
	go func() {
		result, _ := auditor.Run(ctx, set) // it fails only when the document is closed
		in.result = result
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
