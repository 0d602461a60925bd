package zibo

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/layout"
)

// RecordSize is the length of every record that a terminal keeps (chapter 4).
const RecordSize = 32

// The transaction types, in a record's second byte.
const (
	typePurse, typeFree, typeTrips               = 0x06, 0x07, 0x08
	typeBlacklisted, typeDriverOn, typeDriverOff = 0x11, 0x12, 0x13
	typeTest, typeCheckpoint, typeSetup          = 0x14, 0x15, 0x16
	typeInspector, typeBusIdentity               = 0x17, 0x18
)

// The keys of the four layouts.
const (
	consumerRecord   = "consumer"
	managementRecord = "management"
	blacklistRecord  = "blacklist"
	identityRecord   = "bus_identity"
	blankRecord      = "blank" // erased memory, which has no layout
)

type recordLayouts struct{ consumer, management, blacklist, identity layout.Layout }

var recordTables = sync.OnceValue(func() recordLayouts {
	cardType := field("card_type", "Card type", "卡类型标志", 1, coded("unknown type", kinds...))
	kind := field("transaction_type", "Transaction", "交易类型", 1, coded(unlisted, transactionTypes...))
	city, industry := field("city", "City", "城市代码", 2, digits), field("industry", "Industry", "行业代码", 2, digits)
	serial := field("serial", "Card's serial number", "卡发行流水号", 4, bcdDigits{})
	day, clock := field("date", "Date", "交易日期", 4, date), field("time", "Time", "交易时间", 3, timeOfDay{})
	zero := func(key string, length int) layout.Field { return field(key, "Always zero", "", length, digits) }
	table := func(key, label string, fields ...layout.Field) layout.Layout {
		return layout.Layout{Key: key, Label: label, Fields: fields, InvalidCode: codeRecordField}
	}
	return recordLayouts{
		consumer: table(consumerRecord, "Consumer record", cardType, kind,
			field("sequence", "Terminal's sequence", "终端交易序号", 3, number), city, industry, serial,
			field("balance", "Balance after", "交易后余额", 3, money), field("amount", "Amount", "交易金额", 3, money), day, clock,
			field("counter", "Card's ride counter", "交易计数器", 2, number), field("tac", "TAC (not verified)", "", 4, digits)),
		management: table(managementRecord, "Management record", cardType, kind,
			field("control", "Control value", "管理卡控制信息", 3, digits), city, industry, serial, zero("zero_13", 6), day, clock,
			field("counter", "Card's swipe counter", "交易计数器", 2, number), field("driver", "Driver number", "驾驶员卡编号", 4, bcdDigits{})),
		blacklist: table(blacklistRecord, "Blacklist record", cardType, kind,
			zero("zero_2", 3), city, industry, serial, zero("zero_13", 6), day, clock, zero("zero_26", 6)),
		identity: table(identityRecord, "Bus identity record", field("card_type", "Card type", "卡片类型", 1, coded(unlisted, meaning{0, "no card"})), kind,
			field("company", "Company", "公司号", 1, number), field("route", "Route", "线路号", 1, number),
			field("bus", "Bus", "车号", 3, digits), zero("zero_7", 25)),
	}
})

// recordLayout chooses by the transaction type. For one that no list has, as on
// a collection card's record, it goes by the card's type and is not specified.
func recordLayout(cardType, transactionType byte) (table layout.Layout, specified bool) {
	switch tables := recordTables(); {
	case transactionType >= typePurse && transactionType <= typeTrips:
		return tables.consumer, true
	case transactionType == typeBlacklisted:
		return tables.blacklist, true
	case transactionType >= typeDriverOn && transactionType <= typeInspector:
		return tables.management, true
	case transactionType == typeBusIdentity:
		return tables.identity, true
	case isManagement(int64(cardType)):
		return tables.management, false
	default:
		return tables.consumer, false
	}
}

// buildRecord sets fields by their keys, and leaves the others zero.
func buildRecord(cardType, transactionType byte, values map[string]string) ([]byte, error) {
	table, _ := recordLayout(cardType, transactionType)
	record := append([]byte{cardType, transactionType}, make([]byte, RecordSize-2)...)
	for key, value := range values {
		if err := table.Set(record, key, value); err != nil {
			return nil, err
		}
	}
	return record, nil
}

// decodeRecord reads a record without judging it. A dry run's has unknown bytes.
func decodeRecord(record decoders.Bytes) *decoders.Node {
	if record.Known(decoders.ByteSpan(0, RecordSize)) && isErased(record.Data) {
		return &decoders.Node{
			Key: blankRecord, Label: "Blank record", Text: "blank", Span: decoders.ByteSpan(0, RecordSize), Integrity: decoders.IntegrityBlank,
		}
	}
	var types [2]byte
	copy(types[:], record.Data)
	table, specified := recordLayout(types[0], types[1])
	node := table.Decode(record, 0)
	node.Inferred = !specified
	if control := decoders.Find(node.Children, "control"); control != nil {
		describeControl(control, types[0], types[1])
	}
	node.Text = recordGist(node, types[1])
	return node
}

