package bpe

import (
	"cmp"

	"farescope/decoders/bpe/internal/xmltree"
)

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
