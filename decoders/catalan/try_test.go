package catalan_test

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/catalan"
	"farescope/decoders/dryrun"
	"farescope/decoders/mifare"
	"farescope/fixtures"
)

// The good card has title 101 with 7 trips, transaction 5, locator 0, its newest
// load (number 2) at position 2, and a load year and last trip of 2025.
func machineOptions() catalan.Options {
	return catalan.Options{
		At: time.Date(2025, 11, 3, 9, 30, 0, 0, time.UTC), BaseYear: 2024,
		Titles: []catalan.Title{
			{Code: 101, Zones: 1, Price: 1135, Trips: 10, MostTrips: 30},
			{Code: 101, Zones: 2, Price: 2240, Trips: 10, MostTrips: 30},
			{Code: 102, Name: "Month", Zones: 1, Price: 4000, Days: 30, FromLoad: true, Extendable: true, Owner: 9, Tariff: 3, Travellers: 1},
			{Code: 103, Zones: 1, Days: 1},
			{Code: 104, Name: "named only"},
		},
		Matrix: map[int][]int{1: {101}, 2: {101, 102}},
	}
}

func try(t *testing.T, card mifare.Card, options catalan.Options, script string) []dryrun.Result {
	t.Helper()
	untouched := card.Clone()
	results, err := catalan.Try(card, options, script)
	if err != nil {
		t.Fatalf("%s: %v", script, err)
	}
	if !bytes.Equal(card.Memory.Data, untouched.Memory.Data) {
		t.Fatalf("%s changed the card that it was given", script)
	}
	return results
}

func last(results []dryrun.Result) dryrun.Result { return results[len(results)-1] }

// expectBits reads "block:first-last=value" as section 7.3 does, apart from the decoder.
func expectBits(t *testing.T, result dryrun.Result, fields string) {
	t.Helper()
	for field := range strings.FieldsSeq(fields) {
		var block, first, end, want uint
		if _, err := fmt.Sscanf(field, "%d:%d-%d=%d", &block, &first, &end, &want); err != nil {
			t.Fatal(field, err)
		}
		data := slices.Clone(result.After.Memory.Data[16*block:][:16])
		slices.Reverse(data)
		if got := new(big.Int).Rsh(new(big.Int).SetBytes(data), first-1).Uint64() % (1 << (end - first + 1)); got != uint64(want) {
			t.Errorf("%s: got %d for %s", result.Step, got, field)
		}
	}
}

func written(result dryrun.Result) string {
	var blocks []string
	for _, write := range result.Writes {
		if write.State == dryrun.Written {
			blocks = append(blocks, fmt.Sprint(write.Block))
		}
	}
	return strings.Join(blocks, " ")
}

const (
	ten      = "load title=101 zones=1 "
	useUp    = "grey locator=1 action=set trips=0 "
	month    = useUp + "load title=102 "
	pairs    = "16 21 17 22"
	refusing = "refused"
)

