package riocard

import (
	"fmt"
	"strings"

	"farescope/decoders"
)

// Nodes decodes the record into a tree, with its findings on their fields and
// spans that count from the record's start. Only repeating groups have children.
func (r *Record) Nodes() []*decoders.Node {
	leaves := make([]*decoders.Node, len(r.Fields))
	for i := range r.Fields {
		f := &r.Fields[i]
		leaves[i] = f.node()
		leaves[i].Raw, leaves[i].Text, leaves[i].Value = string(r.Raw(f)), string(r.AppendMeaning(nil, f)), r.value(f)
	}
	for _, fault := range r.AppendFaults(nil) {
		leaves[fault.Field].Findings = append(leaves[fault.Field].Findings, r.Finding(fault))
	}
	return grouped(r.Fields, leaves)
}

func (f *Field) node() *decoders.Node {
	return &decoders.Node{Key: f.Key, Label: f.Label, Term: f.Term, Span: decoders.ByteSpan(f.Offset, f.Width), Inferred: f.Inferred}
}

func (r *Record) value(f *Field) decoders.Value {
	if number, ok := r.Number(f); ok && (f.Kind == KindNumber || f.Kind == KindMoney) {
		return decoders.Int(number)
	}
	if text, ok := r.AppendValue(nil, f); ok {
		return decoders.String(string(text))
	}
	return decoders.Value{}
}

// grouped gathers the nodes of each repeating group under one of their own.
func grouped(fields []Field, leaves []*decoders.Node) []*decoders.Node {
	var nodes []*decoders.Node
	for start := 0; start < len(fields); {
		end, group := start+1, fields[start].Group
		for end < len(fields) && fields[end].Group == group {
			end++
		}
		if group == 0 {
			nodes = append(nodes, leaves[start:end]...)
		} else {
			nodes = append(nodes, decoders.Group(fmt.Sprint("counter_", group), fmt.Sprint("Counter ", group), leaves[start:end]...))
		}
		start = end
	}
	return nodes
}

// Reference describes the layouts and the finding codes for the manual.
func Reference() decoders.Reference {
	reference := decoders.Reference{Title: "Rio Card garage files", Codes: []decoders.Code{
		{Code: codeLength, Meaning: "A record is shorter or longer than its layout. A warning where the specification itself gives two lengths."},
		{Code: codeField, Meaning: "A field holds something other than its table allows. A warning where the rule is inferred."},
		{Code: codeUnknownLayout, Meaning: "The specification has no table for the record's type, or for its version."},
		{Code: codeEntryExit, Meaning: "A note of a trip's entries against its exits; a warning if they are equal, when no record is due."},
		{Code: codeFormat, Meaning: "A note that the file is not plain ASCII with CR LF line ends. Its records are read all the same."},
	}}
	for _, layout := range tables().printed {
		reference.Layouts = append(reference.Layouts, layout.describe())
	}
	return reference
}

func (l *Layout) describe() *decoders.Node {
	leaves := make([]*decoders.Node, len(l.Fields))
	for i := range l.Fields {
		leaves[i] = l.Fields[i].node()
		leaves[i].Text = l.Fields[i].help()
	}
	key, label := fmt.Sprintf("type_%02d", l.Type), fmt.Sprintf("Type %02d", l.Type)
	if l.Version != None {
		key, label = fmt.Sprint(key, "_v", l.Version), fmt.Sprint(label, " version ", l.Version)
	}
	nodes := grouped(l.Fields, leaves)
	if l.group != nil {
		nodes[len(nodes)-1].Text = "one or more times"
	}
	return decoders.Group(key, label+": "+l.Name, nodes...)
}

func (f *Field) help() string {
	help := [...]string{
		KindNumber: "number", KindIdentifier: "identifier, in digits", KindMoney: "centavos", KindText: "text",
		KindDate: "days since 2002-12-31; 0 is not set", KindTime: "seconds since midnight", KindUnknown: "bytes",
	}[f.Kind]
	if f.most > 0 {
		help += fmt.Sprintf(", %d to %d", f.least, f.most)
	}
	if f.remark != "" {
		help += ", " + f.remark
	}
	var listed []string
	for code, name := range f.names {
		if name != "" {
			listed = append(listed, f.codeText(code)+" "+name)
		}
	}
	const longestList = 12
	if len(listed) > longestList {
		return help + ", named from the specification's list"
	}
	if listed != nil {
		return help + ": " + strings.Join(listed, ", ")
	}
	return help
}
