package rio

import (
	"strconv"

	"farescope/decoders/riocard"
)

// Summariser sums records up. Of the file its text holds only digits, and so
// is safe to print.
type Summariser struct {
	Names
	Cards CardReader

	time, status riocard.Column
	details      map[int][]detail
}

type detail struct {
	prefix string
	column riocard.Column
}

// NewSummariser prepares the columns that a summary draws on.
func NewSummariser(names Names) *Summariser {
	show := func(prefix, key string) detail { return detail{prefix, riocard.ColumnOf(key)} }
	state, operation, passengers := show("", "state"), show("", "operation"), show("count ", "passengers")
	counter := []detail{show("", "statistic"), passengers}
	return &Summariser{
		time: riocard.ColumnOf("time"), status: riocard.ColumnOf("status"),
		Names: names, Cards: NewCardReader(),
		details: map[int][]detail{
			1: {state}, 2: {show("", "debited")}, 3: {passengers, show("", "amount"), show("", "application")},
			5: {show("error ", "error_code")}, 6: {show("", "setting")}, 7: {show("from bus ", "origin_bus")},
			10: {operation}, 21: counter, 23: counter, 30: {operation},
			34: {show("line ", "line"), show("", "direction")}, 35: {show("", "mode")},
			36: {show("in ", "entries"), show("out ", "exits")}, 37: {show("to ", "section")},
			100: {show("bus ", "bus"), show("", "company")},
		},
	}
}

// AppendTime appends the record's own time of day, or as many spaces.
func (s *Summariser) AppendTime(text []byte, record *riocard.Record) []byte {
	if field := s.time.In(record); field != nil {
		if text, ok := record.AppendValue(text, field); ok {
			return text
		}
	}
	return append(text, "        "...)
}

// AppendDetails appends the record's facts and its card, each after two spaces.
func (s *Summariser) AppendDetails(text []byte, record *riocard.Record) []byte {
	text = s.AppendFacts(text, record)
	var card Identity
	if s.Cards.Read(record, &card); card.Number != Unknown {
		text = card.Number.Append(append(text, "  "...), card.Digit)
	}
	return text
}

// AppendFacts appends the few facts that tell the record from its neighbours,
// each after two spaces.
func (s *Summariser) AppendFacts(text []byte, record *riocard.Record) []byte {
	for _, detail := range s.details[record.Type] {
		if field := detail.column.In(record); field != nil && field.Kind != riocard.KindUnknown {
			text = s.AppendMeaning(append(append(text, "  "...), detail.prefix...), record, field)
		}
	}
	if status, _ := record.Number(s.status.In(record)); status > 0 {
		text = record.AppendMeaning(append(text, "  status "...), s.status.In(record))
	}
	return text
}

// AppendKind appends "type 02 v11, card use", as far as that is known.
func AppendKind(text []byte, record *riocard.Record) []byte {
	if record.Type != riocard.None {
		text = appendPadded(append(text, "type "...), int64(record.Type), 2)
		if record.Version != riocard.None {
			text = strconv.AppendInt(append(text, " v"...), int64(record.Version), 10)
		}
		text = append(text, ", "...)
	}
	return append(text, record.Name()...)
}

func appendPadded(text []byte, number int64, width int) []byte {
	for limit := int64(10); width > 1; limit, width = limit*10, width-1 {
		if number < limit {
			text = append(text, '0')
		}
	}
	return strconv.AppendInt(text, number, 10)
}
