package bpe

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
	"farescope/decoders/bpe/internal/xmltree"
	"farescope/decoders/textfile"
)

const (
	namespace  = "http://www.portalfiscal.inf.br/bpe"
	whyDamaged = "the XML is damaged"
)

func (in *inspection) readXML() (err error) {
	if in.document, err = xmltree.Parse(in.source.TrimFunc(func(r rune) bool { return r == '\x1a' })); err != nil {
		return err
	}
	if err := in.findHolder(); err != nil {
		return err
	}
	in.nodes = map[*xmltree.Element]*decoders.Node{}
	var rest *decoders.Node
	if in.damaged() {
		rest = in.dropUnfinished()
	}
	in.readKey()
	envelope := &decoders.Node{Key: "envelope", Label: "Envelope", Span: decoders.ByteSpan(0, len(in.report.Bytes.Data))}
	in.unwrap(&in.document.Element, envelope)
	in.report.Fields = slices.Concat([]*decoders.Node{in.key.node}, in.report.Fields, []*decoders.Node{envelope, rest})
	in.report.Fields = slices.DeleteFunc(in.report.Fields, func(node *decoders.Node) bool {
		return node == nil || (node == envelope && len(node.Children) == 0)
	})
	in.maskRepetitions()
	in.readEmbeddedQR()
	in.readSignature()
	return nil
}

// findHolder takes the first ticket or event, whatever it is wrapped in.
func (in *inspection) findHolder() error {
	for element := range in.document.Walk() {
		for _, known := range documentKinds {
			if element.Name == known.element {
				in.kind, in.holder, in.signed = known.kind, element, element.Child(known.signed)
				return nil
			}
		}
	}
	if fault := in.document.Fault; fault != nil {
		return fmt.Errorf("the XML breaks on line %d, before any BP-e, because %s; get the file again from its issuer", in.source.LineAt(fault.Offset), fault.Reason)
	}
	return errors.New("this XML holds no BPe or eventoBPe element; give the ticket's own XML, or its bpeProc")
}

func (in *inspection) damaged() bool { return in.document != nil && in.document.Fault != nil }

// dropUnfinished takes out the value that the fault fell in, and gives all from
// there on as one field. Nobody knows whose data that holds, so it is masked.
func (in *inspection) dropUnfinished() *decoders.Node {
	element := &in.document.Element
	for len(element.Children) > 0 && last(element.Children).Open {
		next := last(element.Children)
		if describe(next.Name).read != nil && !in.isWrapper(next) {
			element.Children = element.Children[:len(element.Children)-1]
			break
		}
		element = next
	}
	end := element.Span.End()
	if len(element.Children) > 0 {
		end = last(element.Children).Span.End()
	}
	for ; element != nil; element = element.Parent {
		element.SetTextAside()
		element.Asides = slices.DeleteFunc(element.Asides, func(aside located.Text) bool { return aside.Span().Start >= end })
		element.Span.Len = end - element.Span.Start
	}
	rest := decoders.Span{Start: end, Len: int64(len(in.report.Bytes.Data))*8 - end}
	node := &decoders.Node{Key: "unread", Label: "Unread rest", Span: rest, Text: fmt.Sprintf("%d bytes", rest.Len/8)}
	if rest.Len > 0 {
		markPersonal(node)
	}
	return node
}

func last(elements []*xmltree.Element) *xmltree.Element { return elements[len(elements)-1] }

// isWrapper reports whether an element is the signed one or lies around it.
func (in *inspection) isWrapper(element *xmltree.Element) bool {
	return element.Holds(cmp.Or(in.signed, in.holder))
}

func (in *inspection) readKey() {
	if in.kind == kindEvent {
		if element := in.signed.Child("chBPe"); element != nil {
			in.key = newAccessKey(element.Text.Trim())
		}
		return
	}
	id := in.signed.Attribute("Id")
	in.key = newAccessKey(id.From(id.Len() - len(strings.TrimLeftFunc(id.String(), unicode.IsLetter))))
}

// unwrap makes a field of each group in and beside the signed element, so that a
// ticket reads the same in any wrapper. What is left over goes to the envelope.
func (in *inspection) unwrap(wrapper *xmltree.Element, envelope *decoders.Node) {
	if wrapper.Value() != "" {
		wrapper.SetTextAside()
	}
	envelope.Children = append(envelope.Children, in.extras(wrapper)...)
	var loose []*decoders.Node
	position := len(in.report.Fields)
	for _, child := range wrapper.Children {
		switch {
		case in.isWrapper(child):
			in.unwrap(child, envelope)
		case len(child.Children) > 0 || child.Open:
			in.report.Fields = append(in.report.Fields, in.fieldsOf(child)...)
		default:
			loose = append(loose, in.fieldsOf(child)...)
		}
	}
	if wrapper == in.signed && in.kind == kindEvent && len(loose) > 0 {
		in.report.Fields = slices.Insert(in.report.Fields, position, decoders.Group("event", "Event", loose...))
	} else {
		envelope.Children = append(envelope.Children, loose...)
	}
}

