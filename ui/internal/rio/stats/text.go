package stats

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
)

// Headline sums the totals up.
func (t *Totals) Headline() string {
	return fmt.Sprintf("%s and %s in %s of %s", render.Count(t.all.Passengers, "passenger"), money(t.all.Amount),
		render.Count(t.Records, "record"), render.Count(t.Files, "file"))
}

// Summary is the overall figures.
func (t *Totals) Summary() []*decoders.Node {
	moment := func(key, label string, at rio.Moment) *decoders.Node {
		if at == rio.Unknown {
			return &decoders.Node{Key: key, Label: label, Text: "none"}
		}
		return &decoders.Node{Key: key, Label: label, Text: at.String(), Value: decoders.String(at.String())}
	}
	amount := decoders.Tally("amount", "Debited", t.all.Amount)
	amount.Text = money(t.all.Amount)
	return []*decoders.Node{
		decoders.Tally("files", "Files", t.Files), decoders.Tally("records", "Records", t.Records),
		decoders.Tally("passengers", "Passengers", t.all.Passengers), amount,
		moment("first", "First record", t.first), moment("last", "Last record", t.last),
		decoders.Tally("timed_out_uses", "Uses that timed out", t.timedOut), decoders.Tally("rejected_uses", "Uses that were rejected", t.refused),
		decoders.Tally("rejections", "Rejections", t.all.Rejections), decoders.Tally("unconfirmed", "Cards not confirmed", t.unconfirmed),
		decoders.Tally("time_outs", "Turnstile time-outs", t.all.TimeOuts), decoders.Tally("restarts", "Restarts", t.all.Restarts),
		decoders.Tally("left_out", "Damaged records left out", t.LeftOut),
	}
}

// Lines lays the totals out for people.
func (t *Totals) Lines(width int) []render.Line {
	const inHeadline = 4 // the first facts of the summary
	tables := t.Tables()
	takings := func(of Takings) []string { return []string{fmt.Sprint(of.Passengers), money(of.Amount)} }
	return slices.Concat(
		render.Text(render.Strong, t.Headline()).Wrap(width, 2),
		render.Section("", render.Facts(t.Summary()[inHeadline:], width)),
		render.Section("By hour", chart(tables.Hours, width)),
		section("By application", "Issuer|Code|Passengers|Debited|Name", tables.Applications, width, func(r applicationRow) []string {
			return slices.Concat([]string{number(r.Issuer), number(r.Application)}, takings(r.Takings), []string{r.Name})
		}),
		section("By bus", "Bus|Passengers|Debited|Rejections|Time-outs|Restarts|", tables.Buses, width, func(r busRow) []string {
			incidents := []string{fmt.Sprint(r.Rejections), fmt.Sprint(r.TimeOuts), fmt.Sprint(r.Restarts), ""}
			return slices.Concat([]string{identifier(r.Bus)}, takings(r.Takings), incidents)
		}),
		section("By line", "Line|Passengers|Debited|Name", tables.Lines, width, func(r lineRow) []string {
			return slices.Concat([]string{number(r.Line)}, takings(r.Takings), []string{r.Name})
		}),
		section("By crew", "Driver|Conductor|Passengers|Debited|", tables.Crews, width, func(r crewRow) []string {
			return slices.Concat([]string{identifier(r.Driver), identifier(r.Conductor)}, takings(r.Takings), []string{""})
		}),
		section("Rejections by code", "Code|Count|Name", tables.Rejections, width, codeRow.cells),
		section("Turnstile time-outs", "Switch|Count|Name", tables.TimeOuts, width, codeRow.cells),
	)
}

func (r codeRow) cells() []string { return []string{number(r.Code), fmt.Sprint(r.Count), r.Name} }

// section is a table of figures aligned right, and then a name, if any row has one.
func section[R any](title, headings string, rows []R, width int, cells func(R) []string) []render.Line {
	if len(rows) == 0 {
		return nil
	}
	texts, named := [][]string{strings.Split(headings, "|")}, false
	last := len(texts[0]) - 1
	for _, row := range rows {
		texts = append(texts, cells(row))
		named = named || texts[len(texts)-1][last] != ""
	}
	widths := make([]int, last+1)
	for _, row := range texts {
		for column, text := range row[:last] {
			widths[column] = max(widths[column], len(text))
		}
	}
	widths[0] += 2
	table := make([][]render.Line, len(texts))
	for i, row := range texts {
		for column, text := range row {
			if column < last || named {
				table[i] = append(table[i], render.Textf(render.Plain, "%*s", widths[column], text))
			}
		}
	}
	for column, heading := range table[0] {
		table[0][column] = heading.As(render.Dim)
	}
	return render.Section(title, render.Table(table, width))
}

// chart draws each hour from the first with a passenger to the last.
func chart(hours []hourRow, width int) []render.Line {
	const widest, beside = 80, len("  unknown    ") + 2
	var most Takings
	for _, hour := range hours {
		most = Takings{max(most.Passengers, hour.Passengers), max(most.Amount, hour.Amount)}
	}
	countWidth, moneyWidth := len(fmt.Sprint(most.Passengers)), len(money(most.Amount))
	barWidth := max(4, min(cmp.Or(width, widest), widest)-beside-countWidth-moneyWidth)
	var lines []render.Line
	draw := func(label string, of Takings) {
		lines = append(lines, render.Textf(render.Plain, "  %5s  ", label).Join(render.Gauge(of.Passengers, most.Passengers, barWidth)).
			Addf(render.Plain, "  %*d  %*s", countWidth, of.Passengers, moneyWidth, money(of.Amount)))
	}
	for i, hour := range hours {
		if hour.Hour == nil {
			draw("?", hour.Takings)
			continue
		}
		if i > 0 && hours[i-1].Hour != nil {
			for quiet := *hours[i-1].Hour + 1; quiet < *hour.Hour; quiet++ {
				draw(fmt.Sprintf("%02d:00", quiet), Takings{})
			}
		}
		draw(fmt.Sprintf("%02d:00", *hour.Hour), hour.Takings)
	}
	return lines
}

func money(centavos int64) string { return string(riocard.AppendMoney(nil, centavos)) }

func number(value *int64) string {
	if value == nil {
		return "unknown"
	}
	return fmt.Sprint(*value)
}

func identifier(digits *string) string {
	if digits == nil {
		return "unknown"
	}
	return cmp.Or(strings.TrimLeft(*digits, "0"), "0")
}
