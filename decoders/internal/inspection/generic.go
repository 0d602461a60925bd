package inspection

import (
	"bytes"
	"fmt"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
	"farescope/decoders/mifare"
)

// The codes of the findings that any card can have.
const (
	CodeBCC        = "mifare.bcc"
	CodeUID        = "mifare.uid"
	CodeAccessBits = "mifare.access_bits"
	CodeUnread     = "mifare.unread"
	CodeWithheld   = "mifare.withheld"
)

// Reference describes what every card has.
func Reference() decoders.Reference {
	return decoders.Reference{
		Title: "MIFARE Classic",
		Layouts: []*decoders.Node{
			Describe(makerTable(4)), Describe(makerTable(7)), Describe(trailerTable()), Describe(ValueTable("Value", nil)),
		},
		Codes: []decoders.Code{
			{Code: CodeBCC, Meaning: "The check byte after a 4-byte UID is wrong."},
			{Code: CodeUID, Meaning: "Warning: block 0 holds another UID than the reader or the dump's header gave."},
			{Code: CodeAccessBits, Meaning: "A sector's access bits disagree with their complements, which locks the sector."},
			{Code: CodeUnread, Meaning: "Skipped: some sectors were not read."},
			{Code: CodeWithheld, Meaning: "Note: the layout is forced or not known, so blocks in which another keeps a holder's data are masked and not checked."},
		},
	}
}

// Describe lists a table for the manual, where its label is a heading.
func Describe(table layout.Layout) *decoders.Node {
	node := table.Describe()
	node.Label = string(bytes.ToUpper([]byte(node.Label[:1]))) + node.Label[1:]
	return node
}

func hexField(key, label string, length int) layout.Field {
	return layout.Field{Key: key, Label: label, Size: layout.Bytes(length), Codec: layout.Hex{}}
}

// makerTable is block 0. Only the UID and its check byte are certain: the rest
// is what most makers put there.
func makerTable(uidLength int) layout.Layout {
	table := layout.Layout{Key: fmt.Sprintf("maker_%d", uidLength), Label: fmt.Sprintf("chip identity (%d-byte UID)", uidLength)}
	table.Fields = []layout.Field{hexField("uid", "UID", uidLength)}
	if uidLength == 4 {
		table.Fields = append(table.Fields, hexField("bcc", "Check byte (BCC)", 1))
	}
	table.Fields = append(table.Fields,
		layout.Field{Key: "sak", Label: "SAK", Size: layout.Bytes(1), Codec: layout.Hex{}, Inferred: true},
		layout.Field{Key: "atqa", Label: "ATQA, low byte first", Size: layout.Bytes(2), Codec: layout.Hex{}, Inferred: true})
	table.Fields = append(table.Fields, hexField("maker_data", "Maker's data", mifare.BlockSize-int(table.Size()/8)))
	return table
}

func trailerTable() layout.Layout {
	return layout.Layout{Key: "trailer", Label: "keys and access", Fields: []layout.Field{
		{Key: "key_a", Label: "Key A", Size: layout.Bytes(6), Codec: layout.Hex{}, Secret: true},
		hexField("access", "Access bits", 3),
		hexField("user_byte", "User byte", 1),
		{Key: "key_b", Label: "Key B", Size: layout.Bytes(6), Codec: layout.Hex{}, Secret: true},
	}}
}

func (in *Inspection) decodeMaker() {
	length := in.Card.StoredUIDLength()
	node := in.Decode(0, makerTable(length))
	in.NameBlock(0, "chip identity")
	data, known := in.Card.Block(0)
	if !known {
		return
	}
	stored := data[:length]
	node.Text = "UID " + Hex(stored)
	if len(in.Card.UID) > 0 && !bytes.Equal(in.Card.UID, stored) {
		in.Flag(in.Field(0, "uid"), decoders.Finding{
			Code: CodeUID, Severity: decoders.Warning, Found: Hex(stored), Expected: Hex(in.Card.UID),
			Message: fmt.Sprintf("Block 0 holds the UID %s, but the card gave %s", Hex(stored), Hex(in.Card.UID)),
			Advice:  "The chip may use a random ID, or the dump may have been edited.",
		})
	}
	bcc := in.Field(0, "bcc")
	if bcc == nil {
		return
	}
	found, expected := bcc.Text, Hex([]byte{mifare.BCC(stored)})
	bcc.Text = FoundExpected(found, expected)
	Judge(bcc, found == expected)
	Judge(node, found == expected)
	if found != expected {
		in.Flag(bcc, decoders.Finding{
			Code: CodeBCC, Severity: decoders.Error, Found: found, Expected: expected,
			Message: "The UID's check byte is wrong: " + bcc.Text,
			Advice:  "A reader cannot select such a card. If this is a dump, it is damaged or edited: read the card again.",
		})
	}
}

// FoundExpected words the two sides of a check.
func FoundExpected(found, expected string) string { return "found " + found + ", expected " + expected }

func (in *Inspection) decodeTrailer(sector int) {
	block := mifare.TrailerBlock(sector)
	node := in.Decode(block, trailerTable())
	for _, field := range node.Children {
		if field.Secret && !field.Value.Known() {
			field.Masked = in.Card.Memory.StateAt(int(field.Span.Start/8)) == decoders.ByteMasked
			// A card never gives its keys out, so this is no fault of the read.
			field.Integrity, field.Text = "", "not known"
		}
		if field.Masked {
			field.Text = "(masked)"
		}
	}
	raw, known := in.Card.AccessBytes(sector)
	if !known {
		return
	}
	bits := in.Field(block, "access")
	access, valid := mifare.ParseAccess(raw)
	node.Text = ""
	Judge(bits, valid)
	Judge(node, valid)
	if valid {
		bits.Children = rights(access, sector, bits.Span)
		return
	}
	in.Flag(bits, decoders.Finding{
		Code: CodeAccessBits, Severity: decoders.Error, Found: bits.Text,
		Message: fmt.Sprintf("The access bits of sector %d (%s) disagree with their own complements", sector, bits.Text),
		Advice:  "Such a sector is locked for good: replace the card. If this is a dump, read the card again first.",
	})
}

// rights has a row for each run of blocks with the same access.
func rights(access mifare.Access, sector int, span decoders.Span) []*decoders.Node {
	row := func(key, label string, block int) *decoders.Node {
		words := access.Describe(block)
		return &decoders.Node{Key: key, Label: label, Span: span, Value: decoders.String(words), Text: words}
	}
	var rows []*decoders.Node
	var run []int
	trailer := mifare.TrailerBlock(sector)
	for block := mifare.FirstBlock(sector); block < trailer; block++ {
		if run = append(run, block); access.Describe(block) != access.Describe(block+1) || block+1 == trailer {
			rows = append(rows, row(fmt.Sprintf("rights_%d", run[0]), Ranges("Block", run), block))
			run = nil
		}
	}
	return append(rows, row("rights_trailer", "This block", trailer))
}
