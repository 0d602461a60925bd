package bpe_test

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net/url"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/decoders/bpe"
	"farescope/fixtures"
)

func TestSignMistakesAreNamed(t *testing.T) {
	key := privateKey()
	for want, sign := range map[string]func(unsigned, accessKey string) string{
		"the whole URL":      func(unsigned, _ string) string { return signText(key, unsigned) },
		"the parameters":     func(_, k string) string { return signText(key, "chBPe="+k+"&tpAmb=2") },
		"the Id":             func(_, k string) string { return signText(key, "BPe"+k) },
		"a line break":       func(_, k string) string { return signText(key, k+"\n") },
		"percent-encoded":    func(_, k string) string { return url.QueryEscape(signText(key, k)) },
		"twice over":         func(_, k string) string { return encode([]byte(signText(key, k))) },
		"padding is wrong":   func(_, k string) string { return strings.TrimRight(signText(key, k), "=") },
		"so it was cut":      func(_, k string) string { return signText(key, k)[:200] },
		"of some other text": func(string, string) string { return signText(key, normalKey) },
		"no likely mistake":  func(_, k string) string { return signText(otherKey(), k) },
		"SHA-256": func(_, k string) string {
			digest := sha256.Sum256([]byte(k))
			return encode(must(rsa.SignPKCS1v15(nil, key, crypto.SHA256, digest[:])))
		},
	} {
		mistaken := usualIssuer()
		mistaken.sign = sign
		expect(t, inspect(t, mistaken.signed(string(fixtures.GoodTicket()))), "496", want)
	}
}

func TestPastedQRText(t *testing.T) {
	xml := string(fixtures.GoodTicket())
	text, options := qrOf(xml), bpe.Options{Certificate: must(bpe.ParseCertificate([]byte(xml)))}
	unsigned, sign, _ := strings.Cut(text, "&sign=")
	if !strings.Contains(sign, "+") {
		t.Fatal("the demo's sign has no + to test with; sign the tickets again")
	}
	for pasted, repaired := range map[string]string{
		text + "\r\n":                               "",
		`"` + text + `"`:                            "",
		strings.ReplaceAll(text, "+", " "):          "spaces for +",
		unsigned + "&sign=" + url.QueryEscape(sign): "%2B for +",
		strings.ReplaceAll(text, "&", "&amp;"):      "&amp; for &",
		text[:60] + "\r\n" + text[60:]:              "line breaks",
	} {
		report := inspect(t, pasted, options)
		expect(t, report, "", repaired)
		if got := checkOf(report, "rule_496"); got.Outcome != decoders.Passed {
			t.Errorf("%q: %+v", pasted, got)
		}
	}
	if got := checkOf(inspect(t, text), "rule_496"); got.Outcome != decoders.NotChecked {
		t.Errorf("without a certificate: %+v", got)
	}
	expect(t, inspect(t, unsigned), "482")
	expect(t, inspect(t, text[:len(text)-9]), "!qr", "cut short")
	// Inside XML the text is judged as it stands.
	expect(t, inspect(t, edit(t, xml, text, strings.ReplaceAll(text, "+", " "))), "496", "has become a space")
}

func TestTextCutByTheShellEarnsNoRejection(t *testing.T) {
	for _, key := range []string{goodKey, normalKey} {
		report := inspect(t, "https://bpe.example.invalid/qr?chBPe="+key)
		expect(t, report, "qr", "tpAmb is missing", "ends after the key")
		if advice := report.Findings[0].Advice; !strings.Contains(advice, "quotes") {
			t.Errorf("the advice is %q", advice)
		}
	}
}

func TestAWrongCertificateIsBlamedBeforeTheTicket(t *testing.T) {
	xml := string(fixtures.GoodTicket())
	of := func(holder string) bpe.Options {
		return bpe.Options{Certificate: newIssuer(otherKey(), func(c *x509.Certificate) { c.Subject.CommonName = holder }).certificate}
	}
	expect(t, inspect(t, xml, of("FILIAL:11222333000262")), "496", "it does with the ticket's own")
	expect(t, inspect(t, qrOf(xml), of("OUTRA:11444777000161")), "496", "belongs to CNPJ 11444777000161")
	expect(t, inspect(t, qrOf(xml), of("FILIAL:11222333000262")), "496", "made with another key")
}

