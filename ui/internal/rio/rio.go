// Package rio is what the Rio Card commands and pane share: opening a garage
// file, counting its faults, and summing up a record in a line.
package rio

import (
	"fmt"
	"os"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// Open opens a garage file to be scanned; it may be of any size.
func Open(path string) (file *os.File, size int64, err error) {
	if file, err = os.Open(path); err != nil {
		return nil, 0, input.Explain(path, err)
	}
	info, err := file.Stat()
	if err == nil && !info.IsDir() {
		return file, info.Size(), nil
	}
	_ = file.Close()
	if err != nil {
		return nil, 0, input.Explain(path, err)
	}
	return nil, 0, fmt.Errorf("%s is a folder, not a garage file; name a file in it", path)
}

// Checker finds each record's faults without allocating.
type Checker struct {
	// Faults are those of the last record checked.
	Faults []riocard.Fault
}

// Check gives the mark of a record's worst fault.
func (c *Checker) Check(record *riocard.Record) render.Mark {
	c.Faults = record.AppendFaults(c.Faults[:0])
	worst := render.NoMark
	for _, fault := range c.Faults {
		worst = max(worst, render.SeverityMark(fault.Severity()))
	}
	return worst
}

// Tally counts records by their worst fault.
type Tally struct {
	Records, Damaged, Doubtful int
	FirstDamaged               int // a line
}

// Add counts a record, given its mark.
func (t *Tally) Add(record *riocard.Record, mark render.Mark) {
	t.Records++
	switch mark {
	case render.MarkBad:
		if t.Damaged++; t.Damaged == 1 {
			t.FirstDamaged = record.Line
		}
	case render.MarkWarning:
		t.Doubtful++
	}
}

// Verdict fails a file that has a damaged record.
func (t Tally) Verdict() decoders.Verdict {
	if t.Damaged > 0 {
		return decoders.Fail
	}
	return decoders.Pass
}

// Headline explains the verdict.
func (t Tally) Headline() string {
	text := render.Count(t.Records, "record")
	switch t.Damaged {
	case 0:
		text += ", none damaged"
	case 1:
		text += fmt.Sprintf(", 1 damaged (line %d)", t.FirstDamaged)
	default:
		text += fmt.Sprintf(", %d damaged (first on line %d)", t.Damaged, t.FirstDamaged)
	}
	switch {
	case t.Doubtful > 0:
		return text + fmt.Sprintf(", %d with a warning", t.Doubtful)
	case t.Damaged == 0:
		return text + "; signatures not verified"
	default:
		return text
	}
}
