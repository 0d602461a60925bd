package catalan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
)

// loadLog is what a machine keeps of a load, so as to cancel it (section 5.12.3).
type loadLog struct {
	station
	at        time.Time
	operation int // its place among those that wrote to the card
	before    inspector
	entry     historyEntry
}

type historyEntry struct{ title, amount, units, payment, unitType int }

// load chooses the operation as section 5.7.3 does.
func (o *operation) load() {
	title, found := o.askedTitle()
	if o.titleCode = title.Code; !found || !o.allowed(title) {
		return
	}
	isSpent, known, how := o.read.spent()
	if !known {
		o.Doubt("whether the title on the card is used up is not known: " + how)
		return
	}
	if !o.activate() || !o.choose(title, isSpent, how) {
		return
	}
	if o.units = title.Trips; title.Trips == 0 {
		o.units = title.Days
	}
	o.set(generalBlock, "title_white_listed", 0)
	entry := historyEntry{title.Code, title.Price, o.units, o.Number("payment", 0), o.Number("unit_type", 0)}
	o.lastLoad = &loadLog{o.station, o.Now, o.operations + 1, o.read, entry}
	o.addToHistory(entry)
}

func (o *operation) askedTitle() (Title, bool) {
	asked := o.Text("title")
	var rows []Title
	for _, title := range o.Titles {
		if (strconv.Itoa(title.Code) == asked || strings.EqualFold(title.Name, asked)) && title.Zones == o.Number("zones", title.Zones) {
			rows = append(rows, title)
		}
	}
	switch {
	case len(rows) == 0:
		o.fail("that title is not in the title table; add it to catalan.titles in the settings, as in config.example.yaml")
	case len(rows) > 1:
		o.fail("%d rows of the title table fit; add zones=%d or another", len(rows), rows[0].Zones)
	case !rows[0].described():
		o.fail("the title has neither trips nor days; give one of them in catalan.titles")
	default:
		return rows[0], true
	}
	return Title{}, false
}

func (o *operation) allowed(title Title) bool {
	const key, label = "matrix", "Card-title matrix"
	cardType, known := o.read.declared(keyCardType)
	switch cardType = o.Number("card_type", cardType); {
	case len(o.Matrix) == 0:
		o.Skip(key, label, "none was given (catalan.matrix)")
	case !known && !o.Has("card_type"):
		o.Skip(key, label, "the card's type is not published; give card_type")
	case !o.Require(slices.Contains(o.Matrix[cardType], title.Code), key, label, fmt.Sprintf("title %d on card type %d", title.Code, cardType)):
		o.Refuse(fmt.Sprintf("title %v is not valid for a card of type %d", title, cardType))
		return false
	}
	return true
}

// activate is section 2.9.2, for a card that is sold with this load.
func (o *operation) activate() bool {
	if !o.read.inactive() {
		return true
	}
	o.set(cardBlock, keyActivated, 1)
	if o.read.declares(keyBaseYear) {
		o.set(cardBlock, keyBaseYear, o.Now.Year())
		o.read.BaseYear = o.Now.Year()
	}
	if !o.read.declares(keyExpiryYear, keyExpiryMonth) {
		return o.fault == nil
	}
	last, err := time.Parse(time.DateOnly, o.Text("expires"))
	if err != nil {
		o.fail("the card would be activated, and how long it then lasts is not published; add expires=%d-12-31 or another day", o.Now.Year()+4)
		return false
	}
	o.set(cardBlock, keyExpiryYear, o.yearOf(last))
	o.set(cardBlock, keyExpiryMonth, int(last.Month()))
	if o.read.declares(keyExpiryDay) {
		o.set(cardBlock, keyExpiryDay, last.Day())
	}
	o.Assume("Activation is written first, among the blocks without a copy: 5.10.3 does not place it")
	return o.fault == nil
}

func (o *operation) choose(title Title, isSpent bool, how string) bool {
	c := o.read
	held, trips := c.heldTitle(), c.number(titleBlock, "trips")
	if !c.dateOf(titleBlock, "validity").unset() {
		o.Assume("The validity date is taken as the title's end: which value of its first bit says so is not published")
	}
	refuse := func(reason string) bool {
		o.draft = o.Before.Clone()
		o.Refuse(reason)
		return false
	}
	switch zones := c.number(fixedTitleBlock, "most_zones"); {
	case isSpent:
		o.writeTitle(title)
		o.Conclude(decoders.Pass, "load", fmt.Sprintf("title %v is loaded afresh, since %s", title, how))
	case held.Code != title.Code:
		return refuse(fmt.Sprintf("another title, %v, is not used up: %s", held, how))
	case zones != title.Zones:
		return refuse(fmt.Sprintf("the title is not used up, and is for %s, not %d", inspection.Count(int64(zones), "zone"), title.Zones))
	case title.Trips > 0 && trips+title.Trips <= title.MostTrips:
		o.setTrips(trips + title.Trips)
		o.Conclude(decoders.Pass, "top_up", fmt.Sprintf("title %v is topped up from %d to %d trips", title, trips, trips+title.Trips))
	case !title.Extendable && title.Trips > 0:
		return refuse(fmt.Sprintf("%d and %d trips would pass the limit of %d, and the title cannot be extended", trips, title.Trips, title.MostTrips))
	case !title.Extendable:
		return refuse("the title is not used up, and cannot be extended")
	case c.number(generalBlock, "title_extension") == 1:
		return refuse("the title is not used up, and has been extended already")
	default:
		o.set(generalBlock, "title_extension", 1)
		o.Conclude(decoders.Pass, "extension", fmt.Sprintf("title %v gets an extension, which starts when it is used up", title))
	}
	return true
}

