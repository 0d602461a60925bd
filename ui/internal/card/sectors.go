package card

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/ui/internal/render"
)

// Legend explains the marks of SectorRow.
const Legend = "✓ good ✗ bad ● data · blank ? unread"

// NameWidth is the room that SectorRow gives a sector's number and name.
const NameWidth = 21

// SectorRow is a sector in one line: its purpose, a mark for each block, and
// what it holds. It shows no secret only if the sector has been masked.
func SectorRow(number int, sector *decoders.Node) render.Line {
	name := cmp.Or(sector.Text, fmt.Sprintf("blocks %d-%d", mifare.FirstBlock(number), mifare.TrailerBlock(number)))
	line := render.Textf(render.Strong, "%2d ", number).Add(render.Plain, name).Fit(NameWidth)
	for _, block := range sector.Children {
		if len(sector.Children) == 4 {
			line = line.Add(render.Plain, " ")
		}
		line = line.Join(BlockGlyph(block))
	}
	line = line.Add(render.Plain, "  ").Join(SectorContents(sector))
	if sector.Inferred {
		line = line.Add(render.Dim, " (purpose inferred)")
	}
	return line
}

// BlockGlyph is a block's mark, or a dot for data that carries no check.
func BlockGlyph(block *decoders.Node) render.Line {
	if mark := render.NodeMark(block); mark.Problem() && !block.Masked {
		return mark.Glyph()
	}
	if block.Integrity == decoders.IntegrityNone || (block.Masked && block.Integrity == decoders.IntegrityUnknown) {
		return render.Text(render.Plain, "●")
	}
	return render.IntegrityMark(block.Integrity).Glyph()
}

// SectorContents is the sector's worst finding, or else the gist of its blocks.
func SectorContents(sector *decoders.Node) render.Line {
	findings := decoders.FindingsOf(sector.Children)
	worst := render.FindingsMark(findings)
	for _, finding := range findings {
		if mark := render.SeverityMark(finding.Severity); mark == worst && mark != render.MarkInfo {
			return render.Text(mark.Role(), finding.Message)
		}
	}
	var gists, states []string
	for _, block := range sector.Children[:len(sector.Children)-1] {
		switch {
		case isUnread(block):
			states = append(states, "unread")
		case block.Integrity == decoders.IntegrityBlank:
		case block.Masked || slices.ContainsFunc(block.Children, func(field *decoders.Node) bool { return field.Secret }):
			states = append(states, "personal data")
		case len(block.Children) > 0 && block.Text != "":
			gists = append(gists, block.Text)
		default:
			states = append(states, "data")
		}
	}
	if len(gists) > 0 {
		return render.Text(render.Plain, strings.Join(gists, "; "))
	}
	slices.Sort(states)
	return render.Text(render.Dim, cmp.Or(strings.Join(slices.Compact(states), "; "), "blank"))
}

// isUnread leaves out a block that was read and then kept out of a recording.
func isUnread(block *decoders.Node) bool {
	return block.Integrity == decoders.IntegrityUnknown && !block.Masked
}

// HasProblem reports whether a sector is faulty or not read in full.
func HasProblem(sector *decoders.Node) bool {
	return slices.ContainsFunc(sector.Children, func(block *decoders.Node) bool {
		return isUnread(block) || (!block.Masked && render.NodeMark(block).Problem()) || render.FindingsMark(decoders.FindingsOf(block.Children)).Problem()
	})
}

// firstUnread is the first block of a sector that is not known in full, or nil.
func firstUnread(sector *decoders.Node) *decoders.Node {
	for _, block := range sector.Children {
		if isUnread(block) {
			return block
		}
	}
	return nil
}

// SectorTitle heads a sector's fields.
func SectorTitle(sector *decoders.Node) string {
	title := sector.Label
	if sector.Text != "" {
		title += " · " + render.Meaning(sector).String()
	}
	return title
}

// Place says where a field lies within its block, or where a block lies.
func Place(node *decoders.Node) string {
	start, _ := node.Span.ByteRange()
	return render.Place(node, start-start%mifare.BlockSize)
}

// BlockAt names the block that holds a byte.
func BlockAt(offset int) string { return fmt.Sprintf("block %d", offset/mifare.BlockSize) }

// PlaceByBlock is Place for a field that stands under no block, as in a summary.
func PlaceByBlock(node *decoders.Node) string {
	if start, end := node.Span.ByteRange(); start < end {
		return BlockAt(start)
	}
	return ""
}
