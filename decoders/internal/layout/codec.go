package layout

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
)

// Codec converts between a field's bytes and its value. A field narrower than
// its bytes arrives as Extract gives it.
type Codec interface {
	// Decode gives the value and its meaning. An error completes "which is ...".
	Decode(raw []byte) (value decoders.Value, text string, err error)
	// Encode takes the value as a person types it. An error says what is allowed.
	Encode(text string, size Size) ([]byte, error)
	// Help says in a few words what the field may hold.
	Help(size Size) string
}

// ErrNotBCD is the reading of a decimal field with a nibble above 9.
var ErrNotBCD = errors.New("not BCD")

// Encoding is the way a number's bytes are stored.
type Encoding uint8

// The encodings. A field that is not whole bytes is little-endian.
const (
	LittleEndian Encoding = iota
	BigEndian
	BCD // first digit in the high nibble
)

// Read gives the unsigned number in raw, of at most seven bytes.
func (e Encoding) Read(raw []byte) (int64, error) {
	var number int64
	for i, b := range raw {
		switch e {
		case LittleEndian:
			number |= int64(b) << (8 * i)
		case BigEndian:
			number = number<<8 | int64(b)
		case BCD:
			if b>>4 > 9 || b&0x0F > 9 {
				return 0, ErrNotBCD
			}
			number = number*100 + int64(b>>4)*10 + int64(b&0x0F)
		}
	}
	return number, nil
}

// Write stores a number that fits the size.
func (e Encoding) Write(number int64, size Size) []byte {
	raw := make([]byte, (size+7)/8)
	for i := range raw {
		if e == BCD {
			raw[i] = byte(number/10%10<<4 | number%10)
			number /= 100
		} else {
			raw[i] = byte(number)
			number >>= 8
		}
	}
	if e != LittleEndian {
		slices.Reverse(raw)
	}
	return raw
}

// Largest is the greatest number that fits the size.
func (e Encoding) Largest(size Size) int64 {
	if e != BCD {
		return 1<<size - 1
	}
	largest := int64(0)
	for range size / 4 {
		largest = largest*10 + 9
	}
	return largest
}

// Number is an unsigned integer.
type Number struct {
	Encoding Encoding
	Min, Max int64              // what Encode accepts; Max 0 means all that fits
	Format   func(int64) string // the meaning; decimal digits if nil
	About    string             // replaces the range in Help
}

func (n Number) largest(size Size) int64 {
	if n.Max != 0 {
		return n.Max
	}
	return n.Encoding.Largest(size)
}

// Decode implements Codec.
func (n Number) Decode(raw []byte) (decoders.Value, string, error) {
	number, err := n.Encoding.Read(raw)
	if err != nil {
		return decoders.Value{}, "", err
	}
	if n.Format != nil {
		return decoders.Int(number), n.Format(number), nil
	}
	return decoders.Int(number), strconv.FormatInt(number, 10), nil
}

// Encode implements Codec. It takes decimal, or hex after 0x.
func (n Number) Encode(text string, size Size) ([]byte, error) {
	digits, base := strings.ToLower(strings.TrimSpace(text)), 10
	if rest, isHex := strings.CutPrefix(digits, "0x"); isHex {
		digits, base = rest, 16
	}
	number, err := strconv.ParseInt(digits, base, 64)
	if err != nil || number < n.Min || number > n.largest(size) {
		return nil, fmt.Errorf("%q is not a whole number from %d to %d", text, n.Min, n.largest(size))
	}
	return n.Encoding.Write(number, size), nil
}

// Help implements Codec.
func (n Number) Help(size Size) string {
	if n.About != "" {
		return n.About
	}
	return fmt.Sprintf("%d to %d", n.Min, n.largest(size))
}

// Flag is one bit, set for yes.
type Flag struct{}

// Decode implements Codec.
func (Flag) Decode(raw []byte) (decoders.Value, string, error) {
	if raw[0] != 0 {
		return decoders.Bool(true), "yes", nil
	}
	return decoders.Bool(false), "no", nil
}

// Encode implements Codec.
func (Flag) Encode(text string, _ Size) ([]byte, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "yes", "true", "on", "1":
		return []byte{1}, nil
	case "no", "false", "off", "0":
		return []byte{0}, nil
	}
	return nil, fmt.Errorf("%q is neither yes nor no", text)
}

// Help implements Codec.
func (Flag) Help(Size) string { return "yes or no" }

// Hex is whole bytes shown as they are: identifiers and uninterpreted data.
type Hex struct{}

// Decode implements Codec.
func (Hex) Decode(raw []byte) (decoders.Value, string, error) {
	text := decoders.Bytes{Data: raw}.Hex()
	return decoders.String(text), text, nil
}

// Encode implements Codec.
func (h Hex) Encode(text string, size Size) ([]byte, error) {
	raw, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil || Bytes(len(raw)) != size {
		return nil, fmt.Errorf("give %s", h.Help(size))
	}
	return raw, nil
}

// Help implements Codec.
func (Hex) Help(size Size) string { return fmt.Sprintf("%d hex digits", size/4) }
