package card

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
)

const maskedChange = "differs (masked)"

// Headline is the comparison in one sentence.
func (d Diff) Headline() string {
	if len(d.Changes) == 0 {
		return d.sameness()
	}
	headline := render.Count(len(d.Changes), "field") + " differ"
	if len(d.Changes) == 1 {
		headline += "s"
	}
	var blocks []int
	for _, change := range d.Changes {
		if change.Block != noBlock {
			blocks = append(blocks, change.Block)
		}
	}
	if len(blocks) > 0 {
		headline += ", in " + blockList(slices.Compact(blocks))
	}
	if len(d.Unread) > 0 {
		headline += "; " + d.uncompared()
	}
	return headline
}

func (d Diff) sameness() string {
	switch {
	case len(d.Unread) == 0:
		return "No byte differs"
	case d.onlyKeysUnread:
		return "No data differs; " + d.uncompared()
	default:
		return "Nothing that was read differs; " + d.uncompared()
	}
}

func (d Diff) uncompared() string {
	if d.onlyKeysUnread {
		return "some keys are not known, so were not compared"
	}
	return blockList(d.Unread) + " could not be compared in full"
}

// blockList names a few blocks, and counts many.
func blockList(blocks []int) string {
	const most = 6
	numbers := make([]string, len(blocks))
	for i, block := range blocks {
		numbers[i] = strconv.Itoa(block)
	}
	switch last := len(blocks) - 1; {
	case last == 0:
		return "block " + numbers[0]
	case last < most:
		return "blocks " + strings.Join(numbers[:last], ", ") + " and " + numbers[last]
	default:
		return render.Count(len(blocks), "block")
	}
}

// byBlock divides the changes into those of each block.
func (d Diff) byBlock() [][]Change {
	var groups [][]Change
	for i, change := range d.Changes {
		if i == 0 || change.Block != d.Changes[i-1].Block {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], change)
	}
	return groups
}

func (c Change) line() render.Line {
	if c.Masked {
		return render.Text(render.Dim, maskedChange)
	}
	return render.Text(render.Plain, c.Before.Text).Add(render.Accent, " → ").Add(render.Strong, c.After.Text)
}

// Lines lists the changes under a heading for each block.
func (d Diff) Lines(width int) []render.Line {
	var rows [][]render.Line
	for _, changes := range d.byBlock() {
		rows = append(rows, []render.Line{render.Text(render.Strong, "  "+changes[0].BlockLabel)})
		for _, change := range changes {
			rows = append(rows, []render.Line{render.Text(render.Plain, "    "+change.Label), change.line()})
		}
	}
	return render.Table(rows, width)
}

// Item links the changes to the bytes of the later card.
func (d Diff) Item() tui.Item {
	item := tui.Item{
		Title: "Changes", Bytes: d.after, Place: Place,
		RowLabel: func(offset int) string { return "block " + strconv.Itoa(offset/mifare.BlockSize) },
	}
	for _, changes := range d.byBlock() {
		var fields []*decoders.Node
		for _, change := range changes {
			fields = append(fields, &decoders.Node{
				Key: change.Key, Label: change.Label, Span: change.Span, Value: change.After.Value, Text: change.line().String(), Masked: change.Masked,
			})
		}
		item.Fields = append(item.Fields, decoders.Group(fmt.Sprintf("block_%d", changes[0].Block), changes[0].BlockLabel, fields...))
	}
	return item
}

// ChangeJSON is a change for scripts. A masked one has neither side.
type ChangeJSON struct {
	Block  *int   `json:"block,omitempty"`
	Key    string `json:"key"`
	Label  string `json:"label"`
	Offset int    `json:"offset"`
	Length int    `json:"length"`
	Before *Side  `json:"before,omitempty"`
	After  *Side  `json:"after,omitempty"`
	Masked bool   `json:"masked,omitempty"`
}

// JSON converts the changes; none is an empty list, never null.
func (d Diff) JSON() []ChangeJSON {
	converted := make([]ChangeJSON, len(d.Changes))
	for i, change := range d.Changes {
		start, end := change.Span.ByteRange()
		converted[i] = ChangeJSON{Key: change.Key, Label: change.Label, Offset: start, Length: end - start, Masked: change.Masked}
		if change.Block != noBlock {
			converted[i].Block = &change.Block
		}
		if !change.Masked {
			converted[i].Before, converted[i].After = &change.Before, &change.After
		}
	}
	return converted
}
