package render

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"

	"farescope/decoders"
)

const hostile = "a\x1b[2J\x07\x7f\u009b\u202e\xff\n"

func TestControlCharactersBecomeText(t *testing.T) {
	want := `a\x1B[2J\x07\x7F\u009B\u202E\xFF\x0A`
	if got := Text(Plain, hostile).String(); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestJSONEscapesWhatATerminalWouldObey(t *testing.T) {
	var out bytes.Buffer
	if err := JSONLine(&out, hostile+"测"); err != nil {
		t.Fatal(err)
	}
	if got, want := out.String(), `"a\u001b[2J\u0007\u007f\u009b\u202e\ufffd\n测"`+"\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFitAndWrapKeepTheWidthAndTheWords(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	words := []string{"a", "São", "测试卡", "e\u0301", "0123456789012345", "✓"}
	ascii := NewTheme(Unstyled, false, true)
	for range 2000 {
		var line Line
		for range random.IntN(9) {
			line = line.Add(Role(random.IntN(3)), words[random.IntN(len(words))]+Spaces(random.IntN(3)))
		}
		width := 4 + random.IntN(30)
		if fitted := line.Fit(width); fitted.Width() != width || len(ascii.Paint(fitted)) != width {
			t.Fatalf("%q fitted to %d is %q", line, width, fitted)
		}
		var joined Line
		for _, row := range line.Wrap(width, 2) {
			if row.Width() > width {
				t.Fatalf("%q wrapped to %d has the row %q", line, width, row)
			}
			joined = joined.Join(row)
		}
		if strings.ReplaceAll(joined.String(), " ", "") != strings.ReplaceAll(line.String(), " ", "") {
			t.Fatalf("%q wrapped to %d became %q", line, width, joined)
		}
	}
}

func TestHexRowBracketsTheLitBytes(t *testing.T) {
	input := decoders.UnknownBytes(4)
	input.Put(0, []byte("AB\x1b"))
	for lit, want := range map[decoders.Span]string{
		{}:                      " 41 42 1B ??  AB.?",
		{Start: 9, Len: 8}:      " 41[42 1B]??  AB.?",
		decoders.ByteSpan(3, 9): " 41 42 1B[??] AB.?",
	} {
		if got := (HexRow{Input: input, End: 4, Columns: 4, Lit: lit}).Line().String(); got != want {
			t.Errorf("lit %v: got %q, want %q", lit, got, want)
		}
	}
}

func TestReportJSON(t *testing.T) {
	report := decoders.Report{
		Verdict:  decoders.Fail,
		Summary:  []*decoders.Node{{Key: "uid", Value: decoders.String("01")}, {Key: "balance"}},
		Findings: []decoders.Finding{{Code: "x.y", Severity: decoders.Error, Message: "m", Block: new(0)}},
		Fields:   []*decoders.Node{{Key: "k", Label: "K", Span: decoders.Span{Start: 4, Len: 8}, Value: decoders.Int(16)}},
		Bytes:    decoders.Bytes{Data: []byte{0x0A, 0xB1}},
	}
	got, err := json.Marshal(NewReportJSON(report))
	want := `{"format_version":1,"verdict":"fail","headline":"","summary":{"uid":"01","balance":null},` +
		`"findings":[{"code":"x.y","severity":"error","message":"m","block":0}],` +
		`"fields":[{"key":"k","label":"K","offset":0,"length":2,"bit_offset":4,"bit_length":8,"raw":"0AB1","value":16}]}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestThemeDepths(t *testing.T) {
	line := Text(Bad, "✗")
	for theme, want := range map[Theme]string{
		{}:                                 "✗",
		NewTheme(Monochrome, false, false): "\x1b[1m✗\x1b[0m",
		NewTheme(Coloured, false, true):    "\x1b[1;91mx\x1b[0m",
		NewTheme(Coloured, true, false):    "\x1b[1;31m✗\x1b[0m",
	} {
		if got := theme.Paint(line); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
