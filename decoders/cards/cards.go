// Package cards holds the list of card layouts, and inspects a card by the one
// that it has. A new layout is a package of its own and a line in that list.
package cards

import (
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/catalan"
	"farescope/decoders/dryrun"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/trial"
	"farescope/decoders/mifare"
	"farescope/decoders/zibo"
)

// Options is what each layout's terminals know and a card does not.
type Options struct {
	Zibo    zibo.Options
	Catalan catalan.Options
}

type entry struct {
	name       Layout
	recognises func(mifare.Card) bool
	// tellingBlock, once read, shows whether a card has this layout.
	tellingBlock int
	reference    func() decoders.Reference
	inspect      func(mifare.Card, Options) decoders.Report
	// A layout without fare procedures has neither of these.
	procedures func() []dryrun.Procedure
	try        func(mifare.Card, Options, string) ([]dryrun.Result, error)
}

// layouts are tried in this order.
var layouts = []entry{
	{
		name: zibo.Name, recognises: zibo.Recognises, tellingBlock: 4, reference: zibo.Reference, procedures: zibo.Procedures,
		inspect: func(c mifare.Card, o Options) decoders.Report { return zibo.Inspect(c, o.Zibo) },
		try:     func(c mifare.Card, o Options, s string) ([]dryrun.Result, error) { return zibo.Try(c, o.Zibo, s) },
	},
	{
		name: catalan.Name, recognises: catalan.Recognises, tellingBlock: 1, reference: catalan.Reference, procedures: catalan.Procedures,
		inspect: func(c mifare.Card, o Options) decoders.Report { return catalan.Inspect(c, o.Catalan) },
		try:     func(c mifare.Card, o Options, s string) ([]dryrun.Result, error) { return catalan.Try(c, o.Catalan, s) },
	},
	{name: Raw, recognises: func(mifare.Card) bool { return true }, reference: inspection.Reference, inspect: inspectRaw},
}

// Layout names a way to read a card's memory.
type Layout string

// The choices besides the layouts of transit cards.
const (
	Auto Layout = "auto" // the one that Detect finds
	Raw  Layout = "raw"  // only what every MIFARE Classic card has
)

// Layouts lists the choices.
func Layouts() []Layout {
	names := []Layout{Auto}
	for _, layout := range layouts {
		names = append(names, layout.name)
	}
	return names
}

// ParseLayout reads one of Layouts, in any case.
func ParseLayout(text string) (Layout, error) {
	var names []string
	for _, layout := range Layouts() {
		if strings.EqualFold(text, string(layout)) {
			return layout, nil
		}
		names = append(names, string(layout))
	}
	return "", fmt.Errorf("%q is not a card layout; give one of %s", text, strings.Join(names, ", "))
}

// Detect tells a card's layout from its content. It is Raw for any other card.
func Detect(card mifare.Card) Layout { return detect(card).name }

func detect(card mifare.Card) entry {
	return layouts[slices.IndexFunc(layouts, func(layout entry) bool { return layout.recognises(card) })]
}

// Inspect reports on a card. The report's fields are its sectors, and theirs
// are its blocks. A layout that is not in Layouts counts as Auto.
//
// Blocks that are secret in the card's own layout stay so under a forced one, and
// while too little is read to tell the layout. No check is made on them.
func Inspect(card mifare.Card, layout Layout, options Options) decoders.Report {
	used := choose(card, layout)
	return foreignSecrets(card, used, options).inspect(card, used, options)
}

func choose(card mifare.Card, layout Layout) entry {
	for _, forced := range layouts {
		if forced.name == layout {
			return forced
		}
	}
	return detect(card)
}

// ParseAmount reads money with a point or a comma, such as 1.80, into hundredths.
// It is false above 655.35, the most that a fare or a load record can hold.
func ParseAmount(text string) (int64, bool) { return inspection.ParseMoney(text) }

func inspectRaw(card mifare.Card, _ Options) decoders.Report {
	in := inspection.New(card)
	unread := 0
	for block := range card.Size().Blocks() {
		if node := in.Block(block); node.Integrity == decoders.IntegrityUnknown && !node.Masked {
			unread++
		}
	}
	switch unread {
	case card.Size().Blocks():
		in.Doubt("no sector was read, so its layout is not known; its keys are needed")
	case 0:
		in.Doubt("shown raw, because no transit layout applies")
	default:
		in.Doubt("shown raw, because no transit layout applies to the part that was read")
	}
	subject := strings.TrimSpace(fmt.Sprintf("MIFARE Classic %v %s", card.Size(), inspection.Hex(card.Identifier())))
	return in.Report(inspection.Conclusion{Layout: string(Raw), LayoutName: "not a known transit layout", Subject: subject})
}

// DerivedKeys gives the keys that a layout computes from the UID alone.
func DerivedKeys(uid []byte) mifare.Keys { return zibo.Keys(uid) }

// References describes every layout for the manual, the raw one first, and then dry runs.
func References() []decoders.Reference {
	last := len(layouts) - 1
	references := []decoders.Reference{layouts[last].reference()}
	for _, layout := range layouts[:last] {
		references = append(references, layout.reference())
	}
	return append(references, trial.Reference())
}
