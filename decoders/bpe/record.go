package bpe

import (
	"strings"

	"golang.org/x/text/encoding/charmap"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
	"farescope/decoders/textfile"
)

// withheld stands in a transcript for each masked byte.
const withheld = "*"

// Transcript gives a report's input as text to keep, with a star for each masked
// byte, and says whether there was any.
func Transcript(report decoders.Report, input []byte) (text string, masked bool) {
	source, encoding := located.Decode(input)
	var transcript strings.Builder
	if _, markLength := textfile.Detect(input); markLength > 0 && encoding == textfile.UTF8 {
		transcript.WriteRune('\uFEFF')
	}
	for index, character := range source.String() {
		span := source.Slice(index, index+1).Span()
		if report.Bytes.Known(span) {
			transcript.WriteRune(character)
			continue
		}
		start, end := span.ByteRange()
		transcript.WriteString(strings.Repeat(withheld, end-start))
		masked = true
	}
	return transcript.String(), masked
}

// Recorded is what was kept of an earlier check.
type Recorded struct {
	Text     string // from Transcript
	Masked   bool
	Findings []decoders.Finding
}

// Review inspects a recorded input again. A check that rests on masked bytes, or
// on the Options of the time, is given as it was recorded.
func Review(recorded Recorded) (decoders.Report, error) {
	report, err := (&inspection{recorded: &recorded}).run(recorded.bytes())
	if recorded.Masked {
		report = report.Masked()
	}
	return report, err
}

// bytes goes back to a declared one-byte encoding, so that offsets are as they were.
func (r *Recorded) bytes() []byte {
	page := charmap.ISO8859_1
	switch located.Declared(r.Text) {
	case located.Latin1:
	case textfile.Windows1252:
		page = charmap.Windows1252
	default:
		return []byte(r.Text)
	}
	if encoded, err := page.NewEncoder().String(r.Text); err == nil {
		return []byte(encoded)
	}
	return []byte(r.Text)
}

func (r *Recorded) resultOf(c check, at *decoders.Node) result {
	const label = "as recorded"
	for _, outcome := range []decoders.Outcome{decoders.Failed, decoders.Warned, decoders.NotChecked} {
		for _, finding := range r.Findings {
			sharesCode := c.code == codeSignature && !strings.HasPrefix(finding.Message, c.label)
			if finding.Code == c.code && finding.Severity == severityOf(outcome) && !sharesCode {
				detail := strings.TrimSuffix(strings.TrimPrefix(finding.Message, c.opening(outcome)), ".")
				return result{outcome: outcome, at: at, detail: detail + " (" + label + ")"}
			}
		}
	}
	return passed(at, label)
}

// masked reports whether this is a review of a transcript with stars in it.
func (in *inspection) masked() bool { return in.recorded != nil && in.recorded.Masked }

// isWithheld reports whether a value was replaced before it was recorded.
func (in *inspection) isWithheld(value string) bool {
	return in.masked() && value != "" && strings.Trim(value, withheld) == ""
}
