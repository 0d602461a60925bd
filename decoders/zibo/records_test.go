package zibo_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/zibo"
	"farescope/fixtures"
)

func unhexRecords(t *testing.T, lines ...string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(strings.Join(lines, ""), " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// rideRecord is a ride for 1.80 yuan, some minutes after eight.
func rideRecord(sequence, minute int) string {
	return fmt.Sprintf("01 06 %06X 2550 0001 20010001 000A78 0000B4 20240318 08%02d00 0018 DEADBEEF", sequence, minute)
}

func busRecord(bus string) string { return "00 18 01 07 " + bus + strings.Repeat("00", 25) }

func TestRecordsOfChapter4(t *testing.T) {
	for _, c := range []struct{ record, layout, gist, values string }{
		{rideRecord(0x010203, 15), "consumer", "purse 1.80 yuan, ordinary card 20010001", "1 6 66051 2550 0001 20010001 2680 180 2024-03-18 08:15:00 24 DEADBEEF"},
		{"04 08 000001 2550 0001 20040001 000000 0000B4 20240318 235959 0100 00000001", "consumer", "trip count 1.80 yuan, free card 20040001", "4 8 1 2550 0001 20040001 0 180 2024-03-18 23:59:59 256 00000001"},
		{"06 12 030512 2550 0001 20060001 000000 000000 20240318 053000 0002 00000815", "management", "driver on: 00000815", "6 18 030512 2550 0001 20060001 000000000000 2024-03-18 05:30:00 2 00000815"},
		{"13 14 000021 2550 0001 20130001 000000 000000 20240318 053000 0000 00000815", "management", "vehicle test: second service failed", ""},
		{"12 15 000012 2550 0001 20120001 000000 000000 20240318 053000 0000 00000815", "management", "checkpoint: stop 000012", ""},
		{"10 16 000007 2550 0001 20100001 000000 000000 20240318 053000 0000 00000000", "management", "setup: route 000007", ""},
		{"18 17 000000 2550 0001 20180001 000000 000000 20240318 053000 0000 00000815", "management", "inspector: card 20180001", ""},
		{"11 19 000022 2550 0001 20110001 000000 000000 20240318 053000 0000 00000000", "management", "type 19: collector 000022", ""},
		{"01 11 000000 2550 0001 20010002 000000 000000 20240318 053000 0000 00000000", "blacklist", "blacklisted card found: 20010002", "1 17 000000 2550 0001 20010002 000000000000 2024-03-18 05:30:00 000000000000"},
		{busRecord("030512"), "bus_identity", "bus 030512, route 7, company 1", "0 24 1 7 030512 " + strings.Repeat("00", 25)},
		{strings.Repeat("FF", 32), "blank", "blank", ""},
	} {
		node := zibo.Record{Data: unhexRecords(t, c.record)}.Decode()
		var values []string
		for _, field := range node.Children {
			values = append(values, field.Value.String())
		}
		if got := strings.Join(values, " "); node.Key != c.layout || node.Text != c.gist || c.values != "" && got != c.values {
			t.Errorf("%s is %s, %q: %s", c.record, node.Key, node.Text, got)
		}
	}
}

func auditOf(t *testing.T, data []byte) (decoders.Report, func(key string) string) {
	t.Helper()
	_, report, err := zibo.InspectRecords(data)
	if err != nil {
		t.Fatal(err)
	}
	return report, func(key string) string { return decoders.Find(report.Summary, key).Value.String() }
}

func TestSequenceAndFaultsOfRecords(t *testing.T) {
	ride := rideRecord
	for name, c := range map[string]struct {
		records                 []string
		verdict                 decoders.Verdict
		missing, taken, finding string
	}{
		"whole":        {[]string{ride(1, 1), busRecord("030512"), ride(2, 2), busRecord("030512"), ride(3, 3)}, decoders.Pass, "0", "540", ""},
		"gap":          {[]string{ride(1, 1), busRecord("030512"), ride(5, 2)}, decoders.Pass, "3", "360", "Record 3: 3 rides are missing before it, numbers 2 to 4"},
		"wrap":         {[]string{ride(0xFFFFFF, 1), ride(0, 2), ride(2, 3)}, decoders.Pass, "1", "540", "Record 3: ride 1 is missing before it"},
		"ring":         {[]string{ride(8, 8), ride(9, 9), ride(6, 6), ride(7, 7)}, decoders.Pass, "0", "720", "Record 3: the sequence goes back from 9 to 6"},
		"reset":        {[]string{ride(900, 1), ride(1, 2), ride(2, 3)}, decoders.Pass, "0", "540", "Record 2: the sequence goes back from 900 to 1"},
		"two buses":    {[]string{busRecord("000001"), ride(1, 1), busRecord("000002"), ride(70, 2), busRecord("000001"), ride(2, 3)}, decoders.Pass, "0", "540", ""},
		"twice":        {[]string{ride(1, 1), ride(2, 2), ride(1, 1)}, decoders.Pass, "0", "360", "Record 3: it repeats record 1"},
		"number twice": {[]string{ride(1, 1), ride(1, 2)}, decoders.Pass, "0", "360", "Record 2: its sequence number, 1, is also that of record 1"},
		"erased":       {[]string{ride(1, 1), strings.Repeat("FF", 64), strings.Repeat("00", 32)}, decoders.Pass, "0", "180", ""},
		"clock":        {[]string{strings.Replace(ride(1, 1), "20240318", "19000101", 1)}, decoders.Pass, "0", "180", "Record 1: its date, 1900-01-01, is not in this century"},
		"type 09":      {[]string{ride(1, 1), "0109" + ride(2, 2)[5:], ride(3, 3)}, decoders.Pass, "0", "360", "Record 2: transaction type 09 is not in the specification, so this is read as a consumer record"},
		"not zero":     {[]string{"01 11 000000 2550 0001 20010001 000A78 0000B4 20240318 080000 0000 00000000"}, decoders.Pass, "0", "0", "Record 1: bytes 13-18 hold 000A780000B4, where this kind of record has zeros"},
		"bad time":     {[]string{ride(1, 1), ride(2, 60)}, decoders.Fail, "0", "360", "Record 2: time holds 086000, which is not a time"},
		"cut short":    {[]string{ride(1, 1), "0106000002"}, decoders.Fail, "0", "180", "Record 2: its length is 5, not 32 bytes"},
	} {
		report, total := auditOf(t, unhexRecords(t, c.records...))
		var messages []string
		for _, finding := range report.Findings {
			messages = append(messages, finding.Message)
		}
		if got := strings.Join(messages, "|"); report.Verdict != c.verdict || total("missing") != c.missing || total("purse_amount") != c.taken || got != c.finding {
			t.Errorf("%s: %s, %s missing, %s taken, %q", name, report.Verdict, total("missing"), total("purse_amount"), got)
		}
	}
}

func TestEveryDroppedRideIsCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		start, dropped := []int{random.IntN(1 << 24), 1<<24 - 20}[random.IntN(2)], 0
		var lines []string
		for i := range 50 {
			if i > 0 && i < 49 && random.IntN(5) == 0 {
				dropped++
			} else {
				lines = append(lines, rideRecord((start+i)%(1<<24), i))
			}
		}
		random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		if _, total := auditOf(t, unhexRecords(t, lines...)); total("missing") != fmt.Sprint(dropped) {
			t.Fatalf("%s missing, want %d", total("missing"), dropped)
		}
	}
}

