package catalan

import (
	"bytes"
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// pairState is how a block stands to its copy. A blank block counts as good.
type pairState uint8

const (
	equal pairState = iota
	different
	originalBad
	copyBad
	bothBad
	unread
)

// stages follow from the order of writes in section 5.10.3: the originals of the
// general state (OV) and of the title (OT), then their copies (CV and CT).
var stages = []struct {
	general, title pairState
	when           string
}{
	{originalBad, equal, "while OV (sector 4 block 0) was being written"},
	{different, equal, "after OV (sector 4 block 0) was written"},
	{different, originalBad, "while OT (sector 5 block 1) was being written"},
	{different, different, "after OT (sector 5 block 1) was written"},
	{copyBad, different, "while CV (sector 4 block 1) was being written"},
	{copyBad, equal, "while CV (sector 4 block 1) was being written"}, // by an operation that leaves the title alone
	{equal, different, "after CV (sector 4 block 1) was written"},
	{equal, copyBad, "while CT (sector 5 block 2) was being written"},
}

func (c inspector) pairState(original int) pairState {
	first, firstKnown := c.Card.Block(original)
	second, secondKnown := c.Card.Block(original + 1)
	switch firstBad, secondBad := c.is(original, decoders.IntegrityBad), c.is(original+1, decoders.IntegrityBad); {
	case firstBad && secondBad:
		return bothBad
	case firstBad:
		return originalBad
	case secondBad:
		return copyBad
	case !firstKnown || !secondKnown:
		return unread
	case bytes.Equal(first, second):
		return equal
	default:
		return different
	}
}

func (c inspector) checkPairs() {
	blocks := []int{generalBlock, generalBlock + 1, titleBlock, titleBlock + 1}
	firstUnread := slices.IndexFunc(blocks, func(block int) bool { return c.is(block, decoders.IntegrityUnknown) })
	raised := false
	for _, pair := range []struct {
		original   int
		key, label string
	}{{generalBlock, "general_copy", "General state's copy"}, {titleBlock, "title_copy", "Title's copy"}} {
		step, original, state := c.Step(pair.key, pair.label), c.Block(pair.original), c.pairState(pair.original)
		c.compareFields(pair.original, state)
		detail := [...]string{different: "differs from the original", originalBad: "the original fails its CRC",
			copyBad: "fails its CRC", bothBad: "both blocks fail their CRC", unread: ""}[state]
		switch {
		case state == equal:
			step.Pass(original, "equal to the original")
		case state == unread && original.Integrity == decoders.IntegrityUnknown:
			step.Unread(pair.original)
		case state == unread:
			step.Unread(pair.original + 1)
		case raised: // one recovery mends both pairs
			step.Raise(original, detail, decoders.Finding{
				Code: codeRecovery, Severity: decoders.Error, Message: "The title's blocks in sector 5 need recovery too",
			})
		default:
			step.Raise(original, detail, c.needsRecovery(firstUnread < 0))
			raised = true
		}
	}
	for _, block := range blocks {
		c.flagCRC(block, decoders.Error, "", "The block can only be restored by recovery.")
	}
}

func (c inspector) needsRecovery(allRead bool) decoders.Finding {
	finding := decoders.Finding{
		Code: codeRecovery, Severity: decoders.Error, Message: "It needs recovery, and not all of its blocks were read",
		Advice: "Present it again where it was last used, or at a validator. If recovery fails (M2.05), reissue it.",
	}
	if !allRead {
		return finding
	}
	finding.Message = "It needs recovery, and the damage is not that of one interrupted write"
	for _, stage := range stages {
		if stage.general == c.pairState(generalBlock) && stage.title == c.pairState(titleBlock) {
			finding.Message = "It needs recovery; the card left the field " + stage.when
		}
	}
	return finding
}

// compareFields shows in a copy where it departs from its original.
func (c inspector) compareFields(original int, state pairState) {
	duplicate := c.Block(original + 1)
	if state == equal && duplicate.Integrity == decoders.IntegrityOK {
		duplicate.Text = "copy agrees"
	}
	if state != different {
		return
	}
	duplicate.Text = "copy differs"
	for field := range decoders.Walk(duplicate.Children) {
		if other := c.Field(original, field.Key); other != nil && other.Text != field.Text && field.Key != "crc" {
			field.Text += fmt.Sprintf(" (original: %s)", other.Text)
		}
	}
}

// flagCRC raises a block's bad CRC, with what a load machine makes of it.
func (c inspector) flagCRC(block int, severity decoders.Severity, message, advice string) {
	if !c.is(block, decoders.IntegrityBad) {
		return
	}
	data, _ := c.Card.Block(block)
	t, _ := tableFor(block)
	node := c.Field(block, "crc")
	finding := decoders.Finding{
		Code: codeCRC, Severity: severity, Advice: advice,
		Message: fmt.Sprintf("The CRC of %s (%s) is wrong: %s%s", mifare.BlockName(block), t.Label, crcDetail(node), message),
	}
	if !node.Secret {
		finding.Found, finding.Expected = fmt.Sprintf("%02X", data[crcOffset]), fmt.Sprintf("%02X", crc(data[:crcOffset]))
	}
	c.Flag(node, finding)
}

func crcDetail(check *decoders.Node) string {
	if check.Secret {
		return "its value is masked, like the block's data"
	}
	return check.Text
}
