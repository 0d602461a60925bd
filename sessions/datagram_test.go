package sessions

import (
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"farescope/decoders"
)

func TestRecordedDatagramTakesTheFastPath(t *testing.T) {
	journal := open(t, t.TempDir())
	datagram := &Datagram{Direction: Received, Peer: "127.0.0.1:26482", Controller: "portão", Frame: Hex{Data: []byte{0x5A}}, RoundTrip: time.Millisecond}
	record(t, journal, Entry{Kind: KindDatagram, Subject: "datagram:1", Verdict: decoders.Pass, Headline: "82 alive", Datagram: datagram})
	content, _ := os.ReadFile(journal.Path())
	line := strings.Split(string(content), "\n")[1]
	if entry, plain := parsePlainDatagram([]byte(line)); !plain || !reflect.DeepEqual(entry.Datagram, datagram) {
		t.Errorf("got %+v from %s", entry.Datagram, line)
	}
}

func FuzzPlainDatagramAgreesWithJSON(f *testing.F) {
	f.Add(datagramLine)
	for _, end := range []string{`","round_trip_ns":42}}`, `","round_trip_ns":042}}`, `","round_trip_ns":4}}}`, `","more":1}}`, `\u0030\u0030"}}`} {
		f.Add(strings.Replace(datagramLine, `"}}`, end, 1))
	}
	f.Add(strings.Replace(datagramLine, `,"datagram":{"direction":"sent"`, `,"subject":"a","verdict":"pass","headline":"b"`, 1))
	f.Fuzz(func(t *testing.T, line string) {
		fast, plain := parsePlainDatagram([]byte(line))
		if !plain || !utf8.ValidString(line) {
			return
		}
		var slow Entry
		if err := json.Unmarshal([]byte(line), &slow); err != nil || !reflect.DeepEqual(fast, slow) {
			t.Errorf("got %+v, but encoding/json gives %+v, %v", fast, slow, err)
		}
	})
}
