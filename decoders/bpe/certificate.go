package bpe

import (
	"bytes"
	"cmp"
	"crypto/rsa"
	"crypto/x509"
	"encoding/asn1"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"slices"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
	"farescope/decoders/textfile"
)

// ParseCertificate reads an issuer's certificate: in PEM, DER or bare Base64, or
// from the XML of a ticket that it signed. Of a chain, it takes the one that is
// not an authority's.
func ParseCertificate(data []byte) (*x509.Certificate, error) {
	found := certificatesIn(data)
	if len(found) == 0 {
		return nil, errors.New("none can be read in it; give a PEM or DER certificate or a signed ticket's XML " +
			"(from a .pfx, \"openssl pkcs12 -nokeys\" takes the certificate out)")
	}
	certificate := found[max(0, slices.IndexFunc(found, func(c *x509.Certificate) bool { return !c.IsCA }))]
	if rsaKeyOf(certificate) == nil {
		return nil, errors.New("its key is not an RSA key of 1024 to 8192 bits; give the certificate that signs the tickets")
	}
	return certificate, nil
}

func certificatesIn(data []byte) []*x509.Certificate {
	text := strings.TrimSpace(textfile.Decode(data))
	if strings.HasPrefix(text, "<") {
		in := inspection{report: decoders.Report{Bytes: decoders.Bytes{Data: data}}}
		if in.source, _ = located.Decode(data); in.readXML() != nil || in.signature.certificate == nil {
			return nil
		}
		return []*x509.Certificate{in.signature.certificate}
	}
	bare, _ := decodeBase64(text)
	candidates := [][]byte{data, bare}
	for block, rest := pem.Decode([]byte(text)); block != nil; block, rest = pem.Decode(rest) {
		candidates = append(candidates, block.Bytes)
	}
	var found []*x509.Certificate
	for _, candidate := range candidates {
		if certificate, err := x509.ParseCertificate(candidate); err == nil {
			found = append(found, certificate)
		}
	}
	return found
}

func decodeBase64(text string) ([]byte, error) {
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
}

// rsaKeyOf is nil without a certificate, and for a key that no ticket is signed with.
func rsaKeyOf(certificate *x509.Certificate) *rsa.PublicKey {
	const fewestBits, mostBits = 1024, 8192
	if certificate == nil {
		return nil
	}
	if public, ok := certificate.PublicKey.(*rsa.PublicKey); ok && public.N.BitLen() >= fewestBits && public.N.BitLen() <= mostBits {
		return public
	}
	return nil
}

// cnpjOf goes by ICP-Brasil's form of a company's name, "NAME:CNPJ". It is empty
// for any other holder.
func cnpjOf(certificate *x509.Certificate) string {
	name := certificate.Subject.CommonName
	if number := name[strings.LastIndexByte(name, ':')+1:]; isCNPJ(number) {
		return number
	}
	return ""
}

// mayNamePerson is true of most certificates: ICP-Brasil puts the name, CPF and
// birth date of a company's officer among the alternative names.
func mayNamePerson(certificate *x509.Certificate) bool {
	if certificate == nil || cnpjOf(certificate) == "" || bytes.ContainsRune(certificate.RawSubject, '@') {
		return true
	}
	alternativeNames := asn1.ObjectIdentifier{2, 5, 29, 17}
	for _, extension := range certificate.Extensions {
		if extension.Id.Equal(alternativeNames) {
			return true
		}
	}
	return false
}

// certificateFields are read out of the certificate, and point at all of it.
func certificateFields(certificate *x509.Certificate, span decoders.Span) []*decoders.Node {
	holder := field{"", "holder", "Holder", plain}.nodeAt(cmp.Or(certificate.Subject.CommonName, certificate.Subject.String()), span)
	issuer := field{"", "certificate_issuer", "Issued by", plain}.nodeAt(certificate.Issuer.CommonName, span)
	if cnpjOf(certificate) == "" {
		markPersonal(holder)
		if certificate.Issuer.CommonName == certificate.Subject.CommonName {
			markPersonal(issuer)
		}
	}
	return []*decoders.Node{
		holder, issuer,
		field{"", "not_before", "Valid from", instant}.nodeAt(certificate.NotBefore.Format(time.RFC3339), span),
		field{"", "not_after", "Valid until", instant}.nodeAt(certificate.NotAfter.Format(time.RFC3339), span),
	}
}
