package decoders

// Severity says how much a finding matters.
type Severity string

// The severities. Only an error fails the thing inspected.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
	Skipped Severity = "skipped" // a check that could not be made
)

// Finding is something to know about the input. It never stops a decode.
type Finding struct {
	Code     string // stable, for scripts: "catalan.crc"
	Severity Severity
	Message  string // a whole sentence, with what was found and expected; never a secret

	Found, Expected string // the same two values apart, for programs
	Advice          string // what to do next

	Field string // the key of the node concerned
	Span  Span

	Block  *int // on a card
	File   string
	Line   int    // from 1
	Offset *int64 // in the file
}

// Outcome is the result of one check.
type Outcome string

// The outcomes of a check.
const (
	Passed     Outcome = "passed"
	Warned     Outcome = "warning" // passed, with something to know
	Failed     Outcome = "failed"
	NotChecked Outcome = "skipped"
)

// Check is one step of a procedure that accepts or rejects the input.
type Check struct {
	Key     string
	Label   string
	Outcome Outcome
	Detail  string // why it came out so
	Span    Span   // the bits it rests on
}

// Verdict is the conclusion of a report.
type Verdict string

// The verdicts.
const (
	Pass      Verdict = "pass"
	Fail      Verdict = "fail"
	Undecided Verdict = "undecided" // what would decide is unread or unknown
)

// VerdictOf is Fail if any finding is an error, and Pass otherwise.
func VerdictOf(findings []Finding) Verdict {
	for _, finding := range findings {
		if finding.Severity == Error {
			return Fail
		}
	}
	return Pass
}

// Report is all that is known about one card, frame or ticket.
type Report struct {
	Verdict  Verdict
	Headline string    // one sentence that explains the verdict
	Summary  []*Node   // the few facts that people ask for first
	Checks   []Check   // in the order that the equipment makes them
	Findings []Finding // all of them, those attached to fields included
	Fields   []*Node
	Bytes    Bytes // the input that the spans count in
}

// Reference describes a format for the manual.
type Reference struct {
	Title   string
	Layouts []*Node // a group for each table; a field's Text says what it holds
	Codes   []Code
}

// Code explains one finding code.
type Code struct{ Code, Meaning string }
