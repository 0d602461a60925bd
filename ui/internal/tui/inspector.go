package tui

import (
	"farescope/decoders"
	"farescope/ui/internal/render"
)

// Source is the list that an Inspector shows. Only visible rows and the
// selected item are asked for, so it may be as long as it likes.
type Source interface {
	Len() int
	// Row must not show a secret: only items are masked for the source.
	Row(index int) Row
	Item(index int) Item
}

// Row is one line of the list.
type Row struct {
	Line    render.Line
	Problem bool // the "next problem" key stops here
}

// Item is what a row opens into. Give it unmasked: the Inspector masks it.
type Item struct {
	Title  string
	Fields []*decoders.Node
	Bytes  decoders.Bytes // the input that the fields' spans count in
	Window decoders.Span  // the part of it to show; all of it if empty
	Select decoders.Span  // the field to start on; else the first problem
	Origin int64          // where the input starts in its file, for the row labels
	// Subject names the card, file, frame or ticket as its journal entry does.
	// Notes are kept by it and Origin; an item without one takes none.
	Subject string
	// RowLabel replaces the offsets beside the hex. It may be nil.
	RowLabel func(offset int) string
	// Place replaces render.Place beside each field. It may be nil.
	Place func(*decoders.Node) string
}

func (item Item) place(node *decoders.Node) string {
	if item.Place != nil {
		return item.Place(node)
	}
	return render.Place(node, 0)
}

type part int

const (
	listPart part = iota
	fieldsPart
	bytesPart
	partCount
)

// Inspector is the three linked parts of every pane: a list, the selected
// item's fields, and its bytes.
type Inspector struct {
	// Title names the list.
	Title string
	// ListWidth is the list's width when the parts stand side by side.
	ListWidth int

	host   *Host
	source Source
	focus  part
	zoomed bool
	list   Cursor
	tree   tree
	hex    hexView
	areas  [partCount]area // where each part was last drawn
	query  string
	anchor int // the other end of a marked range of bytes, or -1

	item       Item
	itemIndex  int // -1 when the item must be fetched again
	itemMasked bool
}

// NewInspector makes an inspector with nothing in it.
func NewInspector(host *Host, title string, listWidth int) *Inspector {
	return &Inspector{Title: title, ListWidth: listWidth, host: host, itemIndex: -1, anchor: -1}
}

// SetSource shows another list from its first row.
func (in *Inspector) SetSource(source Source) {
	in.source, in.itemIndex = source, -1
	in.Select(0)
}

// Refresh fetches the selected item again after it has changed, keeping the
// cursors. Rows added to the list need no refresh.
func (in *Inspector) Refresh() {
	in.list.Move(0, in.count())
	in.fetch()
}

// Selected is the index of the selected row; it is false if the list is empty.
func (in *Inspector) Selected() (int, bool) {
	in.list.Move(0, in.count())
	return in.list.Index, in.count() > 0
}

// Select moves to a row, and within it to the first problem.
func (in *Inspector) Select(index int) {
	in.list.Index = index
	in.list.Move(0, in.count())
	if in.list.Index == in.itemIndex {
		return
	}
	in.fetch()
	in.tree.top, in.anchor = 0, -1
	in.tree.cursor.Index = max(0, in.nextField(-1, 1, treeRow.ownProblem))
	in.tree.selectSpan(in.item.Select)
	in.followField()
}

// SelectSpan moves to the field of the selected item that holds some bits.
func (in *Inspector) SelectSpan(span decoders.Span) {
	in.sync()
	in.tree.selectSpan(span)
	in.followField()
}

// Field is the selected field, masked as it is shown, or nil.
func (in *Inspector) Field() *decoders.Node {
	in.sync()
	return in.tree.selected()
}

func (in *Inspector) count() int {
	if in.source == nil {
		return 0
	}
	return in.source.Len()
}

// sync catches up with a list that has changed length, and with the mask.
func (in *Inspector) sync() {
	index, exists := in.Selected()
	switch {
	case exists && index != in.itemIndex:
		in.Select(index)
	case in.itemMasked == in.host.Revealed, !exists:
		in.fetch()
	}
}

func (in *Inspector) fetch() {
	in.item, in.itemIndex, in.itemMasked = Item{}, -1, !in.host.Revealed
	if in.count() > 0 {
		in.item, in.itemIndex = in.source.Item(in.list.Index), in.list.Index
	}
	if in.itemMasked {
		in.item.Fields, in.item.Bytes = decoders.Mask(in.item.Fields, in.item.Bytes)
	}
	in.tree.load(in.item.Fields)
}

// followField puts the byte cursor at the start of the selected field.
func (in *Inspector) followField() {
	in.hex.offset = 0
	if field := in.tree.selected(); field != nil {
		in.hex.offset, _ = field.Span.ByteRange()
	}
	in.hex.move(0, in.item)
}

// followByte selects the field under the byte cursor.
func (in *Inspector) followByte() { in.tree.selectSpan(decoders.ByteSpan(in.hex.offset, 1)) }

// lit is the byte under the cursor, or the marked range, while the bytes have
// the focus, and else the selected field.
func (in *Inspector) lit() decoders.Span {
	if in.focus == bytesPart && len(in.item.Bytes.Data) > 0 {
		first, last := in.hex.offset, in.hex.offset
		if in.anchor >= 0 {
			first, last = min(first, in.anchor), max(last, in.anchor)
		}
		return decoders.ByteSpan(first, last-first+1)
	}
	if field := in.tree.selected(); field != nil {
		return field.Span
	}
	return decoders.Span{}
}

// nextField finds the next row of the tree, in a direction, or -1.
func (in *Inspector) nextField(from, direction int, wanted func(treeRow) bool) int {
	for index := from + direction; index >= 0 && index < len(in.tree.rows); index += direction {
		if wanted(in.tree.rows[index]) {
			return index
		}
	}
	return -1
}
