package xmltree

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"farescope/decoders"
	"farescope/decoders/bpe/internal/located"
)

// The limits, far above those of any ticket.
const (
	mostDepth      = 32
	mostElements   = 100_000
	mostAttributes = 64
)

// Document is the whole input. Its children are the root element alone.
type Document struct {
	Element
	Fault *Fault // nil if the XML is well formed
}

// Fault says where and why XML stops being well formed. The reason quotes nothing
// from the input, which at that place may be anybody's name.
type Fault struct {
	Offset int
	Reason string
}

type parser struct {
	source   located.Text
	document *Document
	current  *Element
	depth    int
	elements int
}

// malformed is a Fault's reason. Any other error refuses the document.
type malformed string

func (m malformed) Error() string { return string(m) }

const cutShort = malformed("it is cut short")

// Parse reads a document as far as it is well formed. Its error is a refusal.
func Parse(source located.Text) (*Document, error) {
	p := parser{source: source, document: &Document{}}
	p.current = &p.document.Element
	decoder := xml.NewDecoder(strings.NewReader(source.String()))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		start := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		end := int(decoder.InputOffset())
		switch {
		case err == nil:
			err = p.take(token, source.Slice(start, end))
		case errors.Is(err, io.EOF) && p.depth == 0:
			return p.document, nil
		default:
			err = reasonFor(err)
		}
		if reason, ok := errors.AsType[malformed](err); ok {
			offset, _ := source.From(max(0, end-1)).Span().ByteRange()
			p.document.Fault = &Fault{Offset: offset, Reason: string(reason)}
			return p.document, nil
		} else if err != nil {
			return nil, err
		}
	}
}

func reasonFor(err error) malformed {
	switch text := err.Error(); {
	case strings.Contains(text, "EOF"):
		return cutShort
	case strings.Contains(text, "character entity"):
		return `an "&" is not written as "&amp;"`
	case strings.Contains(text, "illegal character"):
		return "it holds a character that XML forbids"
	default:
		return "a tag is not well formed"
	}
}

func (p *parser) take(token xml.Token, raw located.Text) error {
	switch token := token.(type) {
	case xml.StartElement:
		return p.open(token, raw)
	case xml.EndElement:
		return p.shut(token, raw)
	case xml.CharData:
		if p.depth == 0 && strings.Trim(string(token), " \t\n\uFEFF") != "" {
			return malformed("there is text outside the root element")
		}
		p.current.content = append(p.current.content, content{text: unescape(string(token), raw)})
	case xml.Comment:
		p.aside(raw.Slice(len("<!--"), raw.Len()-len("-->")))
	case xml.ProcInst:
		if token.Target != "xml" {
			p.current.content = append(p.current.content, content{instruction: new(token.Copy())})
			p.aside(raw.Slice(len("<?")+len(token.Target), raw.Len()-len("?>")))
		}
	case xml.Directive:
		if p.depth > 0 {
			return malformed("a tag is not well formed")
		}
		return errors.New("the XML declares a document type, which no BP-e has and which is never read; remove the DOCTYPE")
	}
	return nil
}

func (p *parser) aside(text located.Text) {
	if text = text.Trim(); text.Len() > 0 {
		p.current.Asides = append(p.current.Asides, text)
	}
}

func (p *parser) open(tag xml.StartElement, raw located.Text) error {
	const advice = "the limit for a ticket; check that it is the right file"
	p.elements++
	switch {
	case p.depth == mostDepth:
		return fmt.Errorf("the XML is nested more than %d deep, %s", mostDepth, advice)
	case p.elements > mostElements:
		return fmt.Errorf("the XML has more than %d elements, %s", mostElements, advice)
	case len(tag.Attr) > mostAttributes:
		return fmt.Errorf("an element has more than %d attributes, %s", mostAttributes, advice)
	case p.depth == 0 && len(p.current.Children) > 0:
		return malformed("a second document follows the first")
	}
	attributes, err := attributesOf(tag, raw)
	if err != nil {
		return err
	}
	element := &Element{Prefix: tag.Name.Space, Name: tag.Name.Local, Attributes: attributes, Parent: p.current, Span: raw.Span(), Open: true}
	p.current.Children = append(p.current.Children, element)
	p.current.content = append(p.current.content, content{child: element})
	p.current = element
	p.depth++
	return nil
}

// attributesOf finds the values in a start tag, where only they stand in quotes.
func attributesOf(tag xml.StartElement, raw located.Text) ([]Attribute, error) {
	var attributes []Attribute
	for index, attribute := range tag.Attr {
		for _, earlier := range tag.Attr[:index] {
			if earlier.Name == attribute.Name {
				return nil, malformed("a tag has the same attribute twice")
			}
		}
		at := strings.IndexAny(raw.String(), `"'`)
		var quoted located.Text
		quoted, raw, _ = raw.From(at + 1).Cut(raw.String()[at : at+1])
		value := unescape(attribute.Value, quoted)
		if !strings.Contains(quoted.String(), "&#") { // XML 1.0, 3.3.3
			value = value.Replace("\n", " ").Replace("\t", " ")
		}
		attributes = append(attributes, Attribute{attribute.Name.Space, attribute.Name.Local, value})
	}
	return attributes, nil
}

func (p *parser) shut(tag xml.EndElement, raw located.Text) error {
	e := p.current
	if p.depth == 0 || tag.Name.Space != e.Prefix || tag.Name.Local != e.Name {
		return malformed("an end tag does not match its start tag")
	}
	if raw.Len() > 0 { // <a/> has no end tag of its own
		e.Inner = decoders.Span{Start: e.Span.End(), Len: raw.Span().Start - e.Span.End()}
		e.Span.Len = raw.Span().End() - e.Span.Start
	}
	e.Open = false
	if len(e.Children) > 0 {
		e.SetTextAside()
	} else {
		var text located.Builder
		for _, part := range e.content {
			text.Add(part.text)
		}
		e.Text = text.Text()
	}
	p.current = e.Parent
	p.depth--
	return nil
}

// SetTextAside counts the element's text among its Asides, for one that
// should hold only elements.
func (e *Element) SetTextAside() {
	for _, part := range e.content {
		if text := part.text.Trim(); text.Len() > 0 {
			e.Asides = append(e.Asides, text)
		}
	}
}

// unescape matches each character of some text to the raw XML that it came from.
func unescape(text string, raw located.Text) located.Text {
	literal := strings.HasPrefix(raw.String(), "<![CDATA[")
	if literal {
		raw = raw.Slice(len("<![CDATA["), raw.Len()-len("]]>"))
	}
	if raw.String() == text {
		return raw
	}
	var unescaped located.Builder
	for _, character := range text {
		rest := raw.String()
		_, size := utf8.DecodeRuneInString(rest)
		if strings.HasPrefix(rest, "\r\n") {
			size = 2
		} else if !literal && strings.HasPrefix(rest, "&") {
			size = strings.IndexByte(rest, ';') + 1
		}
		unescaped.AddFor(string(character), raw.Slice(0, size))
		raw = raw.From(size)
	}
	return unescaped.Text()
}
