package render

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"farescope/decoders"
)

// FormatVersion is the version of every JSON report. Keys may be added within it.
const FormatVersion = 1

// ReportJSON is a report for scripts. A command embeds it to add its own keys.
type ReportJSON struct {
	FormatVersion int              `json:"format_version"`
	Verdict       decoders.Verdict `json:"verdict"`
	Headline      string           `json:"headline"`
	Summary       SummaryJSON      `json:"summary"`
	Checks        []CheckJSON      `json:"checks,omitempty"`
	Findings      []FindingJSON    `json:"findings"`
	Fields        []FieldJSON      `json:"fields"`
}

// SummaryJSON is written as an object of each node's key and value, in order.
type SummaryJSON []*decoders.Node

// CheckJSON is one step of a procedure.
type CheckJSON struct {
	Key     string           `json:"key"`
	Label   string           `json:"label"`
	Outcome decoders.Outcome `json:"outcome"`
	Detail  string           `json:"detail,omitempty"`
	Offset  *int             `json:"offset,omitempty"`
	Length  int              `json:"length,omitempty"`
}

// FindingJSON is one finding.
type FindingJSON struct {
	Code     string            `json:"code"`
	Severity decoders.Severity `json:"severity"`
	Message  string            `json:"message"`
	Found    string            `json:"found,omitempty"`
	Expected string            `json:"expected,omitempty"`
	Advice   string            `json:"advice,omitempty"`
	Field    string            `json:"field,omitempty"`
	Block    *int              `json:"block,omitempty"`
	File     string            `json:"file,omitempty"`
	Line     int               `json:"line,omitempty"`
	Offset   *int64            `json:"offset,omitempty"`
}

// FieldJSON is one node. Offset and length are in bytes; the bit keys are there
// only for a field that is not whole bytes.
type FieldJSON struct {
	Key       string             `json:"key"`
	Label     string             `json:"label"`
	Term      string             `json:"term,omitempty"`
	Offset    int                `json:"offset"`
	Length    int                `json:"length"`
	BitOffset *int64             `json:"bit_offset,omitempty"`
	BitLength int64              `json:"bit_length,omitempty"`
	Place     string             `json:"place,omitempty"`
	Raw       string             `json:"raw,omitempty"`
	Value     decoders.Value     `json:"value"`
	Text      string             `json:"text,omitempty"`
	Integrity decoders.Integrity `json:"integrity,omitempty"`
	Inferred  bool               `json:"inferred,omitempty"`
	Masked    bool               `json:"masked,omitempty"`
	Fields    []FieldJSON        `json:"fields,omitempty"`
}

// NewReportJSON converts a report. The caller masks it first.
func NewReportJSON(report decoders.Report) ReportJSON {
	converted := ReportJSON{
		FormatVersion: FormatVersion, Verdict: report.Verdict, Headline: report.Headline, Summary: report.Summary,
		Findings: FindingsJSON(report.Findings), Fields: FieldsJSON(report.Fields, report.Bytes),
	}
	for _, check := range report.Checks {
		entry := CheckJSON{Key: check.Key, Label: check.Label, Outcome: check.Outcome, Detail: check.Detail}
		if start, end := check.Span.ByteRange(); end > start {
			entry.Offset, entry.Length = &start, end-start
		}
		converted.Checks = append(converted.Checks, entry)
	}
	return converted
}

// FindingsJSON converts findings; none is an empty list, never null.
func FindingsJSON(findings []decoders.Finding) []FindingJSON {
	converted := make([]FindingJSON, len(findings))
	for i, f := range findings {
		converted[i] = FindingJSON{
			Code: f.Code, Severity: f.Severity, Message: f.Message, Found: f.Found, Expected: f.Expected,
			Advice: f.Advice, Field: f.Field, Block: f.Block, File: f.File, Line: f.Line, Offset: f.Offset,
		}
	}
	return converted
}

// FieldsJSON converts a tree. A field's raw form is its text in a text format,
// and otherwise the hex of the bytes that it touches.
func FieldsJSON(nodes []*decoders.Node, input decoders.Bytes) []FieldJSON {
	converted := make([]FieldJSON, len(nodes))
	for i, node := range nodes {
		start, end := node.Span.ByteRange()
		field := FieldJSON{
			Key: node.Key, Label: node.Label, Term: node.Term, Offset: start, Length: end - start, Place: node.Place,
			Raw: node.Raw, Value: node.Value, Text: node.Text, Integrity: node.Integrity,
			Inferred: node.Inferred, Masked: node.Masked, Fields: FieldsJSON(node.Children, input),
		}
		if node.Span != decoders.ByteSpan(start, end-start) {
			field.BitOffset, field.BitLength = &node.Span.Start, node.Span.Len
		}
		if field.Raw == "" && len(node.Children) == 0 {
			field.Raw = input.Slice(node.Span).Hex()
		}
		converted[i] = field
	}
	return converted
}

// MarshalJSON keeps the facts in their order.
func (s SummaryJSON) MarshalJSON() ([]byte, error) {
	object := []byte{'{'}
	for i, fact := range s {
		value, err := fact.Value.MarshalJSON()
		if err != nil {
			return nil, err
		}
		if i > 0 {
			object = append(object, ',')
		}
		object = fmt.Appendf(object, "%q:%s", fact.Key, value)
	}
	return append(object, '}'), nil
}

// JSON prints a value, indented.
func JSON(w io.Writer, value any) error { return writeJSON(w, value, "  ") }

// JSONLine prints a value on one line.
func JSONLine(w io.Writer, value any) error { return writeJSON(w, value, "") }

func writeJSON(w io.Writer, value any, indent string) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	_, err := w.Write(escapeUnsafe(text.Bytes()))
	return err
}

// escapeUnsafe covers what JSON allows in a string but a terminal would obey:
// DEL, the C1 controls and direction overrides.
func escapeUnsafe(text []byte) []byte {
	needsEscape := func(r rune) bool { return r > '~' && isUnsafe(r) }
	var escaped []byte
	for {
		at := bytes.IndexFunc(text, needsEscape)
		if at < 0 && escaped == nil {
			return text
		}
		if at < 0 {
			return append(escaped, text...)
		}
		r, size := utf8.DecodeRune(text[at:])
		escaped = append(escaped, text[:at]...)
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
		text = text[at+size:]
	}
}
