package bpe

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
)

const (
	shortestQR, longestQR = 50, 1000
	longestPastedQR       = 4096 // more than a QR code holds
)

// qrPattern is the schema's (section 4), with the space that the Nota Técnica's print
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
	in.kind, in.qr = kindQR, parseQR(text, describe("qrCodBPe").node(text))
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