func TestTheNotesOwnExampleEarns488(t *testing.T) {
	report := inspect(t, "http://example.invalid/consultaBPe?chBPe=43170999998080800112630018508568811000000015&tpAmb=1&sign="+
		"ZZSKiypy7fkg22MUv6TUh71EI+wLYWr/fUHJy3PyWnL7d5mzEqtxu6bVbhE7AeNiDTirh1u9gVfC2Hw+Lsno2XNL5FRUc5NcuMTT2hA6E9HYC9gryvtWAlgiCZUNG5cWWLCh0G62QdnNe8iSrlSooQu9Z5g1vbGaTFMxaugzzvo=")
	if report.Findings[0].Code != "bpe.488" || report.Findings[1].Severity == decoders.Error || decoders.Find(report.Fields, "sign").Text != "128 bytes in Base64" {
		t.Errorf("%+v", report.Findings)
	}
}

func TestFaultyPartOfQRTextIsNamed(t *testing.T) {
	const address, key = "https://example.invalid/qr", "chBPe=" + normalKey
	xml := usualIssuer().signed(edit(t, string(fixtures.RejectedTicket()), "11144477700", goodCPF, "8.45", "0.00"))
	for _, test := range []struct{ text, codes, want string }{
		{address + "?page=1?" + key + "&tpAmb=2", "", ""},
		{"Https://example.invalid/?" + key + "&tpAmb=2", "qr", "does not start with http"},
		{address + "/" + key + "&tpAmb=2", "qr", `no "?"`},
		{address + "?tpAmb=2&" + key, "qr", "tpAmb stands where chBPe should"},
		{address + "?" + key + "&tpamb=2", "qr", "tpamb stands where tpAmb should"},
		{address + "?" + key, "qr", "tpAmb is missing"},
		{address + "?" + key + "&tpAmb=3", "qr key_mismatch", "must be 1 or 2"},
		{address + "?" + key + "&tpAmb=1", "key_mismatch", "its tpAmb is 1"},
		{address + "?" + key + "0&tpAmb=2", "qr key_mismatch", "it has 45 characters"},
		{address + "?" + key + "&amp;tpAmb=2", "qr", "escaped twice"},
		{address + "?" + key + "&tpAmb=2&fPrint=AB", "qr", "fPrint is obsolete"},
		{address + "?" + key + "&tpAmb=2&sign=", "488 qr", "sign is empty"},
		{address + "?" + key + "&tpAmb=2\n", "qr", "line break"},
		{address + "?" + key + "&tpAmb=2;", "!qr", "stray character"},
		{address + strings.Repeat("a", 915) + "?" + key + "&tpAmb=2", "", ""},
		{address + strings.Repeat("a", 916) + "?" + key + "&tpAmb=2", "qr", "1001 characters"},
	} {
		expect(t, inspect(t, edit(t, xml, qrOf(xml), test.text)), test.codes, test.want)
	}
}

