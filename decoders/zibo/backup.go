package zibo

import (
	"bytes"
	"fmt"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
)

// trusted gives a field from the copy that a terminal would go by: the main
// block if it is good, and else its backup. It is nil if there is none, or if
// the main block is unread and so might overrule the backup.
func (c inspector) trusted(main int, key string) *decoders.Node {
	switch {
	case c.is(main, decoders.IntegrityOK):
		return c.Field(main, key)
	case c.is(main, decoders.IntegrityBad) && c.is(main+1, decoders.IntegrityOK):
		return c.Field(main+1, key)
	default:
		return nil
	}
}

func (c inspector) is(block int, integrity decoders.Integrity) bool {
	return c.Block(block).Integrity == integrity
}

// unreadCopy gives the unread block, if any, that would decide which copy counts.
func (c inspector) unreadCopy(main int) (int, bool) {
	if c.is(main, decoders.IntegrityUnknown) {
		return main, true
	}
	return main + 1, c.is(main, decoders.IntegrityBad) && c.is(main+1, decoders.IntegrityUnknown)
}

// checkPair settles a step by a block and its backup.
func (c inspector) checkPair(step inspection.Step, main int, name string, bothBad decoders.Finding) {
	if unread, found := c.unreadCopy(main); found {
		step.Unread(unread)
		return
	}
	node, detail, finding := c.comparePair(main, name, bothBad)
	switch {
	case finding != nil:
		step.Raise(node, detail, *finding)
	case c.is(main+1, decoders.IntegrityUnknown):
		step.Pass(node, "the main block is good; its backup is unread")
	default:
		step.Pass(node, "both copies are good and equal")
	}
}

// remarkOnPair is checkPair for a pair on which the verdict does not rest.
func (c inspector) remarkOnPair(main int, name string, bothBad decoders.Finding) {
	if _, unread := c.unreadCopy(main); unread {
		return
	}
	if node, _, finding := c.comparePair(main, name, bothBad); finding != nil {
		c.Flag(node, *finding)
	}
}

func (c inspector) comparePair(main int, name string, bothBad decoders.Finding) (*decoders.Node, string, *decoders.Finding) {
	backup := main + 1
	warn := func(block int, which, state string) (*decoders.Node, string, *decoders.Finding) {
		finding := decoders.Finding{
			Code: codeBackup, Severity: decoders.Warning, Message: fmt.Sprintf("The %s of the %s (block %d) is %s", which, name, block, state),
			Advice: "Have the issuing office write the card again.",
		}
		if main == purseBlock || main == publicBlock {
			finding.Advice = fmt.Sprintf("Tap the card on a bus again: the terminal repairs it from block %d.", main+backup-block)
		}
		return c.Block(block), fmt.Sprintf("the %s is %s", which, state), &finding
	}
	mainData, _ := c.Card.Block(main)
	backupData, backupKnown := c.Card.Block(backup)
	switch mainBad, backupBad := c.is(main, decoders.IntegrityBad), c.is(backup, decoders.IntegrityBad); {
	case mainBad && backupBad:
		return c.Block(main), "both copies are damaged", &bothBad
	case mainBad:
		return warn(main, "main copy", "damaged")
	case backupBad:
		return warn(backup, "backup", "damaged")
	case backupKnown && !bytes.Equal(mainData[:comparedLength(main)], backupData[:comparedLength(main)]):
		return warn(backup, "backup", "out of date")
	case backupKnown && !c.is(backup, decoders.IntegrityBlank):
		c.Block(backup).Text = "backup agrees"
	}
	return c.Block(main), "", nil
}

// comparedLength leaves out a value block's address, which may be either block's.
func comparedLength(main int) int {
	if main == purseBlock || main == tripsBlock {
		return 12
	}
	return 16
}
