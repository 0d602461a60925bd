package bpe

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
)

// field describes an element, an attribute or a part of the key.
type field struct {
	name, key, label string
	codec
}

// codec reads one kind of value. A group has no read.
type codec struct {
	about string // what it holds, continuing "should be"
	read  func(text string) (reading, bool)
}

type reading struct {
	value    decoders.Value
	text     string
	unlisted bool // a code that the schema does not list; a later one may
}

func (f field) node(text located.Text) *decoders.Node {
	return f.nodeAt(text.String(), text.Span())
}

func (f field) nodeAt(text string, span decoders.Span) *decoders.Node {
	node := &decoders.Node{Key: f.key, Label: f.label, Term: f.name, Span: span, Raw: text, Text: text}
	if text == "" {
		node.Text = "(empty)"
	} else if meaning, ok := f.read(text); ok {
		node.Value, node.Text = meaning.value, meaning.text
	}
	return node
}

func asText(text, meaning string) (reading, bool) {
	return reading{value: decoders.String(text), text: meaning}, true
}

var (
	group = codec{about: "a group of elements"}

	plain = codec{"text", func(text string) (reading, bool) { return asText(text, text) }}

	count = codec{"a whole number", func(text string) (reading, bool) {
		number, err := strconv.ParseInt(text, 10, 64)
		return reading{value: decoders.Int(number), text: strconv.FormatInt(number, 10)}, err == nil
	}}

	money = codec{"an amount such as 12.50", func(text string) (reading, bool) {
		cents, ok := parseCents(text)
		return reading{value: decoders.Int(cents), text: reais(cents)}, ok
	}}

	percent = codec{"a percentage", func(text string) (reading, bool) { return asText(text, text+"%") }}

	instant = codec{"a time such as 2026-12-01T08:00:00-03:00", func(text string) (reading, bool) {
		at, ok := parseInstant(text)
		return reading{value: decoders.String(text), text: clock(at)}, ok
	}}

	yearAndMonth = codec{"a year and month, YYMM", func(text string) (reading, bool) {
		month := "20" + text[:2] + "-" + text[2:]
		_, err := time.Parse("2006-01", month)
		return reading{value: decoders.String(month), text: month}, err == nil
	}}

	cnpj = codec{"a CNPJ of 14 characters", func(text string) (reading, bool) {
		if !isCNPJ(text) {
			return reading{}, false
		}
		return asText(text, fmt.Sprintf("%s.%s.%s/%s-%s", text[:2], text[2:5], text[5:8], text[8:12], text[12:]))
	}}

	binary = codec{"Base64", func(text string) (reading, bool) {
		data, err := decodeBase64(text)
		if err != nil {
			return asText(text, "not Base64")
		}
		return asText(text, fmt.Sprintf("%d bytes in Base64", len(data)))
	}}

	stateCode = coded("11 RO|12 AC|13 AM|14 RR|15 PA|16 AP|17 TO|21 MA|22 PI|23 CE|24 RN|25 PB|26 PE|27 AL|28 SE|29 BA|" +
		"31 MG|32 ES|33 RJ|35 SP|41 PR|42 SC|43 RS|50 MS|51 MT|52 GO|53 DF")

	environment = coded("1 production|2 test (homologação)")
)

// coded reads a code from a list such as "1 road|3 water".
func coded(list string) codec {
	return codec{strings.ReplaceAll(list, "|", ", "), func(text string) (reading, bool) {
		for entry := range strings.SplitSeq(list, "|") {
			if code, meaning, _ := strings.Cut(entry, " "); code == text {
				return asText(text, meaning)
			}
		}
		return reading{value: decoders.String(text), text: text + " (not a known code)", unlisted: true}, true
	}}
}

// parseCents reads an amount without rounding it.
func parseCents(text string) (int64, bool) {
	const mostWholeDigits = 15
	whole, fraction, _ := strings.Cut(text, ".")
	if !isDigits(whole) || len(whole) > mostWholeDigits || len(fraction) > 2 || !isDigits(whole+fraction) {
		return 0, false
	}
	cents, err := strconv.ParseInt(whole+(fraction + "00")[:2], 10, 64)
	return cents, err == nil
}

func reais(cents int64) string { return fmt.Sprintf("R$ %d.%02d", cents/100, cents%100) }

// parseInstant refuses a time without its zone, which could not be compared.
func parseInstant(text string) (time.Time, bool) {
	at, err := time.Parse(time.RFC3339, text)
	return at, err == nil
}

func clock(at time.Time) string { return at.Format("2006-01-02 15:04:05 -07:00") }
