package bpe

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/checkdigit"
	"farescope/decoders/bpe/internal/located"
)

const (
	keyLength = 44
	model     = "63"

	normalEmission  = "1"
	offlineEmission = "2"
)

// keyPart is one field of the access key, and the element that it repeats.
type keyPart struct {
	field
	start, end int
	group      string // the child of infBPe that holds the element
}

var (
	statePart    = keyPart{field{"cUF", "state", "State", stateCode}, 0, 2, "ide"}
	monthPart    = keyPart{field{"dhEmi", "month", "Month of issue", yearAndMonth}, 2, 6, "ide"}
	issuerPart   = keyPart{field{"CNPJ", "cnpj", "Issuer's CNPJ", cnpj}, 6, 20, "emit"}
	modelPart    = keyPart{field{"mod", "model", "Model", coded("63 BP-e")}, 20, 22, "ide"}
	seriesPart   = keyPart{field{"serie", "series", "Series", count}, 22, 25, "ide"}
	numberPart   = keyPart{field{"nBP", "number", "Number", count}, 25, 34, "ide"}
	emissionPart = keyPart{field{"tpEmis", "emission", "Emission", coded("1 normal|2 off-line")}, 34, 35, "ide"}
	codePart     = keyPart{field{"cBP", "random_code", "Random code", plain}, 35, 43, "ide"}
	digitPart    = keyPart{field{"cDV", "check_digit", "Check digit", plain}, 43, 44, "ide"}

	keyParts = []keyPart{statePart, monthPart, issuerPart, modelPart, seriesPart, numberPart, emissionPart, codePart, digitPart}
)

// accessKey is a key as it was found. Only a valid one has parts.
type accessKey struct {
	text string
	node *decoders.Node // nil if there is no key
}

func newAccessKey(text located.Text) accessKey {
	key := accessKey{text: text.String()}
	if text.Len() == 0 {
		return key
	}
	key.node = field{"chBPe", "access_key", "Access key", plain}.node(text)
	if key.valid() {
		for _, part := range keyParts {
			node := part.node(text.Slice(part.start, part.end))
			key.node.Children = append(key.node.Children, node)
		}
	}
	return key
}

// valid reports whether the key has the shape of one, whatever its digits say.
func (k accessKey) valid() bool { return isKey(k.text) }

func (k accessKey) part(part keyPart) string {
	if !k.valid() {
		return ""
	}
	return k.text[part.start:part.end]
}

func (k accessKey) nodeOf(part keyPart) *decoders.Node {
	if !k.valid() {
		return k.node
	}
	return decoders.Find(k.node.Children, part.key)
}

func isKey(text string) bool {
	return len(text) == keyLength && isDigits(text[:issuerPart.start]) &&
		isCNPJ(text[issuerPart.start:issuerPart.end]) && isDigits(text[issuerPart.end:])
}

const digits = "0123456789"

func isDigits(text string) bool { return text != "" && strings.Trim(text, digits) == "" }

