package bpe

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/big"
	"net/url"
	"slices"
	"strings"

	"farescope/decoders"
)

// signVerifies is rule 496.
func (in *inspection) signVerifies() result {
	switch other, applies := in.unlessEmission(offlineEmission); {
	case !applies:
		return other
	case in.cutAfterKey():
		return skipped(in.qr.node, whyCut)
	case in.qr == nil || in.qr.sign.value == "":
		return skipped(nil, "there is no sign")
	}
	at, certificate, whose := in.qr.sign.node, in.signature.certificate, "the ticket's certificate"
	if in.Certificate != nil {
		certificate, whose = in.Certificate, "the certificate given"
	}
	public := rsaKeyOf(certificate)
	sign, err := base64.StdEncoding.DecodeString(in.qr.sign.value)
	if public == nil {
		if err != nil {
			in.note(codeQR, decoders.Warning, at, "The sign is not Base64, so no certificate will verify it; it may have been cut short.")
		}
		return skipped(at, "there is no certificate to verify sign with").
			advise("Give the issuer's certificate, or the XML of one of its tickets, with --cert (c in the workbench).").orRecorded(true)
	}
	if err != nil || !verifies(public, []byte(in.qr.key.value), sign) {
		if doubt := in.doubtOfCertificate(sign); doubt != "" {
			return failed(at, "sign does not verify with %s; %s", whose, doubt).advise("Check it again with the certificate that signed this ticket's XML.")
		}
		return failed(at, "sign does not verify with %s; %s", whose, in.signMistake(public)).
			advise("Sign the 44 characters of the key alone, by RSA with SHA-1, and append plain Base64; \"farescope bpe qr\" does so.")
	}
	at.Integrity = decoders.IntegrityOK
	if own := rsaKeyOf(in.signature.certificate); own != nil && !own.Equal(public) {
		return warned(at, "sign verifies with the certificate given, but the authority uses the ticket's own, which is another")
	}
	return passed(at, "sign verifies with %s", whose)
}

// doubtOfCertificate says why the certificate given, and not the ticket, may be
// what is wrong. It is empty if nothing suggests so.
func (in *inspection) doubtOfCertificate(sign []byte) string {
	const companyLength = 8 // the rest of a CNPJ numbers the branch
	if in.Certificate == nil || madeBy(rsaKeyOf(in.Certificate), sign) {
		return ""
	}
	own, holder, issuer := rsaKeyOf(in.signature.certificate), cnpjOf(in.Certificate), in.key.part(issuerPart)
	switch {
	case own != nil && verifies(own, []byte(in.qr.key.value), sign):
		return "it does with the ticket's own, which is the one that the authority uses"
	case holder != "" && issuer != "" && holder[:companyLength] != issuer[:companyLength]:
		return fmt.Sprintf("that certificate belongs to CNPJ %s, and the ticket to %s", holder, issuer)
	default:
		return ""
	}
}

func verifies(public *rsa.PublicKey, message, signature []byte) bool {
	digest := sha1.Sum(message)
	return rsa.VerifyPKCS1v15(public, crypto.SHA1, digest[:], signature) == nil
}

// attempt is what an issuer may have used by mistake, and how to say so.
type attempt struct {
	data    []byte
	mistake string
}

// signMistake tries the likely mistakes, and names the one that verifies.
func (in *inspection) signMistake(public *rsa.PublicKey) string {
	key := []byte(in.qr.key.value)
	for _, spelling := range misspeltSigns(in.qr.sign.value) {
		if verifies(public, key, spelling.data) {
			return "it is right, but " + spelling.mistake
		}
	}
	sign, err := decodeBase64(in.qr.sign.value)
	if err != nil {
		return "it is not Base64, and may have been cut short"
	}
	for _, message := range in.wrongMessages() {
		if verifies(public, message.data, sign) {
			return "the issuer signed " + message.mistake
		}
	}
	sum1, sum256 := sha1.Sum(key), sha256.Sum256(key)
	xmlValue, _ := decodeBase64(in.signature.element.Child("SignatureValue").Value())
	switch {
	case rsa.VerifyPKCS1v15(public, crypto.SHA256, sum256[:], sign) == nil:
		return "the issuer used SHA-256 in place of SHA-1"
	case rsa.VerifyPSS(public, crypto.SHA1, sum1[:], sign, nil) == nil, rsa.VerifyPSS(public, crypto.SHA256, sum256[:], sign, nil) == nil:
		return "the issuer used PSS padding in place of PKCS #1 v1.5"
	case bytes.Equal(sign, xmlValue):
		return "it is a copy of the XML's SignatureValue"
	case len(sign) != public.Size():
		return fmt.Sprintf("it has %d bytes where this certificate's key makes %d, so it was cut or made with another key", len(sign), public.Size())
	case madeBy(public, sign):
		return "the right private key made it, but of some other text, such as another ticket's key"
	default:
		return "no likely mistake explains it, so it was altered or made with another key"
	}
}

func misspeltSigns(sign string) []attempt {
	decoded := func(text string) []byte {
		data, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
		return data
	}
	unescaped, _ := url.PathUnescape(sign)
	fromHex, _ := hex.DecodeString(sign)
	reversed := decoded(sign)
	slices.Reverse(reversed)
	return []attempt{
		{decoded(sign), `its "=" padding is wrong`},
		{decoded(strings.ReplaceAll(sign, " ", "+")), `each "+" has become a space`},
		{decoded(unescaped), "it is percent-encoded"},
		{decoded(strings.NewReplacer("-", "+", "_", "/").Replace(sign)), "it is in the URL-safe form of Base64"},
		{decoded(string(decoded(sign))), "it is in Base64 twice over"},
		{fromHex, "it is in hex, not Base64"},
		{reversed, "its bytes are in reverse order, as Windows CryptoAPI gives them"},
	}
}

func (in *inspection) wrongMessages() []attempt {
	key := in.qr.key.value
	unsigned, _, _ := strings.Cut(strings.TrimSpace(in.qr.text), "&sign=")
	digest := sha1.Sum([]byte(key))
	var wide []byte
	for _, character := range []byte(key) {
		wide = append(wide, character, 0)
	}
	const wholeURL, parameters, lineBreak = "the whole URL, not the key alone", "the parameters, not the key alone", "the key with a line break after it"
	return []attempt{
		{[]byte(unsigned), wholeURL},
		{[]byte(unsigned + "&sign="), wholeURL},
		{[]byte("chBPe=" + key), parameters},
		{[]byte("chBPe=" + key + "&tpAmb=" + in.qr.environment.value), parameters},
		{[]byte("BPe" + key), `the Id, with its "BPe", not the key alone`},
		{[]byte(key + "\n"), lineBreak},
		{[]byte(key + "\r\n"), lineBreak},
		{[]byte(key[:max(0, len(key)-1)]), "the key without its check digit"},
		{[]byte(in.key.text), "the XML's key, which is not the QR text's"},
		{wide, "the key in UTF-16"},
		{digest[:], "the key's SHA-1, so that it was hashed twice"},
	}
}

// madeBy reports whether a signature opens to the padding of PKCS #1 v1.5, which
// only the matching private key can bring about.
func madeBy(public *rsa.PublicKey, signature []byte) bool {
	opened := new(big.Int).Exp(new(big.Int).SetBytes(signature), big.NewInt(int64(public.E)), public.N)
	return bytes.HasPrefix(opened.Bytes(), []byte("\x01\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"))
}
