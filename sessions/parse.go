package sessions

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"time"
)

// MaxEntries bounds the lines of a journal that Parse accepts.
const MaxEntries = 2_000_000

// headSize is how much of a file decides whether it is a journal.
const headSize = 64 << 10

// ErrNotJournal is the answer of Parse to any other file. Like its other errors,
// it reads as a sentence after the file's name.
var ErrNotJournal = errors.New("is not a session journal; give a .jsonl file from farescope session list")

// VersionError refuses a journal of a later format.
type VersionError struct{ Version int }

func (e VersionError) Error() string {
	return fmt.Sprintf("is a journal of format version %d, and this farescope reads only version %d; open it with a newer farescope",
		e.Version, FormatVersion)
}

// Session is a journal read back. Each entry of a known kind has that kind's
// part and no other; one of an unknown kind has none.
type Session struct {
	Entries []Entry
	Damage  []Damage
}

// Damage is a line that could not be read as it stood.
type Damage struct {
	Line    int
	Code    DamageCode
	Message string // a whole sentence; it never quotes the line
}

// DamageCode names a kind of damage, as a finding code.
type DamageCode string

// The kinds of damage.
const (
	Torn     DamageCode = "session.torn"     // the last line stops short, and is lost
	Damaged  DamageCode = "session.damaged"  // the line is lost
	Rejoined DamageCode = "session.rejoined" // the entry was wrapped over several lines
	Recoded  DamageCode = "session.recoded"  // the line's encoding is assumed
	Headless DamageCode = "session.no_start" // the format version is assumed
)

// Recognises reports whether the start of a file is that of a journal, of any
// format version. One sound entry is enough, since the first may be damaged.
func Recognises(head []byte) bool {
	for _, line := range lines(head[:min(len(head), headSize)]) {
		if line[0] != '{' {
			continue
		}
		if entry, err := parseEntry(line); (err == nil && entry.Kind.Known()) || versionOf(line) > 0 {
			return true
		}
	}
	return false
}

// versionOf reads only the two keys that every format version will keep. It is
// zero for any line but a session's first.
func versionOf(line []byte) int {
	var start struct {
		Kind    Kind `json:"kind"`
		Version int  `json:"format_version"`
	}
	if json.Unmarshal(line, &start) != nil || start.Kind != KindSession {
		return 0
	}
	return start.Version
}

// Parse reads a journal. Damage is listed and never stops it. The entries share
// data's memory.
func Parse(data []byte) (Session, error) {
	if !Recognises(data) {
		return Session{}, ErrNotJournal
	}
	entries := make([]Entry, 0, min(bytes.Count(data, []byte(`{"kind"`)), MaxEntries))
	for number, line := range lines(data) {
		if len(entries) == MaxEntries {
			return Session{}, fmt.Errorf("has more than %d lines, the limit for a journal; split it between two lines and open each part", MaxEntries)
		}
		entries = append(entries, Entry{Line: number, Raw: line})
	}
	return gather(entries, parseAll(entries))
}

// parseAll fills in each entry from its line, on every processor.
func parseAll(entries []Entry) []error {
	failures := make([]error, len(entries))
	share := len(entries)/runtime.GOMAXPROCS(0) + 1024
	var workers sync.WaitGroup
	for first := 0; first < len(entries); first += share {
		workers.Go(func() {
			for i := first; i < min(first+share, len(entries)); i++ {
				failures[i] = entries[i].parseRaw()
			}
		})
	}
	workers.Wait()
	return failures
}

// errRecoded is the answer of parseRaw to an entry that is sound but not UTF-8.
var errRecoded = errors.New("recoded")

func isSound(failure error) bool { return failure == nil || errors.Is(failure, errRecoded) }

func (e *Entry) parseRaw() error {
	line, guessed := inUTF8(e.Raw)
	parsed, err := parseEntry(line)
	if err != nil {
		return err
	}
	parsed.Line, parsed.Raw = e.Line, line
	if *e = parsed; guessed {
		return errRecoded
	}
	return nil
}

