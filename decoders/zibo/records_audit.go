package zibo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
)

// recordAudit gathers the totals of a file, and what only shows across records.
type recordAudit struct {
	records []Record
	own     [][]decoders.Finding // each record's findings, taken alone
	seen    map[[RecordSize]byte]int

	layouts     map[string]int64
	rides       [256]rideTotal // by transaction type
	first, last string
	buses       []string // in the order that they were first named
	named       map[string]bool
	bus         string // the last one that a record named
	duplicates  int64
	missing     int64

	sequences map[string]*rideSequence // by bus
	runs      []*rideSequence
}

type rideTotal struct{ count, fen int64 }

func auditRecords(records []Record) decoders.Report {
	a := recordAudit{
		records: records, own: make([][]decoders.Finding, len(records)),
		seen: map[[RecordSize]byte]int{}, named: map[string]bool{}, layouts: map[string]int64{}, sequences: map[string]*rideSequence{},
	}
	for index := range records {
		a.take(index)
	}
	for _, run := range a.runs {
		a.findGaps(run)
	}
	findings := a.findings()
	return decoders.Report{Verdict: decoders.VerdictOf(findings), Headline: a.headline(findings), Summary: a.summary(), Findings: findings}
}

func (a *recordAudit) flag(index int, finding decoders.Finding) {
	finding.Severity = decoders.Warning
	a.records[index].findings = append(a.records[index].findings, finding)
}

func (a *recordAudit) take(index int) {
	data := a.records[index].Data
	node := a.records[index].Decode()
	a.own[index] = decoders.FindingsOf([]*decoders.Node{node})
	if len(data) != RecordSize {
		return
	}
	a.layouts[node.Key]++
	value := func(key string) decoders.Value { return decoders.Find(node.Children, key).Value }
	switch node.Key {
	case blankRecord:
		return
	case identityRecord: // every shift on a bus starts with the same one
		a.enterBus(value("bus").String())
		return
	}
	if earlier, repeated := a.seen[[RecordSize]byte(data)]; repeated {
		a.duplicates++
		a.flag(index, decoders.Finding{
			Code: codeRecordRepeat, Message: fmt.Sprintf("It repeats record %d", earlier+1),
			Advice: "It is counted once. The terminal may have been collected twice.",
		})
		return
	}
	a.seen[[RecordSize]byte(data)] = index
	var when string
	if day, clock := value("date"), value("time"); clock.Known() && strings.HasPrefix(day.String(), "20") {
		when = day.String() + " " + clock.String()
		a.first, a.last = min(cmp.Or(a.first, when), when), max(a.last, when)
	}
	if node.Key == consumerRecord {
		amount, _ := value("amount").Int()
		a.rides[data[1]].count++
		a.rides[data[1]].fen += amount
		number, _ := value("sequence").Int()
		a.follow(numberedRide{index: index, number: number, when: when})
	}
}

// enterBus takes the rides before the first identity record as that bus's own.
func (a *recordAudit) enterBus(bus string) {
	if len(a.buses) == 0 {
		a.sequences[bus] = a.sequences[a.bus]
	}
	if a.bus = bus; !a.named[bus] {
		a.buses, a.named[bus] = append(a.buses, bus), true
	}
}

// findings lists every record's, in the order of the file.
func (a *recordAudit) findings() []decoders.Finding {
	var all []decoders.Finding
	for index, record := range a.records {
		for _, finding := range slices.Concat(a.own[index], record.findings) {
			finding.Message = fmt.Sprintf("Record %d: %s", index+1, inspection.LowerFirst(finding.Message))
			if finding.Line, finding.Span = record.Line, (decoders.Span{}); record.Line == 0 {
				finding.Offset = &record.Offset
			}
			all = append(all, finding)
		}
	}
	return all
}

func (a *recordAudit) count() int64 { return int64(len(a.records)) - a.layouts[blankRecord] }

func (a *recordAudit) headline(findings []decoders.Finding) string {
	headline := fmt.Sprintf("%s: %s taken from purses", inspection.Count(a.count(), "Zibo terminal record"), yuan(a.rides[typePurse].fen))
	for _, severity := range []decoders.Severity{decoders.Error, decoders.Warning} {
		at := slices.IndexFunc(findings, func(finding decoders.Finding) bool { return finding.Severity == severity })
		switch {
		case severity == decoders.Warning && a.missing > 0:
			return fmt.Sprintf("%s; but the sequence lacks %s", headline, inspection.Count(a.missing, "ride"))
		case at >= 0:
			return headline + "; but see r" + findings[at].Message[1:]
		}
	}
	if len(a.runs) > 0 {
		headline += "; no gap in the sequence"
	}
	return headline
}

func (a *recordAudit) summary() []*decoders.Node {
	var facts []*decoders.Node
	add := func(key, label string, value decoders.Value, text string) {
		facts = append(facts, &decoders.Node{Key: key, Label: label, Value: value, Text: text})
	}
	count := func(key, label string, number int64) { add(key, label, decoders.Int(number), fmt.Sprint(number)) }
	words := func(key, label, text string) {
		if text == "" {
			add(key, label, decoders.Value{}, "not known")
		} else {
			add(key, label, decoders.String(text), text)
		}
	}
	count("records", "Records", a.count())
	words("first", "First", a.first)
	words("last", "Last", a.last)
	words("buses", "Bus", strings.Join(a.buses, ", "))
	var other rideTotal
	for kind, total := range a.rides {
		if kind < typePurse || kind > typeTrips {
			other = rideTotal{other.count + total.count, other.fen + total.fen}
		}
	}
	for _, kind := range []struct {
		key, rides, amount string
		total              rideTotal
	}{
		{"purse", "Purse rides", "Taken from purses", a.rides[typePurse]},
		{"free", "Free rides", "Their fares, not charged", a.rides[typeFree]},
		{"trip", "Trip count rides", "Their fares, not charged", a.rides[typeTrips]},
		{"other", "Rides of other types", "Their amounts", other},
	} {
		count(kind.key+"_rides", kind.rides, kind.total.count)
		add(kind.key+"_amount", kind.amount, decoders.Int(kind.total.fen), yuan(kind.total.fen))
	}
	count("missing", "Rides missing", a.missing)
	count("duplicates", "Records repeated", a.duplicates)
	count("management_records", "Management records", a.layouts[managementRecord])
	count("blacklist_records", "Blacklisted cards found", a.layouts[blacklistRecord])
	count("bus_identity_records", "Bus identity records", a.layouts[identityRecord])
	count("blank", "Blank places", a.layouts[blankRecord])
	return facts
}
