// Package bpe inspects a Brazilian electronic passenger ticket (Bilhete de
// Passagem Eletrônico, model 63), its events, its QR text or its access key, by
// the rules of Nota Técnica 2017/001. It opens no URL and resolves no entity.
package bpe

import (
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
	"farescope/decoders/bpe/internal/xmltree"
	"farescope/decoders/textfile"
)

// SizeLimit is the most bytes that Inspect reads.
const SizeLimit = 2 << 20

// Options is what some checks cannot be made without.
type Options struct {
	// Certificate verifies the QR text's sign, in place of the ticket's own.
	Certificate *x509.Certificate
	// Municipalities decides rule 433.
	Municipalities Municipalities
}

// kind is what an input turned out to be. It is the summary's "kind".
type kind string

const (
	kindTicket       kind = "ticket"
	kindAir          kind = "air_ticket"
	kindMetropolitan kind = "metropolitan_summary"
	kindEvent        kind = "event"
	kindQR           kind = "qr"
	kindKey          kind = "key"
)

var documentKinds = []struct {
	element, signed string
	kind            kind
}{
	{"BPe", "infBPe", kindTicket}, {"BPeTA", "infBPe", kindAir},
	{"BPeTM", "infBPe", kindMetropolitan}, {"eventoBPe", "infEvento", kindEvent},
}

// inspection is one input on its way to a report.
type inspection struct {
	Options
	report   decoders.Report
	source   located.Text
	encoding textfile.Encoding
	kind     kind
	recorded *Recorded // set when an earlier check is being looked at again

	key accessKey
	qr  *qrText

	// These are set for XML. The rules, the fields and the digest all start from
	// the one element in signed.
	document       *xmltree.Document
	holder, signed *xmltree.Element
	nodes          map[*xmltree.Element]*decoders.Node
	signature      xmlSignature
}

// Inspect judges XML, a QR text or an access key, told apart by content. The
// report is not masked. An error means that the input is none of these, or is
// beyond a limit; a faulty ticket is a report that fails.
func Inspect(input []byte, options Options) (decoders.Report, error) {
	return (&inspection{Options: options}).run(input)
}

func (in *inspection) run(input []byte) (decoders.Report, error) {
	if len(input) > SizeLimit {
		return decoders.Report{}, fmt.Errorf("it is larger than %d MiB, the limit for a ticket; check that it is the right file", SizeLimit>>20)
	}
	in.report.Bytes = decoders.Bytes{Data: input}
	in.source, in.encoding = located.Decode(input)
	if err := in.read(); err != nil {
		return decoders.Report{}, err
	}
	in.checkXML()
	in.checkRules()
	in.checkKey()
	in.checkQR()
	in.checkSchema()
	in.checkEvent()
	in.checkSignature()
	in.checkProtocol()
	order := []decoders.Severity{decoders.Error, decoders.Warning, decoders.Info, decoders.Skipped}
	slices.SortStableFunc(in.report.Findings, func(a, b decoders.Finding) int {
		return cmp.Compare(slices.Index(order, a.Severity), slices.Index(order, b.Severity))
	})
	in.report.Verdict = decoders.VerdictOf(in.report.Findings)
	in.report.Summary, in.report.Headline = in.summary(), in.headline()
	return in.report, nil
}

func (in *inspection) read() error {
	text := bare(in.source)
	switch {
	case strings.HasPrefix(text.String(), "<"):
		return in.readXML()
	case strings.Contains(text.String(), "Ç;;"):
		return errors.New(`the scanner typed "Ç;;" for "://", so its keyboard layout is not the computer's; set it to Portuguese (ABNT2) and scan again`)
	case isQRText(text.String()):
		return in.readPastedQR(text)
	default:
		return in.readBareKey(text)
	}
}

// bare drops what editors, shells and scanners put around a line.
func bare(text located.Text) located.Text {
	return text.TrimFunc(func(r rune) bool { return unicode.IsSpace(r) || r == '"' || r == '\x1a' || r == '\uFEFF' })
}

func isQRText(text string) bool { return strings.Contains(strings.ToLower(text), "chbpe=") }

var holderTag = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<([\w.-]+:)?(BPe(T[AM])?|eventoBPe)[\s>]`) })

// Recognises reports whether the start of a file is a BP-e's XML, a QR text or an
// access key.
func Recognises(head []byte) bool {
	source, _ := located.Decode(head)
	text := bare(source)
	if strings.HasPrefix(text.String(), "<") {
		return holderTag().MatchString(text.String())
	}
	if isQRText(text.String()) {
		return text.Len() <= longestPastedQR
	}
	key := withoutSeparators(text).String()
	return isKey(key) && key[modelPart.start:modelPart.end] == model
}