// fieldsOf gives an element's node. A value's attributes and comments follow it.
func (in *inspection) fieldsOf(element *xmltree.Element) []*decoders.Node {
	known := describe(element.Name)
	extras := in.extras(element)
	if len(element.Children) > 0 || (known.read == nil && element.Value() == "") {
		node := &decoders.Node{Key: known.key, Label: known.label, Term: element.Name, Span: element.Span, Children: extras}
		for _, child := range element.Children {
			node.Children = append(node.Children, in.fieldsOf(child)...)
		}
		in.nodes[element] = node
		in.noteRepeatedValues(element)
		return []*decoders.Node{node}
	}
	if algorithm := element.Attribute("Algorithm"); algorithm.Len() > 0 && len(extras) == 1 && element.Value() == "" {
		in.nodes[element] = known.node(algorithm)
		return []*decoders.Node{in.nodes[element]}
	}
	in.nodes[element] = in.valueOf(element, known)
	return append([]*decoders.Node{in.nodes[element]}, extras...)
}

// noteRepeatedValues warns where the rules read only the first of several. In
// the schemas, groups repeat and values do not.
func (in *inspection) noteRepeatedValues(group *xmltree.Element) {
	seen := map[string]bool{}
	for _, child := range group.Children {
		if len(child.Children) > 0 || child.Value() == "" {
			continue
		}
		if seen[child.Name] {
			in.note(codeSchema, decoders.Warning, in.nodes[child], "%s has more than one %s, and only the first is judged.", group.Name, child.Name)
		}
		seen[child.Name] = true
	}
}

func (in *inspection) valueOf(element *xmltree.Element, known field) *decoders.Node {
	value, misplaced := element.Value(), known.read == nil
	if value == "" {
		return known.nodeAt("", element.Span)
	}
	if misplaced {
		known.codec = plain
	}
	if in.isPersonal(element.Name, element.Parent) || in.isWithheld(value) || misplaced {
		return markPersonal(known.nodeAt(value, element.Inner))
	}
	node := known.node(element.Text.Trim())
	if !node.Value.Known() {
		in.note(codeValue, decoders.Warning, node, "%s should be %s.", element.Name, known.about)
	}
	return node
}

// extras are an element's attributes and asides. An aside may be anything, such as
// a passenger who was commented out.
func (in *inspection) extras(element *xmltree.Element) []*decoders.Node {
	var nodes []*decoders.Node
	for _, attribute := range element.Attributes {
		if attribute.DeclaresNamespace() || attribute.Value.Len() == 0 {
			continue
		}
		known := describe(attribute.Name)
		known.codec = plain
		node := known.node(attribute.Value)
		if in.isPersonal(attribute.Name, element) || in.isPersonal(element.Name, element.Parent) {
			markPersonal(node)
		}
		nodes = append(nodes, node)
	}
	for _, aside := range element.Asides {
		nodes = append(nodes, markPersonal(field{"", "aside", "Comment or loose text", plain}.node(aside)))
	}
	return nodes
}

// at is the node of the first of some elements that has one.
func (in *inspection) at(elements ...*xmltree.Element) *decoders.Node {
	for _, element := range elements {
		if node := in.nodes[element]; node != nil {
			return node
		}
	}
	return nil
}

func (in *inspection) checkXML() {
	if in.document == nil {
		return
	}
	form := passed(nil, "it is well formed")
	if fault := in.document.Fault; fault != nil {
		form = failed(decoders.Find(in.report.Fields, "unread"), "it breaks on line %d, at byte %d, because %s",
			in.source.LineAt(fault.Offset), fault.Offset, fault.Reason).
			advise("Get the file again from its issuer; no rule can be judged on a part of it.").orRecorded(in.masked())
	}
	in.conclude(check{key: "xml", label: "XML", code: codeXML}, form)
	if in.recorded == nil {
		in.checkEncoding()
	}
	if in.kind == kindAir {
		in.note(codeLayout, decoders.Info, nil, "Air tickets are later than NT 2017/001, so it is inferred that its rules apply.")
	}
}

func (in *inspection) checkEncoding() {
	family := func(encoding textfile.Encoding) string {
		if encoding == textfile.Windows1252 {
			return string(located.Latin1)
		}
		return strings.TrimRight(string(encoding), "LBE")
	}
	declared, found := family(cmp.Or(located.Declared(in.source.String()), textfile.UTF8)), family(in.encoding)
	isASCII := in.encoding == textfile.UTF8 && !strings.ContainsFunc(in.source.String(), func(r rune) bool { return r > unicode.MaxASCII })
	if declared != found && !isASCII {
		in.note(codeEncoding, decoders.Warning, nil, "The file is in %s but says that it is in %s. It was read as %[1]s; other programs may refuse it.", found, declared)
	}
}
