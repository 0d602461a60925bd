package bpe

import (
	"bytes"
	"cmp"
	"crypto/sha1"
	"crypto/x509"
	"encoding/base64"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/xmltree"
)

// The only algorithms that the schema allows.
const (
	canonicalXML = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
	enveloped    = "http://www.w3.org/2000/09/xmldsig#enveloped-signature"
	rsaSHA1      = "http://www.w3.org/2000/09/xmldsig#rsa-sha1"
	digestSHA1   = "http://www.w3.org/2000/09/xmldsig#sha1"
)

// xmlSignature is the Signature beside the signed element. Any part may be nil.
type xmlSignature struct {
	element, info, reference, certificateElement *xmltree.Element
	certificate                                  *x509.Certificate
}

func (in *inspection) readSignature() {
	s := &in.signature
	s.element = in.holder.Child("Signature")
	s.info = s.element.Child("SignedInfo")
	s.reference = s.info.Child("Reference")
	s.certificateElement = s.element.Child("KeyInfo", "X509Data", "X509Certificate")
	for element := range in.document.Walk() {
		if element.Name != "X509Certificate" || element.Value() == "" {
			continue
		}
		der, _ := decodeBase64(element.Value())
		certificate, _ := x509.ParseCertificate(der)
		if mayNamePerson(certificate) {
			markPersonal(in.at(element))
		}
		if element == s.certificateElement && certificate != nil {
			s.certificate = certificate
			data := in.at(element.Parent)
			data.Children = append(data.Children, certificateFields(certificate, in.at(element).Span)...)
		}
	}
}

func (in *inspection) checkSignature() {
	if in.signed == nil {
		return
	}
	var (
		scope  = check{key: "signature_scope", label: "Signed element", code: codeSignature}
		digest = check{key: "signature_digest", label: "Signature's digest", code: codeSignature}
		value  = check{key: "signature_value", label: "Signature's value", code: codeSignature}
		dates  = check{key: "certificate_dates", label: "Certificate's dates", code: codeCertificate}
		trust  = check{key: "certificate_trust", label: "Certificate's chain", code: codeTrust}
		whole  = check{key: "signature", label: "XML signature", code: codeSignature}
	)
	switch {
	case in.damaged():
		in.conclude(whole, skipped(nil, whyDamaged))
	case in.signature.element == nil:
		in.conclude(whole, failed(nil, "no Signature stands beside %s", in.signed.Name).advise("The authority takes only signed XML; sign it, or get the signed file."))
	default:
		in.conclude(scope, in.signatureScope())
		in.conclude(digest, in.signatureDigest())
		in.conclude(value, in.signatureValue())
		in.conclude(dates, in.certificateDates())
		in.conclude(trust, skipped(nil, "who issued the certificate, and whether it is revoked, cannot be known offline"))
	}
}

// signatureScope makes sure that every reader takes the same element for the
// signed one: a forger keeps the real one somewhere, and shows another.
func (in *inspection) signatureScope() result {
	const advice = "Do not trust this file; get the ticket again from its issuer, one to a file."
	id, name := in.signed.Attribute("Id").String(), in.signed.Name
	at := in.at(in.signature.reference, in.signature.element)
	for element := range in.document.Walk() {
		switch {
		case element == in.signed:
		case element.Name == name && !element.Within("retEventoBPe"), element.Name == "infBPe":
			return failed(cmp.Or(in.at(element), at), "the file holds a second %s, and only the first is judged", element.Name).advise(advice)
		case id != "" && hasID(element, id):
			return failed(cmp.Or(in.at(element), at), "another element has the same Id as %s", name).advise(advice)
		case isRepeatedPart(element) && in.holder.Holds(element):
			return failed(cmp.Or(in.at(element), at), "there is a second %s, and only the first is judged", element.Name).advise(advice)
		}
	}
	if uri := in.signature.reference.Attribute("URI").String(); id == "" || uri != "#"+id {
		return failed(at, "the signature's reference is %s, not the Id of the %s shown", shown(uri), name).values(uri, "#"+id).advise(advice)
	}
	return passed(at, "it is the %s shown, and the only one", name)
}

func hasID(element *xmltree.Element, id string) bool {
	for _, attribute := range element.Attributes {
		if strings.EqualFold(attribute.Name, "Id") && attribute.Value.String() == id {
			return true
		}
	}
	return false
}

func isRepeatedPart(element *xmltree.Element) bool {
	switch element.Name {
	case "Signature", "SignedInfo", "Reference", "DigestValue", "SignatureValue", "infBPeSupl", "qrCodBPe":
		return element.Parent.Child(element.Name) != element
	default:
		return false
	}
}

