package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/riocard"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

func findCommand(app *cli.App) *cobra.Command {
	var number string
	command := &cobra.Command{
		Use:   "find PATH... --card NUMBER",
		Short: "List one card's uses, rejections and other records, in time order",
		Long: "List one card's uses, rejections and other records in time order, across files.\n" +
			"NUMBER is the printed number, with or without its punctuation and check digit, or\n" +
			"the chip number in decimal. Finding nothing is not an error.\n\n" + aboutPaths,
		Example: "  farescope rio find Mercury.001 --card 01.08.10000000-9\n" +
			"  farescope rio find Mercury.001 --card 0108100000009 --json",
		Args: cli.Arguments(1, cli.Unlimited),
		RunE: func(command *cobra.Command, args []string) error {
			if number == "" {
				return errors.New("no card is named; add --card with its printed number or its chip number")
			}
			card, err := rio.ParseCard(number)
			if err != nil {
				return err
			}
			names, err := loadNames(app)
			if err != nil {
				return err
			}
			files, s := read(app, args), &search{card: card, summariser: rio.NewSummariser(names), service: rio.NoService}
			err = files.Run(command.Context(), depot.Job{NewWorker: s.newWorker, Finished: s.finished, Progress: files.progress})
			if files.end(); err != nil {
				return err
			}
			s.hits = rio.History(card, s.hits)
			return answer(app, &s.Coverage, s.forScripts(), s.lines(app.Width()))
		},
	}
	command.Flags().StringVar(&number, "card", "", "the card's printed `NUMBER`, or its chip number")
	return command
}

type search struct {
	depot.Coverage
	card       rio.Card
	summariser *rio.Summariser
	service    rio.Service
	hits       []rio.Hit[trace]
}

// trace is a record of the card, or one that says what service it was on.
type trace struct {
	file    *depot.File
	record  *riocard.Record
	service rio.Service
	shifted bool
}

// failedUse tells a use that timed out or was rejected.
func (t trace) failedUse() bool {
	status, _ := t.record.Number(t.record.Field("status"))
	return t.record.Type == rio.TypeUse && !t.shifted && status > 0
}

type searcher struct {
	search   *search
	checker  rio.Checker
	clock    rio.Clock
	services rio.ServiceReader

	records, leftOut int
	hits             []rio.Hit[trace]
}

func (s *search) newWorker() depot.Worker {
	return &searcher{search: s, clock: rio.NewClock(), services: rio.NewServiceReader()}
}

// Read keeps even a record of the wrong length: if the card's digits are in their
// place, the damage is further on.
func (w *searcher) Read(file *depot.File, record *riocard.Record) {
	var id rio.Identity
	w.records++
	w.search.summariser.Cards.Read(record, &id)
	damaged := w.checker.Check(record) == render.MarkBad
	switch {
	case rio.StartsService(record.Type), w.search.card.MayConcern(id):
		found := trace{file, record.Clone(), rio.NoService, w.checker.Shifted()}
		if !found.shifted {
			found.service = w.services.Read(record)
		}
		w.hits = append(w.hits, rio.Hit[trace]{Identity: id, Moment: w.clock.Of(record), Item: found})
	case damaged && (w.checker.Shifted() || (!id.Named() && record.Field("serial") != nil)):
		w.leftOut++
	}
}

func (w *searcher) Deliver(*depot.File) error {
	s := w.search
	for _, hit := range w.hits {
		recordType := hit.Item.record.Type
		if hit.Item.service = s.service.Follow(recordType, hit.Item.service); !rio.StartsService(recordType) {
			s.hits = append(s.hits, hit)
		}
	}
	s.Records, s.LeftOut = s.Records+w.records, s.LeftOut+w.leftOut
	w.records, w.leftOut, w.hits = 0, 0, w.hits[:0]
	return nil
}

func (s *search) finished(outcome depot.Outcome) {
	s.Finished(outcome)
	s.service = rio.NoService
}

func (s *search) count(recordType int) (count int) {
	for _, hit := range s.hits {
		if hit.Item.record.Type == recordType {
			count++
		}
	}
	return count
}

func (s *search) failedUses() (count int) {
	for _, hit := range s.hits {
		if hit.Item.failedUse() {
			count++
		}
	}
	return count
}

