package riocard_test

import (
	"fmt"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/riocard"
)

// The widths of each table's rows and its declared total, from Anexo 4, section 2.
// For versions 7 and 8 of type 02 the total is the sum, which is not what is printed.
const specified = `
01 *   99: 3 3 3 10 3 5 5 3 10 10 3 10 10 5 5 3 3 1 4
02 1  169: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 1 10 3 10 10 3 10 10 20 6 2 4
02 2  184: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 8 8 1 10 3 10 10 3 10 10 1 20 6 4
02 3  206: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 8 8 1 10 3 10 10 3 10 10 1 20 20 6 2 4
02 4  216: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 8 8 1 10 3 10 10 3 10 10 1 20 5 5 20 6 2 4
02 5  200: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 6 6 8 8 1 10 3 10 10 3 10 10 1 1 3 20 6 4
02 6  192: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 6 8 8 1 10 3 10 10 3 10 10 1 20 6 2 4
02 7  168: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 1 10 3 10 10 3 10 10 1 20 6 4
02 8  190: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 1 10 3 10 10 3 10 10 1 20 20 6 2 4
02 9  166: 3 3 5 5 3 2 8 1 20 4 3 5 6 8 8 1 10 3 10 10 3 10 10 1 20 4
02 10 228: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 8 8 1 10 3 10 10 3 10 10 1 20 2 2 10 10 20 6 4
02 11 246: 3 3 5 5 3 2 8 1 20 4 3 5 6 6 6 6 6 8 8 1 10 3 10 10 3 10 10 1 20 1 3 2 2 10 10 20 6 2 4
03 *   95: 3 3 4 3 5 7 10 3 10 10 3 10 10 5 5 4
04 1   22: 3 3 2 5 5 4
04 2   22: 3 3 2 5 5 4
04 3   22: 3 3 2 5 5 4
04 10  63: 3 3 2 5 5 3 2 8 1 20 4 3 4
05 *   66: 3 3 5 5 3 2 8 1 20 4 3 5 4
06 *   59: 3 3 5 5 20 4 3 2 5 5 4
07 *   45: 3 3 5 5 5 5 10 5 4
10 *   60: 3 3 3 3 10 10 10 5 5 3 1 4
11 *  133: 3 3 3 10 10 5 5 3 2 8 1 20 10 3 10 10 3 10 10 4
20 *  143: 3 3 3 5 5 3 2 8 1 20 3 10 10 5 2 10 3 10 10 3 10 10 4
21 *   82: 3 3 2 4 10 3 10 10 3 10 10 5 5 4
22 *  121: 3 3 3 5 5 3 2 8 1 20 10 4 10 5 5 5 5 10 5 1 4 4
23 *   16: 3 3 2 4 4
30 *   87: 3 3 3 3 10 10 10 5 5 3 8 20 4
31 *   83: 3 3 5 5 3 2 8 1 20 4 3 5 5 6 6 4
32 *   61: 3 3 5 5 3 2 8 1 20 4 3 4
33 *   81: 3 3 5 5 3 2 8 1 20 4 3 20 4
34 *  118: 3 21 1 1 3 1 5 5 5 5 10 5 1 10 10 4 5 6 1 8 8
35 *   46: 3 3 5 5 8 8 8 2 4
36 *   44: 3 3 5 5 8 8 8 4
37 *   38: 3 3 5 5 2 8 4 2 2 4
38 *   63: 3 3 5 5 3 2 8 1 20 4 3 2 4
39 *   81: 3 3 5 5 3 2 8 4 3 6 5 6 5 5 4 4 6 4
40 *   85: 3 3 5 5 3 4 2 8 4 3 6 5 6 5 5 4 4 6 4
41 *   69: 3 3 5 5 3 2 8 4 3 5 4 4 4 6 6 4
42 *   72: 3 3 5 5 3 2 8 4 3 5 4 4 4 5 10 4
43 1   85: 3 3 5 5 5 5 20 3 2 8 4 3 5 5 5 4
43 2   86: 3 3 5 5 5 5 20 3 2 8 4 3 5 5 5 1 4
43 3   96: 3 3 5 5 5 5 20 3 2 8 4 3 5 5 5 1 10 4
44 *   66: 3 3 5 5 3 2 8 1 20 4 3 5 4
45 *   40: 3 3 10 10 5 5 4
100 *  26: 3 3 3 10 3 4`

