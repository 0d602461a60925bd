package card

import (
	"slices"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// Diff is how one card differs from another, field by field.
type Diff struct {
	Changes []Change
	Unread  []int // the blocks that one card or both do not hold in full

	onlyKeysUnread bool
	after          decoders.Bytes
}

// Change is one field that differs.
type Change struct {
	Block         int // noBlock for the UID or the size
	BlockLabel    string
	Key, Label    string
	Span          decoders.Span
	Before, After Side // both empty if Masked
	Masked        bool
}

const noBlock = -1

// Side is a field on one of the cards.
type Side struct {
	Value decoders.Value `json:"value"`
	Text  string         `json:"text,omitempty"`
	Raw   string         `json:"raw,omitempty"` // the hex of the bytes that it touches
}

// Compare takes two unmasked reports. Unless told to reveal, it gives nothing of
// what either of them marks as a secret, except that it differs.
func Compare(before, after decoders.Report, reveal bool) Diff {
	c := comparison{before: before, after: after}
	diff := Diff{after: after.Bytes, onlyKeysUnread: true}
	if !reveal {
		for node := range decoders.Walk(slices.Concat(before.Fields, after.Fields)) {
			if node.Secret {
				c.secrets = append(c.secrets, node)
			}
		}
		_, diff.after = decoders.Mask(c.secrets, after.Bytes)
	}
	earlier, later := blocksOf(before), blocksOf(after)
	for block := range min(len(earlier), len(later)) {
		diff.Changes = append(diff.Changes, c.block(block, earlier[block], later[block])...)
		if span := mifare.BlockSpan(block); !c.known(span) {
			diff.Unread = append(diff.Unread, block)
			between := decoders.ByteSpan(block*mifare.BlockSize+mifare.AccessOffset, mifare.KeyB.Offset()-mifare.AccessOffset)
			diff.onlyKeysUnread = diff.onlyKeysUnread && mifare.IsTrailer(block) && c.known(between)
		}
	}
	diff.Changes = append(c.identity(diff.Changes), diff.Changes...)
	return diff
}

// Verdict is Pass for the same card, Fail for a different one, and Undecided
// when only unread bytes could differ. Unknown keys do not count as such, since
// no card gives both of them out.
func (d Diff) Verdict() decoders.Verdict {
	switch {
	case len(d.Changes) > 0:
		return decoders.Fail
	case !d.onlyKeysUnread:
		return decoders.Undecided
	default:
		return decoders.Pass
	}
}

func blocksOf(report decoders.Report) []*decoders.Node {
	var blocks []*decoders.Node
	for _, sector := range report.Fields {
		blocks = append(blocks, sector.Children...)
	}
	return blocks
}

type comparison struct {
	before, after decoders.Report
	secrets       []*decoders.Node
}

func (c comparison) known(span decoders.Span) bool {
	return c.before.Bytes.Known(span) && c.after.Bytes.Known(span)
}

// changedBits lists the bits that both cards hold, and hold differently.
func (c comparison) changedBits(span decoders.Span) []decoders.Span {
	var bits []decoders.Span
	for position := span.Start; position < span.End(); position++ {
		bit := decoders.Span{Start: position, Len: 1}
		if c.known(bit) && (c.before.Bytes.Data[position/8]^c.after.Bytes.Data[position/8])>>(position%8)&1 != 0 {
			bits = append(bits, bit)
		}
	}
	return bits
}

// identity compares what the blocks do not say: the size, and a UID that came
// from a reader or a header.
func (c comparison) identity(inBlocks []Change) []Change {
	var changes []Change
	for _, key := range []string{"uid", "size"} {
		before, after := decoders.Find(c.before.Summary, key), decoders.Find(c.after.Summary, key)
		if before == nil || after == nil || !before.Value.Known() || !after.Value.Known() || before.Value == after.Value ||
			slices.ContainsFunc(inBlocks, func(change Change) bool { return change.Key == key }) {
			continue
		}
		changes = append(changes, Change{
			Block: noBlock, BlockLabel: "Card", Key: key, Label: after.Label,
			Before: Side{Value: before.Value, Text: before.Text}, After: Side{Value: after.Value, Text: after.Text},
		})
	}
	return changes
}

// block goes by the later card's fields, or the earlier one's where it has none.
// Bits that no field covers are reported as the block's data.
func (c comparison) block(number int, before, after *decoders.Node) []Change {
	bits := c.changedBits(after.Span)
	named := after
	if len(after.Children) == 0 && len(before.Children) > 0 {
		named = before
	}
	var changes []Change
	for _, field := range append(slices.Clip(named.Children), &decoders.Node{Key: "data", Label: "Data", Span: named.Span}) {
		if !slices.ContainsFunc(bits, field.Span.Overlaps) {
			continue
		}
		bits = slices.DeleteFunc(bits, field.Span.Overlaps)
		change := Change{Block: number, BlockLabel: named.Label, Key: field.Key, Label: field.Label, Span: field.Span}
		change.Masked = slices.ContainsFunc(c.secrets, func(secret *decoders.Node) bool { return secret.Span.Overlaps(field.Span) })
		if !change.Masked {
			change.Before, change.After = side(c.before.Bytes, before, field), side(c.after.Bytes, after, field)
			if change.Before.Text == change.After.Text {
				change.Before.Text, change.After.Text = change.Before.Raw, change.After.Raw
			}
		}
		changes = append(changes, change)
	}
	return changes
}

// side reads a field on a card whose block may be blank, or laid out otherwise.
func side(memory decoders.Bytes, block, wanted *decoders.Node) Side {
	raw := memory.Slice(wanted.Span).Hex()
	for _, field := range block.Children {
		switch {
		case field.Key != wanted.Key || field.Span != wanted.Span || field.Text == "" || !memory.Known(field.Span):
		case field.Integrity == decoders.IntegrityOK && field.Value.Known():
			// Its text would only say that it is as expected.
			return Side{Value: field.Value, Text: field.Value.String(), Raw: raw}
		default:
			return Side{Value: field.Value, Text: field.Text, Raw: raw}
		}
	}
	if block.Integrity == decoders.IntegrityBlank {
		return Side{Text: "blank", Raw: raw}
	}
	return Side{Text: raw, Raw: raw}
}
