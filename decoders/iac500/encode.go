package iac500

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
)

// Values are a message's fields by key, as a person types them.
type Values map[string]string

// Field is a value that a person gives.
type Field struct {
	Key, Label string
	Help       string   // what it may hold
	Choices    []string // every value that it may hold, if they are few
	Default    string
	Required   bool // it has no default
	Secret     bool
}

// FieldError is a value that is missing or refused.
type FieldError struct {
	Key     string
	Missing bool
	Cause   error // it never repeats a secret
}

func (e *FieldError) Error() string { return e.Key + ": " + e.Cause.Error() }

// Fields lists what a person gives. Once values name a sub-function, the fields
// of the others are left out.
func (m Message) Fields(values Values) []Field {
	selected := m.subFunctionOf(values)
	var fields []Field
	for _, f := range m.fields {
		if f.isConstant() || (selected != nil && !m.present(f, selected)) {
			continue
		}
		described := Field{Key: f.Key, Label: f.Label, Help: f.Codec.Help(f.Size), Default: f.fallback, Required: !f.optional, Secret: f.Secret}
		switch codec := f.Codec.(type) {
		case choice:
			described.Choices = codec.names()
		case layout.Flag:
			described.Choices = []string{"no", "yes"}
		}
		fields = append(fields, described)
	}
	return fields
}

// subFunctionOf gives data up to the sub-function that values name, or nil.
func (m Message) subFunctionOf(values Values) []byte {
	if m.subAt == 0 {
		return nil
	}
	selector := m.fields[m.subAt-1]
	code, err := selector.Codec.Encode(values[selector.Key], selector.Size)
	if err != nil {
		return nil
	}
	return append(make([]byte, m.subAt-1), code...)
}

// Encode builds the frame. What is wrong with one value is a *FieldError.
func (m Message) Encode(values Values) (Frame, error) {
	if !m.Known() {
		return nil, fmt.Errorf("the manual does not describe function %s, so it has no fields", m.Function)
	}
	fields := m.Fields(values)
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !slices.ContainsFunc(fields, func(f Field) bool { return f.Key == key }) {
			return nil, &FieldError{Key: key, Cause: errors.New("this field does not apply")}
		}
	}
	records, err := m.records(values)
	if err != nil {
		return nil, err
	}
	var data []byte
	for _, record := range records {
		encoded, err := m.encodeRecord(record)
		if err != nil {
			return nil, err
		}
		data = append(data, encoded...)
	}
	if m.check != nil {
		if err := m.check(data); err != nil {
			return nil, err
		}
	}
	return m.Frame(data)
}

// records splits a batch, in which each field has one value or one for each card.
func (m Message) records(values Values) ([]Values, error) {
	if !m.batch {
		return []Values{values}, nil
	}
	records := make([]Values, strings.Count(values["card"], ",")+1)
	for i := range records {
		records[i] = Values{}
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		items := strings.Split(values[key], ",")
		if len(items) != 1 && len(items) != len(records) {
			return nil, &FieldError{Key: key, Cause: fmt.Errorf("%d values do not suit %d cards", len(items), len(records))}
		}
		for i, record := range records {
			record[key] = items[i%len(items)]
		}
	}
	return records, nil
}

func (m Message) encodeRecord(values Values) ([]byte, error) {
	var data []byte
	var span decoders.Span
	for _, f := range m.fields {
		text, given := values[f.Key]
		if !m.present(f, data) || (f.Size == 0 && f.optional && !given) {
			continue
		}
		if !given && !f.optional {
			return nil, &FieldError{Key: f.Key, Missing: true, Cause: fmt.Errorf("a value is needed (%s)", f.Codec.Help(f.Size))}
		}
		if !given {
			text = f.fallback
		}
		raw, err := f.Codec.Encode(text, f.Size)
		if err != nil {
			return nil, &FieldError{Key: f.Key, Cause: err}
		}
		span = decoders.Span{Start: span.End(), Len: int64(f.Size)}
		if f.Size == 0 {
			span.Len = int64(layout.Bytes(len(raw)))
		}
		_, end := span.ByteRange()
		data = append(data, make([]byte, end-len(data))...)
		layout.Deposit(data, span, raw)
	}
	return data, nil
}
