package bpe

import (
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
)

func (in *inspection) kindName() string {
	switch in.kind {
	case kindAir:
		return "Air ticket"
	case kindMetropolitan:
		return "Metropolitan summary"
	case kindEvent:
		if in.signed.Child("tpEvento").Value() == noBoardingEvent {
			return "No-boarding event"
		}
		return "Event"
	case kindQR:
		return "QR text"
	case kindKey:
		return "Access key"
	default:
		return "Ticket"
	}
}

func (in *inspection) summary() []*decoders.Node {
	facts := []*decoders.Node{{Key: "kind", Label: "Kind", Value: decoders.String(string(in.kind)), Text: in.kindName()}}
	add := func(key, label string, candidates ...*decoders.Node) {
		if index := slices.IndexFunc(candidates, func(n *decoders.Node) bool { return n != nil && n.Value.Known() }); index >= 0 {
			from := candidates[index]
			facts = append(facts, &decoders.Node{Key: key, Label: label, Span: from.Span, Value: from.Value, Text: from.Text, Secret: from.Secret, Personal: from.Personal})
		}
	}
	element := func(path ...string) *decoders.Node { return in.at(in.signed.Child(path...)) }
	if add("key", "Access key", in.key.node); len(facts) == 1 {
		facts = append(facts, &decoders.Node{Key: "key", Label: "Access key", Text: "none"})
	}
	add("issuer", "Issuer", element("emit", "xNome"))
	if in.key.valid() {
		add("cnpj", "CNPJ", in.key.nodeOf(issuerPart))
		add("series", "Series", in.key.nodeOf(seriesPart))
		add("number", "Number", in.key.nodeOf(numberPart))
		add("emission", "Emission", element("ide", "tpEmis"), in.key.nodeOf(emissionPart))
	}
	var scanned *decoders.Node
	if in.qr != nil {
		scanned = in.qr.environment.node
	}
	add("environment", "Environment", element("ide", "tpAmb"), element("tpAmb"), scanned)
	add("issued", "Issued", element("ide", "dhEmi"), element("dhEvento"))
	add("origin", "From", element("infPassagem", "xLocOrig"))
	add("destination", "To", element("infPassagem", "xLocDest"))
	add("boarding", "Boarding", element("infPassagem", "dhEmb"))
	add("passenger", "Passenger", element("infPassagem", "infPassageiro", "xNome"))
	add("fare", "Fare", element("infValorBPe", "vBP"))
	return facts
}

// idNode is the field of the signed element's Id.
func (in *inspection) idNode() *decoders.Node {
	span := in.signed.Attribute("Id").Span()
	for node := range decoders.Walk(in.report.Fields) {
		if node.Key == "id" && node.Span == span {
			return node
		}
	}
	return nil
}

func (in *inspection) headline() string {
	subject := in.kindName()
	if number := strings.TrimLeft(in.key.part(numberPart), "0"); number != "" && in.document != nil && in.kind != kindEvent {
		subject += " " + number
	} else if number != "" {
		subject += " of ticket " + number
	}
	failures := in.checksThat(decoders.Failed)
	if len(failures) == 0 {
		return subject + " " + in.assurance()
	}
	first := failures[0]
	numbers := ruleNumbers(failures)
	if len(numbers) == 0 {
		return fmt.Sprintf("%s is faulty. %s: %s%s", subject, first.Label, first.Detail, more(len(failures)-1))
	}
	_, label, _ := strings.Cut(first.Label, " ")
	noun := "rejection"
	if len(numbers) > 1 {
		noun = "rejections"
	}
	return fmt.Sprintf("%s earns %s %s. %s: %s%s", subject, noun, listed(numbers), label, first.Detail, more(len(failures)-len(numbers)))
}

// assurance says how much a pass is worth.
func (in *inspection) assurance() string {
	var text string
	unchecked := ruleNumbers(in.checksThat(decoders.NotChecked))
	switch in.kind {
	case kindKey:
		text = "is well formed; the rules need the XML"
	case kindQR:
		text = "is well formed; most rules need the XML"
		if slices.Contains(unchecked, "496") {
			text = "is well formed, but its sign was not checked: that needs the issuer's certificate"
		} else if in.qr.sign.node != nil {
			text = "is well formed, and its sign verifies; most rules need the XML"
		}
	case kindEvent, kindMetropolitan:
		text = "has a sound key, and its signature verifies"
	default:
		text = "breaks no rule of NT 2017/001, and its signature verifies"
		if len(unchecked) > 0 {
			text += "; " + listed(unchecked) + " not checked"
		}
	}
	if slices.ContainsFunc(in.report.Findings, func(f decoders.Finding) bool { return f.Severity == decoders.Warning }) {
		text += " (see the warnings)"
	}
	return text
}

func (in *inspection) checksThat(outcome decoders.Outcome) []decoders.Check {
	return slices.DeleteFunc(slices.Clone(in.report.Checks), func(c decoders.Check) bool { return c.Outcome != outcome })
}

func ruleNumbers(checks []decoders.Check) []string {
	var numbers []string
	for _, c := range checks {
		if number, isRule := strings.CutPrefix(c.Key, "rule_"); isRule {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

func listed(words []string) string {
	if len(words) == 1 {
		return words[0]
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

func more(failures int) string {
	switch failures {
	case 0:
		return ""
	case 1:
		return " (1 other check fails)"
	default:
		return fmt.Sprintf(" (%d other checks fail)", failures)
	}
}
