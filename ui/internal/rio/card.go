package rio

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders/riocard"
)

// CardNumber is a card's issuer, design and serial as one run of digits, or Unknown.
type CardNumber int64

const serials, designs = 100_000_000, 100

func cardNumber(issuer, design, serial int64) CardNumber {
	return CardNumber((issuer*designs+design)*serials + serial)
}

// Append writes the number as issuer.design.serial-digit (Anexo 4, 4.2), without
// the digit if that is Unknown.
func (n CardNumber) Append(text []byte, digit int8) []byte {
	text = append(appendPadded(text, int64(n)/serials/designs, 2), '.')
	text = append(appendPadded(text, int64(n)/serials%designs, 2), '.')
	text = appendPadded(text, int64(n)%serials, 8)
	if digit != Unknown {
		text = append(text, '-', '0'+byte(digit))
	}
	return text
}

func (n CardNumber) String() string { return string(n.Append(nil, Unknown)) }

const chipDigits = 20

// Chip is a chip number, two digits to a byte: one from each half. All zeros is none.
type Chip [chipDigits / 2]byte

func chipOf(digits []byte) (chip Chip) {
	const low = 0x0F0F0F0F0F0F0F0F
	order := binary.LittleEndian
	order.PutUint64(chip[:], order.Uint64(digits)&low|order.Uint64(digits[10:])&low<<4)
	order.PutUint16(chip[8:], order.Uint16(digits[8:])&0x0F0F|order.Uint16(digits[18:])&0x0F0F<<4)
	return chip
}

// String gives the digits without leading zeros.
func (c Chip) String() string {
	var digits [chipDigits]byte
	for i, pair := range c {
		digits[i], digits[i+len(c)] = '0'+pair&0x0F, '0'+pair>>4
	}
	return strings.TrimLeft(string(digits[:]), "0")
}

// Identity is what a record says of its card. Any part may be missing.
type Identity struct {
	Number CardNumber
	Serial int32
	Chip   Chip
	Digit  int8
}

// Named reports whether there is enough to look for the card by.
func (id Identity) Named() bool { return id.Number != Unknown || id.Chip != Chip{} }

func (id Identity) String() string {
	if id.Number == Unknown {
		return "with chip " + id.Chip.String()
	}
	return string(id.Number.Append(nil, id.Digit))
}

// CardReader reads identities from records.
type CardReader struct {
	number riocard.Columns
	chip   riocard.Column
}

// NewCardReader prepares the columns.
func NewCardReader() CardReader {
	return CardReader{riocard.ColumnsOf("issuer", "design", "serial", "check_digit"), riocard.ColumnOf("chip")}
}

// Read fills in an identity.
func (c *CardReader) Read(record *riocard.Record, id *Identity) {
	var parts [4]int64
	c.number.Read(record, parts[:])
	issuer, design, serial, digit := parts[0], parts[1], parts[2], parts[3]
	id.Number, id.Serial, id.Digit, id.Chip = Unknown, int32(serial), int8(digit), Chip{}
	if issuer != Unknown && design != Unknown && serial != Unknown {
		id.Number = cardNumber(issuer, design, serial)
	}
	if field := c.chip.In(record); field != nil {
		var room [chipDigits]byte
		if digits, _ := record.AppendValue(room[:0], field); len(digits) == chipDigits {
			id.Chip = chipOf(digits)
		}
	}
}

// Card is a card that someone asks for: each number and chip that they may mean.
type Card struct {
	Text    string // as it was asked for
	numbers []CardNumber
	chips   []Chip
}

// CardOf asks for the card of a record.
func CardOf(id Identity) Card {
	card := Card{Text: id.String()}
	card.learn(id)
	return card
}

