// Package xmltree reads XML into elements that know their bytes. It keeps what
// came before a fault, and never resolves an entity or a document type.
package xmltree

import (
	"encoding/xml"
	"iter"
	"slices"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
)

// Element is one element. Its methods accept nil, an element that is not there.
type Element struct {
	Prefix, Name string
	Attributes   []Attribute
	Parent       *Element
	Children     []*Element

	Span  decoders.Span // with its tags
	Inner decoders.Span // between them
	Text  located.Text  // unescaped; empty if the element has children
	// Asides are its comments, its processing instructions, and any text between
	// its children.
	Asides []located.Text
	// Open says that the document broke before the end tag. Span then ends after
	// the start tag.
	Open bool

	content []content
}

// content is one child, run of text or processing instruction, in order.
type content struct {
	child       *Element
	text        located.Text
	instruction *xml.ProcInst
}

// Attribute is one attribute.
type Attribute struct {
	Prefix, Name string
	Value        located.Text
}

// DeclaresNamespace reports whether the attribute is an xmlns.
func (a Attribute) DeclaresNamespace() bool {
	return a.Prefix == "xmlns" || (a.Prefix == "" && a.Name == "xmlns")
}

// Child follows a path of names, whatever their prefixes, taking the first of each.
func (e *Element) Child(path ...string) *Element {
	for _, name := range path {
		if e == nil {
			return nil
		}
		index := slices.IndexFunc(e.Children, func(child *Element) bool { return child.Name == name })
		if index < 0 {
			return nil
		}
		e = e.Children[index]
	}
	return e
}

// All gives the children of a name.
func (e *Element) All(name string) []*Element {
	if e == nil {
		return nil
	}
	var found []*Element
	for _, child := range e.Children {
		if child.Name == name {
			found = append(found, child)
		}
	}
	return found
}

// Value is the element's text, trimmed.
func (e *Element) Value() string {
	if e == nil {
		return ""
	}
	return e.Text.Trim().String()
}

// Attribute is the value of an attribute that has no prefix.
func (e *Element) Attribute(name string) located.Text {
	if e == nil {
		return located.Text{}
	}
	for _, attribute := range e.Attributes {
		if attribute.Prefix == "" && attribute.Name == name {
			return attribute.Value
		}
	}
	return located.Text{}
}

// Namespace is the name of the element's namespace.
func (e *Element) Namespace() string {
	for scope := e; scope != nil; scope = scope.Parent {
		for _, a := range scope.Attributes {
			if a.DeclaresNamespace() && (a.Prefix == "" && e.Prefix == "" || a.Prefix != "" && a.Name == e.Prefix) {
				return a.Value.String()
			}
		}
	}
	return ""
}

// Within reports whether the element is, or lies inside, one of a name.
func (e *Element) Within(name string) bool {
	return e != nil && (e.Name == name || e.Parent.Within(name))
}

// Holds reports whether other is the element or lies inside it.
func (e *Element) Holds(other *Element) bool {
	return other != nil && (other == e || e.Holds(other.Parent))
}

// Walk visits the element and all inside it, in the document's order.
func (e *Element) Walk() iter.Seq[*Element] {
	return func(yield func(*Element) bool) { e.walk(yield) }
}

func (e *Element) walk(yield func(*Element) bool) bool {
	if !yield(e) {
		return false
	}
	for _, child := range e.Children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}
