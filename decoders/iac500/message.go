// Package iac500 builds and decodes the UDP frames of the Maxtel IAC-500 access
// controller (Manual Comandos IAC-500, revision A.22). One table of messages
// drives encoding, decoding, forms and help.
package iac500

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
)

// Function is the code that names a command or a response.
type Function byte

// String gives the code as the manual writes it: two hex digits.
func (f Function) String() string { return fmt.Sprintf("%02X", byte(f)) }

// Message is one row of the table: a command, or a response.
type Message struct {
	Function Function
	Name     string // as typed on the command line
	Title    string
	Remark   string // what else to know before using it
	Safety          // empty for a response

	fields []field
	long   bool // its length byte is 00
	batch  bool // its fields repeat, once for each card
	// subAt is the position of the data byte that selects a sub-function, from 1.
	subAt int
	// check refuses data whose fields are right one by one but not together.
	check func(data []byte) error
	// brief replaces the list of fields in a headline.
	brief func(text func(key string) string) string
	// printedLength is a wrong length byte that the manual gives for a response.
	printedLength byte
}

// field is a row of a message's layout. A size of zero takes the bytes that the
// other fields leave.
type field struct {
	layout.Field
	fallback string
	optional bool
	only     []byte // the sub-functions that have it; all of them if empty
}

func newField(key, label string, size layout.Size, codec layout.Codec) field {
	return field{Field: layout.Field{Key: key, Label: label, Size: size, Codec: codec}}
}

func octet(key, label string, codec layout.Codec) field {
	return newField(key, label, layout.Bytes(1), codec)
}

func flag(key, label string) field { return newField(key, label, layout.Bits(1), layout.Flag{}) }

func constant(key, label string, value byte) field { return octet(key, label, fixed(value)).or("") }

func unusedBits(count int) field {
	return newField("unused", "Unused", layout.Bits(count), fixed(0)).or("")
}

func (f field) or(fallback string) field { f.fallback, f.optional = fallback, true; return f }
func (f field) secret() field            { f.Secret = true; return f }
func (f field) inferred() field          { f.Inferred = true; return f }
func (f field) in(subs ...byte) field    { f.only = subs; return f }

func (f field) isConstant() bool {
	_, is := f.Codec.(fixed)
	return is
}

// Commands lists what can be sent to a controller, by function code.
func Commands() []Message { return slices.Clone(commands()) }

// Responses lists what a controller sends, by function code.
func Responses() []Message { return slices.Clone(responses()) }

// Lookup finds a message by its name or its function code in hex. A code that
// the manual does not describe gives a message without fields, of class D.
func Lookup(name string) (Message, bool) {
	name = strings.ReplaceAll(strings.ToLower(name), "_", "-")
	digits := strings.TrimPrefix(name, "0x")
	if code, err := strconv.ParseUint(digits, 16, 8); err == nil && len(digits) <= 2 {
		return Function(code).Message(), true
	}
	for _, message := range slices.Concat(commands(), responses()) {
		if message.Name == name {
			return message, true
		}
	}
	return Message{}, false
}

const unknownName = "unknown"

// Message gives the function's row of the table, as Lookup does.
func (f Function) Message() Message {
	table := commands
	if f.isResponse() {
		table = responses
	}
	rows := table()
	for i := range rows {
		if rows[i].Function == f {
			return rows[i]
		}
	}
	return Message{Function: f, Name: unknownName, Title: "A function that the manual does not describe",
		Safety: destroys("The manual does not describe function " + f.String() + ", so it may do anything.")}
}

func (f Function) isResponse() bool { return f >= 0x80 }

// Known reports whether the table describes the message.
func (m Message) Known() bool { return m.Name != unknownName }

// IsResponse reports whether it is the controller that sends the message.
func (m Message) IsResponse() bool { return m.Known() && m.Function.isResponse() }

