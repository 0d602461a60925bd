package bpe

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

func (in *inspection) checkQR() {
	form := check{key: "qr", label: "QR text", code: codeQR}
	switch {
	case in.cutAfterKey():
		in.conclude(form, in.qr.form().advise(`Copy the whole text. On a command line put it in quotes, or the shell cuts it at "&".`))
	case in.qr != nil:
		in.conclude(form, in.qr.form())
	case in.damaged():
	case in.kind == kindTicket:
		in.conclude(form, failed(in.at(in.holder.Child("infBPeSupl")), "there is none").advise("Add infBPeSupl/qrCodBPe after infBPe."))
	case in.kind == kindAir:
		in.conclude(form, skipped(nil, "there is none"))
	}
	if in.qr != nil && in.signed != nil && in.qr.key.node != nil {
		in.conclude(check{key: "key_qr", label: "QR text against the XML", code: codeKeyMismatch}, in.qrAgainstXML()...)
	}
}

// form leaves the verdict to the schema's pattern, and names the part at fault.
func (qr *qrText) form() result {
	const advice = "The form is ADDRESS?chBPe=KEY&tpAmb=1 or 2, then &sign=BASE64 if issued off-line."
	if length := utf8.RuneCountInString(qr.text); length > longestQR {
		return failed(qr.node, "it has %d characters, and may have %d to %d", length, shortestQR, longestQR)
	}
	if !qrPattern().MatchString(qr.text) {
		return qr.fault().advise(advice)
	}
	switch {
	case len(qr.environment.value) != 1:
		return warned(qr.environment.node, "a stray character follows tpAmb, which the schema's pattern happens to allow").advise(advice)
	case strings.HasSuffix(qr.text, "&"):
		return warned(qr.node, `it ends with "&", which the schema's pattern happens to allow`).advise(advice)
	case len(qr.parameters) > len(qrParameters):
		return warned(qr.parameters[len(qrParameters)].node, "more follows sign, which the schema's pattern takes for a part of it").advise(advice)
	default:
		return passed(qr.node, "it fits the schema's pattern")
	}
}

func (qr *qrText) fault() result {
	scheme, _, _ := strings.Cut(qr.address.value, "://")
	switch {
	case strings.TrimFunc(qr.text, unicode.IsSpace) != qr.text:
		return failed(qr.node, "a space or a line break stands before or after it")
	case !slices.Contains([]string{"http", "https", "HTTP", "HTTPS"}, scheme) || scheme == qr.address.value:
		return failed(cmp.Or(qr.address.node, qr.node), "its address does not start with http:// or https://")
	case !strings.Contains(qr.text, "?"):
		return failed(qr.address.node, `no "?" follows its address`)
	}
	for index, given := range qr.parameters {
		if fault, found := given.fault(index); found {
			return fault
		}
	}
	if len(qr.parameters) < 2 {
		return failed(qr.node, "%s is missing", qrParameters[len(qr.parameters)].name)
	}
	return failed(qr.node, "it holds a character that the schema's pattern does not allow")
}

func (p parameter) fault(position int) (fault result, found bool) {
	wanted := "nothing"
	if position < len(qrParameters) {
		wanted = qrParameters[position].name
	}
	switch {
	case strings.HasPrefix(p.name, "amp;"):
		fault = failed(p.node, `"&" is escaped twice, or escaped inside CDATA, before %s`, shown(p.name[len("amp;"):]))
	case p.name == "jwt" || p.name == "fPrint":
		fault = failed(p.node, "%s is obsolete; sign has taken its place", p.name)
	case p.name != wanted:
		fault = failed(p.node, "%s stands where %s should", shown(p.name), wanted).values(p.name, wanted)
	case p.name == qrKey.name && !isKey(p.value):
		fault = failed(p.node, "chBPe is not an access key: it has %d characters, and needs %d without separators", len(p.value), keyLength)
	case p.name == qrEnvironment.name && p.value != "1" && p.value != "2":
		fault = failed(p.node, "tpAmb is %s, and must be 1 or 2", shown(p.value))
	case p.name == qrSign.name && len(p.value) < 2:
		fault = failed(p.node, "sign is empty or too short")
	case p.name == qrSign.name && strings.ContainsAny(p.value, "\r\n"):
		fault = failed(p.node, "sign is broken into lines")
	}
	return fault, fault.outcome != ""
}

func (in *inspection) qrAgainstXML() []result {
	results := []result{passed(in.qr.key.node, "the key and the environment agree")}
	if found := in.qr.key.value; found != in.key.text {
		results[0] = failed(in.qr.key.node, "its key is %s, but the ticket's is %s", shown(found), shown(in.key.text)).
			values(found, in.key.text).advise("Build the QR text from this ticket's key; the authority answers 481.")
	}
	found, want := in.qr.environment.value, in.signed.Child("ide", "tpAmb").Value()
	if found != "" && want != "" && !strings.HasPrefix(found, want) {
		results = append(results, failed(in.qr.environment.node, "its tpAmb is %s, but the ticket's is %s", shown(found), shown(want)).values(found, want))
	}
	return results
}
