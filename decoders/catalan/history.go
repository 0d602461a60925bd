package catalan

import (
	"cmp"
	"fmt"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// checkHistory looks for the two interruptions that leave the pairs equal: the
// title's fixed data is written before them, and the load record after them.
func (c inspector) checkHistory() {
	step, general := c.Step("history", "Load history"), c.current(generalBlock)
	newest, found := c.newestLoad()
	cutShort := func(state string) {
		step.Raise(c.Block(newest), "the newest record is missing", decoders.Finding{
			Code: codeHistory, Severity: decoders.Warning, Message: "The newest load record, " + mifare.BlockName(newest) + ", is " + state,
			Advice: "The history is written last, so the card probably left the field just before it.",
		})
	}
	switch unused := c.is(general, decoders.IntegrityBlank) || (c.is(general, decoders.IntegrityOK) && c.number(general, "load_position") == 0); {
	case unused:
		step.Pass(c.Block(firstLoadBlock), "no load yet")
		c.remarkOnFixedTitle("no load is recorded")
	case !found || c.is(newest, decoders.IntegrityUnknown) || c.is(newest, decoders.IntegrityBad):
		step.Settle(decoders.NotChecked, c.Block(firstLoadBlock), "the newest record is unread or cannot be trusted")
	case c.is(newest, decoders.IntegrityBlank):
		cutShort("blank")
	case c.olderThanPrevious(newest):
		cutShort("older than the one before it")
	default:
		step.Pass(c.Block(newest), c.Block(newest).Text)
		if c.number(newest, "title_code") != c.number(fixedTitleBlock, "title_code") {
			c.remarkOnFixedTitle("the newest load record is of title " + c.Text(newest, "title_code"))
		}
	}
}

func (c inspector) olderThanPrevious(block int) bool {
	previous := firstLoadBlock + (block-firstLoadBlock+loadRecords-1)%loadRecords
	this, before := c.dateOf(block, "loaded"), c.dateOf(previous, "loaded")
	if !c.is(previous, decoders.IntegrityOK) || this.impossible() || before.impossible() {
		return false
	}
	numbered := int(int8(c.number(block, "load_number") - c.number(previous, "load_number"))) // it wraps after 255
	return cmp.Or(this.years-before.years, this.month-before.month, this.day-before.day, this.hour-before.hour, numbered) < 0
}

func (c inspector) remarkOnFixedTitle(but string) {
	if code := c.good(fixedTitleBlock, "title_code"); code != nil && c.number(fixedTitleBlock, "title_code") != 0 {
		c.Flag(code, decoders.Finding{
			Code: codeHistory, Severity: decoders.Info, Message: fmt.Sprintf("The card holds title %s, but %s", code.Text, but),
			Advice: "Either a load was cancelled, or the card left the field after BTF (sector 5 block 0) was written.",
		})
	}
}
