package catalan

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/layout"
)

func (c inspector) decode() {
	for sector := range c.Card.Size().Sectors() {
		name, isInferred := sectorName(sector)
		c.NameSector(sector, name, "", isInferred)
	}
	for block := range c.Card.Size().Blocks() {
		if block != cardBlock {
			c.decodeBlock(block)
		}
	}
	for _, block := range []int{purseBlock, purseBlock + 1} {
		if !c.is(block, decoders.IntegrityBlank) {
			c.Decode(block, inspection.ValueTable("Value", nil))
			c.JudgeValueBlock(block)
		}
	}
}

func sectorName(sector int) (name string, isInferred bool) {
	switch sector {
	case 0:
		return "chip, card number", false
	case 1, 2:
		return "holder", true
	case 3:
		return "card, user", false
	case 4:
		return "general state", false
	case 5:
		return "title 1", false
	case 6:
		return "title 2", true
	case 7:
		return "purse", true
	case 9:
		return "last three loads", false
	case 11, 12, 13, 14:
		return "validations", true
	default:
		return "not published", false
	}
}

func (c inspector) is(block int, integrity decoders.Integrity) bool {
	return c.Block(block).Integrity == integrity
}

func (c inspector) decodeBlock(block int) {
	t, found := declaredTable(block, c.Fields)
	if !found {
		return
	}
	if block != originalOf(block) {
		t.Label += ", copy"
	}
	if c.is(block, decoders.IntegrityBlank) {
		if t.blocks != nil {
			c.NameBlock(block, t.Label)
		}
		return
	}
	node := c.Decode(block, t.Layout)
	data, known := c.Card.Block(block)
	if !known {
		return
	}
	for _, g := range t.groups {
		if folded := fold(node, g); g.isDate {
			c.dateOf(block, g.key).describe(folded)
		}
	}
	if code := c.Field(block, "title_code"); code != nil {
		code.Text = c.title(c.number(block, "title_code"), c.number(block, "most_zones")).String()
	}
	check, expected := c.Field(block, "crc"), crc(data[:crcOffset])
	check.Text = inspection.FoundExpected(check.Text, inspection.Hex([]byte{expected}))
	inspection.Judge(check, data[crcOffset] == expected)
	inspection.Judge(node, data[crcOffset] == expected)
	node.Text = c.gist(block, t.Key)
}

// fold replaces a group's fields by one node that holds them.
func fold(block *decoders.Node, g group) *decoders.Node {
	member := func(node *decoders.Node) bool {
		return strings.HasPrefix(node.Key, g.key+"_") && node.Term != declaredTerm
	}
	first := slices.IndexFunc(block.Children, member)
	end := first + slices.IndexFunc(block.Children[first:], func(node *decoders.Node) bool { return !member(node) })
	folded := decoders.Group(g.key, g.label, slices.Clone(block.Children[first:end])...)
	folded.Term, folded.Place = g.term, layout.BitPlace(folded.Span.Start-block.Span.Start, layout.Size(folded.Span.Len))
	block.Children = slices.Replace(block.Children, first, end, folded)
	return folded
}

func (c inspector) gist(block int, tableKey string) string {
	if c.is(block, decoders.IntegrityBad) {
		return "fails its CRC"
	}
	switch tableKey {
	case "number":
		return "no. " + c.Text(block, "number")
	case "card":
		if c.declares(keyExpiryYear, keyExpiryMonth) {
			return "type and expiry, as declared"
		}
		return "type and expiry, not published"
	case "general":
		return "last moved " + c.Text(block, "moved")
	case "fixed_title":
		return "title " + c.Text(block, "title_code")
	case "title":
		trips, _ := c.Number(block, "trips")
		return inspection.Count(trips, "trip")
	case "load":
		return c.Text(block, "amount") + " on " + c.Text(block, "loaded")
	default:
		return ""
	}
}

// good gives a field only if its block passes its CRC.
func (c inspector) good(block int, key string) *decoders.Node {
	if !c.is(block, decoders.IntegrityOK) {
		return nil
	}
	return c.Field(block, key)
}

// current is the original of a pair, unless that fails its CRC.
func (c inspector) current(original int) int {
	if c.is(original, decoders.IntegrityBad) {
		return original + 1
	}
	return original
}

// newestLoad is the block that the load history's position names.
func (c inspector) newestLoad() (int, bool) {
	general := c.current(generalBlock)
	position, _ := c.Number(general, "load_position")
	return firstLoadBlock + int(position) - 1, c.is(general, decoders.IntegrityOK) && position >= 1 && position <= loadRecords
}

func (c inspector) summarise() {
	c.Summarise("number", "Card number", c.good(numberBlock, "number"))
	if last := c.expiry(); c.declares(keyExpiryYear, keyExpiryMonth) && c.is(cardBlock, decoders.IntegrityOK) && c.BaseYear != 0 && last.exists() {
		day := last.time().Format(time.DateOnly)
		c.Summarise("expires", "Card expires", &decoders.Node{Span: c.Field(cardBlock, keyExpiryYear).Span, Value: decoders.String(day), Text: day})
	}
	if !c.is(fixedTitleBlock, decoders.IntegrityBlank) {
		c.Summarise("title", "Title code", c.good(fixedTitleBlock, "title_code"))
	}
	if title := c.current(titleBlock); !c.is(title, decoders.IntegrityBlank) {
		c.Summarise("trips", "Trips left", c.good(title, "trips"))
		c.Summarise("validity", "Validity date", c.good(title, "validity"))
		c.Summarise("last_trip", "Last trip", c.good(title, "trip_start"))
	}
	if load, found := c.newestLoad(); found {
		c.Summarise("last_load", "Last load", c.good(load, "loaded"))
		c.Summarise("last_load_amount", "Last load's amount", c.good(load, "amount"))
	}
}

func (c inspector) subject() string {
	if number := c.good(numberBlock, "number"); number != nil {
		return "Catalan card " + number.Text
	}
	return "Catalan card"
}

func (c inspector) standing() string {
	sound := "its data is sound, with %s"
	if !c.declares(keyExpiryYear, keyExpiryMonth) || c.BaseYear == 0 || c.expiry().unset() {
		sound += ", expiry not checked"
	}
	if !c.is(fixedTitleBlock, decoders.IntegrityOK) || !c.is(titleBlock, decoders.IntegrityOK) {
		return fmt.Sprintf(sound, "no title loaded")
	}
	if title := c.heldTitle(); title.Trips == 0 && title.Days > 0 {
		return fmt.Sprintf(sound, c.Block(fixedTitleBlock).Text)
	}
	return fmt.Sprintf(sound, c.Block(titleBlock).Text+" on "+c.Block(fixedTitleBlock).Text)
}
