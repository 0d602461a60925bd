package iac500

import (
	"bytes"
	"fmt"
	"strings"

	"farescope/decoders"
)

// part is a piece of a frame's envelope, with what it should hold.
type part struct {
	key, label, term string
	offset           int
	found, expected  []byte
	excuse           string // why a difference is no fault
}

func (p part) differs() bool { return !bytes.Equal(p.found, p.expected) }
func (p part) faulty() bool  { return p.differs() && p.excuse == "" }

const mostParts = 7

// envelope appends the parts around the function code and the data, in order.
func (f Frame) envelope(parts []part, start, end int) []part {
	message, data := f.Function().Message(), f[start+dataAt:end]
	at := func(key, label, term string, from, to int, expected ...byte) part {
		from, to = min(from, len(f)), min(to, len(f))
		return part{key: key, label: label, term: term, offset: from, found: f[from:to], expected: expected}
	}
	length := at("length", "Length", "Tamanho", start+lengthAt, start+addressAt, message.lengthFor(data))
	switch found := length.found[0]; {
	case !message.Known() && found == 0, message.IsResponse() && int(found) == len(data)+lengthOverhead:
		length.expected = length.found
	case found != 0 && found == message.printedLength:
		length.excuse = "the manual prints that length for this response"
	}

	if start > 0 || !f.Function().isResponse() {
		header := at("header", "Header", "", 0, start, headerFor(length.expected[0])...)
		if message.IsResponse() {
			header.expected = nil
		}
		parts = append(parts, header)
	}
	parts = append(parts,
		at("start", "Start", "", start, start+lengthAt, []byte(startMark)...),
		length,
		at("address", "Address", "Endereço", start+addressAt, start+functionAt, address),
		at("checksum", "Checksum", "", end, end+1, checksum(f[start+lengthAt:end])),
		at("stop", "Stop", "", end+1, end+3, []byte(stopMark)...),
	)
	last := at("trailer", "Trailer", "", end+3, len(f), []byte(trailer)...)
	if len(last.found) > 0 {
		return append(parts, last)
	}
	if start > 0 {
		last.excuse = "the manual leaves it out for some commands, but the maker's software always sends it"
		return append(parts, last)
	}
	return parts
}

func spaced(data []byte) string {
	if len(data) == 0 {
		return "nothing"
	}
	return decoders.Bytes{Data: data}.SpacedHex()
}

// node shows the part. The findings of a secret part hold no bytes in their words.
func (p part) node(secret bool) *decoders.Node {
	found, expected := decoders.Bytes{Data: p.found}.Hex(), decoders.Bytes{Data: p.expected}.Hex()
	node := &decoders.Node{Key: p.key, Label: p.label, Term: p.term, Span: decoders.ByteSpan(p.offset, len(p.found)),
		Text: spaced(p.found), Secret: secret && len(p.found) > 0}
	if len(p.found) > 0 {
		node.Value = decoders.String(found)
	}
	if p.key == "length" {
		node.Text += " (hex)"
	}
	isChecksum := p.key == "checksum" && len(p.found) > 0
	if isChecksum || p.differs() {
		node.Text, node.Integrity = fmt.Sprintf("found %s, expected %s", spaced(p.found), spaced(p.expected)), decoders.IntegrityOK
	}
	if !p.differs() {
		return node
	}
	finding := decoders.Finding{Code: codeFraming, Severity: decoders.Error, Found: found, Expected: expected,
		Message: fmt.Sprintf("The %s is wrong: %s", strings.ToLower(p.label), node.Text)}
	switch {
	case len(p.found) == 0:
		finding.Message = fmt.Sprintf("The %s is missing", strings.ToLower(p.label))
		node.Text, finding.Expected = "missing", ""
	case secret:
		finding.Message = fmt.Sprintf("The %s is wrong", strings.ToLower(p.label))
	}
	node.Integrity = decoders.IntegrityBad
	if isChecksum {
		finding.Code, finding.Advice = codeChecksum, "Trust none of this frame's values: a byte was changed, lost or mistyped."
	}
	if p.excuse != "" {
		node.Integrity, finding.Severity, finding.Message = "", decoders.Warning, finding.Message+"; "+p.excuse
	}
	node.Flag(finding)
	return node
}
