package bpe_test

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"farescope/decoders"
	"farescope/decoders/bpe"
	"farescope/fixtures"
)

func latin1(xml string) string {
	return must(charmap.ISO8859_1.NewEncoder().String(strings.Replace(xml, "UTF-8", "ISO-8859-1", 1)))
}

func TestSavedFormsReadAlikeAndPointAtTheirBytes(t *testing.T) {
	xml := string(fixtures.GoodTicket())
	wide := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder()
	same := func(text string) string { return text }
	prefixed := regexp.MustCompile(`<(/?)(\w)`).ReplaceAllString(oldSignature.ReplaceAllString(xml, ""), "<${1}b:$2")
	for name, form := range map[string]struct {
		xml    string
		encode func(string) string
	}{
		"BOM and CRLF": {"\uFEFF" + strings.ReplaceAll(xml, "\n", "\r\n"), same},
		"ISO-8859-1":   {latin1(xml), latin1},
		"UTF-16":       {must(wide.String("\uFEFF" + edit(t, xml, "UTF-8", "UTF-16"))), func(text string) string { return must(wide.String(text)) }},
		"prefixes":     {usualIssuer().signed(edit(t, prefixed, "xmlns=", "xmlns:b=")), same},
	} {
		report := inspect(t, form.xml)
		expect(t, report, "")
		for want, path := range map[string][]string{
			"VIAÇÃO EXEMPLO LTDA": {"issuer", "name"}, "84.50": {"fare"}, "000001001": {"access_key", "number"}, goodKey: {"qr_text", "key"},
		} {
			node := decoders.Find(report.Fields, path...)
			if got := string(report.Bytes.Slice(node.Span).Data); node.Raw != want || got != form.encode(want) {
				t.Errorf("%s: %v is %q, at %q", name, path, node.Raw, got)
			}
		}
		if !bpe.Recognises([]byte(form.xml)) {
			t.Errorf("%s is not recognised", name)
		}
	}
	expect(t, inspect(t, edit(t, xml, "UTF-8", "ISO-8859-1")), "!encoding")
	expect(t, inspect(t, edit(t, latin1(xml), "ISO-8859-1", "UTF-8")), "!encoding")
	escaped := inspect(t, edit(t, xml, "<![CDATA["+qrOf(xml)+"]]>", strings.ReplaceAll(qrOf(xml), "&", "&#38;")))
	if got := escaped.Bytes.Slice(decoders.Find(escaped.Fields, "qr_text", "sign").Span).Data; string(got) != between(xml, "&sign=", "]]>") {
		t.Errorf("after escapes, sign is at %q", got)
	}
}

func TestRefusals(t *testing.T) {
	for input, want := range map[string]string{
		`<!DOCTYPE BPe [<!ENTITY a SYSTEM "secret.txt">]><BPe>&a;</BPe>`: "remove the DOCTYPE",
		"<BPe>" + strings.Repeat("<a>", 32):                              "nested more than 32",
		"<BPe>" + strings.Repeat("<a/>", 100_000):                        "more than 100000 elements",
		strings.Repeat(" ", bpe.SizeLimit+1):                             "larger than 2 MiB",
		"<NFe><infNFe/></NFe>":                                           "no BPe",
		goodKey[1:]:                                                      "this has 43",
		goodKey[:30] + "O" + goodKey[31:]:                                "O in place of a 0",
		"https://example.invalid/":                                       "no chBPe",
		"httpsÇ;;example.invalid;qr:chBPe=" + goodKey:                    "keyboard layout",
		"": "not a BP-e",
	} {
		if _, err := bpe.Inspect([]byte(input), bpe.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: %v", input, err)
		}
	}
}

// everythingShown is all that a masked report could put before a reader.
func everythingShown(report decoders.Report, input string) string {
	report = report.Masked()
	transcript, _ := bpe.Transcript(report, []byte(input))
	var shown strings.Builder
	fmt.Fprint(&shown, report.Headline, report.Checks, report.Findings, string(report.Bytes.Data), transcript)
	for node := range decoders.Walk(append(report.Summary, report.Fields...)) {
		fmt.Fprintln(&shown, node.Label, node.Term, node.Text, node.Raw, node.Value, node.Findings)
	}
	return shown.String()
}

