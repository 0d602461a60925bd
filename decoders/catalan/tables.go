package catalan

import (
	"slices"
	"strings"
	"sync"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/layout"
	"farescope/decoders/mifare"
)

// Blocks, numbered across the card. A copy follows its original.
const (
	numberBlock     = 1  // S0 B1
	cardBlock       = 12 // S3 B0
	userBlock       = 13 // S3 B1
	generalBlock    = 16 // S4 B0
	fixedTitleBlock = 20 // S5 B0
	titleBlock      = 21 // S5 B1
	purseBlock      = 28 // S7 B0
	firstLoadBlock  = 36 // S9 B0
	loadRecords     = 3
)

// table is a block's layout, and the blocks where it applies.
type table struct {
	layout.Layout
	blocks []int
	groups []group
}

// group gathers the fields whose keys start with its key and an underscore.
type group struct {
	key, label, term string
	isDate           bool
}

func field(key, label, term string, bits int) layout.Field {
	return layout.Field{Key: key, Label: label, Term: term, Size: layout.Bits(bits), Codec: layout.Number{}}
}

func flag(key, label, term string) layout.Field {
	return with(field(key, label, term, 1), layout.Flag{})
}

func with(f layout.Field, codec layout.Codec) layout.Field {
	f.Codec = codec
	return f
}

func inferred(f layout.Field) layout.Field {
	f.Inferred = true
	return f
}

func secret(f layout.Field) layout.Field {
	f.Secret, f.Personal = true, false
	return f
}

func personal(f layout.Field) layout.Field {
	f.Secret, f.Personal = true, true
	return f
}

// uninterpreted shows whole bytes as hex, and anything else as a number.
func uninterpreted(f layout.Field) layout.Field {
	if f.Size%8 == 0 || f.Size > widestNumber {
		return with(f, layout.Hex{})
	}
	return f
}

func gap(key string, bits int) layout.Field {
	return uninterpreted(field(key, "Not published", "", bits))
}

func isGap(f layout.Field) bool {
	return f.Key == "data" || f.Key == "free" || strings.HasPrefix(f.Key, "gap_")
}

func freeZone(bits int) layout.Field { return uninterpreted(field("free", "Free", "ZL", bits)) }

// identifier is a binary number that names something, and so is a string.
type identifier struct{ layout.Number }

func (i identifier) Decode(raw []byte) (decoders.Value, string, error) {
	_, text, err := i.Number.Decode(raw)
	return decoders.String(text), text, err
}

// dateFields gives the year, month, day and hour of a date, and its minute if it has one.
func dateFields(key string, yearBits int, hasMinute bool) []layout.Field {
	fields := []layout.Field{
		field(key+"_year", "Year offset", "A", yearBits), field(key+"_month", "Month", "M", 4),
		field(key+"_day", "Day", "D", 5), field(key+"_hour", "Hour", "H", 5),
	}
	if hasMinute {
		fields = append(fields, field(key+"_minute", "Minute", "I", 6))
	}
	return fields
}

func newTable(key, label string, blocks []int, groups []group, rows ...[]layout.Field) table {
	fields := append(slices.Concat(rows...), with(field("crc", "CRC", "CE", 8), layout.Hex{}))
	return table{layout.Layout{Key: key, Label: label, Fields: fields, NumberedBits: true}, blocks, groups}.guardCRC()
}

// guardCRC makes the CRC as secret as the fields, since it tells eight bits of them.
func (t table) guardCRC() table {
	check := &t.Fields[len(t.Fields)-1]
	for _, f := range t.Fields[:len(t.Fields)-1] {
		if f.Secret {
			check.Secret, check.Personal = true, f.Personal && (check.Personal || !check.Secret)
		}
	}
	return t
}

func rows(fields ...layout.Field) []layout.Field { return fields }

// tableFor is false for the blocks that have no CRC.
func tableFor(block int) (table, bool) {
	if block <= 0 || mifare.IsTrailer(block) || block == purseBlock || block == purseBlock+1 {
		return table{}, false
	}
	all := tables()
	for _, t := range all {
		if slices.Contains(t.blocks, block) {
			return t, true
		}
	}
	return all[len(all)-1], true
}

// tables are those of sections 5.2.3 and 5.4.3. The last serves all other blocks.
var tables = sync.OnceValue(func() []table {
	return []table{
		newTable("number", "card number", []int{numberBlock}, nil,
			rows(with(field("number", "Card number", "NT", 40), identifier{}), freeZone(80))),
		newTable("card", "card data", []int{cardBlock}, nil, rows(gap("data", 120))),
		// Section 7.4 gives the user a PIN, whose place is not published.
		newTable("user", "user", []int{userBlock}, nil,
			rows(personal(with(field("user_id", "User ID", "ID", 32), identifier{})), secret(gap("gap_33", 48)), freeZone(40))),
		newTable("holder", "holder's data", []int{4, 5, 6, 8, 9, 10}, nil, rows(personal(gap("data", 120)))),
		generalTable(), fixedTitleTable(), titleTable(), loadTable(),
		newTable("unpublished", "unpublished data", nil, nil, rows(gap("data", 120))),
	}
})

