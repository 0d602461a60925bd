package decoders

import (
	"encoding/json"
	"strconv"
)

// Value is a field's value for programs: a number, a string, a boolean, or
// nothing. The zero Value is nothing, so an unread field is never a zero.
type Value struct {
	kind   valueKind
	number int64
	text   string
}

type valueKind uint8

const (
	noValue valueKind = iota
	intValue
	stringValue
	boolValue
)

// Int is a count, a code, or money in its smallest unit.
func Int(n int64) Value { return Value{kind: intValue, number: n} }

// String is text, an identifier, a date or a time.
func String(s string) Value { return Value{kind: stringValue, text: s} }

// Bool is a flag.
func Bool(b bool) Value {
	if b {
		return Value{kind: boolValue, number: 1}
	}
	return Value{kind: boolValue}
}

// Known reports whether there is a value.
func (v Value) Known() bool { return v.kind != noValue }

// Int returns the number, or 0 and 1 for a flag. It is false for anything else.
func (v Value) Int() (int64, bool) { return v.number, v.kind == intValue || v.kind == boolValue }

// String writes the value plainly; it is empty when there is none.
func (v Value) String() string {
	switch v.kind {
	case intValue:
		return strconv.FormatInt(v.number, 10)
	case boolValue:
		return strconv.FormatBool(v.number != 0)
	default:
		return v.text
	}
}

// MarshalJSON writes a number, a string, a boolean or null.
func (v Value) MarshalJSON() ([]byte, error) {
	switch v.kind {
	case noValue:
		return []byte("null"), nil
	case stringValue:
		return json.Marshal(v.text)
	default:
		return []byte(v.String()), nil
	}
}