// personalTicket has Z_ in each personal value.
func personalTicket(t *testing.T) string {
	return ticket(t, passenger, "Z_NAME Z_SURNAME", goodCPF, "Z_144477735", "9876501234</nDoc>", "Z_1</nDoc><dNasc>Z_2</dNasc><fone>Z_3</fone><email>Z_4</email>",
		"<infPassagem>", "<comp><xNome>Z_5</xNome><CPF>Z_6</CPF><enderComp><xLgr>Z_7</xLgr></enderComp></comp><infPassagem>",
		"</pag>", "</pag><autXML><CPF>Z_8</CPF></autXML><infAdic><infAdFisco>for Z_name Z_surname</infAdFisco><infCpl>Z_9</infCpl></infAdic>",
		"</infBPeSupl>", "<!-- Z_10 --><?note Z_11?></infBPeSupl>")
}

func TestPersonalDataIsMaskedWhereverTheXMLBreaks(t *testing.T) {
	xml := latin1(personalTicket(t))
	inputs := []string{xml, edit(t, xml, "Z_NAME ", "&Z_NAME "), edit(t, xml, "Z_NAME ", "<Z_NAME> "), edit(t, xml, "<xNome>Z_NAME", "Z_NAME"),
		edit(t, xml, "<infPassageiro>", ""), edit(t, xml, "</emit>", "", "<comp>", ""), "<BPe>Z_</BPe>", "<BPe/>Z_"}
	for end := strings.Index(xml, "<comp>"); end < strings.Index(xml, "<Signature"); end += 3 {
		inputs = append(inputs, xml[:end])
	}
	for _, input := range inputs {
		report := inspect(t, input)
		if shown := everythingShown(report, input); strings.Contains(shown, "Z_") {
			t.Fatalf("personal data shows for:\n%s\n%s", input, between(shown, "Z_", "\n"))
		}
		if report.Verdict != decoders.Fail {
			t.Fatalf("%s for:\n%s", report.Verdict, input)
		}
	}
	cut := inspect(t, xml[:strings.Index(xml, "<vBP>")+7])
	expect(t, cut, "xml", "cut short")
	if decoders.Find(cut.Fields, "fare") != nil || decoders.Find(cut.Fields, "destination").Text != "PELOTAS" {
		t.Error("a cut value was read, or an earlier one lost")
	}
}

func TestCertificateThatNamesAPersonIsMasked(t *testing.T) {
	for holder, adjust := range map[string]func(*x509.Certificate){
		"(masked)":  func(c *x509.Certificate) { c.Subject.CommonName = "TITULAR DE EXEMPLO:" + goodCPF },
		companyName: func(c *x509.Certificate) { c.EmailAddresses = []string{"titular@example.invalid"} },
	} {
		personal := newIssuer(privateKey(), adjust)
		xml := personal.signed(string(fixtures.GoodTicket()))
		report := inspect(t, xml)
		shown := everythingShown(report, xml)
		if strings.Contains(shown, "TITULAR") || strings.Contains(shown, encode(personal.certificate.Raw)[:40]) || decoders.Find(report.Masked().Fields, "holder").Text != holder {
			t.Errorf("the certificate of %s shows", holder)
		}
		sameOnReview(t, xml, bpe.Options{})
	}
}

// sameOnReview fails unless a masked transcript gives every check its first outcome.
func sameOnReview(t *testing.T, input string, options bpe.Options) decoders.Report {
	t.Helper()
	first := inspect(t, input, options)
	text, masked := bpe.Transcript(first.Masked(), []byte(input))
	again := must(bpe.Review(bpe.Recorded{Text: text, Masked: masked, Findings: first.Findings}))
	for _, check := range first.Checks {
		if got := checkOf(again, check.Key); got.Outcome != check.Outcome || got.Span != check.Span {
			t.Errorf("%+v became %+v", check, got)
		}
	}
	return again
}

