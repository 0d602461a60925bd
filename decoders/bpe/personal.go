package bpe

import (
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/xmltree"
)

var (
	// personalGroups hold nothing but a person's data.
	personalGroups = []string{"infPassageiro", "comp", "enderComp"}
	// personalNames are personal wherever they stand. The last are free text, in
	// which issuers do write a passenger's name or benefit number.
	personalNames = []string{
		"CPF", "idEstrangeiro", "nDoc", "xDoc", "dNasc", "xContato", "X509SubjectName",
		"infCpl", "boardPassBPe", "cDesconto", "nDocPag", "infAdCard",
	}
	// contactNames are personal unless they are a company's.
	contactNames  = []string{"xNome", "xLgr", "nro", "xCpl", "xBairro", "CEP", "fone", "email"}
	companyGroups = []string{"emit", "enderEmit", "agencia", "enderAgencia", "Comp"}
	// freeText is personal if it repeats the passenger's name or numbers.
	freeText = []string{"xDesconto", "xPag", "xJust", "xMotivo", "xMsg", "infAdFisco"}
)

// isPersonal judges an element, or an attribute of it, by name. It goes by the
// name as well as the place, so that a misplaced tag gives nobody away.
func (in *inspection) isPersonal(name string, parent *xmltree.Element) bool {
	among := func(names []string) bool {
		return slices.ContainsFunc(names, func(known string) bool { return strings.EqualFold(known, name) })
	}
	switch {
	case slices.ContainsFunc(personalGroups, parent.Within), slices.Contains(personalGroups, name):
		return name != "tpDoc"
	case among(contactNames):
		// In damaged XML, a person's name may have slid into a company's group.
		return in.damaged() || !slices.Contains(companyGroups, parent.Name)
	default:
		return among(personalNames) || (name == "xJust" && in.kind == kindEvent)
	}
}

// maskRepetitions marks the free text and the unknown elements that quote a value
// which is personal elsewhere.
func (in *inspection) maskRepetitions() {
	const shortestTelling, mostValues = 6, 32
	var values []string
	for node := range decoders.Walk(in.report.Fields) {
		identifies := slices.Contains([]string{"xNome", "CPF", "nDoc", "email", "fone"}, node.Term)
		if node.Personal && identifies && len(node.Raw) >= shortestTelling && len(values) < mostValues {
			values = append(values, comparableText(node.Raw))
		}
	}
	for node := range decoders.Walk(in.report.Fields) {
		if node.Key != "other" && !slices.Contains(freeText, node.Term) {
			continue
		}
		text := comparableText(node.Raw)
		if slices.ContainsFunc(values, func(value string) bool { return strings.Contains(text, value) }) {
			markPersonal(node)
		}
	}
}

// comparableText makes 123.456.789-09 equal to 12345678909.
func comparableText(text string) string {
	return strings.ToUpper(strings.ReplaceAll(strings.ReplaceAll(text, ".", ""), "-", ""))
}

func markPersonal(node *decoders.Node) *decoders.Node {
	node.Secret, node.Personal = true, true
	return node
}