func isCNPJ(text string) bool {
	return len(text) == 14 && strings.Trim(text[:12], digits+"ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" && isDigits(text[12:])
}

// withoutSeparators reads a key as it is printed or typed: in groups, in either
// case, perhaps after the "BPe" of an Id.
func withoutSeparators(text located.Text) located.Text {
	if strings.HasPrefix(strings.ToUpper(text.String()), "BPE") {
		text = text.From(len("BPe"))
	}
	var key located.Builder
	for index, character := range text.String() {
		if !unicode.IsSpace(character) && !strings.ContainsRune(".-/", character) {
			key.AddFor(string(unicode.ToUpper(character)), text.Slice(index, index+1))
		}
	}
	return key.Text()
}

func (in *inspection) readBareKey(text located.Text) error {
	key := withoutSeparators(text)
	if !isKey(key.String()) {
		return notAKey(text.String(), key.String())
	}
	in.kind, in.key = kindKey, newAccessKey(key)
	in.report.Fields = []*decoders.Node{in.key.node}
	return nil
}

func notAKey(text, key string) error {
	switch {
	case strings.Contains(text, "://"):
		return errors.New("this address has no chBPe parameter, so it is not a BP-e's QR text; scan the code on the ticket")
	case len(key) == keyLength && isDigits(key[:issuerPart.start]):
		return errors.New("this access key has a letter where only a digit may stand (letters belong in positions 7 to 18); look for an O in place of a 0")
	case len(key) > issuerPart.start && len(key) <= 2*keyLength && isDigits(key[:issuerPart.start]):
		return fmt.Errorf("an access key has %d characters, and this has %d; copy it again", keyLength, len(key))
	default:
		return errors.New("this is not a BP-e's XML, QR text or access key; give one of those, or a PNG or JPEG of the QR code")
	}
}

func (in *inspection) checkKey() {
	structure := check{key: "key", label: "Access key", code: codeKey}
	switch {
	case in.key.node == nil && in.damaged():
		in.conclude(structure, skipped(nil, whyDamaged))
	case in.key.node == nil:
		in.conclude(structure, failed(in.at(in.signed), "there is none"))
	default:
		in.conclude(structure, in.key.results()...)
	}
	if in.key.valid() && in.signed != nil && in.kind != kindEvent && !in.damaged() {
		in.conclude(check{key: "key_xml", label: "Key against the XML", code: codeKeyMismatch}, in.keyAgainstXML()...)
	}
}

func (k accessKey) results() []result {
	if !k.valid() {
		return []result{failed(k.node, "it has %d characters, and must have %d: all digits, but for letters in the CNPJ", len(k.text), keyLength)}
	}
	results := []result{passed(k.nodeOf(digitPart), "its check digit is right")}
	if found, want := k.part(digitPart), checkdigit.Key(k.text[:digitPart.start]); found != want {
		results[0] = failed(k.nodeOf(digitPart), "the check digit is %s, and should be %s", found, want).values(found, want).
			advise("If the key was typed, a character is wrong. If the issuer made it so, the authority answers 253.")
	} else {
		k.nodeOf(digitPart).Integrity = decoders.IntegrityOK
	}
	for _, part := range []keyPart{statePart, monthPart, modelPart, emissionPart} {
		if reading, ok := part.read(k.part(part)); !ok || reading.unlisted {
			results = append(results, failed(k.nodeOf(part), "no BP-e has %s as its %s", k.part(part), strings.ToLower(part.label)))
		}
	}
	if fault := cnpjFault(k.part(issuerPart)); fault != "" {
		results = append(results, warned(k.nodeOf(issuerPart), "the issuer's CNPJ %s", fault))
	}
	return results
}

func (in *inspection) keyAgainstXML() []result {
	results := []result{passed(in.key.node, "all nine fields agree")}
	if !strings.HasPrefix(in.signed.Attribute("Id").String(), "BPe") {
		results = append(results, failed(in.key.node, `the Id does not start with "BPe"`))
	}
	var unread []string
	for _, part := range keyParts {
		element := in.signed.Child(part.group, part.name)
		value, inKey := element.Value(), in.key.part(part)
		if part.key == monthPart.key {
			value = ""
			if issued, ok := parseInstant(element.Value()); ok {
				value = issued.Format("0601")
			}
		}
		if value == "" {
			unread = append(unread, part.name)
		} else if strings.TrimLeft(value, "0") != strings.TrimLeft(inKey, "0") {
			results = append(results, failed(in.at(element), "%s/%s gives %s, but the key holds %s", part.group, part.name, shown(value), inKey).
				values(value, inKey).advise("Build the key from the ticket's own fields; the authority answers 227."))
		}
	}
	if len(unread) > 0 {
		results = append(results, skipped(in.key.node, "the XML has no readable %s", strings.Join(unread, ", ")))
	}
	return results
}

// cnpjFault continues a sentence about a company's number, or is empty.
func cnpjFault(number string) string {
	switch {
	case !isCNPJ(number):
		return "is not 14 characters without punctuation"
	case strings.Trim(number, "0") == "":
		return "is all zeros"
	case number[12:] != checkdigit.CNPJ(number[:12]):
		return fmt.Sprintf("has the check digits %s, which should be %s", number[12:], checkdigit.CNPJ(number[:12]))
	default:
		return ""
	}
}
