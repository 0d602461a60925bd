package export

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/mifare"
	"farescope/sessions"
	"farescope/ui/internal/card"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
)

// The bounds of one exhibit. A field with a problem or a note is shown even
// beyond mostFields, up to as many again.
const (
	mostFields    = 400
	mostRemarks   = 20
	mostHexBytes  = 1024
	mostTextBytes = 16 << 10
	longestCell   = 400 // characters of a meaning
	hexColumns    = 16
	colours       = 5
)

const faultTint = "fault"

// part is some bytes and the fields that they hold.
type part struct {
	Title      string
	Mark       render.Mark
	IsText     bool
	IsDocument bool // XML, which names its own fields
	Rows       []row
	Fields     []field
	LeftOut    string
}

// row is one line of a hex dump or of a text.
type row struct {
	Label string
	Runs  []run
	Chars string
}

// run is the bytes of a row that belong to one field.
type run struct{ Text, Tint string }

type field struct {
	Depth                                  int
	IsGroup                                bool
	Mark                                   render.Mark
	Label, Term, Place, Raw, Meaning, Tint string
	Remarks                                []remark
}

// remark is a finding or a note, under its field.
type remark struct {
	Mark         render.Mark
	IsNote       bool
	Text, Advice string
}

func noteRemark(note sessions.Note, withPlace bool) remark {
	if withPlace {
		return remark{IsNote: true, Text: fmt.Sprintf("%s (%s)", note.Text, note.Label)}
	}
	return remark{IsNote: true, Text: note.Text}
}

// annotator lays out the parts of one exhibit.
type annotator struct {
	input decoders.Bytes
	notes []sessions.Note // those not yet placed
	room  int             // for fields

	place    func(*decoders.Node) string
	isText   bool
	inBlocks bool
	tints    map[int]string // by offset
	leaves   int
	skipped  int
}

// sector leaves out a sector with nothing in it but a sound trailer, and the
// fields of blocks that are blank or are sound trailers.
func (a *annotator) sector(node *decoders.Node) (part, bool) {
	a.begin(card.Place, false)
	a.inBlocks = true
	p, worthShowing := part{Title: card.SectorTitle(node), Mark: render.NodeMark(node)}, false
	for i, block := range node.Children {
		isTrailer := i == len(node.Children)-1
		isEmpty := block.Integrity == decoders.IntegrityBlank || (block.Integrity == decoders.IntegrityUnknown && len(block.Children) == 0)
		if (isTrailer || isEmpty) && !render.NodeMark(block).Problem() && !a.noted(block.Span) {
			continue
		}
		if i > 0 && a.isPlainCopy(block, node.Children[i-1]) {
			block = new(*block)
			block.Children = nil
		}
		p.Fields, worthShowing = a.fields(p.Fields, block, 0), true
	}
	start, end := node.Span.ByteRange()
	p.Rows = a.hexRows(start, end, func(offset int) string { return "block " + strconv.Itoa(offset/mifare.BlockSize) })
	return a.end(p), worthShowing
}

// isPlainCopy is true of a backup whose fields would only repeat its original's.
func (a *annotator) isPlainCopy(block, original *decoders.Node) bool {
	return a.input.Known(block.Span) && a.input.Slice(block.Span).Hex() == a.input.Slice(original.Span).Hex() &&
		block.Integrity == decoders.IntegrityOK && !render.NodeMark(block).Problem() && !a.noted(block.Span)
}

// excerpts lays out the records or frames that the review of a file has picked.
// A note is placed by its record's offset in the file, and by its bits in that.
func (a *annotator) excerpts(groups []*decoders.Node) (parts []part) {
	elsewhere := a.notes
	for _, group := range groups {
		a.notes = nil
		elsewhere = slices.DeleteFunc(elsewhere, func(note sessions.Note) bool {
			if group.Place != fmt.Sprint("offset ", note.Origin) {
				return false
			}
			note.Origin, note.BitOffset = 0, note.BitOffset+group.Span.Start
			a.notes = append(a.notes, note)
			return true
		})
		own := history.Starred(a.input.Slice(group.Span))
		nodes := group.Children
		if len(nodes) == 0 || len(group.Findings) > 0 {
			nodes = []*decoders.Node{group}
		}
		p := a.whole(nodes, group.Span, len(own) > 0 && !slices.ContainsFunc(own, func(b byte) bool { return b < ' ' }))
		p.Title, p.Mark = group.Label, render.NodeMark(group)
		if p.Mark.Problem() {
			a.onlyFlagged() // one faulty record in full shows the layout of the rest
		}
		parts, elsewhere = append(parts, p), append(elsewhere, a.notes...)
	}
	a.notes = elsewhere
	return parts
}

// whole lays out a frame, a record or a document.
func (a *annotator) whole(nodes []*decoders.Node, span decoders.Span, isText bool) part {
	start, end := span.ByteRange()
	end = min(end, len(a.input.Data))
	a.begin(func(node *decoders.Node) string { return render.Place(node, start) }, isText)
	p := part{IsText: isText, IsDocument: isText && bytes.Contains(a.input.Data, []byte("</"))}
	if p.IsDocument {
		a.onlyFlagged()
	}
	for _, node := range nodes {
		p.Fields = a.fields(p.Fields, node, 0)
	}
	shown := min(end-start, mostHexBytes)
	if isText {
		shown = min(end-start, mostTextBytes)
		p.Rows = a.textRows(start, start+shown)
	} else {
		p.Rows = a.hexRows(start, start+shown, func(offset int) string { return strconv.Itoa(offset - start) })
	}
	if shown < end-start {
		p.LeftOut = fmt.Sprintf("Only the first %d of %d bytes are shown. ", shown, end-start)
	}
	return a.end(p)
}