func TestProcedures(t *testing.T) {
	for _, c := range []struct{ script, decision, says, writes, bits string }{
		// 7 + 10 trips; transaction 5 + 1; position 2 + 1 names S9B2; the year is 2025 - 2024.
		{"machine number=12 company=3 place=310 " + ten + "operation=2 payment=1 unit_type=4", "top_up", "7 to 17", pairs + " 38",
			"21:66-77=17 22:66-77=17 16:1-4=6 16:51-54=3 38:1-8=3 38:9-24=310 38:25-40=12 38:41-44=2 38:45-48=1 38:49-64=1135 " +
				"38:65-74=101 38:75-78=4 38:79-92=10 38:93-100=3 38:101-104=1 38:105-108=11 38:109-113=3 38:114-118=9"},
		{ten + ten, "top_up", "17 to 27", pairs + " 36", "16:51-54=1 36:93-100=4"},
		{ten + ten + ten, refusing, "27 and 10 trips would pass the limit of 30", "", "21:66-77=27"},
		{"grey locator=1 action=set trips=20 " + ten, "top_up", "20 to 30", pairs + " 38", ""},
		{"load title=101 zones=2", refusing, "is for 1 zone, not 2", "", ""},
		{"load title=month", refusing, "another title, 101, is not used up", "", ""},
		{useUp + "load title=102 card_type=1", refusing, "not valid for a card of type 1", "", ""},
		// 3 November and 29 more days is 2 December.
		{month + "card_type=2", "load", "no trips are left", "20 " + pairs + " 38",
			"20:1-8=9 20:9-18=102 20:65-71=1 20:83-86=1 16:14-17=3 21:1-4=1 21:16-16=0 21:17-20=12 21:21-25=2 21:26-30=23 21:31-51=0 38:79-92=30"},
		{useUp + "load title=103", "load", "", "20 " + pairs + " 38", "21:15-30=0"},
		{useUp + "load title=103 load title=103", refusing, "cannot be extended", "", ""},
		{month + "load title=102", "extension", "", "16 17 36", "16:12-12=1"},
		{month + "load title=102 load title=102", refusing, "extended already", "", ""},
		{month + "wait days=29 minutes=869 " + ten, refusing, "runs until 2025-12-02", "", ""},
		{month + "wait days=29 minutes=870 " + ten, "load", "ended on 2025-12-02", "20 " + pairs + " 36", "21:66-77=10"},
		{month + "wait days=40 load title=102", "load", "", pairs + " 36", "21:1-4=1 21:16-16=1 21:17-20=1 21:21-25=11"},

		{"black", "blocked", "", "16 17", "16:43-43=1 17:43-43=1 16:1-4=5"},
		{"black black", refusing, "is blocked", "", ""},
		{"black " + ten, refusing, "is blocked", "", ""},
		{"white locator=1", "white_top_up", "", pairs, "21:66-77=17 16:5-8=1 16:9-9=1 16:51-54=2"},
		{"white locator=1 " + ten, "top_up", "17 to 27", pairs + " 38", "16:9-9=0"},
		{"white locator=1 white locator=1", refusing, "already", "", ""},
		{"white locator=1 trips=24", refusing, "limit of 30", "", "16:5-8=0"},
		{"white locator=1 tariff=2", refusing, "tariff 2", "", ""},
		{"white locator=1 title=102", refusing, "title 102", "", ""},
		{month + "white locator=2", "white_extension", "", "16 17", "16:12-12=1 16:9-9=1"},
		{month + "wait days=30 white locator=2", "white_renewal", "", pairs, "21:16-16=1 21:17-20=1 21:21-25=1"},
		{"grey locator=1 action=add trips=23", "grey_add", "", pairs, "21:66-77=30 16:9-9=0"},
		{"grey locator=1 action=add trips=24", refusing, "limit", "", ""},
		{"grey locator=1 action=subtract trips=7", "grey_subtract", "", pairs, "21:66-77=0"},
		{"grey locator=1 action=subtract trips=8", refusing, "too low", "", ""},
		{"grey locator=1 action=field block=20 field=most_zones value=3", "grey_field", "", "20 16 17", "20:83-86=3"},
		{"grey locator=1 action=block block=44 value=" + strings.Repeat("00", 15), "grey_block", "", "44 16 17", "44:121-128=177"},
		{"grey locator=1 action=read", "grey_read", "", "", ""},
		{"grey locator=1 action=keys " + ten, "undecided", "not published", "", ""},

		// A cancellation is one more operation: transaction 7, and position 3 + 1 wraps to 1.
		{ten + "wait minutes=15 cancel", "cancelled", "", pairs + " 36", "21:66-77=7 16:1-4=7 16:51-54=1 36:93-100=4 38:79-92=10"},
		{month + "cancel", "cancelled", "", "20 " + pairs + " 36", "20:9-18=101 16:14-17=0"},
		{ten + "wait minutes=16 cancel", refusing, "16 minutes after", "", ""},
		{ten + "white locator=1 cancel", refusing, "1 operation since", "", ""},
		{ten + "machine number=2 cancel", refusing, "cancelled at 2", "", ""},
		{ten + "cancel cancel", refusing, "no load", "", ""},
		{ten + "removed=0 cancel", refusing, "not complete", "", ""},
		{ten + "removed=2 " + ten, refusing, "after OT", "", ""},
		{ten + "removed=2 resume cancel", "cancelled", "", pairs + " 36", "21:66-77=7"},
		{ten + "removed=2 machine number=2 resume", refusing, "no incomplete", "", ""},
		{month + "removed=1", "interrupted", "state 6", "20", ""},
	} {
		result := last(try(t, fixtures.CatalanCard(), machineOptions(), c.script))
		if result.Decision != c.decision || !strings.Contains(result.Headline, c.says) || written(result) != c.writes {
			t.Errorf("%s: %s (%s), writes %q; want %s (%s), %q", c.script, result.Decision, result.Headline, written(result), c.decision, c.says, c.writes)
		}
		expectBits(t, result, c.bits)
	}
}

