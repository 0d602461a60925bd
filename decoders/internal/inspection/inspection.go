// Package inspection builds the report on a MIFARE Classic card. It starts from
// what every card has; a layout then names the sectors, decodes its blocks and
// makes its checks.
package inspection

import (
	"fmt"
	"slices"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
	"farescope/decoders/mifare"
)

// Inspection is a report in the making.
type Inspection struct {
	Card mifare.Card

	sectors, blocks, summary []*decoders.Node
	checks                   []decoders.Check
	findings                 []decoders.Finding
	doubt                    string // the first reason why there can be no verdict
}

// New decodes a card as far as that is possible without knowing its layout.
func New(card mifare.Card) *Inspection {
	in := &Inspection{Card: card}
	for block := range card.Size().Blocks() {
		in.blocks = append(in.blocks, in.rawBlock(block))
	}
	for sector := range card.Size().Sectors() {
		blocks := slices.Clip(in.blocks[mifare.FirstBlock(sector):mifare.FirstBlock(sector+1)])
		in.sectors = append(in.sectors, decoders.Group(fmt.Sprintf("sector_%d", sector), fmt.Sprintf("Sector %d", sector), blocks...))
		in.decodeTrailer(sector)
	}
	in.decodeMaker()
	return in
}

func (in *Inspection) rawBlock(block int) *decoders.Node {
	sector := mifare.SectorOf(block)
	node := &decoders.Node{
		Key: fmt.Sprintf("block_%d", block), Label: fmt.Sprintf("Block %d", block), Span: mifare.BlockSpan(block),
		Place: fmt.Sprintf("S%d B%d", sector, block-mifare.FirstBlock(sector)),
	}
	data, known := in.Card.Block(block)
	_, isValue := mifare.ParseValueBlock(data)
	switch states := in.Card.Memory.Slice(node.Span).State; {
	case !mifare.IsTrailer(block) && slices.Contains(states, decoders.ByteMasked) && !slices.Contains(states, decoders.ByteUnknown):
		node.Integrity, node.Text, node.Masked = decoders.IntegrityUnknown, "(masked)", true
	case !known:
		node.Integrity, node.Text = decoders.IntegrityUnknown, "unread"
	case IsBlank(data):
		node.Integrity, node.Text = decoders.IntegrityBlank, "blank"
	case isValue:
		node.Children = ValueTable("Value", nil).Decode(in.Card.Memory, block*mifare.BlockSize).Children
		node.Integrity, node.Text = decoders.IntegrityOK, "value block: "+node.Children[0].Text
	default:
		node.Integrity, node.Text = decoders.IntegrityNone, Hex(data)
		node.Value = decoders.String(node.Text)
	}
	return node
}

// IsBlank reports whether a block has never been written.
func IsBlank(data []byte) bool {
	return !slices.ContainsFunc(data, func(b byte) bool { return b != 0 })
}

// Hex writes bytes as a report does.
func Hex(data []byte) string { return decoders.Bytes{Data: data}.Hex() }

// Block is a block's node. One that the card is too small for reads as unread.
func (in *Inspection) Block(block int) *decoders.Node {
	if block >= len(in.blocks) {
		return in.rawBlock(block)
	}
	return in.blocks[block]
}

// Field is a decoded field of a block, or nil.
func (in *Inspection) Field(block int, key string) *decoders.Node {
	return decoders.Find(in.Block(block).Children, key)
}

// Text is a field's meaning; it is empty if the block has no such field.
func (in *Inspection) Text(block int, key string) string {
	if field := in.Field(block, key); field != nil {
		return field.Text
	}
	return ""
}

// Number is a field's value. It is false if the field is missing or unread.
func (in *Inspection) Number(block int, key string) (int64, bool) {
	if field := in.Field(block, key); field != nil {
		return field.Value.Int()
	}
	return 0, false
}

// NameSector says what a sector is for.
func (in *Inspection) NameSector(sector int, name, term string, inferred bool) {
	node := in.sectors[sector]
	node.Text, node.Term, node.Inferred = name, term, inferred
}

// NameBlock says what a block is for, without decoding it.
func (in *Inspection) NameBlock(block int, name string) {
	in.Block(block).Label = fmt.Sprintf("Block %d, %s", block, name)
}

// Decode reads a block by a table, unless nothing of it was read. The caller
// gives the node its text and, if the block has a check, its integrity.
func (in *Inspection) Decode(block int, table layout.Layout) *decoders.Node {
	in.NameBlock(block, table.Label)
	node := in.Block(block)
	own := in.Card.Memory.Slice(node.Span)
	if len(own.Data) == 0 || (own.State != nil && !slices.Contains(own.State, decoders.ByteKnown)) {
		return node
	}
	node.Value, node.Text, node.Children = decoders.Value{}, "", table.Decode(in.Card.Memory, block*mifare.BlockSize).Children
	switch {
	case node.Masked:
		node.Text = "partly masked"
	case node.Integrity == decoders.IntegrityUnknown:
		node.Text = "partly read"
	case node.Integrity != decoders.IntegrityBlank:
		node.Integrity = decoders.IntegrityNone
	}
	return node
}

// Flag attaches a finding to a node and lists it in the report.
func (in *Inspection) Flag(node *decoders.Node, finding decoders.Finding) {
	finding.Block = new(blockOf(node))
	in.findings = append(in.findings, node.Flag(finding))
}

func blockOf(node *decoders.Node) int {
	start, _ := node.Span.ByteRange()
	return start / mifare.BlockSize
}

// Note lists a finding that belongs to no one field.
func (in *Inspection) Note(finding decoders.Finding) { in.findings = append(in.findings, finding) }

// Summarise adds a field to the summary under another name. A nil field is one
// whose value is not known.
func (in *Inspection) Summarise(key, label string, field *decoders.Node) {
	fact := &decoders.Node{Key: key, Label: label, Text: "not known"}
	if field != nil {
		fact.Span, fact.Value, fact.Text = field.Span, field.Value, field.Text
		fact.Secret, fact.Personal, fact.Inferred = field.Secret, field.Personal, field.Inferred && !field.Secret
	}
	in.summary = append(in.summary, fact)
}

// Judge sets the integrity of a node that carries a check.
func Judge(node *decoders.Node, good bool) {
	node.Integrity = decoders.IntegrityBad
	if good {
		node.Integrity = decoders.IntegrityOK
	}
}

// Set writes one field of a block that has been read.
func Set(card mifare.Card, block int, table layout.Layout, key, text string) error {
	data, known := card.Block(block)
	if !known {
		return fmt.Errorf("%s is unread, so %s cannot be set in it", mifare.BlockName(block), key)
	}
	return table.Set(data, key, text)
}
