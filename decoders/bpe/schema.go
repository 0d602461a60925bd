package bpe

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
