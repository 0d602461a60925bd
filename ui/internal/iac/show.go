package iac

import (
	"fmt"
	"slices"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/render"
)

// Inspect decodes a frame for showing: masked unless revealed, and with its hex,
// masked alike, at the head of the summary.
func Inspect(frame iac500.Frame, revealed bool) decoders.Report {
	report := Decode(frame)
	if !revealed {
		report = report.Masked()
	}
	hex := &decoders.Node{Key: "frame", Label: "Frame", Value: decoders.String(report.Bytes.Hex()), Text: report.Bytes.SpacedHex()}
	report.Summary = slices.Insert(report.Summary, 0, hex)
	return report
}

// Decode explains a frame, and adds the corrected one to the summary of a damaged one.
func Decode(frame iac500.Frame) decoders.Report {
	report := iac500.Decode(frame)
	if corrected := frame.Corrected(); corrected != nil {
		shown := decoders.Bytes{Data: corrected}
		fact := &decoders.Node{Key: "corrected_frame", Label: "Corrected", Value: decoders.String(shown.Hex()), Text: shown.SpacedHex(), Secret: HasSecret(report)}
		report.Summary = slices.Insert(report.Summary, 0, fact)
	}
	return report
}

// HasSecret reports whether masking hides anything in a report.
func HasSecret(report decoders.Report) bool {
	for node := range decoders.Walk(report.Fields) {
		if node.Secret {
			return true
		}
	}
	return false
}

// Name is what a sentence calls a command.
func Name(command iac500.Frame) string {
	if message := command.Function().Message(); message.Known() {
		return message.Name
	}
	if !command.HasFunction() {
		return "the probe"
	}
	return "function " + command.Function().String()
}

// outcome concludes a command from its answer.
func outcome(command iac500.Frame, answer controller.Datagram) (decoders.Verdict, string) {
	name, reply := Name(command), iac500.Decode(answer.Frame)
	switch {
	case !answer.Frame.Intact():
		return decoders.Fail, fmt.Sprintf("%s drew a damaged reply, so its outcome is unknown: %s", name, reply.Headline)
	case reply.Verdict == decoders.Fail:
		return decoders.Fail, fmt.Sprintf("%s failed with %s", name, reply.Headline)
	case answer.Match == iac500.Provisional:
		return decoders.Undecided, fmt.Sprintf("%s was accepted, but its result did not come in time; allow a longer timeout", name)
	default:
		return reply.Verdict, fmt.Sprintf("%s answered in %s with %s", name, Milliseconds(answer.RoundTrip), reply.Headline)
	}
}

// Milliseconds writes a round-trip time.
func Milliseconds(span time.Duration) string {
	return fmt.Sprintf("%.2f ms", float64(span.Microseconds())/1000)
}

// RiskTag is a class, two cells wide, coloured by its danger.
func RiskTag(risk iac500.Risk) render.Line {
	role := render.Dim
	switch risk {
	case iac500.RiskRead:
		role = render.Good
	case iac500.RiskPassage:
		role = render.Warn
	case iac500.RiskDestroy:
		role = render.Bad
	}
	return render.Textf(role, "%-2s", risk)
}

// CatalogueRow is a message's code, class, name and title, in columns.
func CatalogueRow(message iac500.Message) render.Line {
	return render.Textf(render.Dim, "%s  ", message.Function).Join(RiskTag(message.Risk)).
		Addf(render.Strong, "  %-17s ", message.Name).Add(render.Plain, message.Title)
}

// FieldHelp says what a field is and what it may hold.
func FieldHelp(field iac500.Field) string { return field.Label + ": " + field.Help }

const (
	codeControllerError = "iac.controller_error"
	codeChecksum        = "iac.checksum"
	codeResend          = "iac.resend"
	codeLoss            = "iac.loss"
	codeMemory          = "iac.memory"
	codeUnread          = "iac.unread"
	codeFile            = "iac.file"
)

// Reference is the frames' reference, with the findings on exchanges and files.
func Reference() decoders.Reference {
	reference := iac500.Reference()
	reference.Codes = append(reference.Codes,
		decoders.Code{Code: codeResend, Meaning: "The controller has sent the same event before, so this is probably a resend."},
		decoders.Code{Code: codeLoss, Meaning: "Some polls drew no reply, or only a damaged one."},
		decoders.Code{Code: codeMemory, Meaning: "One of the controller's stores is at least nine tenths full."},
		decoders.Code{Code: codeUnread, Meaning: "The controller did not give one part of its status."},
		decoders.Code{Code: codeFile, Meaning: "Part of a log or capture could not be read, or was passed over."})
	return reference
}
