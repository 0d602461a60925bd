package decoders

import (
	"encoding/json"
	"testing"
)

func TestSpanTouchesEveryByteWithOneOfItsBits(t *testing.T) {
	for _, test := range []struct {
		span       Span
		start, end int
	}{{Span{8, 10}, 1, 3}, {Span{7, 1}, 0, 1}, {Span{7, 2}, 0, 2}, {Span{12, 0}, 1, 1}} {
		if start, end := test.span.ByteRange(); start != test.start || end != test.end {
			t.Errorf("%v touches %d-%d, want %d-%d", test.span, start, end, test.start, test.end)
		}
	}
}

func TestValuesKeepTheirTypeInJSON(t *testing.T) {
	got, err := json.Marshal([]Value{{}, Int(0), String("007"), Bool(false)})
	if want := `[null,0,"007",false]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestMaskHidesSecretsAndLeavesTheOriginal(t *testing.T) {
	input := UnknownBytes(5)
	input.Put(0, []byte{0xAB, 0x12, 0x34})
	pin := &Node{Key: "pin", Span: ByteSpan(1, 2), Value: String("1234"), Text: "1234"}
	finding := pin.Flag(Finding{Code: "test.pin", Found: "1234"})
	holder := Group("holder", "Holder", pin)
	holder.Secret = true
	unread := &Node{Key: "key", Span: ByteSpan(3, 2), Text: "unread", Secret: true}
	report := Report{Fields: []*Node{holder, unread}, Findings: []Finding{finding}, Bytes: input}

	masked := report.Masked()

	if got := masked.Bytes.Hex(); got != "AB****????" {
		t.Errorf("bytes are %s", got)
	}
	if got := Find(masked.Fields, "holder", "pin"); got.Value.Known() || !got.Masked || got.Findings[0].Found != "" {
		t.Errorf("the PIN survives: %+v", got)
	}
	if masked.Findings[0].Found != "" || masked.Bytes.Data[1] != 0 {
		t.Error("the PIN survives in the findings or the data")
	}
	if got := Find(masked.Fields, "key"); got.Masked || got.Text != "unread" {
		t.Errorf("an unread key must stay unread, got %+v", got)
	}
	if pin.Text != "1234" || report.Findings[0].Found != "1234" || input.SpacedHex() != "AB 12 34 ?? ??" {
		t.Error("masking changed the original")
	}
}

func TestPersonalDataCanBeKeptWithoutKeepingPINs(t *testing.T) {
	holder := Group("holder", "Holder", &Node{Key: "name", Span: ByteSpan(0, 1)}, &Node{Key: "pin", Span: ByteSpan(1, 1), Secret: true})
	holder.Secret, holder.Personal = true, true
	report := Report{Fields: []*Node{holder}, Bytes: Bytes{Data: []byte{0x41, 0x12}}}
	if kept, masked := report.MaskedButPersonal().Bytes.Hex(), report.Masked().Bytes.Hex(); kept != "41**" || masked != "****" {
		t.Errorf("kept %s, masked %s", kept, masked)
	}
}
