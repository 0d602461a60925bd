package bpe

import (
	"fmt"
	"strconv"
	"strings"

	"farescope/decoders/bpe/internal/checkdigit"
	"farescope/decoders/bpe/internal/xmltree"
)

// Rule is a rejection rule of NT 2017/001, sections 6 to 8.
type Rule struct {
	Number  int
	Name    string // in the Nota Técnica, such as "F18a"
	Label   string // in English
	Message string // the authority's own
	Element string // the XML that it rests on
}

// Key is the key of the rule's decoders.Check.
func (r Rule) Key() string { return "rule_" + strconv.Itoa(r.Number) }

func (r Rule) check() check {
	return check{r.Key(), fmt.Sprintf("%d %s", r.Number, r.Label), "bpe." + strconv.Itoa(r.Number), r.Message}
}

type rule struct {
	Rule
	onQR  bool // a QR text alone can decide it
	judge func(*inspection) []result
}

// rules leaves out 480, 483, 489 and 490, which the Nota Técnica strikes out. It
// gives no message for 433, so that one is its rule's wording.
func rules() []rule {
	const qr = "infBPeSupl/qrCodBPe"
	one := func(judge func(*inspection) result) func(*inspection) []result {
		return func(in *inspection) []result { return []result{judge(in)} }
	}
	return []rule{
		{Rule{433, "F47", "Agency's municipality", "Código do Município da Agência deve existir (Tabela Municípios do IBGE)", "agencia/enderAgencia/cMun"}, false, one((*inspection).agencyMunicipality)},
		{Rule{482, "F104", "Sign when off-line", "Rejeição: Parâmetro sign não informado no QR Code para emissão em contingência", qr}, true, one((*inspection).signWhenOffline)},
		{Rule{488, "F106", "No sign when normal", "Rejeição: Parâmetro sign não deve ser informado no QR Code para emissão Normal", qr}, true, one((*inspection).noSignWhenNormal)},
		{Rule{496, "F19", "QR signature", "Rejeição: Assinatura do QR-Code difere do calculado", qr}, true, one((*inspection).signVerifies)},
		{Rule{497, "F18a", "Passenger's CPF", "Rejeição: CPF do passageiro inválido", "infPassagem/infPassageiro/CPF"}, false, one((*inspection).passengerCPF)},
		{Rule{498, "F25a", "Ferry service", "Rejeição: Tipo de serviço inválido para o modal de transporte", "infViagem/tpServ"}, false, (*inspection).ferryService},
		{Rule{499, "F56a", "Tax within the fare", "Rejeição: Valor do imposto superior ao valor do BP-e", "imp/ICMS/*/vICMS"}, false, one((*inspection).taxWithinFare)},
		{Rule{500, "F56a", "Discount type", "Rejeição: O tipo desconto deve ser informado", "infValorBPe/tpDesconto"}, false, one((*inspection).discountType)},
		{Rule{501, "F56b", "Fare above zero", "Rejeição: Valor do BP-e sem desconto deve ser maior que zero", "infValorBPe/vBP"}, false, one((*inspection).fareAboveZero)},
		{Rule{502, "F61a", "Card acquirer's CNPJ", "Rejeição: CNPJ da credenciadora do cartão inválido", "pag/card/CNPJ"}, false, (*inspection).acquirerCNPJ},
		{Rule{503, "F47a", "Agency abroad", "Rejeição: Código de Município inválido para Agência do exterior", "agencia/enderAgencia/cMun"}, false, one((*inspection).agencyAbroad)},
		{Rule{504, "F19a", "Trip time", "Rejeição: Data / hora da viagem deve ser superior a data / hora do embarque", "infViagem/dhViagem"}, false, (*inspection).tripTime},
	}
}

// Rules lists the twelve rules in force, by number.
func Rules() []Rule {
	var listed []Rule
	for _, r := range rules() {
		listed = append(listed, r.Rule)
	}
	return listed
}

func (in *inspection) checkRules() {
	if in.kind == kindEvent {
		return
	}
	for _, r := range rules() {
		switch {
		case in.damaged():
			in.conclude(r.check(), skipped(nil, whyDamaged))
		case in.kind == kindMetropolitan:
			in.conclude(r.check(), skipped(nil, "the rules are not for a metropolitan summary"))
		case in.signed == nil && (in.qr == nil || !r.onQR):
			in.conclude(r.check(), skipped(nil, "the ticket's XML is needed"))
		default:
			in.conclude(r.check(), r.judge(in)...)
		}
	}
}

// unreadable skips a rule for want of a value.
func (in *inspection) unreadable(parent *xmltree.Element, name string) result {
	return skipped(in.at(parent.Child(name), parent), "%s is missing or unreadable", name)
}

