package catalan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
	"farescope/decoders/mifare"
)

// Field is a field that the operator knows from the full data structure. It
// lies in bits that the published tables leave out. In sector 3 block 0, the
// names card_type, activated, base_year, expiry_year, expiry_month and
// expiry_day turn checks on.
type Field struct {
	Name              string
	Sector, Block     int  // the block is counted within its sector
	FirstBit, LastBit int  // from 1, as in the specification
	Offset            int  // added to the stored number; for base_year, 0 is taken as 2000
	Secret            bool // masked and never recorded, like a PIN
}

// The declared fields that a load machine acts on.
const (
	keyCardType, keyActivated, keyBaseYear      = "card_type", "activated", "base_year"
	keyExpiryYear, keyExpiryMonth, keyExpiryDay = "expiry_year", "expiry_month", "expiry_day"
)

// declaredTerm stands in place of the specification's mnemonic.
const declaredTerm = "declared"

// widestNumber is the most bits that are shown as a number.
const widestNumber = 56

func (f Field) key() string {
	key := strings.Join(strings.FieldsFunc(strings.ToLower(f.Name), func(r rune) bool { return r == ' ' || r == '-' || r == '_' }), "_")
	if key == "activation" {
		return keyActivated
	}
	return key
}

func (f Field) decides() bool {
	return slices.Contains([]string{keyCardType, keyActivated, keyBaseYear, keyExpiryYear, keyExpiryMonth, keyExpiryDay}, f.key())
}

// block is the original, if the field is declared in a copy.
func (f Field) block() int { return originalOf(mifare.FirstBlock(f.Sector) + f.Block) }

func originalOf(block int) int {
	if block == generalBlock+1 || block == titleBlock+1 {
		return block - 1
	}
	return block
}

// CheckFields says why some declared fields cannot be used. Inspect passes over those.
func CheckFields(fields []Field) error {
	for index, f := range fields {
		t, _ := declaredTable(f.block(), fields[:index])
		if _, err := t.declare(f); err != nil {
			return fmt.Errorf("the field %q %w", f.Name, err)
		}
	}
	return nil
}

// declaredTable is tableFor with the operator's fields in its gaps.
func declaredTable(block int, fields []Field) (table, bool) {
	t, found := tableFor(block)
	for _, f := range fields {
		if !found || f.block() != originalOf(block) {
			continue
		}
		if extended, err := t.declare(f); err == nil {
			t = extended
		}
	}
	return t, found
}

func (t table) checkDeclared(f Field) error {
	_, _, taken := t.Locate(f.key())
	switch size := f.LastBit - f.FirstBit + 1; {
	case f.key() == "":
		return errors.New("has no name; give it one")
	case t.Fields == nil || f.Sector < 0 || f.Sector >= mifare.MaxSectors || f.Block < 0 || mifare.SectorOf(f.block()) != f.Sector:
		return fmt.Errorf("is in sector %d block %d, which is no block with a CRC; count blocks from 0 within their sector", f.Sector, f.Block)
	case f.FirstBit < 1 || size < 1 || f.LastBit > 8*crcOffset:
		return errors.New("is not within bits 1 to 120; give its first and last bit, such as 9-16")
	case size > widestNumber && (size%8 != 0 || f.decides()):
		return fmt.Errorf("has %d bits, too many for a number; split it", size)
	case taken:
		return errors.New("has the name of another field in its block; choose another")
	case f.decides() && (f.block() != cardBlock || f.Secret):
		return errors.New("decides a check, so it belongs in sector 3 block 0 and cannot be secret; correct it or choose another name")
	}
	return nil
}

// declare splits the gap that holds a field.
func (t table) declare(f Field) (table, error) {
	if err := t.checkDeclared(f); err != nil {
		return t, err
	}
	first := 1
	for index, host := range t.Fields {
		last := first + int(host.Size) - 1
		if f.FirstBit > last {
			first = last + 1
			continue
		}
		if !isGap(host) || f.LastBit > last {
			break
		}
		pieces := []layout.Field{gap(fmt.Sprintf("gap_%d", first), f.FirstBit-first), f.row(), gap(fmt.Sprintf("gap_%d", f.LastBit+1), last-f.LastBit)}
		for i := range pieces {
			pieces[i].Secret, pieces[i].Personal = host.Secret, host.Personal
		}
		if f.Secret {
			pieces[1] = secret(pieces[1])
		}
		pieces = slices.DeleteFunc(pieces, func(piece layout.Field) bool { return piece.Size == 0 })
		t.Fields = slices.Concat(t.Fields[:index], pieces, t.Fields[index+1:])
		return t.guardCRC(), nil
	}
	return t, errors.New("overlaps a published or an earlier field; check its bits")
}

func (f Field) row() layout.Field {
	words := strings.ReplaceAll(strings.TrimSpace(f.Name), "_", " ")
	row := field(f.key(), capitalised(words), declaredTerm, f.LastBit-f.FirstBit+1)
	switch {
	case row.Size > widestNumber:
		return uninterpreted(row)
	case f.key() == keyBaseYear && f.Offset == 0 && row.Size <= 8:
		return inferred(with(row, shifted{offset: 2000}))
	default:
		return with(row, shifted{offset: int64(f.Offset)})
	}
}

func capitalised(words string) string {
	letters := []rune(words)
	return strings.ToUpper(string(letters[0])) + string(letters[1:])
}

// shifted is a number that is stored less an offset.
type shifted struct {
	layout.Number
	offset int64
}

func (s shifted) Decode(raw []byte) (decoders.Value, string, error) {
	stored, err := layout.LittleEndian.Read(raw)
	return decoders.Int(stored + s.offset), fmt.Sprint(stored + s.offset), err
}

func (s shifted) Encode(text string, size layout.Size) ([]byte, error) {
	var number int64
	if _, err := fmt.Sscan(text, &number); err != nil || number < s.offset || number-s.offset > layout.LittleEndian.Largest(size) {
		return nil, fmt.Errorf("%q is not a whole number from %d to %d", text, s.offset, s.offset+layout.LittleEndian.Largest(size))
	}
	return layout.LittleEndian.Write(number-s.offset, size), nil
}

// declares reports whether the operator has placed all these fields of the card data.
func (c inspector) declares(keys ...string) bool {
	t, _ := declaredTable(cardBlock, c.Fields)
	return !slices.ContainsFunc(keys, func(key string) bool { _, _, found := t.Locate(key); return !found })
}

// declared is a field of the card data. It is false unless the block is good.
func (c inspector) declared(key string) (int, bool) {
	number, known := c.Number(cardBlock, key)
	return int(number), known && c.is(cardBlock, decoders.IntegrityOK)
}

// inactive reports whether the card is known not to be activated.
func (c inspector) inactive() bool {
	activated, known := c.declared(keyActivated)
	return known && activated == 0
}
