package bpe

import "farescope/decoders"

// emission is the ticket's own word for it, or else that of the QR text's key.
func (in *inspection) emission() (emission string, at *decoders.Node) {
	if in.signed == nil {
		return in.key.part(emissionPart), in.key.nodeOf(emissionPart)
	}
	element := in.signed.Child("ide", "tpEmis")
	return element.Value(), in.at(element)
}

// unlessEmission gives the result of a rule that is for another emission type.
func (in *inspection) unlessEmission(wanted string) (other result, applies bool) {
	switch emission, at := in.emission(); emission {
	case wanted:
		return result{}, true
	case normalEmission:
		return passed(at, "does not apply, as the emission is normal"), false
	case offlineEmission:
		return passed(at, "does not apply, as the emission is off-line"), false
	default:
		return skipped(at, "the emission type is missing or unknown"), false
	}
}

const whyCut = "the text ends after the key"

// cutAfterKey reports whether a text came as a shell leaves it, without quotes.
// What the ticket has after the key is then unknown.
func (in *inspection) cutAfterKey() bool {
	return in.kind == kindQR && len(in.qr.parameters) == 1 && in.qr.key.node != nil
}

func (in *inspection) signWhenOffline() result {
	const advice = "Append &sign= and the signature of the key; \"farescope bpe qr\" builds the text."
	switch other, applies := in.unlessEmission(offlineEmission); {
	case !applies:
		return other
	case in.qr == nil:
		_, at := in.emission()
		return failed(at, "the ticket was issued off-line, but has no QR text").advise(advice)
	case in.cutAfterKey():
		return skipped(in.qr.node, whyCut)
	case in.qr.sign.value == "":
		return failed(in.qr.node, "the ticket was issued off-line, but its QR text has no sign").advise(advice)
	default:
		return passed(in.qr.sign.node, "the QR text has a sign")
	}
}

func (in *inspection) noSignWhenNormal() result {
	switch other, applies := in.unlessEmission(normalEmission); {
	case !applies:
		return other
	case in.qr == nil:
		return skipped(nil, "there is no QR text")
	case in.cutAfterKey():
		return skipped(in.qr.node, whyCut)
	case in.qr.sign.node != nil:
		return failed(in.qr.sign.node, "the emission is normal, but the QR text has a sign").advise("End the QR text after tpAmb.")
	default:
		return passed(in.qr.node, "the QR text has no sign")
	}
}