// orElse gives the results of a rule over repeated elements, or one for none.
func orElse(results []result, none result) []result {
	if len(results) == 0 {
		return []result{none}
	}
	return results
}

const (
	abroad             = "EX"
	municipalityAbroad = "9999999"
)

// agencyAddress is nil, with the result of 433 and 503, if there is none to judge.
func (in *inspection) agencyAddress() (*xmltree.Element, result) {
	agency := in.signed.Child("agencia")
	address := agency.Child("enderAgencia")
	switch {
	case agency == nil:
		return nil, passed(nil, "no agency is named")
	case address == nil:
		return nil, in.unreadable(agency, "enderAgencia")
	case address.Child("UF").Value() == "":
		return nil, in.unreadable(address, "UF")
	case address.Child("cMun").Value() == "":
		return nil, in.unreadable(address, "cMun")
	default:
		return address, result{}
	}
}

func (in *inspection) agencyMunicipality() result {
	const advice = "Give the IBGE code of the agency's municipality; abroad, give UF EX and 9999999."
	address, none := in.agencyAddress()
	if address == nil {
		return none
	}
	code, at := address.Child("cMun").Value(), in.at(address.Child("cMun"))
	switch fault := municipalityFault(code); {
	case address.Child("UF").Value() == abroad:
		return passed(at, "the agency is abroad")
	case in.Municipalities.codes[code]:
		return passed(at, "%s is in the IBGE table", code)
	case fault != "":
		return failed(at, "%s is no IBGE code, as %s", shown(code), fault).values(code, "").advise(advice)
	case len(in.Municipalities.codes) > 0:
		return failed(at, "%s is not among the %d codes of the IBGE table", code, len(in.Municipalities.codes)).values(code, "").advise(advice)
	default:
		return skipped(at, "%s is well formed, but only the IBGE table can say that it exists", code).
			advise("Name a CSV of the IBGE codes with --municipalities, or in the setting bpe.municipalities.").orRecorded(true)
	}
}

func (in *inspection) agencyAbroad() result {
	address, none := in.agencyAddress()
	if address == nil {
		return none
	}
	switch code, at := address.Child("cMun").Value(), in.at(address.Child("cMun")); {
	case address.Child("UF").Value() != abroad:
		return passed(at, "the agency is in Brazil")
	case code != municipalityAbroad:
		return failed(at, "the agency is abroad, but its municipality is %s", shown(code)).
			values(code, municipalityAbroad).advise("Give 9999999 as cMun when UF is EX.")
	default:
		return passed(at, "its municipality is 9999999")
	}
}

func (in *inspection) passengerCPF() result {
	const advice = "Check the number against the passenger's document, or leave CPF out."
	passage := in.signed.Child("infPassagem")
	element := passage.Child("infPassageiro", "CPF")
	switch number, at := element.Value(), in.at(element); {
	case passage == nil:
		return in.unreadable(in.signed, "infPassagem")
	case element == nil:
		return passed(in.at(passage.Child("infPassageiro")), "none is given")
	case in.isWithheld(number):
		return skipped(at, "it is masked").orRecorded(true)
	case len(number) != 11 || !isDigits(number):
		return failed(at, "it is not 11 digits without punctuation").advise(advice)
	case strings.Trim(number, "0") == "":
		return failed(at, "it is all zeros").advise(advice)
	case number[9:] != checkdigit.CPF(number[:9]):
		return failed(at, "its check digits are wrong").advise(advice)
	case strings.Trim(number, number[:1]) == "":
		return warned(at, "it is one digit repeated, which passes the arithmetic but is likely to be rejected").advise(advice)
	default:
		return passed(at, "its check digits are right")
	}
}

func (in *inspection) ferryService() []result {
	const ferry, water = "9", "3"
	mode, noMode := in.signed.Child("ide", "modal").Value(), in.unreadable(in.signed.Child("ide"), "modal")
	var results []result
	for _, trip := range in.signed.All("infViagem") {
		switch service, at := trip.Child("tpServ").Value(), in.at(trip.Child("tpServ")); {
		case mode == water:
			results = append(results, passed(at, "the mode is water, where a ferry is allowed"))
		case service == "":
			results = append(results, in.unreadable(trip, "tpServ"))
		case service != ferry:
			results = append(results, passed(at, "no trip is a ferry crossing"))
		case mode == "":
			results = append(results, noMode)
		default:
			results = append(results, failed(at, "the service is 9, a ferry crossing, but the mode is %s and not 3, water", shown(mode)).
				advise("Correct tpServ, or give 3 as modal."))
		}
	}
	return orElse(results, in.unreadable(in.signed, "infViagem"))
}

