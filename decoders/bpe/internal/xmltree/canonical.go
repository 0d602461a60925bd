package xmltree

import (
	"strings"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
)

// Undo is a change that is often made to a signed document, to be taken back.
type Undo struct {
	Indentation bool // white space between elements
	Namespaces  bool // prefixes declared by the elements around
}

// Canonical writes the element in inclusive Canonical XML 1.0, without comments.
// It starts from the very element that was read, so that no second parser can
// see another document.
func (e *Element) Canonical(undo Undo) ([]byte, error) {
	detached := e.toEtree(undo)
	// The library would inherit these itself, but over the element's own.
	declared := map[string]bool{}
	for scope := e; scope != nil; scope = scope.Parent {
		for _, a := range scope.Attributes {
			name := qualified(a.Prefix, a.Name)
			dropped := undo.Namespaces && a.Prefix == "xmlns" && a.Name != e.Prefix
			if (a.DeclaresNamespace() || a.Prefix == "xml") && !declared[name] && !dropped {
				declared[name] = true
				detached.CreateAttr(name, a.Value.String())
			}
		}
	}
	return dsig.MakeC14N10RecCanonicalizer().Canonicalize(detached)
}

func (e *Element) toEtree(undo Undo) *etree.Element {
	element := etree.NewElement(qualified(e.Prefix, e.Name))
	for _, a := range e.Attributes {
		element.CreateAttr(qualified(a.Prefix, a.Name), a.Value.String())
	}
	for _, part := range e.content {
		switch text := part.text.String(); {
		case part.child != nil:
			element.AddChild(part.child.toEtree(undo))
		case part.instruction != nil:
			element.CreateProcInst(part.instruction.Target, string(part.instruction.Inst))
		case !undo.Indentation || strings.TrimSpace(text) != "":
			element.CreateText(text)
		}
	}
	return element
}

func qualified(prefix, name string) string {
	if prefix == "" {
		return name
	}
	return prefix + ":" + name
}
