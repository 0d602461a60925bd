package zibo

import (
	"fmt"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

const (
	codeKey         = "zibo.key"
	codeNotEnabled  = "zibo.not_enabled"
	codeType        = "zibo.type"
	codeBlacklisted = "zibo.blacklisted"
	codeNotYetValid = "zibo.not_yet_valid"
	codeExpired     = "zibo.expired"
	codeDate        = "zibo.date"
	codeBackup      = "zibo.backup"
	codePublicInfo  = "zibo.public_info"
	codePurse       = "zibo.purse"
	codeLowBalance  = "zibo.low_balance"
	codeUnchecked   = "zibo.unchecked"
)

// What the terminal shows when it refuses a card.
const (
	showsError   = `The terminal shows "错误" (error). `
	showsIllegal = `The terminal shows "非法卡" (illegal card). `
)

// check follows chapter 3, sections 1.ii and 1.iii. Unlike a terminal it goes
// on after a failure, so that one look shows all that is wrong.
func (c inspector) check() {
	c.checkKey()
	c.checkState()
	c.checkType()
	c.checkBlacklist()
	c.checkDates()
	c.Step("authentication", "Authentication code").Skip(c.Field(issueBlock, "authentication_code"), codeUnchecked, "it needs the operator's PSAM")
	c.checkPublicInformation()
	c.checkLock()
	c.checkPurse()
	c.checkBalance()
	c.checkOtherBackups()
}

func (c inspector) checkKey() {
	step, node := c.Step("key", "Sector 1 key"), c.Field(mifare.TrailerBlock(issueSector), "key_a")
	derived, derivable := issueKey(c.Card.Identifier())
	switch key, _ := c.Card.Key(issueSector, mifare.KeyA); {
	case !derivable:
		step.Skip(node, codeUnchecked, "no 4-byte UID is known")
	case key == mifare.Key{}: // many tools write zeros for a key that they lack
		step.Skip(node, codeUnchecked, "key A is not known")
	case key == derived:
		step.Pass(node, "derived from the UID")
	default:
		step.Raise(node, "not derived from the UID", decoders.Finding{
			Code: codeKey, Severity: decoders.Warning, Message: "Key A of sector 1 is not the one that a terminal derives from the UID",
			Advice: "If the card really has this key, no bus can read it: reissue it. A dump may merely hold the wrong key.",
		})
	}
}

func (c inspector) checkState() {
	step, node := c.Step("state", "State"), c.Field(issueBlock, "state")
	switch state, known := c.Number(issueBlock, "state"); {
	case !known:
		step.Unread(issueBlock)
	case state == stateEnabled:
		step.Pass(node, node.Text)
	default:
		step.Raise(node, node.Text, decoders.Finding{
			Code: codeNotEnabled, Severity: decoders.Error, Found: fmt.Sprintf("%02X", state), Expected: "01",
			Message: "The card is not enabled: its state is " + node.Text,
			Advice:  showsError + "Have the issuing office enable or replace the card.",
		})
	}
}

func (c inspector) checkType() {
	step, node := c.Step("type", "Card type"), c.Field(issueBlock, "type")
	switch _, listed := nameOf(kinds, c.kind); {
	case c.kind == unknownKind:
		step.Unread(issueBlock)
	case !listed:
		step.Raise(node, node.Text, decoders.Finding{
			Code: codeType, Severity: decoders.Warning, Found: fmt.Sprintf("%02X", c.kind),
			Message: fmt.Sprintf("Card type %02X is not in the specification, so it is judged as an ordinary card", c.kind),
			Advice:  "Ask the operator whether its terminals know this type.",
		})
	default:
		step.Pass(node, node.Text)
	}
	if isManagement(c.kind) {
		c.Step("terminal_state", "Terminal's state").Skip(nil, codeUnchecked, "a management card is taken only in some states")
	}
}

func (c inspector) checkBlacklist() {
	step, node := c.Step("blacklist", "Blacklist"), c.Field(issueBlock, "serial")
	switch {
	case c.Blacklisted == nil:
		step.Skip(node, codeUnchecked, "no list was given (--blacklist)")
	case node == nil || !node.Value.Known():
		step.Unread(issueBlock)
	case c.Blacklisted(node.Text):
		step.Raise(node, "listed", decoders.Finding{
			Code: codeBlacklisted, Severity: decoders.Error, Message: "The serial number is in the blacklist",
			Advice: showsIllegal + "It also locks the card. Ask the issuing office why it is listed.",
		})
	default:
		step.Pass(node, "not listed")
	}
}

// checkDates compares the dates' hex digits, as a terminal compares their
// bytes: cards in use have an expiry that is not BCD.
func (c inspector) checkDates() {
	step := c.Step("dates", "Dates")
	issued, expires := c.Field(datesBlock, "issued"), c.Field(datesBlock, "expires")
	if issued == nil || !c.Card.Memory.Known(issued.Span) || !c.Card.Memory.Known(expires.Span) {
		step.Unread(datesBlock)
		return
	}
	stored := func(node *decoders.Node) string { return c.Card.Memory.Slice(node.Span).Hex() }
	day, shown := c.At.Format(date.stored), c.At.Format(time.DateOnly)
	switch {
	case c.At.IsZero():
		step.Skip(expires, codeUnchecked, "no day was given (--at)")
	case day < stored(issued):
		step.Raise(issued, "not valid before "+issued.Text, decoders.Finding{
			Code: codeNotYetValid, Severity: decoders.Error, Found: shown, Expected: issued.Text,
			Message: fmt.Sprintf("The card is not yet valid on %s: its issue date is %s", shown, issued.Text),
			Advice:  showsError + "Check the terminal's clock; if that is right, reissue the card.",
		})
	case day > stored(expires):
		step.Raise(expires, "expired on "+expires.Text, c.expired(expires.Text))
	default:
		step.Pass(expires, "valid on "+shown)
	}
	for _, node := range []*decoders.Node{issued, expires} {
		if !node.Value.Known() {
			c.Flag(node, decoders.Finding{
				Code: codeDate, Severity: decoders.Warning, Found: stored(node),
				Message: fmt.Sprintf("The %s is %s, which a terminal compares as a number", inspection.LowerFirst(node.Label), node.Text),
			})
		}
	}
}

func (c inspector) expired(day string) decoders.Finding {
	finding := decoders.Finding{
		Code: codeExpired, Severity: decoders.Error, Message: "The card expired on " + day,
		Advice: showsError + "Have the issuing office renew the card.",
	}
	if c.kind == student {
		finding.Severity, finding.Advice = decoders.Warning, "Renew the card to get the student fare again."
		finding.Message += ", so it pays the ordinary fare"
	}
	return finding
}

func (c inspector) checkPublicInformation() {
	c.checkPair(c.Step("public_info", "Public information"), publicBlock, "public information", decoders.Finding{
		Code: codePublicInfo, Severity: decoders.Error, Advice: "A terminal has nothing to repair them from. Reissue the card.",
		Message: "Both copies of the public information (blocks 24 and 25) lack their marker",
	})
}

func (c inspector) checkLock() {
	step, node := c.Step("lock", "Lock flag"), c.trusted(publicBlock, "blacklist")
	if node == nil {
		c.untrusted(step, publicBlock)
	} else if flag, _ := node.Value.Int(); flag == lockedFlag {
		step.Raise(node, node.Text, decoders.Finding{
			Code: codeBlacklisted, Severity: decoders.Error, Found: "04", Message: "A terminal has locked the card as blacklisted",
			Advice: showsIllegal + "Only the issuing office can unlock or replace the card.",
		})
	} else {
		step.Pass(node, node.Text)
	}
}

// usesPurse takes a fare of zero on a staff card as a route that does not charge staff.
func (c inspector) usesPurse() bool {
	if c.charged != nil {
		return *c.charged
	}
	return !isManagement(c.kind) && c.kind != free && (c.kind != staff || c.Fare == nil || *c.Fare > 0)
}

func (c inspector) checkPurse() {
	bothBad := decoders.Finding{
		Code: codePurse, Severity: decoders.Error, Message: "Both copies of the purse (blocks 9 and 10) are damaged",
		Advice: "A terminal has nothing to repair them from. Reissue the card, with the balance from the back office.",
	}
	if c.usesPurse() {
		c.checkPair(c.Step("purse", "Purse"), purseBlock, "purse", bothBad)
		return
	}
	bothBad.Severity, bothBad.Advice = decoders.Warning, "This card is accepted without its purse."
	c.remarkOnPair(purseBlock, "purse", bothBad)
}

func (c inspector) checkBalance() {
	if isManagement(c.kind) {
		return
	}
	step, node := c.Step("balance", "Balance"), c.trusted(purseBlock, "value")
	if !c.usesPurse() {
		step.Pass(nil, "this card rides without paying")
		return
	}
	if node == nil {
		c.untrusted(step, purseBlock)
		return
	}
	low := decoders.Finding{Code: codeLowBalance, Severity: decoders.Error, Found: node.Value.String(), Advice: "Top the card up."}
	switch balance, _ := node.Value.Int(); {
	case c.Fare == nil && balance < 0:
		low.Severity, low.Message = decoders.Warning, "The balance is negative: "+node.Text
		step.Raise(node, node.Text, low)
	case c.Fare == nil:
		step.Skip(node, codeUnchecked, "no fare was given (--fare)")
	case balance < *c.Fare:
		low.Expected, low.Message = fmt.Sprint(*c.Fare), fmt.Sprintf("The balance of %s is below the fare of %s", node.Text, yuan(*c.Fare))
		step.Raise(node, "below "+yuan(*c.Fare), low)
	default:
		step.Pass(node, fmt.Sprintf("%s covers %s", node.Text, yuan(*c.Fare)))
	}
}

// checkOtherBackups covers the pairs that no step of a terminal tests.
func (c inspector) checkOtherBackups() {
	remark := func(block int, name string) {
		c.remarkOnPair(block, name, decoders.Finding{
			Code: codeBackup, Severity: decoders.Warning,
			Message: fmt.Sprintf("Both copies of the %s (blocks %d and %d) are damaged", name, block, block+1),
		})
	}
	switch c.kind {
	case staff:
		remark(tripsBlock, "trip count")
		remark(settingBlock, "route and bus")
	case setup:
		remark(settingBlock, "fare table")
	}
}

func (c inspector) untrusted(step inspection.Step, main int) {
	if unread, found := c.unreadCopy(main); found {
		step.Unread(unread)
	} else {
		step.Settle(decoders.NotChecked, c.Block(main), "neither copy can be trusted")
	}
}
