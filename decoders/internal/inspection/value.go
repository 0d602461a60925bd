package inspection

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
	"farescope/decoders/mifare"
)

// ValueTable is a value block. format gives the value's meaning; it may be nil.
func ValueTable(label string, format func(int64) string) layout.Layout {
	return layout.Layout{Key: "value_block", Label: "value block", Fields: []layout.Field{
		{Key: "value", Label: label, Size: layout.Bytes(4), Codec: signed{format: format}},
		{Key: "value_inverted", Label: "Inverted copy", Size: layout.Bytes(4), Codec: signed{format: format, mask: -1}},
		{Key: "value_copy", Label: "Copy", Size: layout.Bytes(4), Codec: signed{format: format}},
		hexField("address", "Address, with copies", 4),
	}}
}

// JudgeValueBlock marks a block decoded by a ValueTable, and the copies in it
// that disagree with its first value.
func (in *Inspection) JudgeValueBlock(block int) {
	data, known := in.Card.Block(block)
	if !known {
		return
	}
	node := in.Block(block)
	value, valid := mifare.ParseValueBlock(data)
	Judge(node, valid)
	node.Text = node.Children[0].Text
	if valid {
		return
	}
	node.Text = "not a valid value block"
	expected := mifare.ValueBlock(value, data[12])
	for word, field := range node.Children {
		if found, wanted := Hex(data[4*word:][:4]), Hex(expected[4*word:][:4]); found != wanted {
			field.Integrity, field.Text = decoders.IntegrityBad, FoundExpected(found, wanted)
		}
	}
}

// signed is a little-endian 32-bit number, stored XOR a mask.
type signed struct {
	format func(int64) string
	mask   int32
}

func (s signed) Decode(raw []byte) (decoders.Value, string, error) {
	number := int64(int32(binary.LittleEndian.Uint32(raw)) ^ s.mask)
	if s.format == nil {
		return decoders.Int(number), strconv.FormatInt(number, 10), nil
	}
	return decoders.Int(number), s.format(number), nil
}

func (s signed) Encode(text string, size layout.Size) ([]byte, error) {
	number, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		return nil, fmt.Errorf("%q is not %s", text, s.Help(size))
	}
	return binary.LittleEndian.AppendUint32(nil, uint32(int32(number)^s.mask)), nil
}

func (signed) Help(layout.Size) string { return "a signed 32-bit number, low byte first" }

// Money writes hundredths with two decimals, as "25.00".
func Money(hundredths int64) string {
	if hundredths < 0 {
		return "-" + Money(-hundredths)
	}
	return fmt.Sprintf("%d.%02d", hundredths/100, hundredths%100)
}

// ParseMoney is the reverse of Money, for an amount that fits 16 bits. It takes a comma too.
func ParseMoney(text string) (int64, bool) {
	whole, fraction, _ := strings.Cut(strings.Replace(strings.TrimSpace(text), ",", ".", 1), ".")
	hundredths, err := strconv.ParseUint(whole+(fraction + "00")[:2], 10, 16)
	return int64(hundredths), err == nil && whole+fraction != "" && len(fraction) <= 2
}

// Count writes a number with its noun: "1 trip", "10 trips".
func Count(number int64, noun string) string {
	if number != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", number, noun)
}