func TestXMLSignatureIsReportedInParts(t *testing.T) {
	xml := ticket(t)
	info := "<infBPe " + between(xml, "<infBPe ", "</infBPe>") + "</infBPe>"
	forged := strings.Replace(info, "<poltrona>17", "<poltrona>1", 1)
	_, body, _ := strings.Cut(xml, "?>")
	validity := func(from, until string) string {
		return newIssuer(privateKey(), func(c *x509.Certificate) {
			c.NotBefore, c.NotAfter = must(time.Parse(time.DateTime, from)), must(time.Parse(time.DateTime, until))
		}).signed(xml)
	}
	for _, test := range []struct{ name, xml, failing, text string }{
		{"a comment", edit(t, xml, "<poltrona>1", "<poltrona>1<!-- x -->"), "", ""},
		{"a changed value", edit(t, xml, info, forged), "signature_digest", "content has changed"},
		{"another key's value", edit(t, xml, between(xml, "<SignatureValue>", "<"), signText(otherKey(), "x")), "signature_value", "another key"},
		{"a wrapper's namespace", `<bpeProc xmlns:xsi="urn:x">` + body + "</bpeProc>", "signature_digest signature_value", "gained a namespace"},
		{"indented", edit(t, usualIssuer().signed(unindented(xml)), "<ide>", "\n<ide>\n"), "signature_digest", "indented after"},
		{"SHA-256", edit(t, xml, "#sha1", "#sha256"), "signature_digest signature_value", "must have"},
		{"no signature", oldSignature.ReplaceAllString(xml, ""), "signature", "no Signature"},
		{"expired a second before", validity("2023-01-01 00:00:00", "2024-06-01 10:59:59"), "certificate_dates", "expired"},
		{"valid for that second", validity("2024-06-01 11:00:00", "2024-06-01 11:00:00"), "", ""},
		{"not yet valid", validity("2024-06-01 11:00:01", "2025-01-01 00:00:00"), "certificate_dates", "not valid until"},
		{"forgery before the original", edit(t, xml, info, forged+info), "signature_scope signature_digest", "second infBPe"},
		{"forgery after the original", edit(t, xml, info, info+forged), "signature_scope", "second infBPe"},
		{"original hidden in the signature", edit(t, xml, info, forged, "</KeyInfo>", "</KeyInfo><Object>"+info+"</Object>"), "signature_scope signature_digest", ""},
		{"Id used twice", edit(t, xml, "<infBPeSupl>", `<infBPeSupl ID="BPe`+goodKey+`">`), "signature_scope", "same Id"},
		{"reference to another", edit(t, xml, `URI="#BPe`, `URI="#Other`), "signature_scope signature_value", "not the Id"},
		{"second QR text", edit(t, xml, "</infBPeSupl>", "<qrCodBPe>x</qrCodBPe></infBPeSupl>"), "signature_scope", "second qrCodBPe"},
	} {
		report := inspect(t, test.xml)
		var failing, details []string
		for _, check := range report.Checks {
			if check.Outcome == decoders.Failed {
				failing, details = append(failing, check.Key), append(details, check.Detail)
			}
		}
		if strings.Join(failing, " ") != test.failing || !strings.Contains(strings.Join(details, " "), test.text) {
			t.Errorf("%s: %v fail: %q", test.name, failing, details)
		}
	}
	expect(t, inspect(t, xml), "", "whether it is revoked")
}

func unindented(xml string) string {
	var lines []string
	for line := range strings.Lines(oldSignature.ReplaceAllString(xml, "")) {
		lines = append(lines, strings.TrimSpace(line))
	}
	return strings.Join(lines, "")
}

func TestBuildingAQRText(t *testing.T) {
	code := bpe.QRCode{Address: "https://example.invalid/qr?", Key: goodKey, Production: true}
	want := "https://example.invalid/qr?chBPe=" + goodKey + "&tpAmb=1&sign=" + signText(privateKey(), goodKey)
	if got, err := code.Text(privateKey()); got != want || err != nil {
		t.Errorf("got %s (%v)", got, err)
	}
	if _, err := code.Text(nil); !errors.Is(err, bpe.ErrNeedsSigner) {
		t.Errorf("off-line without a signer: %v", err)
	}
	code.Key = normalKey
	if _, err := code.Text(privateKey()); !errors.Is(err, bpe.ErrNeedsNoSigner) {
		t.Errorf("normal with a signer: %v", err)
	}
	for _, bad := range []bpe.QRCode{{Address: "example.invalid", Key: normalKey}, {Address: code.Address, Key: "1" + normalKey[1:]}, {Address: want, Key: normalKey}, {}} {
		if got, err := bad.Text(nil); err == nil {
			t.Errorf("%+v gave %s", bad, got)
		}
	}
}

func TestCertificateForms(t *testing.T) {
	own := usualIssuer().certificate
	authority := newIssuer(otherKey(), func(c *x509.Certificate) { c.IsCA, c.BasicConstraintsValid = true, true }).certificate
	armoured := func(c *x509.Certificate) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw}))
	}
	for _, form := range []string{string(own.Raw), encode(own.Raw), "\uFEFF" + armoured(own), armoured(authority) + armoured(own), ticket(t)} {
		if got, err := bpe.ParseCertificate([]byte(form)); err != nil || !got.Equal(own) {
			t.Errorf("%.40q: %v", form, err)
		}
	}
	if _, err := bpe.ParseCertificate([]byte("<a/>")); err == nil {
		t.Error("XML without a certificate was accepted")
	}
}