// Section 5.6.3 accepts 2 after 15, at distances of 3 and 13.
func TestLocatorGoesTheShortWayRound(t *testing.T) {
	for _, c := range []struct {
		held, listed int
		want         decoders.Verdict
	}{{15, 2, decoders.Pass}, {15, 1, decoders.Pass}, {2, 15, decoders.Fail}, {3, 10, decoders.Pass}, {3, 11, decoders.Undecided}, {3, 12, decoders.Fail}} {
		card := fixtures.CatalanCard()
		set(t, card, "list_locator", fmt.Sprint(c.held), 16, 17)
		if result := last(try(t, card, machineOptions(), fmt.Sprint("white locator=", c.listed))); result.Verdict != c.want {
			t.Errorf("%d after %d: %s", c.listed, c.held, result.Headline)
		}
	}
}

// Section 2.5, with its own example: a trip on 12 December 2008 and a load on 3 January 2009.
func TestLoadYearMovesOnlyWithTheLastTrip(t *testing.T) {
	options := machineOptions()
	options.BaseYear, options.At = 2007, time.Date(2009, 1, 3, 12, 0, 0, 0, time.UTC)
	for tripYear, bits := range []string{"21:1-4=1 21:31-31=0", "21:1-4=2 21:31-31=0"} {
		card := fixtures.CatalanCard()
		set(t, card, "trip_start_year", fmt.Sprint(tripYear), 21, 22)
		expectBits(t, last(try(t, card, options, ten)), bits)
	}
	card := last(try(t, fixtures.CatalanCard(), machineOptions(), useUp+"wait days=50 load title=102")).After
	set(t, card, "trip_start_year", "1", 21, 22)
	set(t, card, "trip_start_month", "1", 21, 22)
	set(t, card, "trip_start_day", "2", 21, 22)
	options.BaseYear, options.At = 2024, time.Date(2026, 1, 3, 12, 0, 0, 0, time.UTC)
	expectBits(t, last(try(t, card, options, "load title=102")), "16:12-12=1 21:1-4=1 21:16-16=1") // an extension never moves it
	expectBits(t, last(try(t, card, options, "wait days=400 white locator=2")), "21:1-4=2 21:16-16=1 21:31-31=0")
}

func TestFirstSaleActivatesAndIsUndone(t *testing.T) {
	card, options := fixtures.CatalanUnsold(), machineOptions()
	options.Fields, options.BaseYear = cardFields(), 0
	set(t, card, "data", "01"+strings.Repeat("00", 14), 12)
	results := try(t, card, options, ten+"expires=2030-06-30 cancel")
	expectBits(t, results[0], "12:1-8=1 12:9-9=1 12:17-24=25 12:25-28=5 12:29-32=6 12:33-37=30 21:1-4=0 16:51-54=1 36:93-100=1")
	if got := written(results[0]); got != "12 20 "+pairs+" 36" || catalan.Inspect(results[0].After, options).Verdict != decoders.Pass {
		t.Errorf("the sale writes %s", got)
	}
	if results[1].Decision != "sale_undone" || !bytes.Equal(results[1].After.Memory.Data, card.Memory.Data) {
		t.Errorf("the card is not as it was: %s", results[1].Headline)
	}
}

