package bpe

import "strings"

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
