package catalan

import (
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

const (
	codeCRC          = "catalan.crc"
	codeRecovery     = "catalan.needs_recovery"
	codeRange        = "catalan.range"
	codeBlocked      = "catalan.blocked"
	codeNotAccepted  = "catalan.not_accepted"
	codeNotActivated = "catalan.not_activated"
	codeExpired      = "catalan.expired"
	codeSpent        = "catalan.spent"
	codeBlank        = "catalan.blank"
	codeHistory      = "catalan.history"
	codePurse        = "catalan.purse"
	codeAccess       = "catalan.access"
	codeValidity     = "catalan.validity"
	codeUnchecked    = "catalan.unchecked"
)

// check follows sections 5.2 to 5.7. Unlike a load machine it goes on after a
// failure, so that one look shows all that is wrong.
func (c inspector) check() {
	c.checkFixedBlock(c.Step("number_crc", "Card number's CRC"), numberBlock)
	c.checkType()
	c.checkActivation()
	c.checkExpiry()
	c.checkIncidents()
	c.checkBlacklist()
	c.checkTitle()
	c.checkHistory()
	c.compareAccess()
}

// checkIncidents is section 5.5, and the blocked bit.
func (c inspector) checkIncidents() {
	c.checkPairs()
	c.checkFixedBlock(c.Step("card_crc", "Card data's CRC"), cardBlock)
	c.checkFixedBlock(c.Step("title_crc", "Fixed title's CRC"), fixedTitleBlock)
	c.checkOtherBlocks()
	c.checkValues()
	c.checkBlocked()
}

// checkFixedBlock is for a block that has no copy, and so no recovery.
func (c inspector) checkFixedBlock(step inspection.Step, block int) {
	node, check := c.Block(block), c.Field(block, "crc")
	switch {
	case node.Integrity == decoders.IntegrityUnknown:
		step.Unread(block)
	case node.Integrity == decoders.IntegrityOK:
		step.Pass(check, crcDetail(check))
	case node.Integrity == decoders.IntegrityBad:
		c.flagCRC(block, decoders.Error, " (M2.05)", "A load machine refuses the card, and this block has no copy. Read it once more, then reissue it.")
		step.Settle(decoders.Failed, check, crcDetail(check))
	case block == fixedTitleBlock && c.is(titleBlock, decoders.IntegrityBlank):
		step.Pass(node, "blank: no title is loaded")
	default:
		step.Raise(node, "blank", decoders.Finding{
			Code: codeBlank, Severity: decoders.Warning, Message: "Nothing is written in " + mifare.BlockName(block),
			Advice: "The card may never have been initialised. Ask its issuer.",
		})
		c.Doubt("no verdict, because " + mifare.BlockName(block) + " is blank")
	}
}

// checkOtherBlocks covers those that a load machine carries on without.
func (c inspector) checkOtherBlocks() {
	deciding := []int{numberBlock, cardBlock, generalBlock, generalBlock + 1, fixedTitleBlock, titleBlock, titleBlock + 1}
	var bad, unread []int
	for block := range c.Card.Size().Blocks() {
		if _, hasCRC := tableFor(block); !hasCRC || slices.Contains(deciding, block) {
			continue
		}
		c.flagCRC(block, decoders.Warning, "", "A load machine carries on without this block.")
		if c.is(block, decoders.IntegrityBad) {
			bad = append(bad, block)
		} else if c.is(block, decoders.IntegrityUnknown) {
			unread = append(unread, block)
		}
	}
	switch step := c.Step("other_crc", "Other blocks' CRCs"); {
	case len(bad) > 0:
		step.Settle(decoders.Warned, c.Field(bad[0], "crc"), "wrong in "+inspection.Ranges("block", bad))
	case len(unread) > 0:
		step.Settle(decoders.NotChecked, nil, inspection.Count(int64(len(unread)), "block")+" unread or masked; none of the rest is wrong")
	default:
		step.Pass(nil, "good or blank")
	}
	for _, block := range []int{purseBlock, purseBlock + 1} {
		if c.is(block, decoders.IntegrityBad) {
			c.Flag(c.Block(block), decoders.Finding{
				Code: codePurse, Severity: decoders.Warning, Message: "The purse in " + mifare.BlockName(block) + " is not a valid value block",
			})
		}
	}
}

// checkValues can tell only what is impossible: the ranges are not published.
func (c inspector) checkValues() {
	general, title := c.current(generalBlock), c.current(titleBlock)
	newest, hasLoad := c.newestLoad()
	var refused *decoders.Node
	for _, block := range []int{general, title, firstLoadBlock, firstLoadBlock + 1, firstLoadBlock + 2} {
		for _, node := range c.impossibleFields(block) {
			finding := decoders.Finding{
				Code: codeRange, Severity: decoders.Warning, Found: node.Text,
				Message: fmt.Sprintf("The field %q in %s is impossible: %s", node.Label, mifare.BlockName(block), node.Text),
			}
			if block < firstLoadBlock || (hasLoad && block == newest) { // a load machine reads only the newest load
				finding.Severity, finding.Advice, refused = decoders.Error, `A load machine shows "Dades targeta no correctes" (incorrect data). Reissue the card.`, node
			}
			c.Flag(node, finding)
		}
	}
	switch step := c.Step("values", "Values"); {
	case refused != nil:
		step.Settle(decoders.Failed, refused, refused.Label+" is impossible")
	case c.trustworthy(step, general) && c.trustworthy(step, title):
		step.Pass(c.Block(general), "no impossible date or position")
	}
}

func (c inspector) impossibleFields(block int) []*decoders.Node {
	if !c.is(block, decoders.IntegrityOK) {
		return nil
	}
	var fields []*decoders.Node
	if position, _ := c.Number(block, "load_position"); position > loadRecords {
		fields = append(fields, c.Field(block, "load_position"))
	}
	t, _ := tableFor(block)
	for _, g := range t.groups {
		if g.isDate && c.dateOf(block, g.key).impossible() {
			fields = append(fields, c.Field(block, g.key))
		}
	}
	return fields
}

// trustworthy settles the step as not checked unless the block can be relied on.
func (c inspector) trustworthy(step inspection.Step, block int) bool {
	switch c.Block(block).Integrity {
	case decoders.IntegrityUnknown:
		step.Unread(block)
	case decoders.IntegrityBad:
		step.Settle(decoders.NotChecked, c.Block(block), "neither the original nor the copy can be trusted")
	default:
		return true
	}
	return false
}

func (c inspector) checkBlocked() {
	step, block := c.Step("blocked", "Blocked bit"), c.current(generalBlock)
	if !c.trustworthy(step, block) {
		return
	}
	if blocked, _ := c.Number(block, "blocked"); blocked == 0 {
		step.Pass(c.Field(block, "blocked"), "not set")
		return
	}
	step.Raise(c.Field(block, "blocked"), "set", decoders.Finding{
		Code: codeBlocked, Severity: decoders.Error, Found: "1", Expected: "0", Message: "The card is blocked",
		Advice: "A machine set this bit from the black list. Ask the issuer why the card was listed.",
	})
}

func (c inspector) checkBlacklist() {
	step, number := c.Step("blacklist", "Black list"), c.good(numberBlock, "number")
	switch {
	case c.Blacklisted == nil:
		step.Skip(number, codeUnchecked, "no list was given (--blacklist)")
	case number == nil:
		step.Skip(nil, codeUnchecked, "the card number is not known")
	case c.Blacklisted(number.Value.String()):
		step.Raise(number, "listed", decoders.Finding{
			Code: codeBlocked, Severity: decoders.Error, Message: "The card number is in the black list",
			Advice: "A load machine blocks and refuses the card. Ask the issuer why it is listed.",
		})
	default:
		step.Pass(number, "not listed")
	}
}

func (c inspector) compareAccess() {
	for sector := range c.Card.Size().Sectors() {
		node := c.Field(mifare.TrailerBlock(sector), "access")
		if node == nil || node.Integrity != decoders.IntegrityOK {
			continue
		}
		annex := AccessBytes(sector)
		found, expected := node.Text, inspection.Hex(annex[:])
		if found == expected {
			node.Text += ", as in annex C"
			continue
		}
		c.Flag(node, decoders.Finding{
			Code: codeAccess, Severity: decoders.Warning, Found: found, Expected: expected,
			Message: fmt.Sprintf("The access bytes of sector %d are not those of annex C: %s", sector, inspection.FoundExpected(found, expected)),
			Advice:  "Machines may be unable to read or write this sector. Tell the card's issuer.",
		})
	}
}
