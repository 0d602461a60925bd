package iac500

import (
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
)

const (
	codeChecksum        = "iac.checksum"
	codeFraming         = "iac.framing"
	codeControllerError = "iac.controller_error"
	codeField           = "iac.field"
	codeUnknownFunction = "iac.unknown_function"
)

// Decode explains a frame, however damaged. Keys, PINs and templates are marked
// secret, and so is the checksum beside them, which would give a byte away.
func Decode(frame Frame) decoders.Report {
	start, end, ok := frame.bounds()
	if !ok {
		return notAFrame(frame)
	}
	message := frame.Function().Message()
	function := &decoders.Node{Key: "function", Label: "Function", Term: "Função", Span: decoders.ByteSpan(start+functionAt, 1),
		Value: decoders.String(message.Function.String()), Text: fmt.Sprintf("%s %s: %s", message.Function, message.Name, message.Title)}
	data := message.decodeData(frame[:end], start+dataAt)
	secret := message.hasSecret(frame.Data(), frame.Intact())
	if frame.mayHideSecret(start, end) {
		misfits := len(frame.Data()) != message.expectedSize(frame.Data()) && message.Known()
		data, secret = rawNode("data", "Data", frame[:end], start+dataAt), true
		if data.Secret = true; misfits {
			message.flagData(data, frame.Data(), message.expectedSize(frame.Data()))
		}
	}
	report := decoders.Report{Bytes: decoders.Bytes{Data: frame}, Fields: []*decoders.Node{function}}
	if data != nil {
		report.Fields = append(report.Fields, data)
	}
	for _, p := range frame.envelope(nil, start, end) {
		// After a wrong length, the secret may lie where the stop should be.
		report.Fields = append(report.Fields, p.node(secret && p.offset >= end && (p.key == "checksum" || p.differs())))
	}
	slices.SortStableFunc(report.Fields, func(a, b *decoders.Node) int {
		aStart, aEnd := a.Span.ByteRange()
		bStart, bEnd := b.Span.ByteRange()
		return aStart + aEnd - bStart - bEnd
	})

	report.Headline = fmt.Sprintf("%s %s%s", message.Function, message.Name, message.details(data))
	report.Summary = summary(frame, message)
	flagMeaning(frame, function, report.Headline)
	report.Findings = decoders.FindingsOf(report.Fields)
	report.Verdict = decoders.VerdictOf(report.Findings)
	if !frame.Intact() {
		report.Headline = fmt.Sprintf("%s %s, damaged. %s", message.Function, message.Name, firstError(report.Findings).Message)
	} else if !message.Known() {
		report.Verdict = decoders.Undecided
	}
	return report
}

// firstError is for the findings of a damaged frame, which always has one.
func firstError(findings []decoders.Finding) decoders.Finding {
	return findings[slices.IndexFunc(findings, func(f decoders.Finding) bool { return f.Severity == decoders.Error })]
}

// mayHideSecret reports whether the checksum would be right for a function that
// carries a secret: then the damage may be to the function code itself.
func (f Frame) mayHideSecret(start, end int) bool {
	if end >= len(f) {
		return false
	}
	meant := (f.Function() ^ Function(f[end]^checksum(f[start+lengthAt:end]))).Message()
	data := f.Data()
	return meant.Function != f.Function() && meant.IsResponse() == (start == 0) &&
		len(data) == meant.expectedSize(data) && meant.hasSecret(data, true)
}

func flagMeaning(frame Frame, function *decoders.Node, headline string) {
	switch {
	case !frame.Function().Message().Known():
		function.Flag(decoders.Finding{Code: codeUnknownFunction, Severity: decoders.Warning,
			Message: fmt.Sprintf("The manual does not describe function %s, so its data is shown raw", frame.Function())})
	case frame.Intact() && frame.Failed():
		function.Flag(decoders.Finding{Code: codeControllerError, Severity: decoders.Error,
			Message: "The controller reports " + headline,
			Advice:  "Check the command's values and the controller's state. An error names no command, so it may have another cause."})
	}
}

func summary(frame Frame, message Message) []*decoders.Node {
	facts := []*decoders.Node{decoders.Fact("function", "Function", message.Function.String()), decoders.Fact("name", "Name", message.Name)}
	if message.IsResponse() || (message.Function.isResponse() && !frame.IsCommand()) {
		return append(facts, decoders.Fact("direction", "Direction", "response"))
	}
	class := frame.Safety().Risk
	risk := decoders.Fact("risk", "Class", string(class))
	risk.Text += ": " + class.Meaning()
	return append(facts, decoders.Fact("direction", "Direction", "command"), risk)
}