func TestReviewNeverFailsOnMaskedBytes(t *testing.T) {
	good := string(fixtures.GoodTicket())
	for _, input := range []string{
		good, latin1(good), "\uFEFF" + good, good[:1500], personalTicket(t), edit(t, good, "<poltrona>17", "<poltrona>18"),
		string(fixtures.BadSignTicket()), string(fixtures.NoBoardingEvent()), ticket(t, goodCPF, "11111111111"), goodKey,
	} {
		sameOnReview(t, input, bpe.Options{})
	}
	sameOnReview(t, qrOf(good), bpe.Options{Certificate: must(bpe.ParseCertificate([]byte(good)))})
	sameOnReview(t, ticket(t, agency("3550308", "SP", "")...), bpe.Options{Municipalities: must(bpe.ParseMunicipalities([]byte("4314902")))})
	again := sameOnReview(t, string(fixtures.RejectedTicket()), bpe.Options{})
	if got := checkOf(again, "rule_497").Detail; got != "its check digits are wrong (as recorded)" || !decoders.Find(again.Fields, "cpf").Masked {
		t.Errorf("497 is %q", got)
	}
}

func FuzzInspect(f *testing.F) {
	for _, seed := range []string{
		string(fixtures.GoodTicket()), latin1(string(fixtures.NoBoardingEvent())), qrOf(string(fixtures.GoodTicket())), goodKey,
		`<a><BPe><infBPe Id="BPe1"><ide a='&lt;'>x<b/></ide></infBPe><Signature><SignedInfo/></Signature></BPe></a>`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		report, err := bpe.Inspect(input, bpe.Options{})
		if err != nil {
			return
		}
		for node := range decoders.Walk(report.Fields) {
			if node.Span.Start < 0 || node.Span.Len < 0 || node.Span.End() > int64(len(input))*8 {
				t.Fatalf("%s lies at %+v, outside the input", node.Key, node.Span)
			}
		}
		text, masked := bpe.Transcript(report.Masked(), input)
		if again, err := bpe.Review(bpe.Recorded{Text: text, Masked: masked, Findings: report.Findings}); report.Verdict == decoders.Pass && again.Verdict != decoders.Pass {
			t.Fatalf("a pass became %q on review (%v)", again.Headline, err)
		}
	})
}

func FuzzReview(f *testing.F) {
	for _, input := range [][]byte{fixtures.GoodTicket(), fixtures.NoBoardingEvent(), []byte(qrOf(string(fixtures.BadSignTicket())))} {
		text, masked := bpe.Transcript(must(bpe.Inspect(input, bpe.Options{})).Masked(), input)
		f.Add(text, masked, "bpe.497", "497 Passenger's CPF: edited.")
	}
	f.Fuzz(func(t *testing.T, text string, masked bool, code, message string) {
		report, err := bpe.Review(bpe.Recorded{Text: text, Masked: masked, Findings: []decoders.Finding{{Code: code, Severity: decoders.Error, Message: message}}})
		failed := slices.ContainsFunc(report.Checks, func(check decoders.Check) bool { return check.Outcome == decoders.Failed })
		if err == nil && failed != (report.Verdict == decoders.Fail) {
			t.Fatalf("the verdict is %s, and the checks are %+v", report.Verdict, report.Checks)
		}
	})
}

func FuzzParseCertificate(f *testing.F) {
	der := must(bpe.ParseCertificate(fixtures.GoodTicket())).Raw
	for _, seed := range [][]byte{fixtures.GoodTicket(), der, []byte(encode(der)), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})} {
		f.Add(seed)
	}
	scanned := qrOf(string(fixtures.GoodTicket()))
	f.Fuzz(func(t *testing.T, data []byte) {
		certificate, err := bpe.ParseCertificate(data)
		if err == nil && checkOf(inspect(t, scanned, bpe.Options{Certificate: certificate}), "rule_496").Outcome == decoders.NotChecked {
			t.Fatal("an accepted certificate does not decide 496")
		}
	})
}

func FuzzParseMunicipalities(f *testing.F) {
	for _, seed := range []string{"4314902\n", "Título\r\nnome;código\r\nA;4.314.902\r\nFonte\r\n", "431490,A\n5203939,B\n"} {
		f.Add([]byte(seed))
	}
	xml := strings.Replace(string(fixtures.GoodTicket()), "<infPassagem>", agency("4314902", "RS", "")[1], 1)
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := bpe.ParseMunicipalities(data)
		if err == nil && checkOf(inspect(t, xml, bpe.Options{Municipalities: table}), "rule_433").Outcome == decoders.NotChecked {
			t.Fatal("an accepted table does not decide 433")
		}
	})
}

func BenchmarkInspect(b *testing.B) {
	xml := fixtures.GoodTicket()
	for b.Loop() {
		must(bpe.Inspect(xml, bpe.Options{}))
	}
}
