package bpe

import (
	"cmp"
	"strings"

	"farescope/decoders/bpe/internal/xmltree"
)

// checkSchema covers what NT 2017/001 changed (section 4). The whole schema is no
// gate, because later layouts add to it.
func (in *inspection) checkSchema() {
	if in.document == nil || in.damaged() {
		return
	}
	structure := check{key: "structure", label: "Structure", code: codeSchema}
	switch {
	case in.signed == nil:
		in.conclude(structure, failed(nil, "%s does not hold the element that carries its data", in.holder.Name))
		return
	case in.signed.Namespace() != namespace:
		in.conclude(structure, failed(nil, "%s is not in the namespace %s", in.signed.Name, namespace))
	}
	if in.kind == kindTicket || in.kind == kindAir {
		in.conclude(check{key: "trip_time_present", label: "Trip time present", code: codeSchema}, in.tripTimePresent()...)
		in.conclude(check{key: "agency_country", label: "Agency's country", code: codeSchema}, in.agencyCountry())
	}
}

func (in *inspection) tripTimePresent() []result {
	var results []result
	for index, trip := range in.signed.All("infViagem") {
		element := trip.Child("dhViagem")
		outcome := passed(in.at(element), "every infViagem has dhViagem")
		if _, read := parseInstant(element.Value()); !read {
			outcome = failed(in.at(element, trip), "infViagem %d has no readable dhViagem", index+1).
				advise("Give dhViagem after tpTrecho, with its time zone; it is required since NT 2017/001.")
		}
		results = append(results, outcome)
	}
	return orElse(results, failed(nil, "there is no infViagem"))
}

func (in *inspection) agencyCountry() result {
	const brazil = "1058" // in the central bank's table
	address := in.signed.Child("agencia", "enderAgencia")
	state, code, name := address.Child("UF").Value(), address.Child("cPais"), address.Child("xPais")
	switch at := in.at(code, address); {
	case address == nil:
		return passed(nil, "no agency's address is given")
	case code != nil && (!isDigits(code.Value()) || len(code.Value()) > 4):
		return failed(at, "cPais is %s, and must be 1 to 4 digits", shown(code.Value()))
	case state == abroad && (code == nil || name.Value() == ""):
		return warned(at, "the agency is abroad, but cPais or xPais is missing").advise("Give both; the schema allows leaving them out, but nothing else names the country.")
	case code != nil && (state == abroad) == (code.Value() == brazil):
		return warned(at, "UF is %s, which does not go with the country code %s (Brazil is %s)", shown(state), code.Value(), brazil)
	case state == abroad:
		return passed(at, "cPais and xPais are given")
	default:
		return passed(at, "none is needed in Brazil")
	}
}

const noBoardingEvent = "110115"

func (in *inspection) checkEvent() {
	if in.kind != kindEvent || in.signed == nil || in.damaged() {
		return
	}
	in.conclude(check{key: "event_detail", label: "No-boarding detail", code: codeEvent}, in.eventDetail())
	in.conclude(check{key: "event_id", label: "Event's Id", code: codeEvent}, in.eventID())
	in.conclude(check{key: "event_author", label: "Event's author", code: codeEvent}, in.eventAuthor())
}

func (in *inspection) eventDetail() result {
	const advice = "Correct the detail; the authority answers 630."
	eventType, detail := in.signed.Child("tpEvento"), in.signed.Child("detEvento", "evNaoEmbBPe")
	description := detail.Child("descEvento")
	switch {
	case eventType.Value() != noBoardingEvent && detail == nil:
		return skipped(in.at(eventType), "the event's type is %s, and NT 2017/001 covers only %s", shown(eventType.Value()), noBoardingEvent)
	case eventType.Value() != noBoardingEvent:
		return failed(in.at(eventType, detail), "tpEvento is %s, and must be %s", shown(eventType.Value()), noBoardingEvent).advise(advice)
	case description == nil:
		return failed(in.at(detail, in.signed.Child("detEvento")), "evNaoEmbBPe/descEvento is missing").advise(advice)
	case description.Text.String() != "Não Embarque" && description.Text.String() != "Nao Embarque":
		return failed(in.at(description), `descEvento is "%s", and must be exactly "Não Embarque" or "Nao Embarque"`, shown(description.Text.String())).advise(advice)
	case detail.Child("nProt").Value() == "" || detail.Child("xJust").Value() == "":
		return failed(in.at(detail), "nProt or xJust is missing").advise(advice)
	default:
		return passed(in.at(description), `"%s" is one of the two spellings allowed`, description.Value())
	}
}

func (in *inspection) eventID() result {
	id := in.signed.Attribute("Id").String()
	start := "ID" + in.signed.Child("tpEvento").Value() + in.key.text
	sequence := strings.TrimLeft(in.signed.Child("nSeqEvento").Value(), "0")
	padded := func(width int) string { return start + strings.Repeat("0", max(0, width-len(sequence))) + sequence }
	if at := in.idNode(); id != padded(2) && id != padded(3) {
		return failed(at, "it is %s, and should be %s", shown(id), shown(padded(2))).values(id, padded(2)).
			advise(`Join "ID", the type, the key and the sequence; the authority answers 628.`)
	}
	return passed(in.idNode(), "it joins the type, the key and the sequence")
}

func (in *inspection) eventAuthor() result {
	author := in.signed.Child("CNPJ")
	switch issuer := in.key.part(issuerPart); {
	case author.Value() == "" || issuer == "":
		return skipped(in.at(author), "the CNPJ or the key is missing")
	case author.Value() != issuer:
		return failed(in.at(author), "its CNPJ is %s, but the ticket's issuer is %s", shown(author.Value()), issuer).
			values(author.Value(), issuer).advise("Only the issuer may send the event; the authority answers 632.")
	default:
		return passed(in.at(author), "it is the ticket's issuer")
	}
}

// answer is the authority's part of a bpeProc or a procEventoBPe, or nil.
func (in *inspection) answer() *xmltree.Element {
	if in.holder == nil {
		return nil
	}
	return cmp.Or(in.holder.Parent.Child("protBPe", "infProt"), in.holder.Parent.Child("retEventoBPe", "infEvento"))
}

func (in *inspection) checkProtocol() {
	answer := in.answer()
	if answer == nil || in.damaged() {
		return
	}
	key, status, received := answer.Child("chBPe"), answer.Child("cStat"), answer.Child("digVal")
	digest := in.signature.reference.Child("DigestValue").Value()
	outcome := passed(in.at(status), "it gives status %s, which only the authority can confirm", status.Value())
	switch {
	case key.Value() != "" && key.Value() != in.key.text:
		outcome = failed(in.at(key), "it is for another key, %s", shown(key.Value())).values(key.Value(), in.key.text)
	case len(status.Value()) < 3 || !isDigits(status.Value()):
		outcome = in.unreadable(answer, "cStat")
	case len(status.Value()) > 3 || status.Value() >= "200": // the hundreds are acceptances
		outcome = failed(in.at(status), "the authority answered with rejection %s", shown(status.Value()))
	case received.Value() != "" && digest != "" && received.Value() != digest:
		outcome = failed(in.at(received), "the authority received another version of the ticket, with another digest").values(received.Value(), digest)
	}
	in.conclude(check{key: "protocol", label: "Protocol", code: codeProtocol}, outcome)
}