// ParseCard reads a printed number, with or without its punctuation and check
// digit, or a chip number. Bare digits stand for all that they can be.
func ParseCard(text string) (Card, error) {
	card := Card{Text: strings.TrimSpace(text)}
	groups := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(".-/–\u00A0\t ", r) })
	digits := strings.Join(groups, "")
	if strings.Trim(digits, "0") == "" || strings.Trim(digits, "0123456789") != "" || len(digits) > chipDigits {
		return card, fmt.Errorf("%q is not a card number; give the printed number, such as 01.08.10638924-7, or the chip number in decimal", text)
	}
	if isPrinted(groups) {
		card.addNumber(groups[0], groups[1], groups[2])
		return card, nil
	}
	card.chips = []Chip{chipOf([]byte(strings.Repeat("0", chipDigits-len(digits)) + digits))}
	for _, number := range []string{digits[:len(digits)-1], digits} {
		if issuer := len(number) - len("0012345678"); issuer >= 1 && issuer <= 3 {
			card.addNumber(number[:issuer], number[issuer:issuer+2], number[issuer+2:])
		}
	}
	return card, nil
}

// Doubt says how digits were read that may be only a part of a printed number. It
// is for when nothing was found, and is empty if there is no doubt.
func (c *Card) Doubt() string {
	if len(c.numbers) > 0 {
		return ""
	}
	return "The digits were taken as a chip number; a printed one is like 01.08.10638924-7."
}

func isPrinted(groups []string) bool {
	return (len(groups) == 3 || (len(groups) == 4 && len(groups[3]) == 1)) &&
		len(groups[0]) <= 3 && len(groups[1]) <= 2 && len(groups[2]) <= 8
}

func (c *Card) addNumber(issuer, design, serial string) {
	value := func(digits string) int64 {
		number, _ := strconv.ParseInt(digits, 10, 64) // a few digits always parse
		return number
	}
	c.numbers = append(c.numbers, cardNumber(value(issuer), value(design), value(serial)))
}

func (c *Card) learn(id Identity) {
	if id.Number != Unknown && !slices.Contains(c.numbers, id.Number) {
		c.numbers = append(c.numbers, id.Number)
	}
	if id.Chip != (Chip{}) && !slices.Contains(c.chips, id.Chip) {
		c.chips = append(c.chips, id.Chip)
	}
}

// Match says what ties a record to a card.
type Match string

// The matches. A serial alone may be that of another issuer's card.
const (
	ByNumber Match = "number"
	ByChip   Match = "chip"
	BySerial Match = "serial"
)

func (c *Card) match(id Identity) Match {
	hasSerial := func(number CardNumber) bool { return int32(number%serials) == id.Serial }
	switch {
	case slices.Contains(c.numbers, id.Number):
		return ByNumber
	case slices.Contains(c.chips, id.Chip):
		return ByChip
	case !id.Named() && slices.ContainsFunc(c.numbers, hasSerial):
		return BySerial
	default:
		return ""
	}
}

// MayConcern reports whether a record is the card's, or may prove to be. Some
// records have only a number and some only a chip; those with both link the two.
func (c *Card) MayConcern(id Identity) bool {
	whole := id.Number != Unknown && id.Chip != Chip{}
	return c.match(id) != "" || (!whole && (id.Named() || id.Serial != Unknown))
}

// Hit is a record that may concern a card.
type Hit[T any] struct {
	Identity
	Moment Moment
	Match  Match // set by History
	Item   T
}

// History keeps the hits that are the card's, in time order.
func History[T any](card Card, hits []Hit[T]) []Hit[T] {
	known := Card{numbers: slices.Clone(card.numbers), chips: slices.Clone(card.chips)}
	for _, hit := range hits {
		if card.match(hit.Identity) != "" {
			known.learn(hit.Identity)
		}
	}
	for i := range hits {
		hits[i].Match = known.match(hits[i].Identity)
	}
	hits = slices.DeleteFunc(hits, func(hit Hit[T]) bool { return hit.Match == "" })
	slices.SortStableFunc(hits, func(a, b Hit[T]) int { return cmp.Compare(a.Moment, b.Moment) })
	return hits
}
