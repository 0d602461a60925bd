package sessions

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"farescope/decoders"
)

const (
	startLine    = `{"kind":"session","time":"2024-06-01T12:00:00Z","format_version":1,"session":{"program":"farescope 1","command":"workbench"}}`
	datagramLine = `{"kind":"datagram","time":"2024-06-01T12:00:01-03:00","datagram":{"direction":"sent","peer":"127.0.0.1:26482","frame":"5A**??"}}`
	noteLine     = `{"kind":"note","time":"2024-06-01T12:00:02Z","subject":"card:01","note":{"label":"Balance","text":"cartão"}}`
)

func journalOf(lines ...string) string { return strings.Join(lines, "\n") + "\n" }

func parse(t *testing.T, text string) Session {
	t.Helper()
	session, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return session
}

func TestJournalReadsAlikeHoweverItWasSaved(t *testing.T) {
	clean := journalOf(startLine, datagramLine, noteLine)
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(crlf)
	for name, text := range map[string]string{
		"clean": clean, "CRLF": crlf, "mark": "\uFEFF" + crlf, "UTF-16LE": little, "UTF-16BE": big,
		"CR": strings.ReplaceAll(clean, "\n", "\r"), "CRCRLF": strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"no last line end": strings.TrimSpace(clean), "Ctrl-Z": crlf + "\x1a", "blank lines": clean + "\n \n",
	} {
		session := parse(t, text)
		if len(session.Entries) != 3 || len(session.Damage) != 0 {
			t.Fatalf("%s: got %+v", name, session)
		}
		frame, note := decoders.Bytes(session.Entries[1].Datagram.Frame), session.Entries[2]
		if frame.Hex() != "5A**??" || note.Note.Text != "cartão" || note.Line != 3 {
			t.Errorf("%s: got %s and %+v", name, frame.Hex(), note)
		}
	}
}

func TestCodePageIsNotGuessedSilently(t *testing.T) {
	ansi, _ := charmap.Windows1252.NewEncoder().String(journalOf(startLine, noteLine))
	session := parse(t, ansi)
	if session.Entries[1].Note.Text != "cartão" || len(session.Damage) != 1 || session.Damage[0].Code != Recoded {
		t.Errorf("got %+v", session)
	}
}

func TestEveryTearOfTheLastLineKeepsTheRest(t *testing.T) {
	for length := 1; length < len(noteLine); length++ {
		for _, padding := range []string{"", "\x00\x00\x00"} {
			session := parse(t, journalOf(startLine, noteLine)+noteLine[:length]+padding)
			if len(session.Entries) != 2 || session.Entries[1].Note.Text != "cartão" ||
				len(session.Damage) != 1 || session.Damage[0].Code != Torn || session.Damage[0].Line != 3 {
				t.Fatalf("cut after %q: got %+v", noteLine[:length], session.Damage)
			}
		}
	}
}

func TestDamagedEntryIsReportedWithItsLine(t *testing.T) {
	for line, want := range map[string]string{
		"Sent from my phone":              "not a JSON object",
		"[1]":                             "not a JSON object",
		datagramLine[:70]:                 "stops before the end",
		`{"kind" 1}`:                      "not valid JSON",
		`{"time":"2024-06-01T12:00:00Z"}`: `no "kind"`,
		`{"kind":"card","time":"2024-06-01T12:00:00Z"}`:  `no "card"`,
		`{"kind":"note","note":{}}`:                      `no "time"`,
		strings.Replace(datagramLine, "5A", "5G", 1):     "hex digits",
		strings.Replace(datagramLine, "5A", "5", 1):      "hex digits",
		strings.Replace(datagramLine, "-06-", "-13-", 1): "not a date",
		strings.Replace(datagramLine, `"sent"`, "7", 1):  `"datagram.direction" has the wrong type`,
	} {
		session := parse(t, journalOf(startLine, "", line, noteLine))
		if len(session.Entries) != 2 || session.Entries[1].Line != 4 || len(session.Damage) != 1 {
			t.Fatalf("%s: got %+v", line, session)
		}
		if damage := session.Damage[0]; damage.Code != Damaged || damage.Line != 3 || !strings.Contains(damage.Message, want) {
			t.Errorf("%s: got %+v", line, damage)
		}
	}
}

func TestJournalOpensWithoutItsFirstLine(t *testing.T) {
	session := parse(t, journalOf(startLine[9:], noteLine))
	if len(session.Entries) != 1 || len(session.Damage) != 2 || session.Damage[0].Code != Headless {
		t.Errorf("got %+v", session)
	}
}

func TestEntryThatMailWrappedIsJoinedAndSaidToBe(t *testing.T) {
	session := parse(t, journalOf(startLine, datagramLine[:50], datagramLine[50:100], datagramLine[100:], noteLine))
	if len(session.Entries) != 3 || string(session.Entries[1].Raw) != datagramLine ||
		len(session.Damage) != 1 || !strings.HasPrefix(session.Damage[0].Message, "Lines 2 to 4 were joined") {
		t.Errorf("got %+v", session)
	}
}

