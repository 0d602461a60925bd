package catalan

import (
	"encoding/hex"
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
	"farescope/decoders/mifare"
)

// These are the list actions of section 5.6.3.

func (o *operation) black() {
	o.set(generalBlock, "blocked", 1)
	o.Conclude(decoders.Fail, "blocked", "the card is in the black list, so the machine blocks it and refuses it")
}

// isDue compares the list's locator with the card's, the short way round 16.
func (o *operation) isDue() bool {
	const key, label, circle = "locator", "List locator", 16
	listed, held := o.Number("locator", 0), o.read.number(generalBlock, "list_locator")
	ahead := (listed - held + circle) % circle
	detail := fmt.Sprintf("%d is %d ahead of the card's %d, and %d behind it", listed, ahead, held, circle-ahead)
	switch {
	case ahead == 0:
		o.Require(false, key, label, fmt.Sprintf("%d is the card's own", listed))
		o.Refuse("the action has been carried out already")
	case ahead == circle/2:
		o.Skip(key, label, detail)
		o.Doubt("the list's locator is as far ahead of the card's as behind it, which the specification leaves open")
	case !o.Require(ahead < circle/2, key, label, detail):
		o.Refuse("the action is older than the card's last")
	default:
		if listed != held%15+1 {
			o.Assume("The locator skips a number: 5.6.3 asks for consecutive actions, yet its example accepts 2 after 15")
		}
		return true
	}
	return false
}

// carriedOut marks a list action on the card. It leaves no load record (section 5.9.3).
func (o *operation) carriedOut(decision, headline string) {
	o.count()
	o.set(generalBlock, "list_locator", o.Number("locator", 0))
	o.Conclude(decoders.Pass, decision, headline)
}

// listedTitle is the card's title, which an action on its balance needs the rules of.
func (o *operation) listedTitle() (Title, bool) {
	title := o.read.heldTitle()
	switch {
	case o.read.is(fixedTitleBlock, decoders.IntegrityBlank):
		o.Refuse("the card holds no title")
	case !title.described():
		o.fail("the card's title, %v, has no trips or days in the title table; add them to catalan.titles in the settings", title)
	default:
		return title, true
	}
	return title, false
}

func (o *operation) white() {
	if !o.isDue() {
		return
	}
	title, found := o.listedTitle()
	if !found {
		return
	}
	tariff := o.read.number(generalBlock, "title_tariff")
	listedCode, listedTariff := o.Number("title", title.Code), o.Number("tariff", tariff)
	detail := fmt.Sprintf("the list has title %d at tariff %d, and the card title %d at tariff %d", listedCode, listedTariff, title.Code, tariff)
	if !o.Require(listedCode == title.Code && listedTariff == tariff, "same_title", "Same title and tariff", detail) {
		o.Refuse(detail)
		return
	}
	switch isSpent, known, how := o.read.spent(); {
	case title.Trips > 0:
		o.addTrips(title, o.Number("trips", title.Trips), "white_top_up")
	case !known:
		o.Doubt("whether the title is used up is not known: " + how)
	case isSpent:
		o.units = title.Days
		o.renewDates(o.validityOf(title))
		o.carriedOut("white_renewal", fmt.Sprintf("title %v is renewed, since %s", title, how))
	case !title.Extendable || o.read.number(generalBlock, "title_extension") == 1:
		o.Refuse("the title is not used up, and cannot be extended: " + how)
	default:
		o.units = title.Days
		o.set(generalBlock, "title_extension", 1)
		o.carriedOut("white_extension", fmt.Sprintf("title %v gets an extension, which starts when it is used up", title))
	}
	if o.Verdict == decoders.Pass {
		o.set(generalBlock, "title_white_listed", 1)
	}
}

func (o *operation) addTrips(title Title, added int, decision string) {
	trips, limit := o.read.number(titleBlock, "trips"), max(title.MostTrips, title.Trips)
	if !o.Require(trips+added <= limit, "limit", "Within the limit", fmt.Sprintf("%d + %d, of at most %d", trips, added, limit)) {
		o.Refuse(fmt.Sprintf("%d and %d trips would pass the limit of %d", trips, added, limit))
		return
	}
	o.units = added
	o.changeTrips(trips+added, decision)
}

func (o *operation) changeTrips(trips int, decision string) {
	o.setTrips(trips)
	o.carriedOut(decision, fmt.Sprintf("the balance goes from %d to %d trips", o.read.number(titleBlock, "trips"), trips))
}

func (o *operation) grey() {
	action := o.Text("action")
	needs := map[string][]string{"add": {"trips"}, "subtract": {"trips"}, "set": {"trips"}, "field": {"block", "field", "value"}, "block": {"block", "value"}}
	for _, key := range needs[action] {
		if !o.Has(key) {
			o.fail("this action needs the parameter %s; add it", key)
		}
	}
	if o.fault != nil || !o.isDue() {
		return
	}
	switch action {
	case "read":
		o.Conclude(decoders.Pass, "grey_read", "nothing is written: the machine only sends what was asked for to the back office")
	case "keys":
		o.Doubt("a change of keys or access bytes needs the key versions and the list's format, which are not published")
	case "field", "block":
		o.overwrite(action)
	default:
		o.adjustBalance(action)
	}
}

func (o *operation) adjustBalance(action string) {
	title, found := o.listedTitle()
	switch trips, given := o.read.number(titleBlock, "trips"), o.Number("trips", 0); {
	case !found:
	case action == "add":
		o.addTrips(title, given, "grey_add")
	case action == "set":
		o.changeTrips(given, "grey_set")
	case o.Require(given <= trips, "balance", "Enough balance", fmt.Sprintf("%d of %d", given, trips)):
		o.changeTrips(trips-given, "grey_subtract")
	default:
		o.Refuse(fmt.Sprintf("the balance of %d is too low to take %d trips from", trips, given))
	}
}

// overwrite keeps away from secret blocks, whose values a step would display.
func (o *operation) overwrite(action string) {
	block := originalOf(o.Number("block", 0))
	t, hasCRC := declaredTable(block, o.Fields)
	if !hasCRC || block >= o.draft.Size().Blocks() || slices.ContainsFunc(t.Fields, func(f layout.Field) bool { return f.Secret }) {
		o.fail("block %d holds keys, a purse or a holder's data, or is not on this card; choose another", block)
		return
	}
	o.count()
	if action == "field" {
		if err := set(o.draft, o.Fields, block, o.Text("field"), o.Text("value")); err != nil {
			o.fail("the field cannot be set (%w); see the keys in card show --json", err)
		}
	} else if data, err := hex.DecodeString(o.Text("value")); err == nil && len(data) == crcOffset {
		o.draft.PutBlock(block, append(data, crc(data)))
	} else {
		o.fail("the value is not a block's data; give 30 hex digits, without the CRC")
	}
	o.set(generalBlock, "list_locator", o.Number("locator", 0))
	o.Conclude(decoders.Pass, "grey_"+action, mifare.BlockName(block)+" is written as the list says")
}
