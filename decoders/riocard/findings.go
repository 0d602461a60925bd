package riocard

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"farescope/decoders"
)

const (
	codeLength        = "rio.length"
	codeField         = "rio.field"
	codeUnknownLayout = "rio.unknown_layout"
	codeEntryExit     = "rio.entry_exit"
	codeFormat        = "rio.format"
)

// flaw is one way in which a record can be wrong.
type flaw struct {
	code     string
	severity decoders.Severity
	// message may hold {field}, {found} and {expected}.
	message string
	// values gives what was found and expected. If it is nil, found is the field
	// as written.
	values   func(r *Record, f *Field) (found, expected string)
	expected string // when there is no function for it
	advice   string
}

const convertAgain = "Convert the BIN file again; if the fault stays, it comes from the validator."

// Flaws of a whole record.
var (
	unknownLayout = flaw{
		code: codeUnknownLayout, severity: decoders.Error, values: knownLayouts,
		message: "No layout is known for {found}; expected {expected}.",
		advice:  "If the line is not damaged, ask the supplier for the layouts of the validator's firmware.",
	}
	badLength = flaw{
		code: codeLength, severity: decoders.Error, values: lengths,
		message: "The record's length is {found}; expected {expected}.",
		advice:  "Fields after the damage may have moved, so they are shown but not checked. Copy or convert the file again.",
	}
	narrowSections = flaw{
		code: codeLength, severity: decoders.Error, values: lengthAgainstPrinted(12),
		message: "The record's length is {found}; expected {expected}. It fits the older layout, from before the sections " +
			"grew from 2 digits to 8 in 2010, and is shown by that.",
		advice: "Check whether the converter dates from before July 2010; if it does not, the record has lost 12 bytes.",
	}
	printedTotalOfV7 = flaw{
		code: codeLength, severity: decoders.Warning, values: lengthAgainstPrinted(-6),
		message: "The record's length is {found}, the total printed for version 7, but its fields add up to {expected}. " +
			"Only the first 80 bytes and the signature are read; the rest is uncertain.",
	}
	printedTotalOfV8 = flaw{
		code: codeLength, severity: decoders.Warning, values: lengthAgainstPrinted(6),
		message: "The record's length is {found}, the total printed for version 8, but its fields add up to {expected}. " +
			"It is read without LSequenceNumber.",
	}
	misprintedType = flaw{
		code: codeField, severity: decoders.Warning, expected: "007",
		message: "The type is {found}, but the length is that of type 07, whose table misprints it so. It is read as {expected}.",
	}
)

// Flaws of one field.
var (
	strayByte = flaw{
		code: codeField, severity: decoders.Error, values: stray,
		message: "{field} holds {found}; expected {expected}.",
		advice:  "If the file was edited, go back to the original; otherwise convert the BIN file again.",
	}
	notDigits = flaw{
		code: codeField, severity: decoders.Error, expected: "digits",
		message: `{field} is "{found}"; expected {expected}.`, advice: convertAgain,
	}
	spacePadding = flaw{
		code: codeField, severity: decoders.Warning, expected: "leading zeros",
		message: `{field} is "{found}", padded with spaces; expected {expected}.`,
	}
	outOfRange = flaw{
		code: codeField, severity: decoders.Error, values: statedRange,
		message: "{field} is {found}; expected {expected}.", advice: convertAgain,
	}
	unlistedCode = flaw{
		code: codeField, severity: decoders.Warning, values: listedValues,
		message: "{field} is {found}; the specification lists only {expected}.",
	}
	unlistedLetter = flaw{
		code: codeField, severity: decoders.Error, values: listedValues,
		message: `{field} is "{found}"; expected one of {expected}.`, advice: convertAgain,
	}
)

// Flaws between the fields of a record.
var (
	shiftWhileClosed = flaw{
		code: codeField, severity: decoders.Error, expected: "0",
		message: "{field} is {found} while the service is closed; expected {expected}.", advice: convertAgain,
	}
	rejectedInV1 = flaw{
		code: codeField, severity: decoders.Warning, expected: "0 or 1",
		message: "{field} is {found} (rejected), which only later versions list; expected {expected}.",
	}
	emptyDetail = flaw{
		code: codeField, severity: decoders.Warning, expected: "1 or more",
		message: "{field} is {found}, yet a detail is written only for a counter in use; expected {expected}.",
	}
	unequalCounts = flaw{
		code: codeEntryExit, severity: decoders.Info, values: entriesAndExits,
		message: "The trip counted {found}.",
	}
	equalCounts = flaw{
		code: codeEntryExit, severity: decoders.Warning, expected: "a count other than the entries",
		message: "Entries and exits are both {found}, yet this record is written only when they differ.",
	}
	stateAgainstStatus = flaw{
		code: codeField, severity: decoders.Warning, expected: "T with state 4, C with state 5",
		message: "{field} is {found}, which disagrees with the service state; expected {expected}.",
	}
	endsBeforeStart = flaw{
		code: codeField, severity: decoders.Warning, values: tripEnds,
		message: "The trip ends at {found}; expected {expected}.",
		advice:  "Check whether the validator's clock was set during the trip.",
	}
	unsortedGroups = flaw{
		code: codeField, severity: decoders.Warning, expected: "ascending order",
		message: "{field} {found} follows a higher one; expected {expected}.",
	}
)

