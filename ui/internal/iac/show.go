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
	report := iac500.Decode(frame)
	if !revealed {
		report = report.Masked()
	}
	hex := &decoders.Node{Key: "frame", Label: "Frame", Value: decoders.String(report.Bytes.Hex()), Text: report.Bytes.SpacedHex()}
	report.Summary = slices.Insert(report.Summary, 0, hex)
	return report
}

// Name is what a sentence calls a command.
func Name(command iac500.Frame) string {
	if message := command.Function().Message(); message.Known() {
		return message.Name
	}
	return "function " + command.Function().String()
}

// Outcome concludes a command from its answer. It holds no secret.
func Outcome(command iac500.Frame, answer controller.Datagram) (decoders.Verdict, string) {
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

// LogLine is a datagram's row in a log. It holds no secret. A peer other than
// the expected one is named.
func LogLine(datagram controller.Datagram, expected string) render.Line {
	report := iac500.Decode(datagram.Frame)
	mark := max(render.MarkGood, render.FindingsMark(report.Findings))
	if !datagram.Sent && datagram.Match == iac500.Unrelated && !datagram.Frame.IsCommand() {
		mark = max(mark, render.MarkInfo) // a tick beside a refused card would mislead
	}
	line := render.Text(render.Dim, datagram.Time.Format("15:04:05 "))
	if datagram.Sent {
		line = line.Add(render.Accent, "→ ")
	} else {
		line = line.Add(render.Strong, "← ")
	}
	line = line.Join(mark.Glyph()).Add(render.Plain, " ")
	if peer := datagram.Peer.Addr().String(); peer != expected {
		line = line.Add(render.Warn, peer+" ")
	}
	switch {
	case datagram.Match != iac500.Unrelated:
		line = line.Addf(render.Dim, "%s ", Milliseconds(datagram.RoundTrip))
	case datagram.Attempt > 1:
		line = line.Addf(render.Warn, "attempt %d ", datagram.Attempt)
	}
	return line.Add(render.Plain, report.Headline)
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