func generalTable() table {
	groups := []group{
		{key: "title", label: "Title 1", term: "GT1"},
		{key: "validation", label: "Last validation", term: "LV"},
		{key: "moved", label: "Last movement", term: "FM", isDate: true},
	}
	return newTable("general", "general state", []int{generalBlock, generalBlock + 1}, groups, rows(
		field("transaction", "Transaction number", "NT", 4),
		field("list_locator", "List locator", "LLB", 4),
		flag("title_white_listed", "By white list", "L"),
		field("title_state", "State", "E", 2),
		flag("title_extension", "Extension pending", "A"),
		flag("title_tracking", "Tracking", "S"),
		field("title_tariff", "Tariff index", "I", 4),
		field("title_zones", "Zones left", "Z", 4),
		field("title_transfers", "Transfers left", "T", 3),
		flag("title_metro", "Metro leg", "M"),
		gap("gap_26", 17),
		inferred(flag("blocked", "Card blocked", "BT")),
		field("movement_type", "Movement type", "TM T", 2),
		gap("gap_46", 1),
		field("history_position", "Validation history at", "H1", 4),
		field("load_position", "Load history at", "H2", 4),
		field("validation_line", "Line", "L", 11),
		field("validation_operator", "Operator", "O", 8),
		field("validation_stop", "Stop", "P", 15),
		field("validation_zone", "Zone", "Z", 8),
	), dateFields("moved", 4, true))
}

func fixedTitleTable() table {
	return newTable("fixed_title", "title, fixed data", []int{fixedTitleBlock}, nil, rows(
		field("owner", "Title owner", "EP", 8),
		field("title_code", "Title code", "CT", 10),
		field("trip_limit", "Trip limit", "LVA", 12),
		field("period_limit", "Trips per period", "LVL", 10),
		field("time_limit", "Time limit", "LT", 16),
		field("hour_limit", "Day and hour limit", "LH", 8),
		field("most_travellers", "Most travellers", "TV V", 7),
		field("most_transfers", "Most transfers", "TV N", 3),
		field("transfer_time", "Transfer time", "TV T", 8),
		field("most_zones", "Most zones", "MZ", 4),
		gap("gap_87", 28), freeZone(6),
	))
}

func titleTable() table {
	groups := []group{
		{key: "validity", label: "Validity date", term: "FV", isDate: true},
		{key: "trip_start", label: "Trip start", term: "FIV", isDate: true},
		{key: "origin", label: "Trip origin", term: "CI"},
	}
	trips := layout.Number{About: "taken as one count of trips"}
	return newTable("title", "title, variable data", []int{titleBlock, titleBlock + 1}, groups,
		rows(field("load_year", "Load year offset", "AC", 4), gap("gap_5", 10), field("validity_meaning", "Start or end", "S", 1)),
		dateFields("validity", 1, false), dateFields("trip_start", 1, true), rows(
			field("travellers_at_start", "Travellers at start", "CV I", 7),
			field("travellers_now", "Travellers now", "CV A", 7),
			inferred(with(field("trips", "Trips left", "SV", 12), trips)),
			field("origin_operator", "Operator", "O", 8),
			field("origin_line", "Line or station", "L", 11),
			field("origin_rail_line", "Rail line", "F", 4),
			field("origin_zone", "Zone", "Z", 8),
			field("origin_municipality", "Municipality", "M", 10),
			freeZone(2),
		))
}

func loadTable() table {
	euros := layout.Number{About: "euro cents", Format: func(cents int64) string { return inspection.Money(cents) + " euros" }}
	groups := []group{{key: "loaded", label: "Load date", term: "FC", isDate: true}}
	return newTable("load", "load record", []int{firstLoadBlock, firstLoadBlock + 1, firstLoadBlock + 2}, groups, rows(
		field("company", "Company", "EC", 8),
		field("place", "Place", "LC", 16),
		field("machine", "Machine", "MA", 16),
		field("operation", "Operation", "TO T", 4),
		field("payment", "Payment", "TO F", 4),
		inferred(with(field("amount", "Amount", "IM", 16), euros)),
		field("title_code", "Title code", "CT", 10),
		field("unit_type", "Unit type", "UC A", 4),
		field("units", "Units", "UC M", 14),
		field("load_number", "Load number", "NT", 8),
	), dateFields("loaded", 4, false), rows(freeZone(2)))
}
