package zibo

import (
	"fmt"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/mifare"
)

func (c inspector) decode() {
	for sector := range min(c.Card.Size().Sectors(), mifare.Size1K.Sectors()) {
		name, term := c.sectorName(sector)
		c.NameSector(sector, name, term, false)
		c.compareAccess(sector)
		for block := mifare.FirstBlock(sector); block < mifare.TrailerBlock(sector); block++ {
			if t, found := tableFor(block, c.kind); found {
				c.decodeBlock(block, t)
			}
		}
	}
	// With a type that is unread or damaged, the control block may hold a password.
	_, listed := nameOf(kinds, c.kind)
	if control := c.Block(controlBlock); !listed && control.Integrity != decoders.IntegrityBlank {
		control.Secret = true
	}
}

func (c inspector) sectorName(sector int) (name, term string) {
	switch first := mifare.FirstBlock(sector); {
	case sector == 0:
		return "chip, directory", "应用标示目录区"
	case sector == issueSector:
		return "issue data", "发行区"
	case first == totalBlock:
		return "purse", "钱包区"
	case isRecord(first, firstLoadSector):
		return fmt.Sprintf("load records %c", 'A'+sector-firstLoadSector), "钱包圈存交易记录"
	case first == publicBlock:
		return "counters, lock", "公共信息区"
	case isRecord(first, firstSwipeSector):
		return fmt.Sprintf("use records %c", 'A'+sector-firstSwipeSector), "交易记录区"
	case first == tripTotalBlock && c.kind == free:
		return "concession trips", "免费卡优惠次数区"
	case first == tripTotalBlock && c.kind == staff:
		return "trips (reserved)", "保留"
	case first == controlBlock && (c.kind == staff || isManagement(c.kind)):
		return "control data", "控制信息区"
	case first == documentBlock:
		return "holder", "个人化信息区"
	case first == driverBlock && c.kind == staff:
		return "driver's spare", "备用区"
	default:
		return "spare", "备用区"
	}
}

// compareAccess only remarks: no real card's access bytes are on record.
func (c inspector) compareAccess(sector int) {
	found, known := c.Card.AccessBytes(sector)
	if !known {
		return
	}
	node := c.Field(mifare.TrailerBlock(sector), "access")
	if specified := AccessBytes(sector); found == specified {
		node.Text += ", as specified"
	} else {
		node.Text += "; the specification has " + inspection.Hex(specified[:])
	}
}

func (c inspector) decodeBlock(block int, t table) {
	if previous, found := tableFor(block-1, c.kind); found && previous.Key == t.Key && hasBackup(block-1) {
		t.Label += " backup"
	}
	// A terminal reads these whatever they hold, so zeros there are data or damage.
	alwaysRead := block == issueBlock || block == datesBlock || t.Key == "purse" || t.marker == publicMarker
	if c.Block(block).Integrity == decoders.IntegrityBlank && !alwaysRead {
		c.NameBlock(block, t.Label)
		return
	}
	node := c.Decode(block, t.Layout)
	if node.Integrity == decoders.IntegrityUnknown {
		return
	}
	node.Text = t.gist
	for _, field := range node.Children {
		node.Text = strings.ReplaceAll(node.Text, "{"+field.Key+"}", withoutCode(field.Text))
	}
	if c.Field(block, "value_inverted") != nil {
		c.JudgeValueBlock(block)
	}
	if t.marker != "" {
		marker := c.Field(block, "marker")
		good := marker.Text == t.marker
		marker.Text = inspection.FoundExpected(marker.Text, t.marker)
		inspection.Judge(marker, good)
		inspection.Judge(node, good)
	}
}

func hasBackup(block int) bool {
	return block == purseBlock || block == publicBlock || block == tripsBlock || block == settingBlock
}

// withoutCode turns "enabled (01)" into "enabled".
func withoutCode(text string) string {
	words, _, _ := strings.Cut(text, " (")
	return words
}

func (c inspector) summarise() {
	c.Summarise("number", "Serial number", c.Field(issueBlock, "serial"))
	if data, known := c.Card.Block(issueBlock); known {
		const countryAndMinistry = "8600"
		full := countryAndMinistry + inspection.Hex(data[:8])
		c.Summarise("full_number", "Full number", &decoders.Node{
			Span: decoders.ByteSpan(issueBlock*mifare.BlockSize, 8), Value: decoders.String(full), Text: full,
		})
	}
	c.Summarise("type", "Card type", c.Field(issueBlock, "type"))
	if !isManagement(c.kind) {
		c.Summarise("balance", "Balance", c.trusted(purseBlock, "value"))
	}
	for _, fact := range []struct {
		key, label string
		field      *decoders.Node
	}{
		{"deposit", "Deposit", c.Field(issueBlock, "deposit")},
		{"issued", "Issued", c.Field(datesBlock, "issued")},
		{"expires", "Expires", c.Field(datesBlock, "expires")},
		{"rides", "Rides", c.trusted(publicBlock, "ride_count")},
		{"swipes", "Swipes", c.trusted(publicBlock, "swipe_count")},
		{"trips", "Trips", c.staffTrips()},
		{"company", "Company", c.Field(controlBlock, "company")},
		{"route", "Route", c.Field(controlBlock, "route")},
		{"holder", "Holder", c.Field(contactBlock, "name")},
	} {
		if fact.field != nil {
			c.Summarise(fact.key, fact.label, fact.field)
		}
	}
	for _, field := range c.Block(settingBlock).Children {
		if strings.HasPrefix(field.Key, "fare_") {
			c.Summarise(field.Key, field.Label, field)
		}
	}
}

func (c inspector) staffTrips() *decoders.Node {
	if c.kind != staff {
		return nil
	}
	return c.trusted(tripsBlock, "value")
}

func (c inspector) subject() string {
	subject := "Zibo card"
	if name, listed := nameOf(kinds, c.kind); listed {
		subject = "Zibo " + name + " card"
	}
	if serial := c.Field(issueBlock, "serial"); serial != nil && serial.Value.Known() {
		subject += " " + serial.Text
	}
	return subject
}

func (c inspector) standing() string {
	if balance := c.trusted(purseBlock, "value"); balance != nil && c.usesPurse() {
		return "in order, balance " + balance.Text
	}
	return "in order"
}
