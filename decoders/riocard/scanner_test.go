package riocard_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/fixtures"
)

func scanAll(t *testing.T, file []byte) []*riocard.Record {
	t.Helper()
	return drain(t, riocard.NewScanner("day.txt", bytes.NewReader(file)))
}

func drain(t *testing.T, scanner *riocard.Scanner) []*riocard.Record {
	t.Helper()
	var records []*riocard.Record
	for scanner.Scan() {
		records = append(records, scanner.Record().Clone())
	}
	if err := scanner.Err(); err != nil {
		t.Fatal(err)
	}
	return records
}

func inUTF16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

func TestFilesAsTheyArriveReadLikeTheCleanOne(t *testing.T) {
	day := string(fixtures.RioDay())
	clean := strings.Repeat(day, 3) // longer than the scanner's buffer
	want := strings.Fields(clean)
	lineEnds := func(end string) string { return strings.ReplaceAll(clean, "\r\n", end) }
	for name, c := range map[string]struct{ file, note string }{
		"clean":           {clean, ""},
		"LF":              {lineEnds("\n"), "LF line ends"},
		"CR":              {lineEnds("\r"), "CR line ends"},
		"CR CR LF":        {lineEnds("\r\r\n"), "CR line ends"},
		"no last end":     {strings.TrimSpace(clean), "no last line end"},
		"blank lines":     {"\r\n" + lineEnds("\r\n \t\r\n\r\n"), "blank lines"},
		"trailing spaces": {lineEnds("      \r\n"), "trailing spaces"},
		"BOM":             {"\uFEFF" + clean, "a byte-order mark"},
		"Ctrl-Z":          {clean + "\x1a", "a Ctrl-Z"},
		"Ctrl-Z at once":  {strings.TrimSpace(clean) + "\x1a", "no last line end, a Ctrl-Z"},
		"joined":          {strings.Repeat("\uFEFF"+day+"\x1a", 3), "a byte-order mark, a Ctrl-Z"},
		"UTF-16":          {inUTF16(clean, unicode.LittleEndian, unicode.UseBOM), "UTF-16 text"},
		"UTF-16 joined":   {strings.Repeat(inUTF16(day, unicode.LittleEndian, unicode.UseBOM), 3), "UTF-16 text, a byte-order mark"},
		"UTF-16BE, bare":  {inUTF16(clean, unicode.BigEndian, unicode.IgnoreBOM), "UTF-16 text"},
	} {
		t.Run(name, func(t *testing.T) {
			scanner := riocard.NewScanner("day.txt", iotest.OneByteReader(strings.NewReader(c.file)))
			records := drain(t, scanner)
			if note, _ := scanner.Note(); len(records) != len(want) || note.Found != c.note || !riocard.Recognises([]byte(c.file[:999])) {
				t.Fatalf("%d records of %d; the note is %q", len(records), len(want), note.Found)
			}
			for i, record := range records {
				inFile := strings.ReplaceAll(c.file[record.Offset:record.FileOffset(len(record.Text))], "\x00", "")
				if string(record.Text) != want[i] || inFile != want[i] {
					t.Fatalf("record %d is %q, and at its offset stands %q", i, record.Text, inFile)
				}
			}
			from := records[len(records)/2]
			rest := drain(t, riocard.ResumeScanner("day.txt", strings.NewReader(c.file[from.Offset:]), from.Position))
			if got, want := rest[len(rest)-1], records[len(records)-1]; got.Position != want.Position || !bytes.Equal(got.Text, want.Text) {
				t.Errorf("resuming ends with %+v, want %+v", got.Position, want.Position)
			}
		})
	}
}

func TestLinesAndOffsetsAreTheFilesOwn(t *testing.T) {
	header := line(pairs("100001"))
	file := inUTF16(header+"\r\n\r\n"+header[:10]+"ç"+header[11:], unicode.LittleEndian, unicode.UseBOM)
	findings := scanAll(t, []byte(file))[1].Findings()
	if len(findings) != 1 || findings[0].Line != 3 || *findings[0].Offset != 2+2*(26+4+10) {
		t.Errorf("got %+v", findings)
	}
}

func TestOtherFilesAreNamed(t *testing.T) {
	header := line(pairs("100001")) + "\r\n"
	for _, c := range []struct{ name, file, want string }{
		{"a.txt", "", "a.txt is empty"},
		{"a.txt", "\uFEFF \r\n\x1a", "a.txt is empty"},
		{"TG0001.bin1", "\x01\x00\x9c\x03", "is a validator's BIN file"},
		{"a.mfd", "\x1a\x2b\x3c\x4d\x00\x08", "is a binary file"},
		{"a.zip", "PK\x03\x04\x14\x00", "is a zip archive"},
		{"a.gz", "\x1f\x8b\x08\x00", "is a gzip archive"},
		{"a.xml", "\uFEFF<?xml version=\"1.0\"?>", "is XML"},
		{"a.keys", "FFFFFFFFFFFF\n000000000000\n", "starts with no Rio Card record"},
		{"a.txt", header + strings.Repeat("0", 1<<20+1), "line 2 of a.txt is longer than 1 MiB"},
	} {
		scanner := riocard.NewScanner(c.name, strings.NewReader(c.file))
		for scanner.Scan() {
		}
		if err := scanner.Err(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestADamagedStartIsStillAGarageFile(t *testing.T) {
	for file, want := range map[string]int{"00201104752": 1, "exported by the depot\n" + line(pairs("004001")): 2} {
		if got := len(scanAll(t, []byte(file))); got != want {
			t.Errorf("%q has %d records, want %d", file, got, want)
		}
	}
}

func TestAFailedReadIsNotTheEndOfTheFile(t *testing.T) {
	failure := errors.New("disk failure")
	scanner := riocard.NewScanner("a.txt", io.MultiReader(bytes.NewReader(bytes.Repeat(fixtures.RioDay(), 3)), iotest.ErrReader(failure)))
	for scanner.Scan() {
	}
	if !errors.Is(scanner.Err(), failure) {
		t.Errorf("got %v", scanner.Err())
	}
}

// Whatever the input, fields tile each record, meanings are safe to print, and
// a record whose bytes are not all understood has a fault.
func FuzzScanner(f *testing.F) {
	header := line(pairs("100001")) + "\r\n"
	for text := range bytes.Lines(fixtures.RioDamagedDay()) {
		f.Add(append([]byte(header), text...))
	}
	f.Add([]byte(inUTF16(header+"ç", unicode.LittleEndian, unicode.UseBOM) + "0"))
	f.Fuzz(func(t *testing.T, file []byte) {
		for scanner := riocard.NewScanner("fuzz", bytes.NewReader(file)); scanner.Scan(); {
			record := scanner.Record()
			var tiled, meanings string
			for node := range decoders.Walk(record.Nodes()) {
				tiled, meanings = tiled+node.Raw, meanings+node.Text
			}
			isControl := func(r rune) bool { return r < ' ' || r == 0x7F }
			if tiled != string(record.Text) || strings.ContainsFunc(meanings, isControl) || record.FileOffset(len(tiled)-1) > int64(len(file)) {
				t.Fatalf("%q at %d is read as %q, meaning %q", record.Text, record.Offset, tiled, meanings)
			}
			if (strings.ContainsFunc(tiled, isControl) || strings.Contains(meanings, "unreadable")) && decoders.VerdictOf(record.Findings()) != decoders.Fail {
				t.Fatalf("%q passes", record.Text)
			}
		}
	})
}
