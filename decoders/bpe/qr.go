package bpe

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
)

const (
	shortestQR, longestQR = 50, 1000
	longestPastedQR       = 4096 // more than a QR code holds
)

// qrPattern is the schema's (section 4), with the space that the note's print
// lost and the letters of later CNPJs.
var qrPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(HTTPS?|https?)://.*\?chBPe=[0-9]{6}[0-9A-Z]{12}[0-9]{26}&tpAmb=[12](&sign=[!-ÿ][ -ÿ]*[!-ÿ]|[!-ÿ])?$`)
})

var (
	qrAddress     = field{"", "address", "Address", plain}
	qrKey         = field{"chBPe", "key", "Access key", plain}
	qrEnvironment = field{"tpAmb", "environment", "Environment", environment}
	qrSign        = field{"sign", "sign", "Signature of the key", binary}
	qrParameters  = []field{qrKey, qrEnvironment, qrSign}
)

// qrText is a QR text taken apart. It is split here, since net/url would turn
// each "+" of sign into a space.
type qrText struct {
	text                   string // as it stands, with any space around it
	node                   *decoders.Node
	address                parameter
	parameters             []parameter
	key, environment, sign parameter // without a node if absent
}

type parameter struct {
	name, value string
	text        located.Text
	node        *decoders.Node
}

func parseQR(text located.Text, node *decoders.Node) *qrText {
	qr := &qrText{text: text.String(), node: node}
	address, query := splitAddress(text.Trim())
	if address.Len() > 0 {
		qr.address = parameter{value: address.String(), node: qrAddress.node(address)}
		node.Children = append(node.Children, qr.address.node)
	}
	for query.Len() > 0 {
		var pair located.Text
		if pair, query, _ = query.Cut("&"); pair.Len() > 0 {
			qr.add(pair)
		}
	}
	return qr
}

// splitAddress cuts before the parameters; the address may have a "?" of its own.
func splitAddress(text located.Text) (address, query located.Text) {
	if at := strings.LastIndex(text.String(), "?chBPe="); at >= 0 {
		return text.Slice(0, at), text.From(at + 1)
	}
	if address, query, found := text.Cut("?"); found || !isQRText(text.String()) {
		return address, query
	}
	if at := strings.Index(text.String(), "chBPe="); at >= 0 {
		return text.Slice(0, at), text.From(at)
	}
	return located.Text{}, text
}

// add knows a parameter even if it is misspelt, so that one fault hides no other.
func (qr *qrText) add(pair located.Text) {
	name, value, _ := pair.Cut("=")
	added := parameter{name: name.String(), value: value.String(), text: value}
	described := field{added.name, "parameter", "Other parameter", plain}
	var slot *parameter
	for index, known := range []*parameter{&qr.key, &qr.environment, &qr.sign} {
		if known.node == nil && strings.EqualFold(strings.TrimPrefix(added.name, "amp;"), qrParameters[index].name) {
			described, slot = qrParameters[index], known
		}
	}
	added.node = described.nodeAt(added.value, cmp.Or(value.Span(), pair.Span()))
	if slot != nil {
		*slot = added
	}
	qr.parameters, qr.node.Children = append(qr.parameters, added), append(qr.node.Children, added.node)
}

func (in *inspection) readEmbeddedQR() {
	element := in.holder.Child("infBPeSupl", "qrCodBPe")
	if element.Value() != "" && !in.at(element).Secret {
		in.qr = parseQR(element.Text, in.at(element))
	}
}

func (in *inspection) readPastedQR(text located.Text) error {
	if text.Len() > longestPastedQR || strings.Count(strings.ToLower(text.String()), "chbpe=") > 1 {
		return errors.New("this text is more than one QR text; give each on its own, or as a file each in a folder")
	}
	text, repairs := repair(text)
	described, _ := describe("qrCodBPe")
	in.kind, in.qr = kindQR, parseQR(text, described.node(text))
	if in.key = newAccessKey(in.qr.key.text); in.key.node != nil {
		in.report.Fields = append(in.report.Fields, in.key.node)
	}
	in.report.Fields = append(in.report.Fields, in.qr.node)
	if len(repairs) > 0 {
		in.note(codeRepaired, decoders.Info, in.qr.node, "Copying had changed the text, so these were undone: %s.", strings.Join(repairs, ", "))
	}
	return nil
}

// repair undoes what browsers, mail and terminals do to a QR text.
func repair(text located.Text) (repaired located.Text, repairs []string) {
	undo := func(text located.Text, name, original string, forms ...string) located.Text {
		for _, form := range forms {
			if strings.Contains(text.String(), form) {
				text, repairs = text.Replace(form, original), append(repairs, name)
			}
		}
		return text
	}
	text = undo(text, "line breaks", "", "\r", "\n")
	text = undo(text, "&amp; for &", "&", "&amp;")
	at := strings.Index(text.String(), "&sign=")
	if at < 0 {
		return text, slices.Compact(repairs)
	}
	sign := undo(text.From(at), "spaces for +", "+", " ", "%20")
	sign = undo(sign, "%2B for +", "+", "%2B", "%2b")
	sign = undo(sign, "%2F for /", "/", "%2F", "%2f")
	sign = undo(sign, "%3D for =", "=", "%3D", "%3d")
	var whole located.Builder
	whole.Add(text.Slice(0, at))
	whole.Add(sign)
	return whole.Text(), slices.Compact(repairs)
}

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