func TestLayoutsHaveTheSpecifiedWidths(t *testing.T) {
	rows, layouts := strings.Split(strings.TrimSpace(specified), "\n"), riocard.Layouts()
	if len(layouts) != 45 || len(rows) != 45 {
		t.Fatalf("%d layouts and %d rows, want 45", len(layouts), len(rows))
	}
	for i, layout := range layouts {
		got := strings.Replace(fmt.Sprintf("%02d %d %d:", layout.Type, layout.Version, layout.Length), "-1", "*", 1)
		keys := map[string]bool{}
		for _, field := range layout.Fields {
			got += fmt.Sprint(" ", field.Width)
			// Longer labels would push a column off an 80-column screen.
			if keys[field.Key] || len(field.Label) > 18 {
				t.Errorf("type %d: %q (%s) is repeated or too long", layout.Type, field.Label, field.Key)
			}
			keys[field.Key] = true
		}
		if want := strings.Join(strings.Fields(rows[i]), " "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// Runs of "key=text" that several of the records below share.
const (
	stamp = " date=04752 time=18622"
	card  = " issuer=002 design=08 serial=12345678 check_digit=9 chip=99999999999999999999"
	app   = " application=0920 application_issuer=002"
	crew  = " bus=0000047512 driver_company=042 driver=0000000011 driver_staff_id=0000000012" +
		" conductor_company=043 conductor=0000000021 conductor_staff_id=0000000022"
	operator = " operator_company=042 operator=0000000031 operator_staff_id=0000000032"
	number   = " issuer=002 design=08 serial=12345678"
	purses   = " purse_a=004560 purse_a_date=04740 purse_b=000120 purse_b_date=04741"
	use      = stamp + card + app + " tsn=00077"
	fares    = use + " fare=000380 previous_fare=000340 debited=000190"
	promo    = " discount=000011 accumulated=000570"
	sections = " entry_section=00000003 exit_section=00000007"
	boarded  = " status=1" + crew + " boarding=1"
	school   = " school=00000000000000000815"
	sam      = " sam=00000444529763028279"
	sequence = " file_sequence=000006"
	debit    = " debit_type=3 debit_message=191"
	credits  = " purse_a_credit=00 purse_b_credit=01 purse_a_counter=9999999999 purse_b_counter=0000000052"
	revalid  = stamp + " revalidation_date=04700 revalidation_time=40000 chip=00000000000134210446" + number + app +
		" rsn=00009 tsn=00077 device=00208"
	trip = "record_type=034 packet=004752216000000047512 batch=0 service_id=0 state=005 trip_status=C" +
		" start_date=04752 start_time=18000 end_date=04752 end_time=21600 bus=0000047512 line=00422 direction=I" +
		" driver=0000000011 conductor=0000000021"
	group = " application=0400 passengers=00012 fare=000380 boarding=0" + sections
)

// written has a record of each layout, field by field in the specification's order.
var written = map[string]string{
	"001007": " company=042 bus=0000047512 state=005" + stamp + crew[15:] + " line_detail=04221 line=00422 section=003 direction=001 shift=2",
	"002001": fares + " status=1" + crew + sam + sequence + " avl=02",
	"002002": fares + sections + boarded + sam + sequence,
	"002003": fares + sections + boarded + school + sam + sequence + " avl=02",
	"002004": fares + sections + boarded + school + " school_counter=00060 transfer_date=04701" + sam + sequence + " avl=02",
	"002005": fares + promo + sections + boarded + debit + sam + sequence,
	"002006": fares + " debit_difference=000040" + sections + boarded + sam + sequence + " avl=02",
	"002007": fares + boarded + sam + sequence,
	"002008": fares + boarded + school + sam + sequence + " avl=02",
	"002009": use + " debited=000190" + sections + boarded + school,
	"002010": fares + sections + boarded + school + credits + sam + sequence,
	"002011": fares + promo + sections + boarded + school + debit + credits + sam + sequence + " avl=02",
	"003001": app + " passengers=00012 amount=0004560" + crew + stamp,
	"004001": " switch=01" + stamp,
	"004002": " switch=02" + stamp,
	"004003": " switch=03" + stamp,
	"004010": " switch=03" + stamp + card + app,
	"005000": stamp + card + app + " error_code=65535",
	"006001": stamp + " chip=00000000000134210446" + app + " setting=12 old_value=00060 new_value=00076",
	"007001": " start_date=04751 start_time=86399" + stamp + " origin_bus=0000047530 tsn=00077",
	"010001": " operator_role=003" + operator + " bus=0000047512" + stamp + " operation=005 status=1",
	"011001": operator + stamp + card + crew,
	"020001": " operator_role=003" + stamp + card + operator + " tsn=00077 service=12" + crew,
	"021001": " statistic=30 passengers=0038" + crew + stamp,
	"022001": " operator_role=004" + stamp + card + " operator_staff_id=0000000032 conductor_application=0700" +
		" conductor_staff_id=0000000022 start_date=04750 start_time=00001 end_date=04751 end_time=00002" +
		" service_bus=0000047530 line=00422 shift=2 csn=0312",
	"023999": " statistic=04 passengers=0041",
	"030001": " operator_role=005" + operator + " bus=0000047512" + stamp + " operation=001 serial=12345678 chip=00000000000134210446",
	"031001": stamp + card + app + " purse_a_date=04740 purse_b_date=04741 purse_a=004560 purse_b=000120",
	"032001": stamp + card + app,
	"033001": stamp + card + app + " receipt=98765432109876543210",
	"035001": stamp + " serial=12345678 csn=00000311 service_counter=00000004 mode=02",
	"036001": stamp + " entries=00000022 exits=00000019 total=00000041",
	"037001": stamp + " section_type=01 serial=12345678 section=0007 mode=02 gps=00",
	"038001": stamp + card + app + " gps=01",
	"039001": stamp + number + app + purses + " tsn=00077 entry_section=0003 exit_section=0007 penalty_fare=000760",
	"040001": stamp + " issuer=002 reactivation_type=0001 design=08 serial=12345678" + app + purses +
		" tsn=00077 entry_section=0003 planned_section=0007 planned_fare=000570",
	"041001": stamp + number + app + " tsn=00077 entry_section=0003 planned_section=0007 exit_section=0005 charged=000570 journey_price=000380",
	"042001": stamp + number + app + " tsn=00077 entry_section=0003 planned_section=0007 exit_section=0005 card_line=00410 card_bus=0000047530",
	"043001": revalid,
	"043002": revalid + " revalidation_type=1",
	"043003": revalid + " revalidation_type=1 school=0000000815",
	"044001": stamp + card + app + " tsn=99999",
	"045001": " condition=0000000001 state=0000000005" + stamp,
	"100001": " company=029 bus=0000047512 bus_type=099",
}

// pairs gives the whole record that starts with a type and version.
func pairs(head string) string {
	return "record_type=" + head[:3] + " version=" + head[3:] + written[head] + " signature=a~Z!"
}

// line strings the texts together. A change replaces the first text of its key,
// and writes a space as an underscore.
func line(pairs string, changes ...string) string {
	var text strings.Builder
	for pair := range strings.FieldsSeq(pairs) {
		key, value, _ := strings.Cut(pair, "=")
		for i, change := range changes {
			if changed, found := strings.CutPrefix(change, key+"="); found {
				value, changes[i] = strings.ReplaceAll(changed, "_", " "), ""
			}
		}
		text.WriteString(value)
	}
	return text.String()
}

func TestEveryLayoutReadsItsFieldsInOrder(t *testing.T) {
	records := []string{trip + group, trip + strings.Repeat(group, 3), trip + strings.Repeat(group, 70)}
	for head := range written {
		records = append(records, pairs(head))
	}
	seen := map[*riocard.Layout]bool{}
	for _, want := range records {
		record := riocard.Parse([]byte(line(want)))
		var got []string
		for node := range decoders.Walk(record.Nodes()) {
			if node.Children == nil {
				got = append(got, node.Key+"="+node.Raw)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got  %s\nwant %s", strings.Join(got, " "), want)
		}
		for _, finding := range record.Findings() {
			if finding.Severity != decoders.Info {
				t.Errorf("%s: %s", record.Text, finding.Message)
			}
		}
		seen[record.Layout] = true
	}
	for _, layout := range riocard.Layouts() {
		if !seen[layout] {
			t.Errorf("type %d version %d was not read", layout.Type, layout.Version)
		}
	}
}

func TestValuesAndMeanings(t *testing.T) {
	for _, c := range []struct{ head, change, json, meaning string }{
		{"002011", "date=04752", `"2016-01-04"`, "2016-01-04"},
		{"002011", "date=00001", `"2003-01-01"`, "2003-01-01"},
		{"002011", "date=00732", `"2005-01-01"`, "2005-01-01"}, // the example in 3.1 says 743
		{"002011", "date=00743", `"2005-01-12"`, "2005-01-12"},
		{"002011", "date=00000", `null`, "not set"},
		{"002011", "time=00000", `"00:00:00"`, "00:00:00"},
		{"002011", "time=86399", `"23:59:59"`, "23:59:59"},
		{"002011", "time=86400", `null`, "not a time of day"},
		{"002011", "debited=000380", `380`, "R$ 3,80"},
		{"002011", "debited=___305", `305`, "R$ 3,05"},
		{"002011", "debited=00038_", `null`, "unreadable"},
		{"002011", "debited=______", `null`, "unreadable"},
		{"002011", "chip=99999999999999999999", `"99999999999999999999"`, "99999999999999999999"},
		{"002011", "bus=_____47512", `"0000047512"`, "47512"},
		{"002011", "application=0100", `100`, "100 BOTOEIRA"},
		{"002011", "application=0900", `900`, "900 EST. MUN. RIO ONIBUS (inferred)"},
		{"002011", "application=0450", `450`, "450, not listed"},
		{"002011", "issuer=004", `4`, "4 NOVA IGUAÇU"},
		{"002011", "design=04", `4`, "4 SENIOR"},
		{"002011", "debit_type=2", `2`, "2 discount"},
		{"002011", "debit_type=3", `3`, "3 BU"},
		{"002011", "check_digit=9", `9`, "9, not verified"},
		{"002011", "signature=a~Z!", `"a~Z!"`, "not verified"},
		{"001007", "state=003", `3`, "3 Ocioso"},
		{"005000", "error_code=00096", `96`, "96"},
		{"006001", "setting=12", `12`, "12 BU_TYPE"},
		{"006001", "old_value=00380", `380`, "380"},
		{"010001", "operation=005", `5`, "5 conductor signs off (inferred)"},
		{"010001", "operator_role=100", `100`, "100 DESENVOLVEDOR"},
		{"021001", "statistic=13", `13`, "13 VT FETRANSPOR"},
		{"100001", "company=029", `29`, "29 SÃO SILVESTRE (inferred)"},
		{"100001", "bus_type=099", `99`, "99 PADRAO"},
	} {
		key, _, _ := strings.Cut(c.change, "=")
		node := decoders.Find(riocard.Parse([]byte(line(pairs(c.head), c.change))).Nodes(), key)
		if value, _ := node.Value.MarshalJSON(); string(value) != c.json || node.Text != c.meaning {
			t.Errorf("%s is %s, %q; want %s, %q", c.change, value, node.Text, c.json, c.meaning)
		}
	}
}

func TestAnApplicationIsNamedByItsIssuer(t *testing.T) {
	record := riocard.Parse([]byte(line(pairs("032001"), "application=0100", "application_issuer=001")))
	if got := decoders.Find(record.Nodes(), "application").Text; got != "100 CARTAO EXPRESSO" {
		t.Errorf("got %q", got)
	}
}

func TestTripGroupsAndPacket(t *testing.T) {
	nodes := riocard.Parse([]byte(line(trip+group) + line(group, "passengers=00007"))).Nodes()
	if second := decoders.Find(nodes, "counter_2", "passengers"); second.Value != decoders.Int(7) || second.Span != decoders.ByteSpan(122, 5) {
		t.Errorf("the second group's passengers are %+v", second)
	}
	if packet := decoders.Find(nodes, "packet"); packet.Text != "2016-01-04 06:00:00, bus 47512" || !packet.Inferred {
		t.Errorf("the packet is %+v", packet)
	}
}

func TestAColumnFindsItsFieldInAnyVersion(t *testing.T) {
	debited := riocard.ColumnOf("debited")
	for text, want := range map[string]bool{
		line(pairs("002009")): true, line(pairs("002011")): true, line(pairs("002011"))[:80]: true,
		line(pairs("002011"))[:79]: false, line(pairs("002011"))[:20]: false, line(pairs("100001")): false, "099001": false,
	} {
		record := riocard.Parse([]byte(text))
		if value, ok := record.Number(debited.In(record)); ok != want || (ok && value != 190) {
			t.Errorf("%s: got %d, %t", text, value, ok)
		}
	}
}

func TestReferenceListsEveryLayout(t *testing.T) {
	layouts := riocard.Reference().Layouts
	if help := decoders.Find(layouts, "type_02_v11", "status").Text; len(layouts) != 45 || help != "number, 0 to 2: 0 success, 1 time-out, 2 rejected" {
		t.Errorf("%d layouts; status is %q", len(layouts), help)
	}
}
