package bpe_test

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"flag"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/bpe"
	"farescope/fixtures"
)

const (
	goodKey     = "43240611222333000181630010000010012704110013"
	normalKey   = "43240611222333000181630010000010021704110020"
	passenger   = "PASSAGEIRO DE EXEMPLO"
	goodCPF     = "11144477735"
	namespace   = `xmlns="http://www.portalfiscal.inf.br/bpe"`
	companyName = "VIACAO EXEMPLO LTDA:11222333000181"
)

var privateKey, otherKey = throwawayKey(), throwawayKey()

func throwawayKey() func() *rsa.PrivateKey {
	return sync.OnceValue(func() *rsa.PrivateKey { return must(rsa.GenerateKey(rand.Reader, 2048)) })
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// issuer signs as an issuer's software would. It shares no code with the decoder:
// the tickets are written in canonical form, so that it needs only strings.
type issuer struct {
	key         *rsa.PrivateKey
	certificate *x509.Certificate
	// sign makes the QR text's sign, from the text before it and the access key.
	sign func(unsigned, key string) string
}

func newIssuer(key *rsa.PrivateKey, adjust func(*x509.Certificate)) issuer {
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), Subject: pkix.Name{CommonName: companyName},
		NotBefore: time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC), NotAfter: time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC),
	}
	adjust(template)
	certificate := must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key))))
	return issuer{key, certificate, func(_, accessKey string) string { return signText(key, accessKey) }}
}

var usualIssuer = sync.OnceValue(func() issuer { return newIssuer(privateKey(), func(*x509.Certificate) {}) })

func encode(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func signText(key *rsa.PrivateKey, text string) string {
	digest := sha1.Sum([]byte(text))
	return encode(must(rsa.SignPKCS1v15(nil, key, crypto.SHA1, digest[:])))
}

var (
	signedQR      = regexp.MustCompile(`(https:[^?]*\?chBPe=(\w+)&tpAmb=\d)&sign=[^\]]+`)
	oldSignature  = regexp.MustCompile(`(?s)  <Signature .*</Signature>\n`)
	signedElement = regexp.MustCompile(`(?s)<([\w:]*inf(?:BPe|Evento)) (Id="(\w+)".*</[\w:]*inf(?:BPe|Evento)>)`)
	declaration   = regexp.MustCompile(`xmlns[:\w]*="[^"]*"`)
)

func (i issuer) signed(xml string) string {
	if qr := signedQR.FindStringSubmatch(xml); qr != nil {
		xml = strings.Replace(xml, qr[0], qr[1]+"&sign="+i.sign(qr[1], qr[2]), 1)
	}
	xml = oldSignature.ReplaceAllString(xml, "")
	element, inScope := signedElement.FindStringSubmatch(xml), declaration.FindString(xml)
	digest := sha1.Sum([]byte("<" + element[1] + " " + inScope + " " + element[2]))
	const dsig, canonical = "http://www.w3.org/2000/09/xmldsig#", "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
	method := func(name, algorithm string) string {
		return "<" + name + ` Algorithm="` + algorithm + `"></` + name + ">"
	}
	info := method("CanonicalizationMethod", canonical) + method("SignatureMethod", dsig+"rsa-sha1") +
		`<Reference URI="#` + element[3] + `"><Transforms>` + method("Transform", dsig+"enveloped-signature") + method("Transform", canonical) +
		"</Transforms>" + method("DigestMethod", dsig+"sha1") + "<DigestValue>" + encode(digest[:]) + "</DigestValue></Reference></SignedInfo>"
	scope := `xmlns="` + dsig + `"`
	if strings.HasPrefix(inScope, "xmlns:") {
		scope += " " + inScope
	}
	signature := `  <Signature xmlns="` + dsig + `"><SignedInfo>` + info + "<SignatureValue>" + signText(i.key, "<SignedInfo "+scope+">"+info) +
		"</SignatureValue><KeyInfo><X509Data><X509Certificate>" + encode(i.certificate.Raw) + "</X509Certificate></X509Data></KeyInfo></Signature>\n"
	end := strings.LastIndex(xml, "</")
	return xml[:end] + signature + xml[end:]
}

// edit replaces each old text, which must be there, with the new one after it.
func edit(t *testing.T, xml string, pairs ...string) string {
	t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(xml, pair[0]) {
			t.Fatalf("%q is not in the ticket", pair[0])
		}
		xml = strings.ReplaceAll(xml, pair[0], pair[1])
	}
	return xml
}

// ticket is the good ticket, edited and then signed.
func ticket(t *testing.T, pairs ...string) string {
	t.Helper()
	return usualIssuer().signed(edit(t, string(fixtures.GoodTicket()), pairs...))
}

func between(text, start, end string) string {
	_, text, _ = strings.Cut(text, start)
	text, _, _ = strings.Cut(text, end)
	return text
}

func qrOf(xml string) string { return between(xml, "<![CDATA[", "]]>") }

func inspect(t *testing.T, input string, options ...bpe.Options) decoders.Report {
	t.Helper()
	report, err := bpe.Inspect([]byte(input), append(options, bpe.Options{})[0])
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// expect compares the codes of a report's errors, and of its warnings after a "!",
// and looks for texts in its messages.
func expect(t *testing.T, report decoders.Report, codes string, texts ...string) {
	t.Helper()
	var found []string
	var messages string
	for _, finding := range report.Findings {
		messages += finding.Message + "\n"
		if prefix, counts := map[decoders.Severity]string{decoders.Error: "", decoders.Warning: "!"}[finding.Severity]; counts {
			found = append(found, prefix+strings.TrimPrefix(finding.Code, "bpe."))
		}
		if !slices.ContainsFunc(bpe.Reference().Codes, func(code decoders.Code) bool { return code.Code == finding.Code }) {
			t.Errorf("%s is not in the reference", finding.Code)
		}
	}
	if got := strings.Join(slices.Compact(found), " "); got != codes {
		t.Errorf("got %q, want %q:\n%s", got, codes, messages)
	}
	for _, text := range texts {
		if !strings.Contains(messages, text) {
			t.Errorf("%q is not in:\n%s", text, messages)
		}
	}
}

func checkOf(report decoders.Report, key string) decoders.Check {
	for _, check := range report.Checks {
		if check.Key == key {
			return check
		}
	}
	return decoders.Check{}
}

var resign = flag.Bool("resign", false, "sign the demo's tickets with a new key")

func TestDemoTickets(t *testing.T) {
	wholeURL := usualIssuer()
	wholeURL.sign = func(unsigned, _ string) string { return signText(wholeURL.key, unsigned) }
	for _, demo := range []struct {
		file   string
		xml    []byte
		issuer issuer
		codes  string
	}{
		{"good.xml", fixtures.GoodTicket(), usualIssuer(), ""},
		{"rejected.xml", fixtures.RejectedTicket(), usualIssuer(), "497 500"},
		{"bad-sign.xml", fixtures.BadSignTicket(), wholeURL, "496"},
		{"no-boarding.xml", fixtures.NoBoardingEvent(), usualIssuer(), ""},
	} {
		if *resign {
			demo.xml = []byte(demo.issuer.signed(string(demo.xml)))
			if err := os.WriteFile(filepath.Join("..", "..", "fixtures", "tickets", demo.file), demo.xml, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		expect(t, inspect(t, string(demo.xml)), demo.codes)
	}
}
