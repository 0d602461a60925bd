package riocard_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/fixtures"
)

func TestFaultsOfOneRecord(t *testing.T) {
	changed := func(head string, changes ...string) string { return line(pairs(head), changes...) }
	v11 := changed("002011")
	for name, c := range map[string]struct{ text, want string }{
		"short":                 {v11[:131], "error rio.length @0: 131, not 246"},
		"long":                  {v11 + "0", "error rio.length @0: 247, not 246"},
		"only a type":           {"100", "error rio.length @0: 3, not 26"},
		"lost byte":             {v11[:20] + v11[21:], "error rio.length @0: 245, not 246"},
		"unknown type":          {"0990011234", "error rio.unknown_layout @0: type 99, not 01-07, 10, 11, 20-23, 30-45 or 100"},
		"unknown version":       {"004004010475218622abcd", "error rio.unknown_layout @0: type 04 version 4, not one of the versions 1, 2, 3, 10"},
		"not a record":          {"hello", `error rio.unknown_layout @0: a line that starts with "hello", not three digits of a record type`},
		"v7 at its total":       {changed("002007", "debited=000190xxxxxx"), "warning rio.length @0: 174, not 168"},
		"v8 at its total":       {changed("002008", "file_sequence="), "warning rio.length @0: 184, not 190"},
		"before 2010":           {changed("002005", "entry_section=03", "exit_section=07"), "error rio.length @0: 188, not 200"},
		"07 printed as 06":      {changed("007001", "record_type=006"), "warning rio.field @0: 006, not 007"},
		"type padded left":      {changed("002011", "record_type=_02"), "warning rio.field @0:  02, not leading zeros"},
		"type padded right":     {changed("002011", "record_type=02_"), "warning rio.field @0: 02 , not leading zeros"},
		"version padded":        {changed("002011", "version=_11"), "warning rio.field @3:  11, not leading zeros"},
		"letter in version":     {changed("100001", "version=0O1"), "error rio.field @3: 0O1, not digits"},
		"letter in money":       {changed("002011", "debited=00038O"), "error rio.field @74: 00038O, not digits"},
		"comma in money":        {changed("002011", "debited=003,80"), "error rio.field @74: 003,80, not digits"},
		"byte after nine":       {changed("002011", "serial=1234:678"), "error rio.field @21: 1234:678, not digits"},
		"byte before zero":      {changed("002011", "serial=1234/678"), "error rio.field @21: 1234/678, not digits"},
		"blank check digit":     {changed("002011", "check_digit=_"), "error rio.field @29:  , not digits"},
		"time":                  {changed("002011", "time=86400"), "error rio.field @11: 86400, not 0 to 86399"},
		"design":                {changed("002011", "design=32"), "error rio.field @19: 32, not 0 to 31"},
		"application":           {changed("002011", "application=1024"), "error rio.field @50: 1024, not 0 to 1023"},
		"padded and too large":  {changed("020001", "service=_0"), "error rio.field @81: 0, not 1 to 12"},
		"open lists":            {changed("002011", "application=0000", "application_issuer=099", "design=31", "avl=09"), ""},
		"status 2":              {changed("002002", "status=2"), ""},
		"status 2 in v1":        {changed("002001", "status=2"), "warning rio.field @80: 2, not 0 or 1"},
		"status 3":              {changed("002011", "status=3"), "error rio.field @108: 3, not 0 to 2"},
		"error code":            {changed("005000", "error_code=65536"), "error rio.field @57: 65536, not 0 to 65535"},
		"switch":                {changed("004001", "switch=04"), "warning rio.field @6: 4, not 1, 2, 3"},
		"wide code":             {changed("045001", "condition=9999999999"), ""},
		"spaces in signature":   {changed("100001", "signature=7___") + "  ", ""},
		"shift while closed":    {changed("001007", "state=001"), "error rio.field @94: 2, not 0"},
		"closed":                {changed("001007", "state=001", "shift=0"), ""},
		"empty detail":          {changed("023999", "passengers=0000"), "warning rio.field @8: 0000, not 1 or more"},
		"entries over exits":    {changed("036001"), "info rio.entry_exit @24: 22 in and 19 out, a difference of 3, not as many out as in"},
		"entries equal exits":   {changed("036001", "exits=00000022"), "warning rio.entry_exit @24: 00000022, not a count other than the entries"},
		"trip without a group":  {line(trip), "error rio.length @0: 86, not 118"},
		"trip with half":        {line(trip+group) + "0400", "error rio.length @0: 122, not 118 or 150"},
		"trip letter":           {line(trip+group, "direction=X"), "error rio.field @65: X, not I, V"},
		"trip state":            {line(trip+group, "state=004"), "warning rio.field @29: C, not T with state 4, C with state 5"},
		"trip backwards":        {line(trip+group, "end_time=17999"), "warning rio.field @45: 2016-01-04 04:59:59, not 2016-01-04 05:00:00 or later"},
		"trip over midnight":    {line(trip+group, "end_date=04753", "end_time=00010"), ""},
		"trip unsorted":         {line(trip+group+group, "application=0500"), "warning rio.field @118: 0400, not ascending order"},
		"Latin-1 for a digit":   {v11[:25] + "\xE7" + v11[26:], "error rio.field @25: the byte E7, not printable ASCII"},
		"Latin-1 inserted":      {v11[:25] + "\xE7" + v11[25:], "error rio.field @25: the byte E7, not printable ASCII"},
		"UTF-8 for a digit":     {v11[:25] + "ç" + v11[26:], "error rio.field @25: the character U+00E7 (bytes C3 A7), not printable ASCII"},
		"UTF-8 inserted":        {v11[:25] + "ç" + v11[25:], "error rio.field @25: the character U+00E7 (bytes C3 A7), not printable ASCII"},
		"stray before the type": {"\xB4" + v11, "error rio.field @0: the byte B4, not printable ASCII"},
		"stray at the end":      {v11 + "\xB4", "error rio.field @246: the byte B4, not printable ASCII"},
		"escape in signature":   {changed("100001", "signature=\x1b[2J"), "error rio.field @22: the byte 1B, not printable ASCII"},
	} {
		var got []string
		for _, f := range riocard.Parse([]byte(c.text)).Findings() {
			got = append(got, fmt.Sprintf("%s %s @%d: %s, not %s", f.Severity, f.Code, *f.Offset, f.Found, f.Expected))
			if strings.Contains(f.Message, "{") || !slices.ContainsFunc(riocard.Reference().Codes, func(c decoders.Code) bool { return c.Code == f.Code }) {
				t.Errorf("%s: %q is unfinished, or %s is not in the reference", name, f.Message, f.Code)
			}
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, strings.Join(got, "; "), c.want)
		}
	}
}

