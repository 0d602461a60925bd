// Package decoders defines the tree that every format is decoded into: fields
// that point at their bits, findings, checks and the report that holds them.
// The packages below it decode one format each. None touches a device, the
// terminal or the clock.
package decoders

import "iter"

// Span is a run of bits, counted from the start of the input. Bit 0 of a byte
// is its least significant.
type Span struct{ Start, Len int64 }

// ByteSpan is the span of length whole bytes at offset.
func ByteSpan(offset, length int) Span {
	return Span{Start: int64(offset) * 8, Len: int64(length) * 8}
}

// End is the first bit after the span.
func (s Span) End() int64 { return s.Start + s.Len }

// ByteRange gives the bytes that the span touches, end excluded.
func (s Span) ByteRange() (start, end int) {
	if s.Len == 0 {
		return int(s.Start / 8), int(s.Start / 8)
	}
	return int(s.Start / 8), int((s.End() + 7) / 8)
}

// Overlaps reports whether the spans share a bit.
func (s Span) Overlaps(other Span) bool {
	return s.Len > 0 && other.Len > 0 && s.Start < other.End() && other.Start < s.End()
}

// Integrity is the state of a field or block that carries a check of its own.
type Integrity string

// The states of integrity. The empty string marks a plain field.
const (
	IntegrityOK      Integrity = "ok"
	IntegrityBad     Integrity = "bad"
	IntegrityBlank   Integrity = "blank"   // never written, which is not damage
	IntegrityUnknown Integrity = "unknown" // not read
	IntegrityNone    Integrity = "none"    // read, but has no check
)

// Node is one decoded field, or a group of them.
type Node struct {
	Key   string // English, snake_case and stable: scripts use it
	Label string // English
	Term  string // the specification's own word, if it has one
	Span  Span
	Place string // the position as the specification writes it, if not in bytes

	Value Value  // empty when the bits are missing or unreadable
	Text  string // the meaning, for people
	Raw   string // the field as written, in formats that are text

	Integrity Integrity
	Inferred  bool // the reading is not stated by the specification
	Secret    bool // a key, PIN, template or personal datum; covers the children
	Personal  bool // with Secret: a holder's datum, rather than a key, PIN or template
	Masked    bool // set by Mask

	Findings []Finding
	Children []*Node
}

// Fact makes a node without bits of its own, such as a line of a summary.
func Fact(key, label, text string) *Node {
	return &Node{Key: key, Label: label, Value: String(text), Text: text}
}

// Tally is Fact for a count.
func Tally[N int | int64](key, label string, count N) *Node {
	value := Int(int64(count))
	return &Node{Key: key, Label: label, Value: value, Text: value.String()}
}

// Group makes a node whose span covers its children.
func Group(key, label string, children ...*Node) *Node {
	group := &Node{Key: key, Label: label, Children: children}
	for _, child := range children {
		group.Span = group.Span.cover(child.Span)
	}
	return group
}

func (s Span) cover(other Span) Span {
	if s.Len == 0 {
		return other
	}
	if other.Len == 0 {
		return s
	}
	start := min(s.Start, other.Start)
	return Span{Start: start, Len: max(s.End(), other.End()) - start}
}

// Flag attaches a finding to the node, pointing it at the node's bits unless
// it already has a place, and returns it as attached.
func (n *Node) Flag(finding Finding) Finding {
	if finding.Span == (Span{}) {
		finding.Span = n.Span
	}
	if finding.Field == "" {
		finding.Field = n.Key
	}
	n.Findings = append(n.Findings, finding)
	return finding
}

// Walk visits the nodes and all their descendants, parents first.
func Walk(nodes []*Node) iter.Seq[*Node] {
	return func(yield func(*Node) bool) { walk(nodes, yield) }
}

func walk(nodes []*Node, yield func(*Node) bool) bool {
	for _, node := range nodes {
		if !yield(node) || !walk(node.Children, yield) {
			return false
		}
	}
	return true
}

// Find returns the first node, at any depth, with the first key; then the
// first below that with the second key, and so on. It is nil if there is none.
func Find(nodes []*Node, keys ...string) *Node {
	if len(keys) == 0 {
		return nil
	}
	for node := range Walk(nodes) {
		if node.Key != keys[0] {
			continue
		}
		if len(keys) == 1 {
			return node
		}
		return Find(node.Children, keys[1:]...)
	}
	return nil
}

// ValueOf is the value of the node that Find finds, or nothing.
func ValueOf(nodes []*Node, keys ...string) Value {
	if node := Find(nodes, keys...); node != nil {
		return node.Value
	}
	return Value{}
}

// FindingsOf collects the findings attached anywhere in the nodes.
func FindingsOf(nodes []*Node) []Finding {
	var findings []Finding
	for node := range Walk(nodes) {
		findings = append(findings, node.Findings...)
	}
	return findings
}