func (in *inspection) taxWithinFare() result {
	price, icms := in.signed.Child("infValorBPe"), in.signed.Child("imp", "ICMS")
	if icms == nil || len(icms.Children) == 0 {
		return in.unreadable(in.signed.Child("imp"), "ICMS")
	}
	regime := icms.Children[0]
	if regime.Name == "ICMS45" || regime.Name == "ICMSSN" {
		return passed(in.at(regime), "%s carries no tax", regime.Name)
	}
	tax, taxRead := parseCents(regime.Child("vICMS").Value())
	fare, fareRead := parseCents(price.Child("vBP").Value())
	switch at := in.at(regime.Child("vICMS")); {
	case !taxRead:
		return in.unreadable(regime, "vICMS")
	case !fareRead:
		return in.unreadable(price, "vBP")
	case tax > fare:
		return failed(at, "the ICMS of %s is more than the fare of %s", reais(tax), reais(fare)).advise("Work vICMS out again from the base and the rate.")
	default:
		return passed(at, "the ICMS is %s on a fare of %s", reais(tax), reais(fare))
	}
}

func (in *inspection) discountType() result {
	const advice = "Add tpDesconto to infValorBPe, such as 01 for a promotion or 02 for an elderly passenger."
	price := in.signed.Child("infValorBPe")
	discount, read := parseCents(price.Child("vDesconto").Value())
	switch at := in.at(price.Child("vDesconto")); {
	case price.Child("tpDesconto").Value() != "":
		return passed(in.at(price.Child("tpDesconto")), "it is given")
	case discount > 0:
		return failed(at, "there is a discount of %s, but no tpDesconto", reais(discount)).advise(advice)
	case price.Child("xDesconto").Value() != "":
		return failed(in.at(price.Child("xDesconto")), "xDesconto describes a discount, but there is no tpDesconto").advise(advice)
	case !read:
		return in.unreadable(price, "vDesconto")
	default:
		return passed(at, "there is no discount")
	}
}

func (in *inspection) fareAboveZero() result {
	price := in.signed.Child("infValorBPe")
	fare, read := parseCents(price.Child("vBP").Value())
	switch at := in.at(price.Child("vBP")); {
	case fare > 0:
		return passed(at, "the fare is %s", reais(fare))
	case price.Child("tpDesconto").Value() != "":
		return passed(at, "a discount type is given, so the fare may be zero")
	case !read:
		return in.unreadable(price, "vBP")
	default:
		return failed(at, "the fare is zero, and there is no tpDesconto").advise("Give the fare, or the type of the benefit that makes the ticket free.")
	}
}

func (in *inspection) acquirerCNPJ() []result {
	payments := in.signed.All("pag")
	if len(payments) == 0 {
		return []result{in.unreadable(in.signed, "pag")}
	}
	var results []result
	for index, payment := range payments {
		element := payment.Child("card", "CNPJ")
		if element == nil {
			continue
		}
		outcome := passed(in.at(element), "its check digits are right")
		if fault := cnpjFault(element.Value()); fault != "" {
			outcome = failed(in.at(element), "in payment %d it %s", index+1, fault).values(element.Value(), "").
				advise("Correct the acquirer's CNPJ in the payment terminal's set-up.")
		}
		results = append(results, outcome)
	}
	return orElse(results, passed(nil, "none is given"))
}

func (in *inspection) tripTime() []result {
	const normalLeg = "1"
	passage := in.signed.Child("infPassagem")
	boarding, boardingRead := parseInstant(passage.Child("dhEmb").Value())
	noBoarding := in.unreadable(passage, "dhEmb")
	var results []result
	for _, trip := range in.signed.All("infViagem") {
		start, startRead := parseInstant(trip.Child("dhViagem").Value())
		switch leg, at := trip.Child("tpTrecho").Value(), in.at(trip.Child("dhViagem")); {
		case leg == "":
			results = append(results, in.unreadable(trip, "tpTrecho"))
		case leg != normalLeg:
		case !startRead:
			results = append(results, in.unreadable(trip, "dhViagem"))
		case !boardingRead:
			results = append(results, noBoarding)
		case start.After(boarding):
			results = append(results, failed(at, "the trip's time, %s, is later than boarding, %s", clock(start), clock(boarding)).
				advise("Make dhViagem no later than dhEmb: the official message says the reverse of its rule. "+
					"This is 504 per NT 2017/001; the 2019 manual is reported to use the number for another rule."))
		default:
			results = append(results, passed(at, "it is not later than boarding"))
		}
	}
	if in.signed.Child("infViagem") == nil {
		return []result{in.unreadable(in.signed, "infViagem")}
	}
	return orElse(results, passed(nil, "no leg is a normal one"))
}
