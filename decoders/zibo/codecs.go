package zibo

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/encoding/simplifiedchinese"

	"farescope/decoders"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/layout"
)

func yuan(fen int64) string { return inspection.Money(fen) + " yuan" }

var (
	number = layout.Number{Encoding: layout.BigEndian}
	money  = layout.Number{Encoding: layout.BigEndian, Format: yuan, About: "fen, high byte first"}
	digits = layout.Hex{}
)

// meaning is one value of a coded byte.
type meaning struct {
	code int64
	name string
}

func nameOf(meanings []meaning, code int64) (string, bool) {
	for _, m := range meanings {
		if m.code == code {
			return m.name, true
		}
	}
	return "", false
}

// coded is a byte from a list. Real cards hold other values, so those are no error.
func coded(otherwise string, meanings ...meaning) layout.Number {
	var help []string
	for _, m := range meanings {
		help = append(help, fmt.Sprintf("%02X %s", m.code, m.name))
	}
	return layout.Number{About: strings.Join(help, ", "), Format: func(code int64) string {
		name, listed := nameOf(meanings, code)
		if !listed {
			name = otherwise
		}
		return fmt.Sprintf("%s (%02X)", name, code)
	}}
}

const unlisted = "not in the specification"

// moment is a date or a time in BCD. One without a century lies in 20YY.
type moment struct{ stored, shown, help string }

var (
	date       = moment{"20060102", time.DateOnly, "YYYYMMDD"}
	shortHour  = moment{"06010215", "2006-01-02 15h", "YYMMDDHH"}
	shortTime  = moment{"0601021504", "2006-01-02 15:04", "YYMMDDHHMM"}
	secondTime = moment{"20060102150405", time.DateTime, "YYYYMMDDHHMMSS"}
)

func (m moment) Decode(raw []byte) (decoders.Value, string, error) {
	if _, err := layout.BCD.Read(raw); err != nil {
		return decoders.Value{}, "", err
	}
	stored, text := m.stored, inspection.Hex(raw)
	if !strings.HasPrefix(stored, "20") {
		stored, text = "20"+stored, "20"+text
	}
	when, err := time.Parse(stored, text)
	if err != nil {
		return decoders.Value{}, "", errors.New("not a date")
	}
	if m == date {
		return decoders.String(when.Format(m.shown)), when.Format(m.shown), nil
	}
	return decoders.String(when.Format(time.DateTime)), when.Format(m.shown), nil
}

func (m moment) Encode(text string, _ layout.Size) ([]byte, error) {
	when, err := time.Parse(m.shown, text)
	if err != nil {
		return nil, fmt.Errorf("%q is not written like %s", text, m.shown)
	}
	return hex.DecodeString(when.Format(m.stored))
}

func (m moment) Help(layout.Size) string { return m.help + " in BCD" }

// gbk is a name, padded at its end.
type gbk struct{}

func (gbk) Decode(raw []byte) (decoders.Value, string, error) {
	for len(raw) > 0 && bytes.IndexByte([]byte{0x00, 0x20, 0xFF}, raw[len(raw)-1]) >= 0 {
		raw = raw[:len(raw)-1]
	}
	name, err := simplifiedchinese.GBK.NewDecoder().String(string(raw))
	if err != nil || strings.ContainsFunc(name, func(r rune) bool { return r == unicode.ReplacementChar || unicode.IsControl(r) }) {
		return decoders.Value{}, "", errors.New("not GBK text")
	}
	return decoders.String(name), name, nil
}

func (gbk) Encode(text string, size layout.Size) ([]byte, error) {
	encoded, err := simplifiedchinese.GBK.NewEncoder().String(text)
	if err != nil || layout.Bytes(len(encoded)) > size {
		return nil, fmt.Errorf("give a name of at most %d bytes in GBK", size/8)
	}
	raw := make([]byte, size/8)
	copy(raw, encoded)
	return raw, nil
}

func (gbk) Help(layout.Size) string { return "text in GBK" }

// loadAmount may hold a mark of reversal, whose place is not specified.
var loadAmount = layout.Number{Encoding: layout.BigEndian, About: money.About, Format: func(fen int64) string {
	if fen > 0xFFFF {
		return fmt.Sprintf("%s (raw %06X; may hold a reversal mark)", yuan(fen), fen)
	}
	return yuan(fen)
}}

var loadPointer = layout.Number{About: "a block number, if it is that of a load record", Format: func(block int64) string {
	if isRecord(int(block), firstLoadSector) {
		return fmt.Sprintf("block %d", block)
	}
	return fmt.Sprintf("%02X (not a load record's block)", block)
}}

// driverBits covers both readings of "11, 10, 01, 00": bits and nibbles.
const driverBits = 0x12

var staffRole = layout.Number{About: "staff if bit 0 is set; driver if bit 1 or 4 is", Format: func(flags int64) string {
	role := "neither staff nor driver"
	switch staff, driver := flags&0x01 != 0, flags&driverBits != 0; {
	case staff && driver:
		role = "staff and driver"
	case staff:
		role = "staff"
	case driver:
		role = "driver"
	}
	return fmt.Sprintf("%s (%02X)", role, flags)
}}
