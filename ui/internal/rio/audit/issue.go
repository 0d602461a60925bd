package audit

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

const (
	codeHeader     = "rio.header"
	codeTotals     = "rio.totals"
	codeOrder      = "rio.order"
	codeClock      = "rio.clock"
	codeDuplicate  = "rio.duplicate"
	codeBus        = "rio.bus"
	codeCard       = "rio.card"
	codeUnreadable = "rio.unreadable"
)

// Codes explains the finding codes that an audit adds to those of one record.
func Codes() []decoders.Code {
	return []decoders.Code{
		{Code: codeHeader, Meaning: "The file does not start with a header (type 100), or has one further on."},
		{Code: codeTotals, Meaning: "A warning that a total (type 03) differs from its uses, or is missing. Skipped if a damaged record may be the cause."},
		{Code: codeOrder, Meaning: "A warning that a detail (type 21 or 23) does not follow its master."},
		{Code: codeClock, Meaning: "A warning that a record is stamped earlier than the one before."},
		{Code: codeDuplicate, Meaning: "A warning that two successful uses, in any of the files, have the same card, application and transaction number."},
		{Code: codeBus, Meaning: "A warning that a record's bus is not the header's."},
		{Code: codeCard, Meaning: "A warning that one card number has two check digits or two chip numbers."},
		{Code: codeUnreadable, Meaning: "A file is not a garage file, or could not be read to its end. The exit status is 2."},
		{Code: codeGone, Meaning: "A recorded file is gone or has changed, so a session shows only what was recorded of it."},
		{Code: rio.CodeLeftOut, Meaning: "Statistics or a search had to skip damaged records, and so may be incomplete."},
	}
}

// Issue is something wrong between records, shown on one of them. It is put into
// words only on request.
type Issue struct {
	File *depot.File
	spot
	rule *rule

	// What these hold depends on the rule.
	found, expected, detail int64
	sums                    *[2]sum // found and expected
	card                    rio.Identity
	otherChip               rio.Chip
	otherFile               *depot.File
	otherLine               int
}

// Mark is the issue's mark.
func (i *Issue) Mark() render.Mark { return render.SeverityMark(i.rule.severity) }

// Finding puts the issue into words, at its field.
func (i *Issue) Finding() decoders.Finding {
	found, expected, detail := i.rule.values(i)
	other := fmt.Sprint("line ", i.otherLine)
	if i.otherFile != nil && i.otherFile != i.File {
		name := filepath.Base(i.otherFile.Name)
		if name == filepath.Base(i.File.Name) {
			name = i.otherFile.Name
		}
		other += " of " + name
	}
	words := strings.NewReplacer("{found}", found, "{expected}", expected, "{detail}", detail, "{other}", other, "{card}", i.card.Number.String())
	finding := decoders.Finding{
		Code: i.rule.code, Severity: i.rule.severity, Message: words.Replace(i.rule.message), Found: found, Expected: expected,
		Advice: i.rule.advice, Field: i.rule.field, Line: i.Line, Offset: new(i.Offset),
	}
	if field := (&riocard.Record{Fields: i.fields}).Field(i.rule.field); field != nil {
		finding.Span, *finding.Offset = decoders.ByteSpan(field.Offset, field.Width), i.FileOffset(field.Offset)
	}
	return finding
}

// Unreadable is the finding on a file that ended with an error.
func Unreadable(outcome depot.Outcome) decoders.Finding {
	return decoders.Finding{
		Code: codeUnreadable, Severity: decoders.Error, Message: outcome.Err.Error() + ".",
		File: outcome.File.Name, Line: outcome.End.Line, Offset: &outcome.End.Offset,
	}
}

// rule is one way in which records can disagree.
type rule struct {
	code     string
	severity decoders.Severity
	field    string
	// message may hold {found}, {expected}, {detail}, {card} and {other}, a place.
	message string
	values  func(*Issue) (found, expected, detail string)
	advice  string
}

func warning(code, field string, values func(*Issue) (string, string, string), message, advice string) rule {
	return rule{code, decoders.Warning, field, message, values, advice}
}

const lostUses = "Look for uses that were lost or repeated in this period, and convert the BIN file again."

