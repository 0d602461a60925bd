package catalan

import (
	"fmt"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
)

// These are the checks of section 5.2.3. Each needs declared fields.

// canUse settles the step as not checked unless the card data holds the fields.
func (c inspector) canUse(step inspection.Step, keys ...string) bool {
	switch {
	case !c.declares(keys...):
		step.Skip(c.Block(cardBlock), codeUnchecked, "sector 3 block 0 is not published (catalan.fields)")
	case c.is(cardBlock, decoders.IntegrityUnknown):
		step.Unread(cardBlock)
	case !c.is(cardBlock, decoders.IntegrityOK):
		step.Settle(decoders.NotChecked, c.Block(cardBlock), "the card data cannot be trusted")
	default:
		return true
	}
	return false
}

func (c inspector) checkType() {
	step, node := c.Step("type", "Card type"), c.Field(cardBlock, keyCardType)
	if !c.canUse(step, keyCardType) {
		return
	}
	code, _ := c.declared(keyCardType)
	switch _, listed := c.Matrix[code]; {
	case len(c.Matrix) == 0:
		step.Skip(node, codeUnchecked, "no card-title matrix was given (catalan.matrix)")
	case listed:
		step.Pass(node, node.Text+", in the matrix")
	default:
		step.Raise(node, node.Text+" is not in the matrix", decoders.Finding{
			Code: codeNotAccepted, Severity: decoders.Error, Found: node.Text, Message: "Card type " + node.Text + " is not in the card-title matrix",
			Advice: `A load machine shows "Targeta no acceptada" (card not accepted). Check catalan.matrix, then ask the card's issuer.`,
		})
	}
}

func (c inspector) checkActivation() {
	step, node := c.Step("activation", "Activation"), c.Field(cardBlock, keyActivated)
	switch {
	case !c.canUse(step, keyActivated):
	case c.inactive():
		step.Raise(node, "not activated", decoders.Finding{
			Code: codeNotActivated, Severity: decoders.Error, Found: "0", Expected: "1", Message: "The card is not activated",
			Advice: "It has not been sold, or its sale was cancelled. A load machine activates it with its first load.",
		})
	default:
		step.Pass(node, "activated")
	}
}

// expiry is the card's last day. Without a declared day, that ends the month.
func (c inspector) expiry() date {
	last := c.dateOf(cardBlock, "expiry")
	if !c.declares(keyExpiryDay) && last.month >= 1 && last.month <= 12 {
		last.day = time.Date(last.baseYear+last.years, time.Month(last.month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
	}
	return last
}

func (c inspector) checkExpiry() {
	step := c.Step("expiry", "Card's expiry")
	if !c.canUse(step, keyExpiryYear, keyExpiryMonth) {
		return
	}
	node, last := c.Field(cardBlock, keyExpiryYear), c.expiry()
	day := last.time().Format(time.DateOnly)
	switch {
	case last.unset():
		step.Skip(node, codeUnchecked, "none is set")
	case last.impossible():
		step.Raise(node, "impossible", decoders.Finding{
			Code: codeRange, Severity: decoders.Error, Message: fmt.Sprintf("The card's expiry is impossible: month %d, day %d", last.month, last.day),
			Advice: "Check the bits in catalan.fields. If they are right, a load machine refuses the card: reissue it.",
		})
	case c.BaseYear == 0:
		step.Skip(node, codeUnchecked, "the base year is not known (--base-year)")
	case c.At.IsZero():
		step.Skip(node, codeUnchecked, "no day was given (--at)")
	case day < c.At.Format(time.DateOnly):
		step.Raise(node, "expired on "+day, decoders.Finding{
			Code: codeExpired, Severity: decoders.Error, Found: day, Message: "The card expired on " + day,
			Advice: `A load machine shows "Targeta caducada" (card expired). Replace the card.`,
		})
	default:
		step.Pass(node, "valid until "+day)
	}
}
