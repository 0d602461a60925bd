package iac500

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/layout"
)

var errNotListed = errors.New("not in the manual's list")

// plain is a reading whose value is the text that Encode takes.
func plain(text string) (decoders.Value, string, error) { return decoders.String(text), text, nil }

func unreadable(cause error) (decoders.Value, string, error) { return decoders.Value{}, "", cause }

func refuse(text string, codec layout.Codec, size layout.Size) ([]byte, error) {
	return nil, fmt.Errorf("%q will not do (%s)", text, codec.Help(size))
}

func normal(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

func sortedCodes(names map[byte]string) []byte { return slices.Sorted(maps.Keys(names)) }

// fixed is a byte that is always sent the same, and accepted whatever it is.
type fixed byte

func (fixed) Decode(raw []byte) (decoders.Value, string, error) { return layout.Hex{}.Decode(raw) }
func (f fixed) Encode(string, layout.Size) ([]byte, error)      { return []byte{byte(f)}, nil }
func (f fixed) Help(layout.Size) string                         { return fmt.Sprintf("always %02X", byte(f)) }

// number is a layout.Number that holds to its range when it decodes, too.
type number struct{ layout.Number }

func between(least, most int64) number {
	return number{layout.Number{Encoding: layout.BigEndian, Min: least, Max: most}}
}

func bcd(least, most int64) number {
	return number{layout.Number{Encoding: layout.BCD, Min: least, Max: most}}
}

func (n number) Decode(raw []byte) (decoders.Value, string, error) {
	value, text, err := n.Number.Decode(raw)
	if read, _ := value.Int(); err == nil && (read < n.Min || read > n.Max) {
		return unreadable(fmt.Errorf("not from %d to %d", n.Min, n.Max))
	}
	return value, text, err
}

// choice is one of a few codes, each known by a word.
type choice map[byte]string

func (c choice) names() []string {
	var names []string
	for _, code := range sortedCodes(c) {
		names = append(names, c[code])
	}
	return names
}

func (c choice) Decode(raw []byte) (decoders.Value, string, error) {
	if name, listed := c[raw[0]]; listed {
		return plain(name)
	}
	return unreadable(errNotListed)
}

func (c choice) Encode(text string, size layout.Size) ([]byte, error) {
	for code, name := range c {
		if name == normal(text) {
			return []byte{code}, nil
		}
	}
	return refuse(text, c, size)
}

func (c choice) Help(layout.Size) string { return "one of " + strings.Join(c.names(), ", ") }

// codeList is a code that people know by its hex digits, with its meaning.
type codeList map[byte]string

func (c codeList) Decode(raw []byte) (decoders.Value, string, error) {
	meaning, listed := c[raw[0]]
	if !listed {
		return unreadable(errNotListed)
	}
	return decoders.String(spaced(raw)), fmt.Sprintf("%s (%02X)", meaning, raw[0]), nil
}

func (codeList) Encode(text string, size layout.Size) ([]byte, error) {
	return layout.Hex{}.Encode(text, size)
}

func (c codeList) Help(layout.Size) string {
	var entries []string
	for _, code := range sortedCodes(c) {
		entries = append(entries, fmt.Sprintf("%02X %s", code, c[code]))
	}
	return strings.Join(entries, "; ")
}

// bitSet is a set of named bits, the lowest first. A reserved bit has no name.
type bitSet struct {
	names     []string
	encoding  layout.Encoding
	activeLow bool
}

func bits(names ...string) bitSet { return bitSet{names: names, encoding: layout.BigEndian} }

func (b bitSet) all() (mask int64) {
	for bit, name := range b.names {
		if name != "" {
			mask |= 1 << bit
		}
	}
	return mask
}

func (b bitSet) flipped(mask int64) int64 {
	if b.activeLow {
		return mask ^ b.all()
	}
	return mask
}

func (b bitSet) list(mask int64) string {
	var members []string
	for bit, name := range b.names {
		if name != "" && mask>>bit&1 == 1 {
			members = append(members, name)
		}
	}
	if len(members) == 0 {
		return "none"
	}
	return strings.Join(members, ",")
}

func (b bitSet) Decode(raw []byte) (decoders.Value, string, error) {
	mask, err := b.encoding.Read(raw)
	members := b.list(b.flipped(mask))
	if b.activeLow || mask&^b.all() != 0 {
		return decoders.String(members), fmt.Sprintf("%s (raw %s)", members, spaced(raw)), err
	}
	return plain(members)
}

func (b bitSet) Encode(text string, size layout.Size) ([]byte, error) {
	var mask int64
	switch normal(text) {
	case "none":
	case "all":
		mask = b.all()
	default:
		for member := range strings.SplitSeq(text, ",") {
			bit := slices.Index(b.names, normal(member))
			if bit < 0 || normal(member) == "" {
				return refuse(member, b, size)
			}
			mask |= 1 << bit
		}
	}
	return b.encoding.Write(b.flipped(mask), size), nil
}

func (b bitSet) Help(layout.Size) string { return "none, all, or any of " + b.list(b.all()) }

// digits is a card number or another identifier, in BCD with zeros on the left.
type digits struct{}

func (digits) Decode(raw []byte) (decoders.Value, string, error) {
	number, err := strconv.ParseUint(decoders.Bytes{Data: raw}.Hex(), 10, 64)
	if err != nil {
		return unreadable(layout.ErrNotBCD)
	}
	return plain(strconv.FormatUint(number, 10))
}

func (d digits) Encode(text string, size layout.Size) ([]byte, error) {
	number, err := strconv.ParseUint(normal(text), 10, 63)
	if err != nil || int64(number) > layout.BCD.Largest(size) {
		return refuse(text, d, size)
	}
	return layout.BCD.Write(int64(number), size), nil
}

func (digits) Help(size layout.Size) string { return fmt.Sprintf("up to %d decimal digits", size/4) }

// ascii is text filled with spaces. Without a size it is as long as it is given.
type ascii struct{}

func (ascii) Decode(raw []byte) (decoders.Value, string, error) {
	text := strings.TrimRight(string(raw), " ")
	return decoders.String(text), strconv.QuoteToASCII(text), nil
}

func (a ascii) Encode(text string, size layout.Size) ([]byte, error) {
	width := int(size / 8)
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) || (width > 0 && len(text) > width) {
		return refuse(text, a, size)
	}
	return fmt.Appendf(nil, "%-*s", width, text), nil
}