var (
	noHeader = rule{codeHeader, decoders.Error, "record_type", "The file starts with {found}; expected {expected}.",
		func(i *Issue) (string, string, string) { return typeName(i.found), "a header (type 100)", "" },
		"Its start may be lost; copy or convert the file again."}
	lateHeader = rule{codeHeader, decoders.Error, "record_type", "Here is {found}; expected {expected}. The other checks start afresh from it.",
		func(*Issue) (string, string, string) {
			return "a header after the first line", "only one, at the start", ""
		},
		"Files were probably joined; split them at this line and check them again."}

	strayDetail = warning(codeOrder, "record_type", masters, "This detail follows {found}; expected {expected}.",
		"Its master record may be lost; convert the BIN file again.")
	otherBus = warning(codeBus, "bus", numbers, "The bus is {found}; expected {expected}, as in the header.",
		"Check whether the validator was moved or renumbered, or files were joined.")

	clockBack = warning(codeClock, "time", moments, "The clock goes back to {found}; expected {expected} ({other}) or later.",
		"Check whether the validator's clock was set.")
	clockBackAtRestart = warning(codeClock, "time", moments,
		"The clock goes back to {found}; expected {expected} ({other}) or later. The validator restarted (type 45) on line {detail}.",
		"Check the battery of the validator's clock.")

	repeatedUse = warning(codeDuplicate, "tsn", transaction,
		"Card {card} has {found} twice, both at {detail}: here and on {other}; expected {expected}.",
		"One use is almost certainly counted twice. Look for a file that was delivered twice, or lines that were repeated.")
	repeatedTsn = warning(codeDuplicate, "tsn", transaction,
		"Card {card} has {found} here, and had it at {detail} ({other}); expected {expected}.",
		"A retry or a failed write can repeat a number, and so can a copied card. See the card's history with rio find.")
	otherDigit = warning(codeCard, "check_digit", checkDigits,
		"Card {card} has the check digit {found}; expected {expected}, as before (the card is first on {other}).",
		"One of the records is wrong, since the digit follows from the number.")
	otherChip = warning(codeCard, "chip", chips,
		"Card {card} has the chip {found}; expected {expected}, as before (the card is first on {other}).",
		"The card may have been reissued or copied. See its history with rio find.")

	wrongCount  = warning(codeTotals, "passengers", sums, wrongTotal, lostUses)
	wrongAmount = warning(codeTotals, "amount", sums, wrongTotal, lostUses)
	noTotal     = warning(codeTotals, "application", sums,
		"There is no total for {detail} in the period of this use; expected one of {expected}.", lostUses)
	totalOfAllUses = warning(codeTotals, "passengers", sums, wrongTotal+" Counting all its uses, failed ones too, would agree.",
		"This validator may count time-outs and rejections; the specification does not say.")
	totalOfButton = warning(codeTotals, "passengers", sums, wrongTotal,
		"These are passes by the button, which may have no use records; the specification does not say.")
	uncheckedTotals = rule{codeTotals, decoders.Skipped, "application",
		"The totals of this period cannot be checked, since one of its records is damaged.",
		func(*Issue) (string, string, string) { return "", "", "" }, ""}
)

const wrongTotal = "The total of {detail} is {found}; expected {expected}, from its successful uses."

func typeName(recordType int64) string {
	if recordType == riocard.None {
		return "a line that is no record"
	}
	return fmt.Sprintf("type %02d", recordType)
}

func masters(i *Issue) (found, expected, detail string) {
	return typeName(i.found), fmt.Sprintf("type %d or %d", i.expected-1, i.expected), ""
}

func numbers(i *Issue) (found, expected, detail string) {
	return strconv.FormatInt(i.found, 10), strconv.FormatInt(i.expected, 10), ""
}

func moments(i *Issue) (found, expected, detail string) {
	return rio.Moment(i.found).String(), rio.Moment(i.expected).String(), strconv.FormatInt(i.detail, 10)
}

func transaction(i *Issue) (found, expected, detail string) {
	return fmt.Sprintf("transaction %d of application %d", i.found%tsns, i.found/tsns), "each number once", rio.Moment(i.detail).String()
}

func checkDigits(i *Issue) (found, expected, detail string) {
	return strconv.Itoa(int(i.card.Digit)), strconv.FormatInt(i.expected, 10), ""
}

func chips(i *Issue) (found, expected, detail string) {
	return i.card.Chip.String(), i.otherChip.String(), ""
}

func sums(i *Issue) (found, expected, detail string) {
	text := func(s sum) string {
		return fmt.Sprintf("%s and %s", render.Count(s.passengers, "passenger"), riocard.AppendMoney(nil, s.amount))
	}
	if found = text(i.sums[0]); i.sums[0] == (sum{}) {
		found = "nothing"
	}
	of := application(i.detail)
	if detail = fmt.Sprintf("application %d of issuer %d", of.code(), of.issuer()); i.found > 1 {
		detail += fmt.Sprintf(", added up from %d records,", i.found)
	}
	return found, text(i.sums[1]), detail
}
