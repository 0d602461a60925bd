package catalan

import (
	"errors"
	"fmt"
	"time"

	"farescope/decoders"
	"farescope/decoders/dryrun"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/trial"
	"farescope/decoders/mifare"
)

// Try takes a copy of the card through the steps of a script, as a load machine
// would at the time of the options. Its error is a fault of the script or the options.
func Try(card mifare.Card, options Options, script string) ([]dryrun.Result, error) {
	return trial.Run(&machine{Options: options}, procedures(), card, options.At, script)
}

// Procedures lists the steps that Try takes.
func Procedures() []dryrun.Procedure { return trial.Describe(procedures()) }

// machine is what a load machine keeps from one step to the next.
type machine struct {
	Options
	station
	placed     bool // a step has said where it stands
	lastLoad   *loadLog
	incomplete *unfinished
	operations int // those that wrote to the card
}

// station is where a machine stands, as the load history gives it.
type station struct{ number, company, place int }

// unfinished is an entry of the table of incomplete transactions (section 5.10.3).
type unfinished struct {
	station
	at      time.Time
	missing []dryrun.Write
	planned dryrun.Result
}

func procedures() []trial.Procedure[*machine] {
	const mostWrites = 7
	writing := func(parameters ...trial.Parameter) []trial.Parameter {
		return append(parameters,
			trial.Number("removed", "N", "lift the card after N writes", 0, mostWrites),
			trial.Number("torn", "N", "lift it during write N", 1, mostWrites))
	}
	locator := trial.Number("locator", "1", "the list entry's rotating number", 1, 15).Needed()
	code := trial.Number("operation", "0", "the history's code for this operation", 0, 15)
	return []trial.Procedure[*machine]{
		{Name: "load", About: "load, top up or extend a title, or refuse", Run: presenting((*operation).load), Parameters: writing(
			trial.Word("title", "101", "its code in catalan.titles").Needed(),
			trial.Number("zones", "1", "if several rows have that code", 0, 15),
			trial.Number("card_type", "1", "for the matrix, unless that field is declared", 0, 1<<30),
			trial.Date("expires", "2030-12-31", "for a card that this load activates"),
			code, trial.Number("payment", "0", "the history's code for the payment", 0, 15),
			trial.Number("unit_type", "0", "the history's code for the units", 0, 15))},
		{Name: "cancel", About: "cancel the load of an earlier step", Run: presenting((*operation).cancel), Parameters: writing(code)},
		{Name: "black", About: "block a card that is in the black list", Run: presenting((*operation).black), Parameters: writing()},
		{Name: "white", About: "reload the title from the white list", Run: presenting((*operation).white), Parameters: writing(locator,
			trial.Number("title", "101", "the entry's title code; the card's if not given", 0, 1023),
			trial.Number("tariff", "0", "the entry's tariff index; the card's if not given", 0, 15),
			trial.Number("trips", "10", "the trips to add; one load's if not given", 1, mostTrips))},
		{Name: "grey", About: "carry out an action of the grey list", Run: presenting((*operation).grey), Parameters: writing(locator,
			trial.Choice("action", "what the entry asks for", "add", "subtract", "set", "field", "block", "read", "keys").Needed(),
			trial.Number("trips", "5", "for add, subtract and set", 0, mostTrips),
			trial.Number("block", "21", "for field and block; counted across the card", 1, 255),
			trial.Word("field", "trips", "the field's JSON key"),
			trial.Word("value", "12", "the field's value, or the block's first 15 bytes in hex"))},
		{Name: "resume", About: "present a lifted card to the same machine again", Run: (*machine).resume},
		{Name: "machine", About: "go to another load machine", Run: (*machine).move, Parameters: []trial.Parameter{
			trial.Number("number", "12", "", 0, 65535).Needed(), trial.Number("company", "1", "", 0, 255), trial.Number("place", "310", "", 0, 65535)}},
		trial.Wait[*machine](),
	}
}

func (m *machine) move(t *trial.Trial) error {
	m.placed = true
	m.station = station{t.Number("number", 0), t.Number("company", m.company), t.Number("place", m.place)}
	t.Prepared(fmt.Sprintf("the card is now at machine %d of company %d, at place %d", m.number, m.company, m.place))
	return nil
}

// presenting makes a procedure of an operation: the machine's checks come before
// it, and the writes and the transaction's record after it.
func presenting(operate func(*operation)) func(*machine, *trial.Trial) error {
	return func(m *machine, t *trial.Trial) error {
		if t.Has("removed") && t.Has("torn") {
			return errors.New("the card can be lifted only once; give removed or torn")
		}
		m.At = t.Now
		o := &operation{Trial: t, machine: m, read: newInspector(t.Before, m.Options), draft: t.Before.Clone()}
		switch {
		case !o.admit():
		case m.Blacklisted != nil && m.Blacklisted(o.read.Text(numberBlock, "number")):
			o.black()
		default:
			operate(o)
		}
		if o.fault != nil || t.Verdict == decoders.Undecided {
			return o.fault
		}
		o.record()
		return o.commit()
	}
}

// admit makes the checks of sections 5.2 to 5.6. A card that is not activated
// passes them, since its first load activates it.
func (o *operation) admit() bool {
	c := o.read
	c.checkFixedBlock(c.Step("number_crc", "Card number's CRC"), numberBlock)
	c.checkType()
	if !c.inactive() {
		c.checkExpiry()
	}
	c.checkIncidents()
	if o.Stopped(c.Inspection) {
		if len(o.Findings) > 0 && o.Findings[0].Code == codeRecovery {
			o.Unpublished("Recovery is defined in another document, and a load machine need not attempt it (2.6)")
		}
		return false
	}
	if !c.declares(keyActivated, keyExpiryYear, keyExpiryMonth) {
		o.Unpublished("The card's activation and expiry are in sector 3 block 0, which is not published (catalan.fields)")
	}
	return true
}

// resume writes the blocks that are missing, without a second look at the card.
func (m *machine) resume(t *trial.Trial) error {
	const sameHour = time.Hour
	pending := m.incomplete
	switch {
	case pending == nil || pending.station != m.station:
		t.Refuse("this machine has no incomplete transaction of the card")
	case t.Now.Sub(pending.at) > sameHour:
		t.Refuse("the incomplete transaction is more than an hour old")
		t.Assume(`The "same hour" of 5.10.3 is taken as within 60 minutes`)
	default:
		for _, write := range pending.missing {
			t.Write(write.Block, write.Purpose, write.Data)
		}
		t.Records, m.incomplete = pending.planned.Records, nil
		t.Conclude(pending.planned.Verdict, "resumed", inspection.Count(int64(len(t.Writes)), "missing block")+" written: "+pending.planned.Headline)
	}
	return nil
}
