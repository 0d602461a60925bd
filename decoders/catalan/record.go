package catalan

import (
	"cmp"
	"time"

	"farescope/decoders"
	"farescope/decoders/dryrun"
	"farescope/decoders/internal/inspection"
)

// record is the data of section 5.13.3, whose format is not published. It leaves
// out the user's number, which is optional there and personal.
func (o *operation) record() {
	after := newInspector(o.draft, o.Options)
	ofMachine := func(number int) decoders.Value {
		if !o.placed {
			return decoders.Value{}
		}
		return decoders.Int(int64(number))
	}
	var chip, title decoders.Value
	if uid := o.Before.Identifier(); uid != nil {
		chip = decoders.String(inspection.Hex(uid))
	}
	if o.titleCode != 0 || after.is(fixedTitleBlock, decoders.IntegrityOK) {
		title = decoders.Int(int64(cmp.Or(o.titleCode, after.number(fixedTitleBlock, "title_code"))))
	}
	fields := []*decoders.Node{
		datum("machine", "Machine", ofMachine(o.number)),
		datum("uid", "Chip number", chip),
		o.read.datum("number", "Card number", numberBlock, "number"),
		datum("operation", "Operation", decoders.String(o.Decision)),
	}
	if o.Has("locator") {
		fields = append(fields, datum("list_version", "List version", decoders.Value{}),
			datum("locator", "List locator", decoders.Int(int64(o.Number("locator", 0)))))
	}
	o.Records = append(o.Records, dryrun.Record{Label: "Transaction record (5.13)", Fields: append(fields,
		after.datum("transaction", "Transaction number", generalBlock, "transaction"),
		datum("time", "Time", decoders.String(o.Now.Format(time.DateTime))),
		datum("company", "Company", ofMachine(o.company)),
		datum("place", "Load point", ofMachine(o.place)),
		datum("title_code", "Title code", title),
		datum("units", "Units loaded", decoders.Int(int64(o.units))),
		o.read.datum("trips_before", "Trips before", titleBlock, "trips"),
		after.datum("trips_after", "Trips after", titleBlock, "trips"),
		o.read.datum("validity_before", "Validity before", titleBlock, "validity"),
		after.datum("validity_after", "Validity after", titleBlock, "validity"),
	)})
}

func datum(key, label string, value decoders.Value) *decoders.Node {
	return &decoders.Node{Key: key, Label: label, Value: value, Text: cmp.Or(value.String(), "not known")}
}

// datum gives a field of the card under another name.
func (c inspector) datum(key, label string, block int, field string) *decoders.Node {
	node := datum(key, label, decoders.Value{})
	if source := c.good(block, field); source != nil {
		node.Value, node.Text = source.Value, source.Text
	} else if c.is(block, decoders.IntegrityBlank) {
		node.Text = "none"
	}
	return node
}
