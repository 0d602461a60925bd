package riocard_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"farescope/decoders/riocard"
	"farescope/fixtures"
)

// transcript is all that a scanner says of a file, whole or in parts.
func transcript(source io.Reader, split bool) (said []string) {
	whole := riocard.NewScanner("a.txt", source)
	drain := func(s *riocard.Scanner) {
		for s.Scan() {
			said = append(said, fmt.Sprint(s.Record().Line, s.Record().Offset, s.Record().Name(), string(s.Record().Text)))
		}
	}
	if !split {
		drain(whole)
	}
	for part := new(riocard.Scanner); split && whole.Split(part); {
		drain(part)
	}
	if whole.Err() != nil {
		return append(said, whole.Err().Error())
	}
	note, _ := whole.Note()
	return append(said, note.Found)
}

func TestPartsReadLikeTheWholeFile(t *testing.T) {
	days := strings.Repeat(string(fixtures.RioDamagedDay()), 18)
	header := days[:28]
	random := rand.New(rand.NewPCG(4, 1))
	mixed := header
	for _, text := range strings.Split(days, "\r\n") {
		mixed += text + []string{"\r\n", "\n", "\r", "\r\r\n", "\r\r\r\n", "  \n\n", "\x1a\r\n"}[random.IntN(7)]
	}
	for name, file := range map[string]string{
		"clean": days, "mixed": mixed, "CR": strings.ReplaceAll(days, "\r\n", "\r"), "Ctrl-Z": days[:len(days)-2] + "\x1a",
		"UTF-16": inUTF16(days, unicode.LittleEndian, unicode.UseBOM), "short lines": header + strings.Repeat("1\r\n2\r3\n", 9000),
		"longest line": header + strings.Repeat("0", 1<<20) + "\r\n" + header, "too long": days + strings.Repeat("0", 1<<20+1) + "\r\n",
		"blank": strings.Repeat(" \r\n", 100_000), "empty": "", "refused": "<BPe/>\n",
	} {
		want, got := transcript(strings.NewReader(file), false), transcript(iotest.HalfReader(strings.NewReader(file)), true)
		if !slices.Equal(got, want) {
			t.Errorf("%s: %d lines ending %.200q, want %d ending %.200q", name, len(got), got[len(got)-1], len(want), want[len(want)-1])
		}
	}
}

// The text straddles the end of the first part.
func FuzzSplit(f *testing.F) {
	f.Add([]byte("\r\r\n002011\x1a\r \n\xEF\xBB\xBF100"), uint8(2))
	f.Add(fixtures.RioDay()[:1500], uint8(200))
	start := slices.Concat(fixtures.RioDay()[:28], bytes.Repeat([]byte(strings.Repeat(" ", 4095)+"\r"), 64))
	f.Fuzz(func(t *testing.T, text []byte, before uint8) {
		file := slices.Concat(start[:256<<10-int(before)], text)
		if !slices.Equal(transcript(bytes.NewReader(file), true), transcript(bytes.NewReader(file), false)) {
			t.Fatal("the parts differ from the whole")
		}
	})
}

func TestEveryNumberIsReadAsItsDigitsSay(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 2))
	for _, layout := range riocard.Layouts() {
		text := fmt.Appendf(nil, "%03d%03d", layout.Type, max(1, layout.Version))
		for len(text) < layout.Length {
			text = append(text, byte('0'+random.IntN(10)))
		}
		record := riocard.Parse(text)
		for i := range record.Fields {
			if field := &record.Fields[i]; field.Kind < riocard.KindText && field.Width <= 18 {
				want, _ := strconv.ParseInt(string(record.Raw(field)), 10, 64)
				var picked [1]int64
				new(riocard.ColumnsOf(field.Key)).Read(record, picked[:])
				if got, ok := record.Number(field); !ok || got != want || picked[0] != want {
					t.Errorf("type %d %s is %d, want %d", layout.Type, field.Key, got, want)
				}
			}
		}
	}
}

func TestEveryByteThatIsNoDigitIsNoticedAnywhere(t *testing.T) {
	use := bytes.Split(fixtures.RioDay(), []byte("\r\n"))[7]
	for at := range len(use) - 4 {
		for _, b := range []byte{0, '/', ':', '?', '@', 'p', 0xB0, 0xCA, 0xCF, 0xFF} {
			spoilt := slices.Clone(use)
			if spoilt[at] = b; len(riocard.Parse(spoilt).AppendFaults(nil)) == 0 {
				t.Fatalf("%02X at %d passes", b, at)
			}
		}
	}
}