func TestWhatIsStillReadFromAnOddRecord(t *testing.T) {
	v11 := line(pairs("002011"))
	for name, c := range map[string]struct{ text, want string }{
		"v7 at its total":  {line(pairs("002007"), "debited=000190000040"), "debited=190 uncertain= signature=a~Z!"},
		"v8 at its total":  {line(pairs("002008"), "file_sequence="), "sam=00000444529763028279 avl=2 signature=a~Z!"},
		"before 2010":      {line(pairs("002002"), "entry_section=03", "exit_section=07"), "exit_section=7 status=1 bus=0000047512"},
		"07 printed as 06": {line(pairs("007001"), "record_type=006"), "origin_bus=0000047530"},
		"cut in a field":   {v11[:78], "previous_fare=340 debited="},
		"after an accent":  {v11[:25] + "ç" + v11[26:], "serial= check_digit=9 debited=190 signature=a~Z!"},
		"long":             {v11 + "77", "signature=a~Z! extra="},
	} {
		nodes := riocard.Parse([]byte(c.text)).Nodes()
		for pair := range strings.FieldsSeq(c.want) {
			key, want, _ := strings.Cut(pair, "=")
			if node := decoders.Find(nodes, key); node == nil || node.Value.String() != want {
				t.Errorf("%s: %s is %+v, want %q", name, key, node, want)
			}
		}
	}
}

func TestTheInventedDayHasEveryTypeAndNoProblem(t *testing.T) {
	types := map[int]bool{}
	for _, record := range scanAll(t, fixtures.RioDay()) {
		types[record.Type] = true
		for _, finding := range record.Findings() {
			if finding.Severity != decoders.Info {
				t.Errorf("line %d: %s", record.Line, finding.Message)
			}
		}
	}
	if len(types) != 30 {
		t.Errorf("%d types, want 30", len(types))
	}
}

func TestSoundRecordsAreReadWithoutAllocating(t *testing.T) {
	day := fixtures.RioDay()
	scanner := riocard.NewScanner("day", bytes.NewReader(bytes.Repeat(day, 3)))
	faults, text := make([]riocard.Fault, 0, 8), make([]byte, 0, 256)
	allocations := testing.AllocsPerRun(1, func() {
		for range bytes.Count(day, []byte("\n")) {
			scanner.Scan()
			record := scanner.Record()
			faults = record.AppendFaults(faults[:0])
			for i := range record.Fields {
				text, _ = record.AppendValue(record.AppendMeaning(text[:0], &record.Fields[i]), &record.Fields[i])
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkScanAndCheck(b *testing.B) {
	var file bytes.Buffer
	if err := fixtures.WriteRioTrips(&file, 100_000); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(file.Len()))
	var faults []riocard.Fault
	for b.Loop() {
		for scanner := riocard.NewScanner("trips", bytes.NewReader(file.Bytes())); scanner.Scan(); {
			faults = scanner.Record().AppendFaults(faults)
		}
	}
	if len(faults) > 0 {
		b.Errorf("%d faults in a clean file", len(faults))
	}
}