func TestUnknownKindsAndKeysAreKeptWhole(t *testing.T) {
	later := []string{
		`{"kind":"photo","time":"2024-06-01T12:00:03Z","headline":"Gate 3","file":"a.jpg"}`,
		`{"kind":"tap","time":"2024-06-01T12:00:03Z","card":{"uid":"01"}}`,
		strings.Replace(noteLine, `"subject"`, `"author":"depot","subject"`, 1),
	}
	session := parse(t, journalOf(append([]string{startLine}, later...)...))
	for i, line := range later {
		if entry := session.Entries[i+1]; string(entry.Raw) != line || entry.Card != nil {
			t.Errorf("got %+v", entry)
		}
	}
	if len(session.Damage) != 0 || session.Entries[1].Headline != "Gate 3" {
		t.Errorf("got %+v", session)
	}
}

func TestNewerFormatIsRefusedByName(t *testing.T) {
	const reshaped = `{"kind":"session","format_version":7,"time":1717243200}`
	for _, text := range []string{strings.Replace(startLine, ":1,", ":7,", 1), reshaped, journalOf(startLine, reshaped)} {
		_, err := Parse([]byte(journalOf(text, noteLine)))
		if !errors.Is(err, VersionError{7}) || !strings.Contains(err.Error(), "format version 7") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for _, text := range []string{"", "\x00\x01", "a,b\n1,2\n", `{"time":"2024-06-01T12:00:00Z","frame":"5A"}`, `{"kind":"Pod"}`} {
		if _, err := Parse([]byte(text)); !errors.Is(err, ErrNotJournal) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestNotesComeFromAnyEncodingButNoNewerFormat(t *testing.T) {
	folder := t.TempDir()
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(journalOf(startLine, noteLine))
	newer := strings.NewReplacer(":1,", ":2,", "card:01", "card:02").Replace(journalOf(startLine, noteLine))
	for name, text := range map[string]string{"a.JSONL": wide, "b.jsonl": newer} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if notes, err := ReadNotes(folder); err != nil || len(notes.On("card:01")) != 1 || len(notes.On("card:02")) != 0 {
		t.Errorf("got %+v, %v", notes, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(journalOf(startLine, datagramLine, noteLine))
	f.Add(journalOf(noteLine, datagramLine[:50], datagramLine[50:]) + noteLine[:20])
	f.Fuzz(func(t *testing.T, text string) {
		session, _ := Parse([]byte(text))
		for i, entry := range session.Entries {
			parts := []bool{entry.Session != nil, entry.Card != nil, entry.Datagram != nil, entry.File != nil, entry.Ticket != nil, entry.Note != nil}
			if slices.Contains(parts, true) != entry.Kind.Known() || !json.Valid(entry.Raw) || (i > 0 && entry.Line <= session.Entries[i-1].Line) {
				t.Fatalf("got %+v", entry)
			}
		}
	})
}

// longJournal is a day at a busy gate: events, and a 1K card in every hundred entries.
func longJournal(b *testing.B, entries int) []byte {
	text := bytes.NewBufferString(journalOf(startLine))
	for i := range entries {
		entry := Entry{Time: noon.Add(time.Duration(i) * 333 * time.Millisecond), Verdict: decoders.Pass}
		entry.Headline = fmt.Sprintf("83 event: card %d, entry completed, on 2024-06-01 at 12:00", 100000+i)
		if i%100 == 0 {
			entry.Kind, entry.Card = KindCard, &Card{UID: "2B0C0101", Source: "Reader", Memory: Hex{Data: make([]byte, 1024)}}
		} else {
			entry.Subject = "datagram:" + entry.Time.Format(time.RFC3339Nano)
			entry.Kind, entry.Datagram = KindDatagram, &Datagram{Direction: Received, Peer: "127.0.0.1:26482", Frame: Hex{Data: make([]byte, 24)}}
		}
		if err := json.NewEncoder(text).Encode(entry); err != nil {
			b.Fatal(err)
		}
	}
	return text.Bytes()
}

func BenchmarkOpen100000(b *testing.B) {
	const entries = 100_000
	data := longJournal(b, entries)
	b.Run("farescope", func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		for b.Loop() {
			if session, err := Parse(data); err != nil || len(session.Entries) != entries+1 {
				b.Fatal(err)
			}
		}
	})
	b.Run("plain-json", func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		for b.Loop() {
			var all []Entry
			for lines := bufio.NewScanner(bytes.NewReader(data)); lines.Scan(); {
				var entry Entry
				if err := json.Unmarshal(lines.Bytes(), &entry); err != nil {
					b.Fatal(err)
				}
				all = append(all, entry)
			}
			if len(all) != entries+1 {
				b.Fatal(len(all))
			}
		}
	})
}