// gather keeps the sound entries, in place, and words the damage.
func gather(entries []Entry, failures []error) (Session, error) {
	session := Session{Entries: entries[:0]}
	report := func(line int, code DamageCode, format string, args ...any) {
		session.Damage = append(session.Damage, Damage{line, code, fmt.Sprintf(format, args...)})
	}
	for i := 0; i < len(entries); i++ {
		entry, failure := entries[i], failures[i]
		if (failure != nil || entry.Kind == KindSession) && versionOf(entry.Raw) > FormatVersion {
			return Session{}, VersionError{versionOf(entry.Raw)}
		}
		if errors.Is(failure, errCutShort) {
			if joined, more := rejoin(entries[i:], failures[i:]); more > 0 {
				entry, failure, i = joined, nil, i+more
				report(entry.Line, Rejoined, "Lines %d to %d were joined into one entry, from which a space may be missing", entry.Line, entries[i].Line)
			}
		}
		switch {
		case isSound(failure):
			if failure != nil {
				report(entry.Line, Recoded, "Line %d is not UTF-8 and was read as Windows-1252, so its accents and other scripts may be wrong", entry.Line)
			}
			session.Entries = append(session.Entries, entry)
		case i == len(entries)-1 && (errors.Is(failure, errCutShort) || bytes.HasSuffix(entry.Raw, []byte{0})):
			report(entry.Line, Torn, "Line %d, the last, is torn: its entry was not written or copied to the end", entry.Line)
		default:
			report(entry.Line, Damaged, "Line %d is damaged and was left out: %v", entry.Line, failure)
		}
	}
	if len(session.Entries) > 0 && session.Entries[0].Kind != KindSession {
		const message = "The line that gives the format version is missing, so version 1 is assumed"
		session.Damage = slices.Insert(session.Damage, 0, Damage{1, Headless, message})
	}
	return session, nil
}

// rejoin mends an entry that a mail program wrapped, and says how many further
// lines it took. It is zero if they make no entry.
func rejoin(entries []Entry, failures []error) (joined Entry, more int) {
	joined = Entry{Line: entries[0].Line, Raw: slices.Clone(entries[0].Raw)}
	for i := 1; i < len(entries) && !isSound(failures[i]) && !bytes.HasPrefix(entries[i].Raw, []byte(`{"kind"`)); i++ {
		joined.Raw = append(joined.Raw, entries[i].Raw...)
		more = i
	}
	if more == 0 || !isSound(joined.parseRaw()) {
		return Entry{}, 0
	}
	return joined, more
}

var errCutShort = errors.New("it stops before the end of its entry")

// common is the keys that an entry of any kind may have.
func (e Entry) common() Entry {
	return Entry{Kind: e.Kind, Time: e.Time, Subject: e.Subject, Verdict: e.Verdict, Headline: e.Headline, Findings: e.Findings}
}

func parseEntry(line []byte) (Entry, error) {
	if entry, plain := parsePlainDatagram(line); plain {
		return entry, nil
	}
	var read Entry
	err := json.Unmarshal(line, &read)
	if err != nil {
		// An unknown kind may use a known key in a way of its own.
		var other struct {
			Kind     Kind
			Time     time.Time
			Headline string
		}
		if json.Unmarshal(line, &other) != nil || other.Kind == "" || other.Kind.Known() {
			return Entry{}, explain(err, line)
		}
		read = Entry{Kind: other.Kind, Time: other.Time, Headline: other.Headline}
	}
	entry, complete := read.common(), true
	switch read.Kind {
	case "":
		return Entry{}, errors.New(`it has no "kind"`)
	case KindSession:
		entry.FormatVersion, entry.Session, complete = read.FormatVersion, read.Session, read.Session != nil
	case KindCard:
		entry.Card, complete = read.Card, read.Card != nil
	case KindDatagram:
		entry.Datagram, complete = read.Datagram, read.Datagram != nil
	case KindFile:
		entry.File, complete = read.File, read.File != nil
	case KindTicket:
		entry.Ticket, complete = read.Ticket, read.Ticket != nil
	case KindNote:
		entry.Note, complete = read.Note, read.Note != nil
	}
	switch {
	case !complete:
		return Entry{}, fmt.Errorf("it has no %q", read.Kind)
	case entry.Time.IsZero() && entry.Kind.Known():
		return Entry{}, errors.New(`it has no "time"`)
	default:
		return entry, nil
	}
}

// explain words a failure without quoting the line, which may hold personal data.
func explain(err error, line []byte) error {
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mistyped.Field != "" {
		return fmt.Errorf("its %q has the wrong type", mistyped.Field)
	}
	_, badDigit := errors.AsType[hex.InvalidByteError](err)
	switch {
	case !bytes.HasPrefix(line, []byte("{")):
		return errors.New("it is not a JSON object")
	case badDigit || errors.Is(err, hex.ErrLength):
		return errors.New("its bytes are not pairs of hex digits")
	case json.Valid(line):
		return errors.New(`its "time" is not a date and time`)
	case errors.Is(json.NewDecoder(bytes.NewReader(line)).Decode(new(json.RawMessage)), io.ErrUnexpectedEOF):
		return errCutShort
	default:
		return errors.New("it is not valid JSON")
	}
}