func recordLines(data []byte, width int, format string) []byte {
	var text []byte
	for line := range slices.Chunk(data, width) {
		text = fmt.Appendf(text, format, line)
	}
	return text
}

func TestRecordsAsHexText(t *testing.T) {
	data := fixtures.Records()
	want, _ := auditOf(t, data)
	for _, text := range [][]byte{
		recordLines(data, 32, "%X\n"), recordLines(data, 32, "# next\r\n% x\r\n\r\n"), recordLines(data, 16, "%x\n"),
		recordLines(data, 30, "%x\n"), recordLines(data, len(data), "\uFEFF%X"),
	} {
		if got, _ := auditOf(t, text); got.Headline != want.Headline || !zibo.RecognisesRecords(text) {
			t.Errorf("%.70q: %s", text, got.Headline)
		}
	}
	short := bytes.Replace(recordLines(data, 32, "%X\n"), []byte("2550"), nil, 1)
	if report, total := auditOf(t, short); report.Findings[0].Line != 1 || total("purse_rides") != "20" {
		t.Errorf("a short line shifted the others: %+v", report.Findings)
	}
	if _, _, err := zibo.InspectRecords(append(short, "zz"...)); err == nil || !strings.Contains(err.Error(), "line 29") {
		t.Error(err)
	}
}

func TestNoCardPassesForRecords(t *testing.T) {
	for _, sample := range fixtures.Cards() {
		if _, _, err := zibo.InspectRecords(sample.Card.Memory.Data); err == nil || zibo.RecognisesRecords(sample.Card.Memory.Data) {
			t.Errorf("%s does", sample.File)
		}
	}
}

func FuzzInspectRecords(f *testing.F) {
	f.Add(fixtures.Records())
	f.Add(recordLines(fixtures.Records()[:170], 32, "% X\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		records, report, _ := zibo.InspectRecords(data)
		attached := 0
		for _, record := range records {
			attached += len(decoders.FindingsOf([]*decoders.Node{record.Decode()}))
		}
		if attached != len(report.Findings) {
			t.Errorf("%d findings on the records, %d in the report", attached, len(report.Findings))
		}
	})
}
