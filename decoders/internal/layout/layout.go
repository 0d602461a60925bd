// Package layout turns a specification's table of binary fields into decoding,
// encoding and reference text, so that each table is written once.
package layout

import (
	"fmt"

	"farescope/decoders"
)

// Size is a field's width in bits.
type Size int64

// Bytes is a width of whole bytes.
func Bytes(n int) Size { return Size(n) * 8 }

// Bits is a width in bits. Fields fill each byte from its least significant bit.
func Bits(n int) Size { return Size(n) }

// Field is one row of a table. Its position follows from the rows before it.
type Field struct {
	Key, Label, Term string
	Size             Size
	Codec            Codec
	Secret, Inferred bool
	Personal         bool // with Secret; see decoders.Node
}

// Layout is a table of fields, in the order of their bits.
type Layout struct {
	Key, Label string
	Fields     []Field
	// NumberedBits gives each position as "bits a-b", counted from 1.
	NumberedBits bool
	// InvalidCode is the code of the warning attached to a field that its codec
	// cannot read. Without one, only the field's text says so.
	InvalidCode string
}

// Size adds up the fields.
func (l Layout) Size() Size {
	var total Size
	for _, field := range l.Fields {
		total += field.Size
	}
	return total
}

// Decode reads the table at a byte offset of the input. A field with an
// unknown or missing byte has no value.
func (l Layout) Decode(input decoders.Bytes, offset int) *decoders.Node {
	return l.group(offset, func(node *decoders.Node, field Field) {
		if !input.Known(node.Span) {
			node.Integrity, node.Text = decoders.IntegrityUnknown, absence(input, node.Span)
			return
		}
		raw := Extract(input.Data, node.Span)
		value, text, err := field.Codec.Decode(raw)
		if err == nil {
			node.Value, node.Text = value, text
			return
		}
		found := decoders.Bytes{Data: raw}.Hex()
		node.Text = fmt.Sprintf("%s (%v)", found, err)
		if l.InvalidCode != "" {
			node.Flag(l.invalid(field, found, err))
		}
	})
}

func absence(input decoders.Bytes, span decoders.Span) string {
	start, end := span.ByteRange()
	switch {
	case end > len(input.Data):
		return "missing"
	case input.StateAt(start) == decoders.ByteMasked:
		return "(masked)"
	default:
		return "unread"
	}
}

func (l Layout) invalid(field Field, found string, cause error) decoders.Finding {
	message := fmt.Sprintf("%s holds %s, which is %v", field.Label, found, cause)
	if field.Secret {
		message = fmt.Sprintf("%s is %v", field.Label, cause)
	}
	return decoders.Finding{Code: l.InvalidCode, Severity: decoders.Warning, Message: message, Found: found}
}

// Describe lists the table for the manual.
func (l Layout) Describe() *decoders.Node {
	return l.group(0, func(node *decoders.Node, field Field) { node.Text = field.Codec.Help(field.Size) })
}

func (l Layout) group(offset int, fill func(*decoders.Node, Field)) *decoders.Node {
	nodes := make([]*decoders.Node, len(l.Fields))
	var position int64
	for i, field := range l.Fields {
		node := &decoders.Node{
			Key: field.Key, Label: field.Label, Term: field.Term,
			Span:   decoders.Span{Start: int64(offset)*8 + position, Len: int64(field.Size)},
			Secret: field.Secret, Personal: field.Personal, Inferred: field.Inferred,
		}
		if l.NumberedBits {
			node.Place = BitPlace(position, field.Size)
		}
		fill(node, field)
		nodes[i] = node
		position += int64(field.Size)
	}
	return decoders.Group(l.Key, l.Label, nodes...)
}

// BitPlace writes a position with the bits numbered from 1.
func BitPlace(position int64, size Size) string {
	if size == 1 {
		return fmt.Sprintf("bit %d", position+1)
	}
	return fmt.Sprintf("bits %d-%d", position+1, position+int64(size))
}

// Locate finds a field and its span from the start of the table.
func (l Layout) Locate(key string) (Field, decoders.Span, bool) {
	var position int64
	for _, field := range l.Fields {
		if field.Key == key {
			return field, decoders.Span{Start: position, Len: int64(field.Size)}, true
		}
		position += int64(field.Size)
	}
	return Field{}, decoders.Span{}, false
}

// Set writes one field, given as a person types it, into the table's bytes.
func (l Layout) Set(data []byte, key, text string) error {
	field, span, found := l.Locate(key)
	if !found {
		return fmt.Errorf("%s has no field %q", l.Label, key)
	}
	raw, err := field.Codec.Encode(text, field.Size)
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	Deposit(data, span, raw)
	return nil
}

// Extract copies a span's bits to the start of new bytes, low bits first.
func Extract(data []byte, span decoders.Span) []byte {
	raw := make([]byte, (span.Len+7)/8)
	if span.Len > 0 && span.Start%8 == 0 && span.Len%8 == 0 {
		copy(raw, data[span.Start/8:])
		return raw
	}
	for bit := range span.Len {
		source := span.Start + bit
		raw[bit/8] |= data[source/8] >> (source % 8) & 1 << (bit % 8)
	}
	return raw
}

// Deposit is the reverse of Extract. It leaves the bits around the span alone.
func Deposit(data []byte, span decoders.Span, raw []byte) {
	for bit := range span.Len {
		target := span.Start + bit
		data[target/8] &^= 1 << (target % 8)
		data[target/8] |= raw[bit/8] >> (bit % 8) & 1 << (target % 8)
	}
}
