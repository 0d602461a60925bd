// Package riocard reads the garage files that Prodata V3066 validators produce
// for Rio Card, as Projeto Executivo Rio Card, Anexo 4 (15.12.15) lays them out:
// a line of fixed-width text for each record.
//
// A Scanner yields one Record at a time. Reading a sound record, checking it
// and appending its values allocate nothing; a tree is built only on request.
package riocard

import (
	"slices"
	"sync"
)

// Kind is the way a field's characters are read.
type Kind uint8

// The kinds of field. All before KindText are written in digits.
const (
	KindNumber     Kind = iota // a count or a code
	KindIdentifier             // digits that name something, and may overflow 64 bits
	KindMoney                  // centavos
	KindDate                   // days since 2002-12-31
	KindTime                   // seconds since midnight
	KindText                   // printable ASCII
	KindUnknown                // bytes that no table accounts for; they have no value
)

// Field is one row of a layout.
type Field struct {
	Key      string // English, snake_case and stable
	Label    string // English, in ASCII
	Term     string // the specification's own name
	Offset   int    // in the record
	Width    int
	Kind     Kind
	Group    int  // which repeating group holds the field, from 1; else 0
	Inferred bool // the reading is not stated by the specification

	least, most int64 // the stated range; most is 0 when the width is the only limit
	names       names
	closed      bool   // a value that has no name is a fault
	remark      string // follows the meaning, or stands for it in a field of text
	// describe replaces the meaning that the kind and the names would give.
	describe func(text []byte, r *Record, f *Field) []byte
}

// None is the version of a record that has none, and the type or version of one
// in which it cannot be read. Columns gives it for a number that it cannot.
const None = -1

// Layout is one table of the specification. Layouts are shared: do not change one.
type Layout struct {
	Type    int
	Version int // None if the table serves every version
	Name    string
	Length  int     // with one repeating group, if the layout has them
	Fields  []Field // likewise

	index   int                            // in the catalogue
	rule    func(*Record, []Fault) []Fault // what must hold between fields
	variant Fault                          // why this is not the table as printed
	digits  int                            // how many bytes at the start are all digits
	bounds  []bound                        // of the fields for which being digits is not enough

	group    run     // the fields that repeat
	unrolled []Field // Fields with enough groups for any usual record
}

// Layouts lists the specification's 45 layouts by type and version.
func Layouts() []*Layout { return slices.Clone(tables().printed) }

// catalogue holds every layout, ready for reading.
type catalogue struct {
	printed []*Layout
	all     []*Layout                 // the printed ones, then their variants
	byType  [typeHeader + 1][]*Layout // by the type as written
}

var tables = sync.OnceValue(func() *catalogue {
	c := &catalogue{printed: printedLayouts()}
	c.all = slices.Concat(c.printed, variantLayouts())
	for index, layout := range c.all {
		layout.index = index
		written := layout.Type
		if layout.variant.flaw == &misprintedType {
			written = typeUpgrade
		}
		c.byType[written] = append(c.byType[written], layout)
	}
	return c
})

// layoutsOf lists the layouts and variants for a type as it is written.
func layoutsOf(recordType int) []*Layout {
	if recordType < 0 || recordType > typeHeader {
		return nil
	}
	return tables().byType[recordType]
}

// run is fields that follow one another.
type run []Field

// table places runs one after another.
func table(recordType, version int, name string, runs ...run) *Layout {
	l := &Layout{Type: recordType, Version: version, Name: name, Fields: slices.Concat(runs...)}
	for i := range l.Fields {
		f := &l.Fields[i]
		f.Offset = l.Length
		l.Length += f.Width
		if f.Kind < KindText && l.digits == f.Offset {
			l.digits = l.Length
		}
		if l.digits == l.Length && (f.most > 0 || f.closed) {
			l.bounds = append(l.bounds, boundOf(f))
		}
	}
	return l
}

func (l *Layout) obeying(rule func(*Record, []Fault) []Fault) *Layout {
	l.rule = rule
	return l
}

// because marks a variant, whose flaw is shown on one of its fields.
func (l *Layout) because(reason *flaw, field int) *Layout {
	l.variant = Fault{reason, field}
	return l
}

// repeating ends the layout with one or more groups.
func (l *Layout) repeating(runs ...run) *Layout {
	const usualGroups = 64
	l.group = slices.Concat(runs...)
	l.Length += l.group.width()
	l.Fields = l.withGroups(l.Fields, 1)
	l.unrolled = l.withGroups(l.Fields, usualGroups)
	return l
}

// withGroups extends a copy of the fields to a number of groups.
func (l *Layout) withGroups(fields []Field, groups int) []Field {
	fields = slices.Clone(fields)
	for group := fields[len(fields)-1].Group + 1; group <= groups; group++ {
		for _, f := range l.group {
			f.Offset, f.Group = fields[len(fields)-1].end(), group
			fields = append(fields, f)
		}
	}
	return fields
}

// groupsIn is how many repeating groups it takes to cover a length.
func (l *Layout) groupsIn(length int) int {
	width := l.group.width()
	return 1 + (max(0, length-l.Length)+width-1)/width
}

// lengthNear is the length that a record of about some length should have.
func (l *Layout) lengthNear(length int) int {
	if l.group == nil {
		return l.Length
	}
	return l.Length + (l.groupsIn(length)-1)*l.group.width()
}

// fieldsFor gives the fields of a record of a length.
func (l *Layout) fieldsFor(length int) []Field {
	if l.group == nil {
		return l.Fields
	}
	groups := l.groupsIn(length)
	if count := len(l.Fields) + (groups-1)*len(l.group); count <= len(l.unrolled) {
		return l.unrolled[:count:count]
	}
	return l.withGroups(l.unrolled, groups)
}

func (r run) width() int {
	total := 0
	for i := range r {
		total += r[i].Width
	}
	return total
}

func (f *Field) end() int { return f.Offset + f.Width }

// Column finds one field in records of any layout, in constant time. Of a
// repeating field it finds the first.
type Column struct{ indexes []int }

// ColumnOf makes the column of the fields that have a key.
func ColumnOf(key string) Column {
	var column Column
	for _, layout := range tables().all {
		column.indexes = append(column.indexes, indexOf(layout.Fields, key))
	}
	return column
}

// In gives the record's field, or nil if it has none or ends before it.
func (c Column) In(r *Record) *Field {
	if r.Layout == nil {
		return nil
	}
	if index := c.indexes[r.Layout.index]; index >= 0 && index < len(r.Fields) {
		return &r.Fields[index]
	}
	return nil
}

func indexOf(fields []Field, key string) int {
	for i := range fields {
		if fields[i].Key == key {
			return i
		}
	}
	return -1
}
