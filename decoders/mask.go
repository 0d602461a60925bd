package decoders

import "slices"

// Mask returns copies of the nodes and their input without the secrets.
// Unknown bytes stay unknown, and findings stay, less their values.
func Mask(nodes []*Node, input Bytes) ([]*Node, Bytes) {
	input = input.Clone()
	return maskNodes(nodes, input, isSecret), input
}

func isSecret(n *Node) bool     { return n.Secret }
func isCredential(n *Node) bool { return n.Secret && !n.Personal }
func isAnything(*Node) bool     { return true }

func maskNodes(nodes []*Node, input Bytes, hidden func(*Node) bool) []*Node {
	var masked []*Node
	for _, original := range nodes {
		node := *original
		hiddenBelow := hidden
		if hidden(original) {
			node.hide(input)
			hiddenBelow = isAnything
		}
		node.Children = maskNodes(original.Children, input, hiddenBelow)
		masked = append(masked, &node)
	}
	return masked
}

func (n *Node) hide(input Bytes) {
	own := input.Slice(n.Span)
	unread := len(own.Data) > 0
	for offset, state := range own.State {
		if state != ByteUnknown {
			own.Data[offset], own.State[offset] = 0, ByteMasked
			unread = false
		}
	}
	if unread && !n.Value.Known() {
		return
	}
	n.Value, n.Raw, n.Text, n.Masked = Value{}, "", "(masked)", true
	n.Findings = slices.Clone(n.Findings)
	for i := range n.Findings {
		n.Findings[i].Found, n.Findings[i].Expected = "", ""
	}
}

// Masked returns a copy of the report without its secrets.
func (r Report) Masked() Report { return r.without(isSecret) }

// MaskedButPersonal is Masked, keeping holders' personal data.
func (r Report) MaskedButPersonal() Report { return r.without(isCredential) }

func (r Report) without(hidden func(*Node) bool) Report {
	r.Bytes = r.Bytes.Clone()
	r.Fields = maskNodes(r.Fields, r.Bytes, hidden)
	r.Summary = maskNodes(r.Summary, r.Bytes, hidden)
	r.Findings = slices.Clone(r.Findings)
	for i, finding := range r.Findings {
		if finding.Span.Len > 0 && allMasked(r.Bytes.Slice(finding.Span)) {
			r.Findings[i].Found, r.Findings[i].Expected = "", ""
		}
	}
	return r
}

func allMasked(b Bytes) bool {
	return len(b.State) > 0 && !slices.ContainsFunc(b.State, func(s ByteState) bool { return s != ByteMasked })
}