func notAFrame(frame Frame) decoders.Report {
	node := rawNode("bytes", "Bytes", frame, 0)
	finding := decoders.Finding{Code: codeFraming, Severity: decoders.Error,
		Message: "The bytes begin neither as a response (5A A5) nor as a command (a header, then 5A A5)",
		Advice:  "Check that they are a whole frame. If a controller sent them, it may have encryption keys (34), which farescope does not support."}
	if frame.start() >= 0 {
		finding.Message, finding.Advice = "The frame ends before its function code", "Check that it was copied whole."
	}
	finding = node.Flag(finding)
	return decoders.Report{Verdict: decoders.Fail, Headline: finding.Message, Findings: []decoders.Finding{finding},
		Summary: []*decoders.Node{{Key: "function", Label: "Function", Text: "none"}},
		Fields:  []*decoders.Node{node}, Bytes: decoders.Bytes{Data: frame}}
}

func rawNode(key, label string, input []byte, offset int) *decoders.Node {
	raw := decoders.Bytes{Data: input[offset:]}
	return &decoders.Node{Key: key, Label: label, Span: decoders.ByteSpan(offset, len(raw.Data)),
		Value: decoders.String(raw.Hex()), Text: spaced(raw.Data)}
}

// hasSecret reports whether data may hold a secret. Unless the frame is regular,
// any sub-function's may be there.
func (m Message) hasSecret(data []byte, intact bool) bool {
	regular := intact && len(data) == m.expectedSize(data)
	return slices.ContainsFunc(m.fields, func(f field) bool { return f.Secret && (!regular || m.present(f, data)) })
}

// decodeData reads the input from offset to its end. It is nil if there is no
// data and should be none.
func (m Message) decodeData(input []byte, offset int) *decoders.Node {
	data, expected := input[offset:], m.expectedSize(input[offset:])
	if len(data) == 0 && expected == 0 {
		return nil
	}
	if !m.Known() {
		return rawNode("data", "Data", input, offset)
	}
	table, source := m.layoutFor(data), decoders.Bytes{Data: input}
	group := table.Decode(source, offset)
	if m.batch {
		group.Children = nil
		for at := 0; at < expected; at += int(table.Size() / 8) {
			table.Key, table.Label = "record", fmt.Sprintf("Card %d", len(group.Children)+1)
			group.Children = append(group.Children, table.Decode(source, offset+at))
		}
	}
	group.Term, group.Span = "Dados", decoders.ByteSpan(offset, len(data))
	for node := range decoders.Walk(group.Children) {
		node.Span.Start = min(node.Span.Start, group.Span.End())
		node.Span.Len = min(node.Span.Len, group.Span.End()-node.Span.Start)
	}
	if len(data) > expected {
		extra := rawNode("extra", "Extra bytes", input, offset+expected)
		extra.Secret = m.hasSecret(data, false)
		group.Children = append(group.Children, extra)
	}
	m.flagData(group, data, expected)
	return group
}

func (m Message) flagData(group *decoders.Node, data []byte, expected int) {
	finding := decoders.Finding{Code: codeField, Severity: decoders.Warning}
	switch {
	case len(data) != expected:
		finding.Message = fmt.Sprintf("The data has the wrong size: found %d bytes, expected %d", len(data), expected)
		finding.Found, finding.Expected = fmt.Sprint(len(data)), fmt.Sprint(expected)
		if !m.sizeFits(data) {
			finding.Code, finding.Severity = codeFraming, decoders.Error
		}
	case m.check != nil && m.check(data) != nil:
		finding.Message = "The data is not allowed: " + m.check(data).Error()
	default:
		return
	}
	group.Flag(finding)
}

// details words the data for a headline, leaving out secrets and unset flags.
func (m Message) details(data *decoders.Node) string {
	switch {
	case data == nil || data.Secret:
		return ""
	case !m.Known():
		return ": data " + data.Text
	case m.batch:
		return fmt.Sprintf(": %d cards", len(data.Children))
	case m.hasOneChoice():
		return ": " + data.Children[0].Text
	case m.brief != nil:
		return ": " + m.brief(func(key string) string { return decoders.Find(data.Children, key).Text })
	}
	var details []string
	for _, node := range data.Children {
		i := slices.IndexFunc(m.fields, func(f field) bool { return f.Key == node.Key })
		if i >= 0 && !node.Secret && !m.fields[i].isConstant() && (node.Text != "no" || !m.fields[i].optional) {
			details = append(details, strings.ReplaceAll(node.Key, "_", " ")+" "+node.Text)
		}
	}
	if len(details) == 0 {
		return ""
	}
	return ": " + strings.Join(details, ", ")
}

// hasOneChoice reports whether a single word says all of the data.
func (m Message) hasOneChoice() bool {
	if len(m.fields) != 1 {
		return false
	}
	_, is := m.fields[0].Codec.(choice)
	return is
}