// Finding puts one of the record's faults into words. Its offset is that of the
// record, the field or the stray byte, whichever is at fault.
func (r *Record) Finding(fault Fault) decoders.Finding {
	f, flaw := &r.Fields[fault.Field], fault.flaw
	found, expected := string(r.Raw(f)), flaw.expected
	if flaw.values != nil {
		found, expected = flaw.values(r, f)
	}
	finding := decoders.Finding{
		Code: flaw.code, Severity: flaw.severity, Found: found, Expected: expected, Advice: flaw.advice,
		Message: strings.NewReplacer("{field}", f.Label, "{found}", found, "{expected}", expected).Replace(flaw.message),
		Field:   f.Key, Span: decoders.ByteSpan(f.Offset, f.Width), Line: r.Line, Offset: new(r.FileOffset(f.Offset)),
	}
	switch {
	case flaw == &strayByte:
		*finding.Offset = r.FileOffset(f.Offset + strayAt(r.Raw(f)))
	case flaw.code == codeLength:
		finding.Field, *finding.Offset = "", r.Offset
	}
	return finding
}

// Findings checks the record and puts all its faults into words.
func (r *Record) Findings() []decoders.Finding {
	var findings []decoders.Finding
	for _, fault := range r.AppendFaults(nil) {
		findings = append(findings, r.Finding(fault))
	}
	return findings
}

func knownLayouts(r *Record, _ *Field) (found, expected string) {
	var versions []string
	for _, layout := range tables().printed {
		if layout.Type == r.Type {
			versions = append(versions, strconv.Itoa(layout.Version))
		}
	}
	switch {
	case r.Type == None:
		return fmt.Sprintf("a line that starts with %+q", r.Text[:min(len(r.Text), 6)]), "three digits of a record type"
	case versions == nil:
		return fmt.Sprintf("type %02d", r.Type), "01-07, 10, 11, 20-23, 30-45 or 100"
	case r.Version == None:
		return fmt.Sprintf("type %02d without a readable version", r.Type), "one of the versions " + strings.Join(versions, ", ")
	default:
		return fmt.Sprintf("type %02d version %d", r.Type, r.Version), "one of the versions " + strings.Join(versions, ", ")
	}
}

func lengths(r *Record, _ *Field) (found, expected string) {
	found, longer := strconv.Itoa(len(r.Text)), r.Layout.lengthNear(len(r.Text))
	if longer == r.Layout.Length {
		return found, strconv.Itoa(longer)
	}
	return found, fmt.Sprintf("%d or %d", longer-r.Layout.group.width(), longer)
}

// lengthAgainstPrinted is for a variant that lacks some bytes of the printed table.
func lengthAgainstPrinted(lacking int) func(*Record, *Field) (string, string) {
	return func(r *Record, _ *Field) (found, expected string) {
		return strconv.Itoa(r.Layout.Length), strconv.Itoa(r.Layout.Length + lacking)
	}
}

func stray(r *Record, f *Field) (found, expected string) {
	raw := r.Raw(f)
	raw = raw[strayAt(raw):]
	switch character, size := utf8.DecodeRune(raw); {
	case r.stride() > 1:
		found = "a control or accented character"
	case size > 1:
		found = fmt.Sprintf("the character U+%04X (bytes % X)", character, raw[:size])
	default:
		found = fmt.Sprintf("the byte %02X", raw[0])
	}
	return found, "printable ASCII"
}

func statedRange(r *Record, f *Field) (found, expected string) {
	value, _ := r.Number(f)
	return strconv.FormatInt(value, 10), fmt.Sprintf("%d to %d", f.least, f.most)
}

func listedValues(r *Record, f *Field) (found, expected string) {
	var listed []string
	for code, name := range f.names {
		if name != "" {
			listed = append(listed, f.codeText(code))
		}
	}
	value, _ := r.AppendValue(nil, f)
	return string(value), strings.Join(listed, ", ")
}

// codeText writes an index into the field's names as the field would.
func (f *Field) codeText(code int) string {
	if f.Kind == KindText {
		return string(rune(code))
	}
	return strconv.Itoa(code)
}

func entriesAndExits(r *Record, _ *Field) (found, expected string) {
	entries, exits := r.numberOf("entries"), r.numberOf("exits")
	return fmt.Sprintf("%d in and %d out, a difference of %d", entries, exits, max(entries-exits, exits-entries)), "as many out as in"
}

func tripEnds(r *Record, _ *Field) (found, expected string) {
	moment := func(prefix string) string {
		day := r.AppendMeaning(nil, r.Field(prefix+"_date"))
		return string(r.AppendMeaning(append(day, ' '), r.Field(prefix+"_time")))
	}
	return moment("end"), moment("start") + " or later"
}