// identities lists the cards found as their whole records name them: usually one.
func (s *search) identities() []string {
	var all []string
	for _, hit := range s.hits {
		if hit.Number != rio.Unknown && hit.Digit != rio.Unknown && hit.Chip != (rio.Chip{}) {
			all = append(all, fmt.Sprintf("%s (chip %s)", hit.Identity, hit.Chip))
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (s *search) headline() string {
	searched := fmt.Sprintf("%s of %s", render.Count(s.Records, "record"), render.Count(s.Files, "file"))
	if len(s.hits) == 0 {
		return strings.TrimSuffix(fmt.Sprintf("Card %s is not in %s. %s", s.card.Text, searched, s.card.Doubt()), ". ")
	}
	uses, rejections := s.count(rio.TypeUse), s.count(rio.TypeRejection)
	name := strings.Join(s.identities(), " and ")
	if name == "" {
		name = s.card.Text
	}
	used := render.Count(uses, "use")
	if failed := s.failedUses(); failed > 0 {
		used += fmt.Sprintf(" (%d failed)", failed)
	}
	return fmt.Sprintf("Card %s: %s, %s and %s", name, used, render.Count(rejections, "rejection"),
		render.Count(len(s.hits)-uses-rejections, "other record"))
}

func (s *search) lines(width int) []render.Line {
	lines := render.Text(render.Strong, s.headline()).Wrap(width, 2)
	var last trace
	for _, hit := range s.hits {
		if hit.Item.file != last.file || hit.Item.service != last.service {
			lines = append(append(lines, nil), s.heading(hit.Item).Wrap(width, 2)...)
		}
		lines, last = append(lines, s.describe(hit).Wrap(width, 4)...), hit.Item
	}
	return lines
}

func (s *search) heading(of trace) render.Line {
	text := "Unknown bus"
	if of.service.Bus != rio.Unknown {
		text = fmt.Sprint("Bus ", of.service.Bus)
	}
	if line := of.service.Line; line != rio.Unknown {
		text += strings.TrimRight(fmt.Sprintf(" on %d %s", line, s.summariser.Lines[line]), " ")
	}
	return render.Text(render.Accent, text).Add(render.Dim, "  "+of.file.Name)
}

func (s *search) describe(hit rio.Hit[trace]) render.Line {
	record, role := hit.Item.record, render.Plain
	if record.Type == rio.TypeRejection || record.Type == rio.TypeUnconfirmed || hit.Item.failedUse() {
		role = render.Warn
	}
	line := render.Textf(render.Plain, "  %-19s  ", hit.Moment).Addf(render.Dim, "line %-4d  ", record.Line).Add(role, record.Name())
	if hit.Item.shifted {
		return line.Add(render.Bad, "  damaged")
	}
	line = line.Add(role, string(s.summariser.AppendFacts(nil, record)))
	if tsn, ok := record.Number(record.Field("tsn")); ok {
		line = line.Addf(render.Dim, "  Tsn %d", tsn)
	}
	if hit.Match == rio.BySerial {
		line = line.Add(render.Dim, "  (only the serial matches)")
	}
	return line
}

type findJSON struct {
	render.ReportJSON
	Records []traceJSON `json:"records"`
}

type traceJSON struct {
	File      string    `json:"file"`
	Date      string    `json:"date,omitempty"`
	Time      string    `json:"time,omitempty"`
	Bus       *string   `json:"bus"`
	BusLine   *int64    `json:"bus_line"`
	MatchedBy rio.Match `json:"matched_by"`
	recordJSON
}

func (s *search) forScripts() findJSON {
	summary := []*decoders.Node{
		{Key: "card", Value: decoders.String(s.card.Text)}, decoders.Tally("files", "Files", s.Files), decoders.Tally("records", "Records", s.Records),
		decoders.Tally("found", "Found", len(s.hits)), decoders.Tally("uses", "Uses", s.count(rio.TypeUse)),
		decoders.Tally("failed_uses", "Failed uses", s.failedUses()), decoders.Tally("rejections", "Rejections", s.count(rio.TypeRejection)),
	}
	report := findJSON{answerJSON(s.headline(), summary, &s.Coverage), []traceJSON{}}
	for _, hit := range s.hits {
		found := traceJSON{
			File: hit.Item.file.Name, Bus: rio.Identifier(hit.Item.service.Bus), BusLine: rio.IfKnown(hit.Item.service.Line),
			MatchedBy: hit.Match, recordJSON: newRecordJSON(hit.Item.record, &s.summariser.Names, nil),
		}
		if hit.Moment != rio.Unknown {
			found.Date, found.Time = hit.Moment.Time().Format(time.DateOnly), hit.Moment.Time().Format(time.TimeOnly)
		}
		report.Records = append(report.Records, found)
	}
	return report
}