// onlyFlagged lists no more fields but those with a finding or a note.
func (a *annotator) onlyFlagged() { a.room = min(a.room, 0) }

func (a *annotator) begin(place func(*decoders.Node) string, isText bool) {
	a.place, a.isText, a.tints, a.skipped = place, isText, map[int]string{}, 0
}

func (a *annotator) end(p part) part {
	if a.skipped > 0 {
		p.LeftOut += "Not listed: " + render.Count(a.skipped, "further field") + "."
	}
	return p
}

func (a *annotator) noted(span decoders.Span) bool {
	return slices.ContainsFunc(a.notes, func(note sessions.Note) bool { return note.Origin == 0 && note.Span().Overlaps(span) })
}

func (a *annotator) flagged(node *decoders.Node) bool {
	return render.NodeMark(node).Problem() || len(decoders.FindingsOf([]*decoders.Node{node})) > 0 || a.noted(node.Span)
}

func (a *annotator) fields(list []field, node *decoders.Node, depth int) []field {
	mark := render.NodeMark(node)
	if a.room <= -mostFields || (a.room <= 0 && !a.flagged(node)) {
		for unlisted := range decoders.Walk([]*decoders.Node{node}) {
			if len(unlisted.Children) == 0 {
				a.tint(unlisted, render.NodeMark(unlisted))
				a.skipped++
			}
		}
		return list
	}
	a.room--
	f := field{
		Depth: min(depth, 4), IsGroup: len(node.Children) > 0 || (depth == 0 && a.inBlocks), Mark: mark, Label: node.Label, Term: node.Term,
		Place: a.place(node), Meaning: render.Meaning(node).Cut(longestCell).String(), Remarks: a.remarks(node),
	}
	if len(node.Children) == 0 {
		f.Raw, f.Tint = a.raw(node), a.tint(node, mark)
	}
	if node.Masked && !mark.Problem() {
		f.Mark = render.NoMark // withheld, which is not the same as unread
	}
	list = append(list, f)
	for _, child := range node.Children {
		list = a.fields(list, child, depth+1)
	}
	return list
}

func (a *annotator) raw(node *decoders.Node) string {
	const mostCharacters, mostBytes = 40, 6
	if node.Raw != "" || a.isText {
		return render.Text(render.Plain, node.Raw).Cut(mostCharacters).String()
	}
	own := a.input.Slice(node.Span)
	if len(own.Data) > mostBytes {
		return own.Slice(decoders.ByteSpan(0, mostBytes-1)).SpacedHex() + " …"
	}
	return own.SpacedHex()
}

// tint gives a field a colour, and paints its bytes with it.
func (a *annotator) tint(node *decoders.Node, mark render.Mark) string {
	start, end := node.Span.ByteRange()
	if start >= end {
		return ""
	}
	if shared := a.tints[start]; shared != "" && shared != faultTint && end == start+1 && mark != render.MarkBad {
		return shared // some bits of a byte that already has a colour
	}
	a.leaves++
	tint := "f" + strconv.Itoa(a.leaves%colours)
	if mark == render.MarkBad {
		tint = faultTint
	}
	for offset := start; offset < min(end, start+mostTextBytes); offset++ {
		if a.tints[offset] == "" || mark == render.MarkBad {
			a.tints[offset] = tint
		}
	}
	return tint
}

// remarks gives a field its findings, and takes for it the notes written on it
// or on a range of bytes that it is the first to touch.
func (a *annotator) remarks(node *decoders.Node) []remark {
	var remarks []remark
	for _, finding := range node.Findings {
		remarks = append(remarks, remark{Mark: render.SeverityMark(finding.Severity), Text: finding.Message, Advice: finding.Advice})
	}
	a.notes = slices.DeleteFunc(a.notes, func(note sessions.Note) bool {
		own := note.Field == node.Key && note.Span() == node.Span
		inRange := note.Field == "" && len(node.Children) == 0 && note.Span().Overlaps(node.Span)
		if note.Origin != 0 || (!own && !inRange) {
			return false
		}
		remarks = append(remarks, noteRemark(note, inRange))
		return true
	})
	return remarks
}

// runs divides some bytes where their colour changes.
func (a *annotator) runs(start, end int, draw func(decoders.Bytes) string) []run {
	var runs []run
	for first, offset := start, start+1; offset <= end; offset++ {
		if offset == end || a.tints[offset] != a.tints[first] {
			runs = append(runs, run{draw(a.input.Slice(decoders.ByteSpan(first, offset-first))), a.tints[first]})
			first = offset
		}
	}
	return runs
}

func (a *annotator) hexRows(start, end int, label func(offset int) string) []row {
	var rows []row
	for first := start; first < end; first += hexColumns {
		last := min(first+hexColumns, end)
		drawn := render.HexRow{Input: a.input, Start: first, End: last, Columns: hexColumns}.Line().String()
		// After the hex of a short row come spaces, and then the characters.
		rows = append(rows, row{fmt.Sprintf("%9s", label(first)), a.runs(first, last, decoders.Bytes.SpacedHex), drawn[3*(last-first):]})
	}
	return rows
}

func (a *annotator) textRows(start, end int) []row {
	var rows []row
	for line := range strings.Lines(string(a.input.Data[start:end])) {
		runs := a.runs(start, start+len(strings.TrimRight(line, "\r\n")), func(text decoders.Bytes) string {
			return strings.ReplaceAll(string(history.Starred(text)), "\t", "  ")
		})
		rows, start = append(rows, row{Label: fmt.Sprintf("%4d", len(rows)+1), Runs: runs}), start+len(line)
	}
	if len(rows) == 1 {
		rows[0].Label = ""
	}
	return rows
}