// isErased reports whether a record's place in the terminal's memory is unused.
func isErased(record []byte) bool {
	return len(record) > 0 && (inspection.IsBlank(record) || strings.Trim(inspection.Hex(record), "F") == "")
}

// describeControl names the control value, which each kind of card fills its own way.
func describeControl(control *decoders.Node, cardType, transactionType byte) {
	switch {
	case transactionType == typeDriverOn:
		control.Label = "Bus"
	case transactionType == typeSetup:
		control.Label = "Route"
	case transactionType == typeCheckpoint:
		control.Label = "Stop"
	case transactionType == typeTest:
		control.Label = "Result"
		if result, found := strings.CutPrefix(control.Text, "0000"); found {
			control.Text = testResult(result)
		}
	case cardType == collection && transactionType != typeDriverOff:
		control.Label = "Collector"
	}
}

// testResult words a result as the vehicle test card's own table does.
func testResult(digits string) string {
	table, _ := tableFor(controlBlock, testCard)
	result, _, _ := table.Locate("result")
	raw, _ := layout.Hex{}.Encode(digits, result.Size)
	_, text, _ := result.Codec.Decode(raw)
	return text
}

func recordGist(record *decoders.Node, transactionType byte) string {
	text := func(key string) string { return withoutCode(decoders.Find(record.Children, key).Text) }
	what, listed := nameOf(transactionTypes, int64(transactionType))
	if !listed || record.Inferred {
		what = fmt.Sprintf("type %02X", transactionType)
	}
	switch record.Key {
	case identityRecord:
		return fmt.Sprintf("bus %s, route %s, company %s", text("bus"), text("route"), text("company"))
	case consumerRecord:
		return fmt.Sprintf("%s %s, %s card %s", what, text("amount"), text("card_type"), text("serial"))
	case blacklistRecord:
		return fmt.Sprintf("%s: %s", what, text("serial"))
	}
	switch control := decoders.Find(record.Children, "control"); transactionType {
	case typeDriverOn, typeDriverOff:
		return fmt.Sprintf("%s: %s", what, text("driver"))
	case typeTest:
		return fmt.Sprintf("%s: %s", what, text("control"))
	case typeInspector:
		return fmt.Sprintf("%s: card %s", what, text("serial"))
	default:
		return fmt.Sprintf("%s: %s %s", what, strings.ToLower(control.Label), control.Text)
	}
}

// bcdDigits is an identifier that must be decimal.
type bcdDigits struct{ layout.Hex }

func (b bcdDigits) Decode(raw []byte) (decoders.Value, string, error) {
	if _, err := layout.BCD.Read(raw); err != nil {
		return decoders.Value{}, "", err
	}
	return b.Hex.Decode(raw)
}

func (bcdDigits) Help(size layout.Size) string { return fmt.Sprintf("%d digits in BCD", size/4) }

// timeOfDay is HHMMSS in BCD.
type timeOfDay struct{}

const storedTime = "150405"

func (timeOfDay) Decode(raw []byte) (decoders.Value, string, error) {
	when, err := time.Parse(storedTime, inspection.Hex(raw))
	if err != nil {
		return decoders.Value{}, "", errors.New("not a time")
	}
	return decoders.String(when.Format(time.TimeOnly)), when.Format(time.TimeOnly), nil
}

func (timeOfDay) Encode(text string, size layout.Size) ([]byte, error) {
	return moment{stored: storedTime, shown: time.TimeOnly}.Encode(text, size)
}

func (timeOfDay) Help(layout.Size) string { return "HHMMSS in BCD" }

const (
	codeRecordLength = "zibo.record_length"
	codeRecordField  = "zibo.record_field"
	codeRecordType   = "zibo.record_type"
	codeRecordClock  = "zibo.record_clock"
	codeRecordRepeat = "zibo.record_duplicate"
	codeSequenceGap  = "zibo.sequence_gap"
	codeSequenceBack = "zibo.sequence_order"
)

// RecordsReference describes a terminal's records for the manual.
func RecordsReference() decoders.Reference {
	tables := recordTables()
	return decoders.Reference{
		Title:   "Zibo terminal records",
		Layouts: []*decoders.Node{tables.consumer.Describe(), tables.management.Describe(), tables.blacklist.Describe(), tables.identity.Describe()},
		Codes: []decoders.Code{
			{Code: codeRecordLength, Meaning: "A record is not 32 bytes long."},
			{Code: codeRecordField, Meaning: "A date, time or number is impossible. A warning for a byte that should be zero and is not."},
			{Code: codeRecordType, Meaning: "Note: the transaction type is in no list, so the layout is inferred from the card's type."},
			{Code: codeRecordClock, Meaning: "Warning: the date is outside the 21st century, as after a reset of the terminal's clock."},
			{Code: codeRecordRepeat, Meaning: "Warning: a record is there twice, and is counted once; or two rides share a sequence number."},
			{Code: codeSequenceGap, Meaning: "Warning: numbers are missing from the terminal's sequence of rides."},
			{Code: codeSequenceBack, Meaning: "Warning: the sequence goes back, because records are out of order or the count began again."},
		},
	}
}