// writeTitle replaces the title's fixed and variable data (section 5.8.3).
func (o *operation) writeTitle(title Title) {
	o.erase(fixedTitleBlock)
	for _, f := range []struct {
		key   string
		value int
	}{
		{"owner", title.Owner}, {"title_code", title.Code}, {"trip_limit", title.TripLimit}, {"period_limit", title.PeriodLimit},
		{"time_limit", title.TimeLimit}, {"hour_limit", title.HourLimit}, {"most_travellers", title.Travellers},
		{"most_transfers", title.Transfers}, {"transfer_time", title.TransferTime}, {"most_zones", title.Zones},
	} {
		o.set(fixedTitleBlock, f.key, f.value)
	}
	o.erase(titleBlock)
	o.set(titleBlock, "trips", title.Trips)
	o.set(generalBlock, "title_tariff", title.Tariff)
	o.setDates(o.yearOf(o.Now), o.validityOf(title), date{})
	o.Unpublished("The title's state and its zones and transfers left stay as they were, and unpublished bits of sector 5 are zeroed")
}

// addToHistory moves the history on by one of its three records, and fills that.
func (o *operation) addToHistory(entry historyEntry) {
	number := 1
	if previous, found := o.read.newestLoad(); found && o.read.is(previous, decoders.IntegrityUnknown) {
		o.read.Step("history", "Load history").Unread(previous)
		o.Stopped(o.read.Inspection)
		return
	} else if found && o.read.is(previous, decoders.IntegrityOK) {
		number = (o.read.number(previous, "load_number") + 1) % 256
	}
	position := o.read.number(generalBlock, "load_position")%loadRecords + 1
	o.count()
	o.set(generalBlock, "load_position", position)
	block := firstLoadBlock + position - 1
	o.erase(block)
	for _, f := range []struct {
		key   string
		value int
	}{
		{"company", o.company}, {"place", o.place}, {"machine", o.number},
		{"operation", o.Number("operation", 0)}, {"payment", entry.payment}, {"amount", entry.amount},
		{"title_code", entry.title}, {"unit_type", entry.unitType}, {"units", entry.units}, {"load_number", number},
		{"loaded_year", o.yearOf(o.Now)}, {"loaded_month", int(o.Now.Month())}, {"loaded_day", o.Now.Day()}, {"loaded_hour", o.Now.Hour()},
	} {
		o.set(block, f.key, f.value)
	}
	o.Unpublished("The history's codes for operation, payment and units are not published; each is 0 unless given")
	if !o.placed {
		o.Assume("The history names machine 0 of company 0; a machine step gives others")
	}
}

// cancel is section 5.12.3.
func (o *operation) cancel() {
	const window = 15 * time.Minute
	load := o.lastLoad
	if load == nil {
		o.Refuse("the machine has no load of this card to cancel; put a load step before this one")
		return
	}
	if o.incomplete != nil {
		o.Refuse("the load is not complete; resume it first")
		return
	}
	age, between := o.Now.Sub(load.at), o.operations-load.operation
	o.titleCode = load.entry.title
	o.Require(age <= window, "in_time", "Within 15 minutes", inspection.Count(int64(age.Minutes()), "minute")+" after the load")
	o.Require(between == 0, "nothing_between", "No operation in between", inspection.Count(int64(between), "operation")+" since the load")
	o.Require(load.station == o.station, "same_machine", "At the same machine", fmt.Sprintf("loaded at machine %d, cancelled at %d", load.number, o.number))
	if failed := slices.IndexFunc(o.Checks, func(check decoders.Check) bool { return check.Outcome == decoders.Failed }); failed >= 0 {
		o.Refuse("the load cannot be cancelled: " + o.Checks[failed].Detail)
		return
	}
	o.lastLoad, o.units = nil, load.entry.units
	restore := func(blocks ...int) {
		for _, block := range blocks {
			if data, known := load.before.Card.Block(block); known {
				o.draft.PutBlock(block, data)
			} else {
				o.erase(block)
			}
		}
	}
	restore(fixedTitleBlock, generalBlock, titleBlock)
	if load.before.is(fixedTitleBlock, decoders.IntegrityBlank) && load.before.number(generalBlock, "load_position") == 0 {
		restore(cardBlock, firstLoadBlock)
		o.Conclude(decoders.Pass, "sale_undone", "the first load is undone with its sale, so the card can be sold again")
		return
	}
	o.Conclude(decoders.Pass, "cancelled", "the title is as it was before the load, and the history records the cancellation")
	o.addToHistory(load.entry)
}

// yearOf counts a year from the card's base year.
func (o *operation) yearOf(when time.Time) int {
	const mostYears = 15
	years := when.Year() - o.read.BaseYear
	switch {
	case o.read.BaseYear == 0:
		o.fail("the year that the card's dates count from is not known; give --base-year")
	case years < 0 || years > mostYears:
		o.fail("a card with the base year %d cannot hold the year %d; check the date and the base year", o.read.BaseYear, when.Year())
	}
	return years
}
