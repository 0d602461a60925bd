package pane

import (
	"fmt"
	"io"
	"sort"

	"farescope/decoders/riocard"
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
