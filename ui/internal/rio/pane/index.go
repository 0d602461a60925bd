package pane

import (
	"fmt"
	"io"
	"os"
	"sort"

	"farescope/decoders/riocard"
	"farescope/ui/internal/rio"
)

// A page ends at whichever limit comes first.
const pageRecords, pageBytes = 256, 256 << 10

// page is a stretch of records. The index holds only these, 64 bytes for 256
// records, and a page is scanned again whenever its records are needed.
type page struct {
	start        riocard.Position
	first, count int // records
	hasProblem   bool
}

// index is the pages of a file, as far as it has been read. Pages are only ever
// appended, so a command may keep a copy.
type index struct {
	path  string
	file  *os.File
	size  int64
	pages []page
}

func (x index) count() int {
	if len(x.pages) == 0 {
		return 0
	}
	last := x.pages[len(x.pages)-1]
	return last.first + last.count
}

// pageOf gives the number of the page that holds a record.
func (x index) pageOf(record int) int {
	return max(0, sort.Search(len(x.pages), func(i int) bool { return x.pages[i].first > record })-1)
}

// scan visits a page's records, each of which lasts only for its visit.
func (x index) scan(number int, visit func(index int, record *riocard.Record)) error {
	p := x.pages[number]
	scanner := riocard.ResumeScanner(x.path, io.NewSectionReader(x.file, p.start.Offset, x.size-p.start.Offset), p.start)
	for index := p.first; index < p.first+p.count; index++ {
		if !scanner.Scan() {
			if err := scanner.Err(); err != nil {
				return err
			}
			return fmt.Errorf("%s has changed since it was opened; open it again", x.path)
		}
		visit(index, scanner.Record())
	}
	return nil
}

func (x index) load(number int) ([]*riocard.Record, error) {
	var records []*riocard.Record
	err := x.scan(number, func(_ int, record *riocard.Record) { records = append(records, record.Clone()) })
	return records, err
}

// indexer reads a file through, a step at a time, one command after another.
type indexer struct {
	scanner *riocard.Scanner
	checker rio.Checker
	tally   rio.Tally
}

// progress is the outcome of a step.
type progress struct {
	pages  []page // the new ones
	tally  rio.Tally
	offset int64
	done   bool
	note   string
	err    error
}

func (in *indexer) step(pages int) progress {
	var result progress
	for len(result.pages) < pages && !result.done {
		var p page
		if p, result.done = in.nextPage(); p.count > 0 {
			result.pages = append(result.pages, p)
		}
	}
	if note, found := in.scanner.Note(); found {
		result.note = note.Message
	}
	result.tally, result.offset, result.err = in.tally, in.scanner.Offset(), in.scanner.Err()
	return result
}

func (in *indexer) nextPage() (p page, last bool) {
	p.first = in.tally.Records
	for p.count == 0 || (p.count < pageRecords && in.scanner.Offset()-p.start.Offset < pageBytes) {
		if !in.scanner.Scan() {
			return p, true
		}
		record := in.scanner.Record()
		if p.count++; p.count == 1 {
			p.start = record.Position
		}
		mark := in.checker.Check(record)
		in.tally.Add(record, mark)
		p.hasProblem = p.hasProblem || mark.Problem()
	}
	return p, false
}
