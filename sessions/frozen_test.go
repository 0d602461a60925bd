package sessions

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"testing"

	"farescope/decoders"
)

// Users keep their journals for years. If this fails, mend the reader: the file
// stands for theirs, and must never change.
func TestVersion1JournalOpensWhole(t *testing.T) {
	data, err := os.ReadFile("testdata/version-1.jsonl")
	if sum := fmt.Sprintf("%x", sha256.Sum256(data)); err != nil || sum != "b72a12d335e05c2fe574ce30fd429db2c82fe55fbcb9d0c5b4b8f7d472f063ad" {
		t.Fatalf("the frozen journal has changed (%v)", err)
	}
	session, err := Parse(data)
	if err != nil || len(session.Damage) > 0 {
		t.Fatalf("got %v, %+v", err, session.Damage)
	}
	kinds := map[Kind]int{}
	for _, entry := range session.Entries {
		kinds[entry.Kind]++
		if again, _ := json.Marshal(entry); !holds(again, entry.Raw) {
			t.Errorf("line %d is no longer understood in full: %s", entry.Line, again)
		}
	}
	if want := map[Kind]int{KindSession: 1, KindCard: 3, KindDatagram: 4, KindFile: 3, KindTicket: 5, KindNote: 5}; !maps.Equal(kinds, want) {
		t.Errorf("got %v", kinds)
	}
	card, note, answer := session.Entries[20].Card, session.Entries[13].Note, session.Entries[17].Datagram
	if card.Number != "20010003" || *card.Fare != 180 || len(card.Memory.Data) != 1024 || card.Memory.State[48] != decoders.ByteMasked ||
		note.Text != "Três bytes, 三个字节" || note.Span() != decoders.ByteSpan(74, 3) || answer.RoundTrip.Microseconds() != 365 {
		t.Errorf("got %s, %+v and %+v", card.Number, note, answer)
	}
}

// holds reports whether JSON has all that an older form had. It may have more keys.
func holds(now, then json.RawMessage) bool {
	var nowKeys, thenKeys map[string]json.RawMessage
	var nowList, thenList []json.RawMessage
	var nowText, thenText string
	both := func(a, b any) bool { return json.Unmarshal(now, a) == nil && json.Unmarshal(then, b) == nil }
	switch {
	case both(&nowKeys, &thenKeys):
		for key := range thenKeys {
			if !holds(nowKeys[key], thenKeys[key]) {
				return false
			}
		}
		return true
	case both(&nowList, &thenList):
		return slices.EqualFunc(nowList, thenList, holds)
	case both(&nowText, &thenText):
		return nowText == thenText
	default:
		return bytes.Equal(now, then)
	}
}
