package bpe

import (
	"fmt"

	"farescope/decoders"
)

// Reference describes the key, the QR text and the XML for the manual.
func Reference() decoders.Reference {
	key := &decoders.Node{Key: "access_key", Label: "Access key", Span: decoders.ByteSpan(0, keyLength)}
	for _, part := range keyParts {
		node := part.described()
		node.Span = decoders.ByteSpan(part.start, part.end-part.start)
		key.Children = append(key.Children, node)
	}
	reference := decoders.Reference{Title: "BP-e electronic ticket", Layouts: []*decoders.Node{
		key, layoutOf("qr_text", "QR text", append([]field{qrAddress}, qrParameters...)), layoutOf("xml", "XML elements", elements()),
	}}
	for _, r := range Rules() {
		reference.Codes = append(reference.Codes, decoders.Code{Code: r.check().code, Meaning: fmt.Sprintf("%s, rule %s, on %s: %s.", r.Label, r.Name, r.Element, r.Message)})
	}
	reference.Codes = append(reference.Codes, []decoders.Code{
		{Code: codeXML, Meaning: "The XML is cut short or not well formed."},
		{Code: codeEncoding, Meaning: "Warning: the file is not in the encoding that it declares."},
		{Code: codeValue, Meaning: "Warning: an amount, time, number or CNPJ cannot be read."},
		{Code: codeSchema, Meaning: "dhViagem is missing, the agency's country is wrong, a value is repeated, or the structure is not a BP-e's."},
		{Code: codeLayout, Meaning: "Note: the layout is later than NT 2017/001."},
		{Code: codeKey, Meaning: "The access key's shape, check digit or a field is impossible. A warning for its CNPJ's check digits."},
		{Code: codeKeyMismatch, Meaning: "The access key, the XML's fields and the QR text disagree."},
		{Code: codeQR, Meaning: "The QR text is missing or does not fit the schema's pattern. A warning if it fits only by accident, or its sign is not Base64."},
		{Code: codeRepaired, Meaning: "Note: escapes, spaces or line breaks in a pasted QR text were undone."},
		{Code: codeEvent, Meaning: "The event's detail, Id or author is wrong."},
		{Code: codeSignature, Meaning: "The XML signature is missing, is not of the element shown, or fails in its digest or value."},
		{Code: codeCertificate, Meaning: "The certificate was not valid at the time of issue."},
		{Code: codeTrust, Meaning: "Skipped: the certificate's chain and revocation are never checked."},
		{Code: codeProtocol, Meaning: "The authority's answer is a rejection, or is for another ticket."},
	}...)
	return reference
}

func layoutOf(key, label string, fields []field) *decoders.Node {
	layout := &decoders.Node{Key: key, Label: label}
	for _, f := range fields {
		layout.Children = append(layout.Children, f.described())
	}
	return layout
}

func (f field) described() *decoders.Node {
	return &decoders.Node{Key: f.key, Label: f.label, Term: f.name, Text: f.about}
}
