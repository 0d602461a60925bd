// Package rio is what the Rio Card commands and pane share: counting faults,
// telling cards apart, naming a company's codes and summing up a record.
package rio

import (
	"fmt"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
)

// The record types that mean something across records.
const (
	TypeState       = 1
	TypeUse         = 2
	TypeTotals      = 3
	TypeTimeOut     = 4
	TypeRejection   = 5
	TypeUnconfirmed = 44
	TypePowerUp     = 45
	TypeHeader      = 100
)

// The codes of the faults after which no field can be trusted.
const (
	CodeLength        = "rio.length"
	CodeUnknownLayout = "rio.unknown_layout"
)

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

// Shifted reports whether the fields of the last record checked may be out of
// place, so that their values prove nothing.
func (c *Checker) Shifted() bool {
	return len(c.Faults) > 0 && c.Faults[0].Severity() == decoders.Error &&
		(c.Faults[0].Code() == CodeLength || c.Faults[0].Code() == CodeUnknownLayout)
}

// Tally counts records and their findings.
type Tally struct {
	Records, Damaged int
	FirstDamaged     int // a line
	Errors, Warnings int
	HeaderErrors     int // among the errors
}

// Add counts a record and its faults.
func (t *Tally) Add(line int, faults []riocard.Fault) {
	before := t.Errors
	for _, fault := range faults {
		t.Count(fault.Severity())
	}
	if t.Records++; t.Errors > before {
		if t.Damaged++; t.Damaged == 1 {
			t.FirstDamaged = line
		}
	}
}

// Count counts a finding.
func (t *Tally) Count(severity decoders.Severity) {
	switch severity {
	case decoders.Error:
		t.Errors++
	case decoders.Warning:
		t.Warnings++
	}
}

// Merge adds the counts of what follows.
func (t *Tally) Merge(next Tally) {
	if t.Damaged == 0 {
		t.FirstDamaged = next.FirstDamaged
	}
	t.Records, t.Damaged = t.Records+next.Records, t.Damaged+next.Damaged
	t.Errors, t.Warnings, t.HeaderErrors = t.Errors+next.Errors, t.Warnings+next.Warnings, t.HeaderErrors+next.HeaderErrors
}

// Verdict fails whatever has an error.
func (t Tally) Verdict() decoders.Verdict {
	if t.Errors > 0 {
		return decoders.Fail
	}
	return decoders.Pass
}

// Headline explains the verdict. It names the first damaged line, if it has one.
func (t Tally) Headline() string {
	text := render.Count(t.Records, "record")
	switch {
	case t.Damaged == 0:
		text += ", none damaged"
	case t.FirstDamaged == 0:
		text += fmt.Sprintf(", %d damaged", t.Damaged)
	case t.Damaged == 1:
		text += fmt.Sprintf(", 1 damaged (line %d)", t.FirstDamaged)
	default:
		text += fmt.Sprintf(", %d damaged (first on line %d)", t.Damaged, t.FirstDamaged)
	}
	if t.HeaderErrors > 0 {
		text += ", " + render.Count(t.HeaderErrors, "header error")
	}
	switch {
	case t.Warnings > 0:
		return text + ", " + render.Count(t.Warnings, "warning")
	case t.Errors == 0:
		return text + "; signatures not verified"
	default:
		return text
	}
}

// Unknown stands for a number that a record lacks, or that cannot be read.
const Unknown = riocard.None

// Number reads a column of a record, or gives Unknown.
func Number(record *riocard.Record, column riocard.Column) int64 {
	if value, ok := record.Number(column.In(record)); ok {
		return value
	}
	return Unknown
}

// IfKnown is a number for JSON, where Unknown is null.
func IfKnown[N int | int64](number N) *N {
	if number == Unknown {
		return nil
	}
	return &number
}

// Identifier is a bus or a member of the crew for JSON, as the records write it.
func Identifier(number int64) *string {
	if number == Unknown {
		return nil
	}
	return new(fmt.Sprintf("%010d", number))
}

// CodeLeftOut marks an answer for which damaged records could not be used.
const CodeLeftOut = "rio.left_out"
