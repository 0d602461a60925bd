// Package sessions keeps the journal of a diagnostic session: one append-only
// JSON Lines file of what was read, sent, received and noted. It stores bytes
// rather than readings, so that a later decoder can do better, and knows no
// format itself: callers remove the secrets before they record.
package sessions

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"farescope/decoders"
)

// FormatVersion is the version of the journals that this release writes. New
// kinds and keys may appear within a version.
const FormatVersion = 1

// Kind says what an entry records, and so which of its parts is set.
type Kind string

// The kinds of entry.
const (
	KindSession  Kind = "session" // the first line of a journal
	KindCard     Kind = "card"
	KindDatagram Kind = "datagram"
	KindFile     Kind = "file"
	KindTicket   Kind = "ticket"
	KindNote     Kind = "note"
)

// Entry is one line of a journal.
type Entry struct {
	Kind Kind      `json:"kind"`
	Time time.Time `json:"time"`
	// Subject names the thing concerned, for notes and for finding it again.
	Subject string `json:"subject,omitempty"`

	// What the user was told at the time.
	Verdict  decoders.Verdict `json:"verdict,omitempty"`
	Headline string           `json:"headline,omitempty"`
	Findings []Finding        `json:"findings,omitempty"`

	FormatVersion int       `json:"format_version,omitempty"`
	Session       *Start    `json:"session,omitempty"`
	Card          *Card     `json:"card,omitempty"`
	Datagram      *Datagram `json:"datagram,omitempty"`
	File          *File     `json:"file,omitempty"`
	Ticket        *Ticket   `json:"ticket,omitempty"`
	Note          *Note     `json:"note,omitempty"`

	// Parse sets these two, and Record ignores them.
	Line int    `json:"-"` // in the journal, from 1
	Raw  []byte `json:"-"` // the line itself, with the keys that this release does not know
}

// Known reports whether this release knows the kind.
func (k Kind) Known() bool {
	return slices.Contains([]Kind{KindSession, KindCard, KindDatagram, KindFile, KindTicket, KindNote}, k)
}

// Finding is a finding as it was shown.
type Finding struct {
	Code     string            `json:"code"`
	Severity decoders.Severity `json:"severity"`
	Message  string            `json:"message"`
	Line     int               `json:"line,omitempty"` // in the file that was opened
}

// Judged returns the entry with a report's verdict, headline and findings.
func (e Entry) Judged(report decoders.Report) Entry {
	e.Verdict, e.Headline, e.Findings = report.Verdict, report.Headline, nil
	for _, finding := range report.Findings {
		e.Findings = append(e.Findings, Finding{finding.Code, finding.Severity, finding.Message, finding.Line})
	}
	return e
}

// Start says what wrote a journal.
type Start struct {
	Program string `json:"program"` // "farescope" and its version
	Command string `json:"command"` // such as "card read", without its arguments
	// PersonalData says that the entries may hold holders' personal data.
	PersonalData bool `json:"personal_data,omitempty"`
}

// Card is a card's memory, and what it was judged against.
type Card struct {
	UID    string `json:"uid"`
	Number string `json:"number,omitempty"` // as printed on the card
	Source string `json:"source"`           // a reader's name or a dump's path
	Memory Hex    `json:"memory"`

	Layout      string `json:"layout,omitempty"` // set only if the user forced one
	At          string `json:"at,omitempty"`     // the date it was judged at
	Fare        *int64 `json:"fare,omitempty"`
	Blacklisted *bool  `json:"blacklisted,omitempty"` // absent without a blacklist
	BaseYear    int    `json:"base_year,omitempty"`
}

// Direction is the way that a datagram went.
type Direction string

// The directions.
const (
	Sent     Direction = "sent"
	Received Direction = "received"
)

// Datagram is one UDP datagram to or from a controller.
type Datagram struct {
	Direction  Direction `json:"direction"`
	Peer       string    `json:"peer"`                 // the other end's address and port
	Controller string    `json:"controller,omitempty"` // its name in the settings
	Frame      Hex       `json:"frame"`
	// RoundTrip is set on an answer, in nanoseconds.
	RoundTrip time.Duration `json:"round_trip_ns,omitempty"`
}

// File is a file that was opened. Its content is not kept.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"` // lower-case hex, as sha256sum prints it
	Size   int64  `json:"size"`
	Format string `json:"format"` // the area that opened it: "card", "rio", "iac" or "bpe"
}

// Ticket is a BP-e ticket, event, QR text or access key that was checked.
type Ticket struct {
	Source  string `json:"source"`
	Key     string `json:"key,omitempty"`
	Content string `json:"content"`
	// Masked says that personal data in the content was replaced, so that its
	// signature and CPF can no longer be checked.
	Masked bool `json:"masked,omitempty"`
}

// Note is the user's remark on some bits of the entry's subject. A later note on
// the same bits replaces it, and one without text withdraws it.
type Note struct {
	Origin    int64  `json:"origin"` // where the item, such as a record, starts in its file
	BitOffset int64  `json:"bit_offset"`
	BitLength int64  `json:"bit_length"`
	Field     string `json:"field,omitempty"` // the field's key, if the note is on one
	Label     string `json:"label"`           // the place, in words
	Text      string `json:"text"`
}

// Span is the note's bits within its item.
func (n Note) Span() decoders.Span { return decoders.Span{Start: n.BitOffset, Len: n.BitLength} }

// CardSubject is the subject of a card, by its UID in hex.
func CardSubject(uid string) string { return "card:" + uid }

// FileSubject is the subject of a file's content, whatever its name. The size
// comes first so that a reader can tell, without hashing, that a file has no notes.
func FileSubject(size int64, sha256 string) string { return fileSubjectPrefix(size) + sha256 }

func fileSubjectPrefix(size int64) string { return fmt.Sprintf("file:%d:", size) }

// FileEntry records a file whose content is at hand.
func FileEntry(path, format string, content []byte) Entry {
	sum := sha256.Sum256(content)
	return File{Path: path, SHA256: hex.EncodeToString(sum[:]), Size: int64(len(content)), Format: format}.Entry()
}

// Entry records the file under its subject.
func (f File) Entry() Entry {
	return Entry{Kind: KindFile, Subject: FileSubject(f.Size, f.SHA256), File: &f}
}

// Hex is bytes written in upper-case hex, with ?? for an unknown byte and ** for
// one that was withheld.
type Hex decoders.Bytes

// MarshalText implements encoding.TextMarshaler.
func (h Hex) MarshalText() ([]byte, error) { return []byte(decoders.Bytes(h).Hex()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (h *Hex) UnmarshalText(text []byte) error {
	if len(text)%2 != 0 {
		return hex.ErrLength
	}
	*h = Hex{Data: make([]byte, len(text)/2)}
	if _, err := hex.Decode(h.Data, text); err == nil {
		return nil
	}
	h.State = make([]decoders.ByteState, len(h.Data))
	for i := range h.Data {
		switch pair := text[2*i : 2*i+2]; string(pair) {
		case "??":
			h.State[i] = decoders.ByteUnknown
		case "**":
			h.State[i] = decoders.ByteMasked
		default:
			if _, err := hex.Decode(h.Data[i:], pair); err != nil {
				return err
			}
		}
	}
	return nil
}