// algorithmFault fails an element that names none of the allowed algorithms.
func (in *inspection) algorithmFault(parent *xmltree.Element, name string, allowed ...string) (fault result, found bool) {
	for _, element := range parent.All(name) {
		if algorithm := element.Attribute("Algorithm").String(); !slices.Contains(allowed, algorithm) {
			return failed(in.at(element), "%s is %s, where a BP-e must have %s", name, shown(algorithm), allowed[0]).values(algorithm, allowed[0]), true
		}
	}
	if parent.Child(name) == nil {
		return failed(in.at(parent, in.signature.element), "the signature has no %s", name), true
	}
	return result{}, false
}

func (in *inspection) signatureDigest() result {
	reference := in.signature.reference
	if fault, found := in.algorithmFault(reference, "DigestMethod", digestSHA1); found {
		return fault
	}
	if fault, found := in.algorithmFault(reference.Child("Transforms"), "Transform", canonicalXML, enveloped); found {
		return fault
	}
	at, stated := in.at(reference.Child("DigestValue"), reference), reference.Child("DigestValue").Value()
	if in.masked() {
		return skipped(at, "the signed bytes are masked").orRecorded(true)
	}
	want, _ := decodeBase64(stated)
	actual := in.digest(xmltree.Undo{})
	if bytes.Equal(actual, want) {
		at.Integrity = decoders.IntegrityOK
		return passed(at, "%s is as it was signed", in.signed.Name)
	}
	cause := "its content has changed since it was signed"
	switch {
	case bytes.Equal(in.digest(xmltree.Undo{Indentation: true}), want):
		cause = "it was indented after it was signed, and is otherwise unchanged"
	case bytes.Equal(in.digest(xmltree.Undo{Namespaces: true, Indentation: true}), want), bytes.Equal(in.digest(xmltree.Undo{Namespaces: true}), want):
		cause = "an element around it gained a namespace after it was signed, and its values are unchanged"
	}
	return failed(at, "%s does not match it; %s", in.signed.Name, cause).values(stated, base64.StdEncoding.EncodeToString(actual)).
		advise("Use the file exactly as it was signed, or sign it again.")
}

func (in *inspection) digest(undo xmltree.Undo) []byte {
	// Writing to memory cannot fail; if it did, no digest would match.
	canonical, _ := in.signed.Canonical(undo)
	sum := sha1.Sum(canonical)
	return sum[:]
}

func (in *inspection) signatureValue() result {
	s := in.signature
	if fault, found := in.algorithmFault(s.info, "SignatureMethod", rsaSHA1); found {
		return fault
	}
	if fault, found := in.algorithmFault(s.info, "CanonicalizationMethod", canonicalXML); found {
		return fault
	}
	at, public := in.at(s.element.Child("SignatureValue"), s.element), rsaKeyOf(s.certificate)
	if in.isWithheld(s.certificateElement.Value()) {
		return skipped(at, "the certificate is masked").orRecorded(true)
	}
	if public == nil {
		return failed(in.at(s.certificateElement, s.element), "the signature holds no readable RSA certificate to verify it with")
	}
	value, _ := decodeBase64(s.element.Child("SignatureValue").Value())
	verified := func(undo xmltree.Undo) bool {
		canonical, err := s.info.Canonical(undo)
		return err == nil && verifies(public, canonical, value)
	}
	cause := "SignedInfo was altered, or another key signed it"
	switch {
	case verified(xmltree.Undo{}):
		at.Integrity = decoders.IntegrityOK
		return passed(at, "it verifies with the ticket's certificate")
	case verified(xmltree.Undo{Indentation: true, Namespaces: true}):
		cause = "the file was indented, or gained a namespace, after it was signed"
	}
	return failed(at, "it does not verify with the ticket's certificate; %s", cause).orRecorded(in.masked())
}

// certificateDates judges at the time of issue: a ticket outlives its certificate.
func (in *inspection) certificateDates() result {
	certificate, at := in.signature.certificate, in.at(in.signature.certificateElement)
	issued, read := parseInstant(cmp.Or(in.signed.Child("ide", "dhEmi"), in.signed.Child("dhEvento")).Value())
	switch {
	case certificate == nil:
		return skipped(at, "there is no readable certificate").orRecorded(in.isWithheld(in.signature.certificateElement.Value()))
	case !read:
		return skipped(at, "the time of issue is missing or unreadable")
	case issued.Before(certificate.NotBefore):
		return failed(at, "it was not valid until %s, after the issue at %s", clock(certificate.NotBefore), clock(issued)).advise("Check the issuing computer's clock.")
	case issued.After(certificate.NotAfter):
		return failed(at, "it expired at %s, before the issue at %s", clock(certificate.NotAfter), clock(issued)).advise("Renew the issuer's certificate.")
	default:
		return passed(at, "it was valid at the time of issue")
	}
}