func TestTransactionRecord(t *testing.T) {
	var got []string
	for _, field := range last(try(t, fixtures.CatalanCard(), machineOptions(), "machine number=12 company=1 place=310 white locator=1")).Records[0].Fields {
		got = append(got, field.Key+"="+field.Value.String())
	}
	const want = "machine=12 uid=CA7A1001 number=3000000001 operation=white_top_up list_version= locator=1 transaction=6 time=2025-11-03 09:30:00 " +
		"company=1 place=310 title_code=101 units=10 trips_before=7 trips_after=17 validity_before= validity_after="
	if strings.Join(got, " ") != want {
		t.Error(got)
	}
}

func TestBlackListAndUnreadBlocksComeFirst(t *testing.T) {
	options := machineOptions()
	options.Blacklisted = func(number string) bool { return number == "3000000001" }
	if result := last(try(t, fixtures.CatalanCard(), options, ten)); result.Decision != "blocked" {
		t.Error(result.Headline)
	}
	for _, block := range []int{1, 12, 16, 20, 22, 37} {
		card := fixtures.CatalanCard()
		card.Memory.State[block*mifare.BlockSize] = decoders.ByteUnknown
		if results := try(t, card, machineOptions(), ten+ten); len(results) != 1 || results[0].Verdict != decoders.Undecided || written(results[0]) != "" {
			t.Errorf("block %d unread: %s", block, results[0].Headline)
		}
	}
}

func TestFaultyScripts(t *testing.T) {
	for script, want := range map[string]string{
		"": "no step", "ride": "not a step", "title=1": "before any step", "load": "add title=", "load title=9": "not in the title table",
		"load title=101": "add zones=", "load title=104": "neither trips nor days", "white locator=16": "from 1 to 15",
		"black colour=1": "no parameter", "resume x=1": "takes no parameter", "wait days=1 days=2": "twice", "black torn=3": "only 2 writes",
		"black torn=1 removed=1": "only once", "grey locator=1 action=add": "needs the parameter trips", "wait days=9999 " + ten: "cannot hold the year",
		"grey locator=1 action=field block=13 field=user_id value=1": "holder's data",
	} {
		if _, err := catalan.Try(fixtures.CatalanCard(), machineOptions(), script); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", script, err, want)
		}
	}
}

// Whatever came before, an operation that is cut short at any point is located
// from the card alone, and the same machine then finishes it.
func TestEachInterruptionPointIsLocated(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 5))
	names := map[int]string{16: "OV", 21: "OT", 17: "CV", 22: "CT"}
	for range 12 {
		options := machineOptions()
		options.At = options.At.Add(time.Duration(random.IntN(3*365*24)) * time.Hour)
		card := last(try(t, fixtures.CatalanCard(), options, strings.Repeat(ten+"cancel ", random.IntN(4))+useUp)).After
		for _, operation := range []string{ten, "load title=102 ", "white locator=2 ", "black "} {
			whole := last(try(t, card, options, operation))
			for index, write := range whole.Writes {
				during, after := "while "+names[write.Block], "after "+names[write.Block]
				switch {
				case write.Block == 20 && operation == ten: // the same title code, so no trace
					during, after = "CRC of sector 5 block 0", ""
				case write.Block == 20:
					during, after = "CRC of sector 5 block 0", "after BTF"
				case write.Block == 22:
					after = "left the field just before it"
				case write.Block >= 36:
					during = fmt.Sprintf("CRC of sector 9 block %d", write.Block-36)
				}
				expectLocated(t, card, options, fmt.Sprint(operation, "torn=", index+1), during, whole)
				if index+1 < len(whole.Writes) {
					expectLocated(t, card, options, fmt.Sprint(operation, "removed=", index+1), after, whole)
				}
			}
		}
	}
}

func expectLocated(t *testing.T, card mifare.Card, options catalan.Options, script, want string, whole dryrun.Result) {
	t.Helper()
	results := try(t, card, options, script+" resume")
	said := ""
	for _, finding := range catalan.Inspect(results[0].After, options).Findings {
		said += finding.Message + ". " + finding.Advice + " "
	}
	if results[0].Decision != "interrupted" || !strings.Contains(said, want) {
		t.Fatalf("%s: want %q in %s", script, want, said)
	}
	if !bytes.Equal(results[1].After.Memory.Data, whole.After.Memory.Data) {
		t.Fatalf("%s: resuming does not finish it", script)
	}
}
