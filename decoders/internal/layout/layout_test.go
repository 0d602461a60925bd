package layout

import (
	"bytes"
	"strings"
	"testing"

	"farescope/decoders"
)

// figure is the start of the block drawn in 7.4 of the Catalan load procedure.
var (
	figure      = []byte{0x07, 0xF1, 0xF8, 0x80}
	figureTable = Layout{Key: "date", Label: "Date", NumberedBits: true, Fields: []Field{
		{Key: "year", Size: Bits(6), Codec: Number{}},
		{Key: "month", Size: Bits(4), Codec: Number{Min: 1, Max: 12}},
		{Key: "day", Size: Bits(5), Codec: Number{}},
		{Key: "hour", Size: Bits(5), Codec: Number{}},
		{Key: "minute", Size: Bits(6), Codec: Number{}},
		{Key: "second", Size: Bits(6), Codec: Number{}},
	}}
	figureValues = map[string]string{"year": "7", "month": "4", "day": "28", "hour": "17", "minute": "15", "second": "32"}
)

func TestBitFieldsAreReadAndWrittenLowBitFirst(t *testing.T) {
	nodes := figureTable.Decode(decoders.Bytes{Data: figure}, 0).Children
	written := []byte{0xFF, 0xFF, 0xFF, 0xFF}
	for key, want := range figureValues {
		if got := decoders.Find(nodes, key).Text; got != want {
			t.Errorf("%s is %s, want %s", key, got, want)
		}
		if err := figureTable.Set(written, key, want); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(written, figure) {
		t.Errorf("wrote % X, want % X", written, figure)
	}
	if got := decoders.Find(nodes, "month").Place; got != "bits 7-10" {
		t.Errorf("month is at %q", got)
	}
}

func TestUnreadAndMissingFieldsHaveNoValue(t *testing.T) {
	input := decoders.UnknownBytes(3)
	input.Put(0, figure[:1])
	nodes := figureTable.Decode(input, 0).Children
	for key, want := range map[string]string{"year": "7", "month": "unread", "second": "missing"} {
		if node := decoders.Find(nodes, key); node.Text != want || node.Value.Known() != (key == "year") {
			t.Errorf("%s is %+v, want %q", key, node, want)
		}
	}
}

func TestBadBCDIsShownRawAndFlagged(t *testing.T) {
	table := Layout{InvalidCode: "test.field", Fields: []Field{
		{Key: "year", Label: "Year", Size: Bytes(2), Codec: Number{Encoding: BCD}},
	}}
	year := table.Decode(decoders.Bytes{Data: []byte{0x20, 0x4A}}, 0).Children[0]
	if year.Value.Known() || year.Text != "204A (not BCD)" || len(year.Findings) != 1 {
		t.Errorf("got %+v", year)
	}
}

func TestEncodings(t *testing.T) {
	for encoding, want := range map[Encoding][]byte{LittleEndian: {0xF7, 0x09}, BigEndian: {0x09, 0xF7}, BCD: {0x25, 0x51}} {
		got, err := Number{Encoding: encoding}.Encode("2551", Bytes(2))
		if back, _ := encoding.Read(want); err != nil || !bytes.Equal(got, want) || back != 2551 {
			t.Errorf("encoding %d: wrote % X (%v), read %d", encoding, got, err, back)
		}
	}
}

func TestValueOutOfRangeIsRefusedWithItsRange(t *testing.T) {
	err := figureTable.Set(make([]byte, 4), "month", "13")
	if err == nil || !strings.Contains(err.Error(), "from 1 to 12") {
		t.Errorf("got %v", err)
	}
}

func TestEmptyFieldMayLieBeyondTheInput(t *testing.T) {
	if raw := Extract([]byte{1}, decoders.ByteSpan(5, 0)); len(raw) != 0 {
		t.Errorf("got % X", raw)
	}
}
