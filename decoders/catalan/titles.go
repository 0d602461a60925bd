package catalan

import (
	"fmt"
	"slices"
	"time"

	"farescope/decoders"
)

// Title is a row of a load machine's title table (section 2.3). A row with only
// a code and a name serves to name the code.
type Title struct {
	Code  int
	Name  string
	Zones int // rows may share a code and differ in this
	Price int // in euro cents

	Trips      int  // what one load gives; 0 for a title of time alone
	MostTrips  int  // the balance that a top-up may reach
	Days       int  // what one load gives; 0 for no limit
	FromLoad   bool // the days run from the load, and not from the first validation
	Extendable bool

	// These go on the card as they are.
	Owner, Tariff                                int
	TripLimit, PeriodLimit, TimeLimit, HourLimit int
	Travellers, Transfers, TransferTime          int
}

func (t Title) String() string {
	if t.Name == "" {
		return fmt.Sprint(t.Code)
	}
	return fmt.Sprintf("%d (%s)", t.Code, t.Name)
}

// title prefers the row with these zones. One that is not listed has only its code.
func (o Options) title(code, zones int) Title {
	index := slices.IndexFunc(o.Titles, func(t Title) bool { return t.Code == code && t.Zones == zones })
	if index < 0 {
		index = slices.IndexFunc(o.Titles, func(t Title) bool { return t.Code == code })
	}
	if index < 0 {
		return Title{Code: code}
	}
	return o.Titles[index]
}

// described reports whether the row says how the title is spent.
func (t Title) described() bool { return t.Trips > 0 || t.Days > 0 }

// number is a field's value, or 0 in a blank block.
func (c inspector) number(block int, key string) int {
	number, _ := c.Number(block, key)
	return int(number)
}

// heldTitle is the table's row for the title on the card.
func (c inspector) heldTitle() Title {
	return c.title(c.number(fixedTitleBlock, "title_code"), c.number(fixedTitleBlock, "most_zones"))
}

// spent tells whether the title on the card is used up, by its trips or its date
// (section 5.7.3), and says how it stands. It takes the validity date as the end.
func (c inspector) spent() (isSpent, known bool, how string) {
	block := c.current(titleBlock)
	title, trips, validity := c.heldTitle(), c.number(block, "trips"), c.dateOf(block, "validity")
	dated := !validity.unset()
	switch {
	case c.is(fixedTitleBlock, decoders.IntegrityBlank):
		return true, true, "no title is loaded"
	case c.number(c.current(generalBlock), "title_extension") == 1:
		return false, true, "an extension is pending"
	case title.Trips > 0 && trips == 0:
		return true, true, "no trips are left"
	case dated && (c.BaseYear == 0 || c.At.IsZero()):
		return false, false, "the year of its validity date is not known (--base-year)"
	case dated && validity.time().Format(hourly) < c.At.Format(hourly):
		return true, true, "it ended on " + validity.time().Format(time.DateOnly)
	case trips > 0 && (title.Trips > 0 || !title.described()):
		return false, true, c.Block(block).Text + " left"
	case dated:
		return false, true, "it runs until " + validity.time().Format(time.DateOnly)
	case title.described():
		return false, true, "it has not been used yet"
	default:
		return false, false, "it has no trips and no date, and is not in the title table (catalan.titles)"
	}
}

// hourly writes times so that they sort, to the precision of a validity date.
const hourly = "2006010215"

// checkTitle only warns: a load machine takes a card whose title is used up.
func (c inspector) checkTitle() {
	step, block := c.Step("title", "Title"), c.current(titleBlock)
	if !c.is(fixedTitleBlock, decoders.IntegrityOK) || !c.is(block, decoders.IntegrityOK) || !c.heldTitle().described() {
		step.Skip(c.good(block, "validity"), codeUnchecked, "it takes a sound title that is in the title table (catalan.titles)")
		c.remarkOnValidity()
		return
	}
	node := c.Field(block, "trips")
	if c.heldTitle().Trips == 0 {
		node = c.Field(block, "validity")
	}
	switch isSpent, known, how := c.spent(); {
	case !known:
		step.Skip(node, codeUnchecked, how)
	case isSpent:
		step.Raise(node, how, decoders.Finding{
			Code: codeSpent, Severity: decoders.Warning, Message: "The title is used up: " + how,
			Advice: "A load machine takes the card, but it has nothing to ride with. Load a title.",
		})
	default:
		step.Pass(node, how)
	}
}

func (c inspector) remarkOnValidity() {
	validity := c.good(c.current(titleBlock), "validity")
	if validity != nil && validity.Value.Known() && validity.Value.String() < c.At.Format(time.DateOnly) {
		c.Flag(validity, decoders.Finding{
			Code: codeValidity, Severity: decoders.Info,
			Message: fmt.Sprintf("The title's validity date, %s, has passed; whether that is its start or its end is not published", validity.Text),
		})
	}
}
