package sessions

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
)

var noon = time.Date(2024, 6, 1, 12, 0, 0, 0, time.UTC)

func open(t *testing.T, folder string) *Journal {
	journal := New(folder, Start{Program: "farescope test", Command: "iac send"})
	t.Cleanup(func() { _ = journal.Close() })
	return journal
}

func record(t *testing.T, journal *Journal, entry Entry) {
	t.Helper()
	if err := journal.Record(entry); err != nil {
		t.Fatal(err)
	}
}

func TestEntryIsInTheFileWhenRecordReturns(t *testing.T) {
	journal := open(t, filepath.Join(t.TempDir(), "new"))
	frame := Hex{Data: []byte{0x5A, 1, 2}, State: []decoders.ByteState{decoders.ByteKnown, decoders.ByteMasked, decoders.ByteUnknown}}
	record(t, journal, Entry{Kind: KindDatagram, Time: noon, Datagram: &Datagram{Direction: Received, Peer: "127.0.0.1:26482", Frame: frame}})

	content, _ := os.ReadFile(journal.Path())
	want := `{"kind":"session","time":"2024-06-01T12:00:00Z","format_version":1,"session":{"program":"farescope test","command":"iac send"}}
{"kind":"datagram","time":"2024-06-01T12:00:00Z","datagram":{"direction":"received","peer":"127.0.0.1:26482","frame":"5A**??"}}
`
	if string(content) != want {
		t.Errorf("the journal holds:\n%s", content)
	}
	if info, _ := os.Stat(journal.Path()); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
	if err := journal.Sync(); err != nil {
		t.Error(err)
	}
}

func TestOnlyRunsThatRecordLeaveAFileAndEachItsOwn(t *testing.T) {
	folder := t.TempDir()
	open(t, folder)
	record(t, open(t, folder), Entry{Kind: KindFile, Time: noon})
	record(t, open(t, folder), Entry{Kind: KindFile, Time: noon})
	if paths, err := Files(folder); err != nil || len(paths) != 2 {
		t.Errorf("got %v, %v", paths, err)
	}
}

func TestSyncRefusesOnceAnEntryIsLost(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "blocked")
	if err := os.WriteFile(folder, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	journal := open(t, folder)
	if err := journal.Record(Entry{Kind: KindFile}); err == nil || !strings.Contains(err.Error(), "sessions.dir") {
		t.Fatalf("got %v", err)
	}
	if err := os.Remove(folder); err != nil {
		t.Fatal(err)
	}
	record(t, journal, Entry{Kind: KindFile})
	if journal.Sync() == nil {
		t.Error("a journal with a gap claims to be safe")
	}
	if err := (*Journal)(nil).Sync(); !errors.Is(err, ErrOff) {
		t.Errorf("with recording off, got %v", err)
	}
}

func TestLatestNoteStandsAcrossSessions(t *testing.T) {
	folder, file := t.TempDir(), FileEntry("a.txt", "rio", []byte("abc"))
	if want := "file:3:ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"; file.Subject != want {
		t.Fatalf("the subject is %s", file.Subject)
	}
	note := func(journal *Journal, minute int, origin int64, text string) {
		at := noon.Add(time.Duration(minute) * time.Minute)
		record(t, journal, Entry{Kind: KindNote, Time: at, Subject: file.Subject, Note: &Note{Origin: origin, BitLength: 8, Text: text}})
	}
	first, second := open(t, folder), open(t, folder)
	note(first, 0, 0, "old")
	note(second, 1, 0, "newer")
	note(first, 2, 0, "newest")
	note(first, 3, 1, "withdrawn")
	note(second, 4, 1, "")

	notes, err := ReadNotes(folder)
	if got := notes.On(file.Subject); err != nil || len(got) != 1 || got[0].Text != "newest" {
		t.Errorf("got %+v, %v", got, err)
	}
	if !notes.OnFileOfSize(3) || notes.OnFileOfSize(30) {
		t.Error("the size does not tell which files have notes")
	}
}

func TestLateEntryStartsNoFile(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "sessions")
	journal := open(t, folder)
	if err := errors.Join(journal.Close(), journal.Close()); err != nil {
		t.Fatal(err)
	}
	if journal.Record(Entry{Kind: KindFile}) == nil || journal.Sync() == nil {
		t.Error("a closed journal claims to record")
	}
	if _, err := os.Stat(folder); err == nil {
		t.Error("the folder was made")
	}
}

func TestSyncRefusesADeletedJournal(t *testing.T) {
	journal := open(t, t.TempDir())
	record(t, journal, Entry{Kind: KindFile})
	if os.Remove(journal.Path()) != nil {
		t.Skip("this system does not delete an open file")
	}
	if err := journal.Sync(); err == nil || !strings.Contains(err.Error(), "moved or deleted") {
		t.Errorf("got %v", err)
	}
}