// present reports whether a field belongs with the sub-function in data.
func (m Message) present(f field, data []byte) bool {
	return len(f.only) == 0 || (len(data) >= m.subAt && slices.Contains(f.only, data[m.subAt-1]))
}

// tableFor gives the fields of the sub-function in data, or of one card of a batch.
func (m Message) tableFor(data []byte) layout.Layout {
	table := layout.Layout{Key: "data", Label: "Data", InvalidCode: codeField}
	for _, f := range m.fields {
		if m.present(f, data) {
			table.Fields = append(table.Fields, f.Field)
		}
	}
	return table
}

// layoutFor is tableFor with the field that has no size fitted to data.
func (m Message) layoutFor(data []byte) layout.Layout {
	table := m.tableFor(data)
	i := slices.IndexFunc(table.Fields, func(f layout.Field) bool { return f.Size == 0 })
	switch rest := layout.Bytes(len(data)) - table.Size(); {
	case i < 0:
	case rest <= 0 && m.fields[i].optional:
		table.Fields = slices.Delete(table.Fields, i, i+1)
	default:
		table.Fields[i].Size = max(layout.Bytes(1), rest)
	}
	return table
}

// expectedSize is the size nearest to that of data which the message can have.
func (m Message) expectedSize(data []byte) int {
	var bits layout.Size
	least := -1 // bytes in the field that has no size, if there is one
	for i := range m.fields {
		switch f := &m.fields[i]; {
		case !m.present(*f, data):
		case f.Size != 0:
			bits += f.Size
		case f.optional:
			least = 0
		default:
			least = 1
		}
	}
	switch size := int(bits / 8); {
	case least >= 0:
		return max(len(data), size+least)
	case m.batch:
		return size * max(1, len(data)/size)
	default:
		return size
	}
}

// knowsSubFunction is false for data that selects something not in the table.
func (m Message) knowsSubFunction(data []byte) bool {
	if m.subAt == 0 {
		return true
	}
	if len(data) < m.subAt {
		return false
	}
	_, _, err := m.fields[m.subAt-1].Codec.Decode(data[m.subAt-1 : m.subAt])
	return err == nil
}

// Reference describes the frames for the manual.
func Reference() decoders.Reference {
	reference := decoders.Reference{Title: "IAC-500 frames", Codes: []decoders.Code{
		{Code: codeChecksum, Meaning: "The checksum is not that of the frame's bytes."},
		{Code: codeFraming, Meaning: "The header, start, length, address, stop or size of the data is wrong."},
		{Code: codeControllerError, Meaning: "The controller reports an error: 85, 8D, 90, or a 92 that did not succeed."},
		{Code: codeField, Meaning: "The data holds a value that the manual does not allow or describe."},
		{Code: codeUnknownFunction, Meaning: "The manual does not describe the function code; its data is shown raw."},
	}}
	for _, message := range slices.Concat(commands(), responses()) {
		reference.Layouts = append(reference.Layouts, message.describe()...)
	}
	return reference
}

// describe gives a layout for each sub-function whose fields differ.
func (m Message) describe() []*decoders.Node {
	key, label := strings.ReplaceAll(m.Name, "-", "_"), fmt.Sprintf("%s %s: %s", m.Function, m.Name, m.Title)
	table := func(data []byte, key, label string) *decoders.Node {
		described := m.tableFor(data)
		described.Key, described.Label = key, label
		return described.Describe()
	}
	if !slices.ContainsFunc(m.fields, func(f field) bool { return len(f.only) > 0 }) {
		return []*decoders.Node{table(nil, key, label)}
	}
	var nodes []*decoders.Node
	subs := m.fields[m.subAt-1].Codec.(choice)
	for _, code := range sortedCodes(subs) {
		data := append(make([]byte, m.subAt-1), code)
		nodes = append(nodes, table(data, fmt.Sprintf("%s_%02x", key, code), label+", "+subs[code]))
	}
	return nodes
}
