package sessions

import (
	"strconv"
	"strings"
	"time"

	"farescope/decoders"
)

// parsePlainDatagram reads the line that nearly all of a long journal consists
// of: a datagram exactly as Record writes it, without findings or escapes. It is
// several times as fast as encoding/json, which reads every other line.
func parsePlainDatagram(line []byte) (Entry, bool) {
	const opening = `{"kind":"datagram"`
	if len(line) < len(opening) || string(line[:len(opening)]) != opening {
		return Entry{}, false
	}
	rest := plainJSON(line[len(opening):])
	entry := Entry{Kind: KindDatagram, Datagram: new(Datagram)}
	at := rest.text(`,"time":"`)
	entry.Subject = rest.text(`,"subject":"`)
	entry.Verdict = decoders.Verdict(rest.text(`,"verdict":"`))
	entry.Headline = rest.text(`,"headline":"`)

	datagram := entry.Datagram
	datagram.Direction = Direction(rest.text(`,"datagram":{"direction":"`))
	datagram.Peer = rest.text(`,"peer":"`)
	datagram.Controller = rest.text(`,"controller":"`)
	frame := rest.text(`,"frame":"`)
	datagram.RoundTrip = time.Duration(rest.lastNumber(`,"round_trip_ns":`))

	return entry, rest == "}}" && datagram.Direction != "" && frame != "" && datagram.Frame.UnmarshalText([]byte(frame)) == nil &&
		entry.Time.UnmarshalText([]byte(at)) == nil && !entry.Time.IsZero()
}

// plainJSON is what remains of a line. Its methods take a value only if it comes
// next and is plain, so anything unexpected is left over at the end.
type plainJSON string

func (p *plainJSON) text(key string) string {
	after, found := strings.CutPrefix(string(*p), key)
	if !found {
		return ""
	}
	for i := 0; i < len(after) && after[i] >= ' ' && after[i] != '\\'; i++ {
		if after[i] == '"' {
			*p = plainJSON(after[i+1:])
			return after[:i]
		}
	}
	return ""
}

func (p *plainJSON) lastNumber(key string) int64 {
	after, found := strings.CutPrefix(string(*p), key)
	if !found {
		return 0
	}
	digits := strings.TrimRight(after, "}")
	number, err := strconv.ParseInt(digits, 10, 64)
	if err == nil && strconv.FormatInt(number, 10) == digits {
		*p = plainJSON(after[len(digits):])
	}
	return number
}