func (ascii) Help(size layout.Size) string {
	if size == 0 {
		return "ASCII text"
	}
	return fmt.Sprintf("up to %d ASCII characters, without accents", size/8)
}

// blob is bytes that only another device understands. Without a size it is as
// long as it is given. Its errors never repeat it.
type blob struct{ layout.Hex }

func (b blob) Encode(text string, size layout.Size) ([]byte, error) {
	raw, err := ParseHex(text)
	if err != nil || len(raw) == 0 || (size > 0 && layout.Bytes(len(raw)) != size) {
		return nil, fmt.Errorf("the value will not do (%s)", b.Help(size))
	}
	return raw, nil
}

func (b blob) Help(size layout.Size) string {
	if size == 0 {
		return "bytes in hex"
	}
	return b.Hex.Help(size)
}

type ipv4 struct{}

func (ipv4) Decode(raw []byte) (decoders.Value, string, error) {
	return plain(netip.AddrFrom4([4]byte(raw)).String())
}

func (i ipv4) Encode(text string, size layout.Size) ([]byte, error) {
	parsed, err := netip.ParseAddr(normal(text))
	if err != nil || !parsed.Is4() {
		return refuse(text, i, size)
	}
	return parsed.AsSlice(), nil
}

func (ipv4) Help(layout.Size) string { return "four numbers from 0 to 255, with dots between" }

// serialPort is a reader's type, speed, data bits, parity and stop bits, written
// as handkey,9600,8n1.
type serialPort struct {
	types   choice
	canKeep bool // five FF leave the port as it is
}

const keepPort = "\xFF\xFF\xFF\xFF\xFF"

func (s serialPort) columns() []choice {
	return []choice{
		s.types,
		{1: "1200", 2: "2400", 3: "4800", 4: "9600", 5: "14400", 6: "19200", 7: "28800", 8: "38400", 9: "56000", 10: "57600", 11: "76800", 12: "115200"},
		{5: "5", 6: "6", 7: "7", 8: "8"},
		{0: "n", 1: "o", 2: "e"},
		{1: "1", 2: "2"},
	}
}

func (s serialPort) Decode(raw []byte) (decoders.Value, string, error) {
	if s.canKeep && string(raw) == keepPort {
		return plain("keep")
	}
	var words []string
	for i, column := range s.columns() {
		if words = append(words, column[raw[i]]); words[i] == "" {
			return unreadable(errNotListed)
		}
	}
	return plain(words[0] + "," + words[1] + "," + strings.Join(words[2:], ""))
}

func (s serialPort) Encode(text string, size layout.Size) ([]byte, error) {
	if s.canKeep && normal(text) == "keep" {
		return []byte(keepPort), nil
	}
	words := strings.Split(text, ",")
	if len(words) != 3 || len(normal(words[2])) != 3 {
		return refuse(text, s, size)
	}
	words = append(words[:2:2], strings.Split(normal(words[2]), "")...)
	var raw []byte
	for i, column := range s.columns() {
		code, err := column.Encode(words[min(i, len(words)-1)], size)
		if err != nil {
			return nil, err
		}
		raw = append(raw, code...)
	}
	return raw, nil
}

func (s serialPort) Help(size layout.Size) string {
	help := "type,speed,format as in nitgen,9600,8n1, the type being " + s.types.Help(size)
	if s.canKeep {
		return "keep, or " + help
	}
	return help
}
