package simulator

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

// The manual states no capacities; these are invented.
const sortedCapacity, unsortedCapacity, eventCapacity, shiftCapacity, holidayCapacity = 20_000, 1_000, 10_000, 64, 64

// memory is the stores that response 98 counts, and the anti-passback buffer.
type memory struct {
	cards       map[string]card
	sorted      int    // how many of the cards came in batches
	highestCard uint64 // of those
	shifts      map[int][3]string
	holidays    map[int]holiday
	lastPassed  map[string]time.Time
	events      []event // oldest first
}

type card struct {
	saturday, sunday, holiday, outsideShift bool
	blockEntry, blockExit, blocked, master  bool
	shift                                   int
}

type holiday struct{ day, month int }

type event struct {
	card  string
	frame iac500.Frame
}

func newMemory() memory {
	return memory{cards: map[string]card{}, shifts: map[int][3]string{}, holidays: map[int]holiday{}, lastPassed: map[string]time.Time{}}
}

func cardOf(record fields) card {
	return card{
		saturday: record.is("saturday"), sunday: record.is("sunday"), holiday: record.is("holiday"), outsideShift: record.is("outside_shift"),
		blockEntry: record.is("block_entry"), blockExit: record.is("block_exit"), blocked: record.is("blocked"), master: record.is("master"),
		shift: record.number("shift"),
	}
}

// store carries out the commands that add to the memory. It passes over the others.
func (m *memory) store(name string, data fields) errorCode {
	switch name {
	case "add-card", "change-card":
		_, exists := m.cards[data.text("card")]
		switch adding := name == "add-card"; {
		case adding && exists:
			return cardExists
		case adding && len(m.cards)-m.sorted >= unsortedCapacity:
			return cardsFull
		case !adding && !exists:
			return noSuchCard
		}
		m.cards[data.text("card")] = cardOf(data)
	case "add-cards":
		return m.storeBatch(data)
	case "add-shift":
		return put(m.shifts, data.number("number"), [3]string{data.text("period1"), data.text("period2"), data.text("period3")}, shiftCapacity, shiftsFull)
	case "add-holiday":
		return put(m.holidays, data.number("number"), holiday{data.number("day"), data.number("month")}, holidayCapacity, holidaysFull)
	}
	return ""
}

func put[T any](store map[int]T, number int, value T, capacity int, full errorCode) errorCode {
	if _, replaces := store[number]; !replaces && len(store) >= capacity {
		return full
	}
	store[number] = value
	return ""
}

// storeBatch takes all of a batch or none of it.
func (m *memory) storeBatch(records []*decoders.Node) errorCode {
	numberOf := func(record *decoders.Node) uint64 {
		number, _ := strconv.ParseUint(fields(record.Children).text("card"), 10, 64)
		return number
	}
	stored := func(record *decoders.Node) bool {
		_, exists := m.cards[fields(record.Children).text("card")]
		return exists
	}
	switch {
	case m.sorted > 0 && numberOf(records[0]) <= m.highestCard:
		return batchTooLow
	case m.sorted+len(records) > sortedCapacity:
		return batchTooLarge
	case slices.ContainsFunc(records, stored):
		return cardExists
	}
	for _, record := range records {
		m.cards[fields(record.Children).text("card")] = cardOf(record.Children)
	}
	m.sorted, m.highestCard = m.sorted+len(records), numberOf(records[len(records)-1])
	return ""
}

func refusalOfBatch(command iac500.Frame) errorCode {
	const least, most = 2, 100
	records := decoders.Find(iac500.Decode(command).Fields, "data").Children
	switch {
	case !command.Intact() || len(decoders.FindingsOf(records)) > 0:
		return batchMalformed
	case len(records) < least || len(records) > most:
		return batchMiscounted
	default:
		return batchDisordered
	}
}

func (m *memory) erase(what string) {
	switch what {
	case "cards":
		m.cards, m.sorted = map[string]card{}, 0
	case "shifts":
		clear(m.shifts)
	case "holidays":
		clear(m.holidays)
	case "anti-passback":
		clear(m.lastPassed)
	case "events":
		m.events = nil
	case "all":
		*m = newMemory()
	}
}

func (m *memory) use() iac500.Values {
	values := iac500.Values{}
	for key, count := range map[string]int{
		"sorted_cards": m.sorted, "sorted_capacity": sortedCapacity, "unsorted_cards": len(m.cards) - m.sorted, "unsorted_capacity": unsortedCapacity,
		"events": len(m.events), "event_capacity": eventCapacity, "shifts": len(m.shifts), "shift_capacity": shiftCapacity,
		"holidays": len(m.holidays), "holiday_capacity": holidayCapacity,
	} {
		values[key] = strconv.Itoa(count)
	}
	return values
}

// noCard is the card of an event that has none.
const noCard = "0"

// raise stores an event and sends it. A full memory forgets its oldest.
func (b *board) raise(card string, status byte) {
	now := b.clock()
	frame, _ := build("event", iac500.Values{"card": card, "status": fmt.Sprintf("%02X", status),
		"minute": now.Format("04"), "hour": now.Format("15"), "day": now.Format("02"), "month": now.Format("01")})
	b.events = append(b.events[max(0, len(b.events)+1-eventCapacity):], event{card, frame})
	b.send(frame)
	if len(b.events) == 1 {
		b.awaitAcknowledgement()
	}
}

func (b *board) awaitAcknowledgement() {
	if len(b.events) > 0 {
		b.after("resend", b.resendEvery, b.sendOldest)
	}
}

func (b *board) sendOldest() {
	if len(b.events) > 0 {
		b.send(b.events[0].frame)
	}
	b.awaitAcknowledgement()
}

func (b *board) poll(sequence string) {
	if len(b.events) > 0 {
		b.sendOldest()
		return
	}
	b.respond("alive", iac500.Values{"sequence": sequence})
}

func (b *board) acknowledge(card string) {
	index := slices.IndexFunc(b.events, func(e event) bool { return e.card == card })
	if index < 0 {
		b.refuse(noSuchEvent)
		return
	}
	b.events = slices.Delete(b.events, index, index+1)
	b.accept()
	b.sendOldest()
}
