package command

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/mifare"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

// termFlags are those of every command that judges a card.
type termFlags struct{ layout, at, blacklist string }

// reportFlags are those of the commands that show one.
type reportFlags struct {
	termFlags
	sectors []int
	brief   bool
}

func (f *reportFlags) declare(command *cobra.Command) {
	f.termFlags.declare(command)
	command.Flags().BoolVar(&f.brief, "brief", false, "leave the sectors out of the text")
	command.Flags().IntSliceVar(&f.sectors, "sector", nil, "put only sector `N`'s fields in the text; may be repeated")
}

func (f *termFlags) declare(command *cobra.Command) {
	var layouts []string
	for _, layout := range cards.Layouts() {
		layouts = append(layouts, string(layout))
	}
	set := command.Flags()
	set.StringVar(&f.layout, "layout", string(cards.Auto), "the card's `LAYOUT`: "+strings.Join(layouts, ", "))
	set.StringVar(&f.at, "at", "", "judge the card on this `DATE`, such as 2024-06-01 or 2024-06-01T08:15, not now")
	set.StringVar(&f.blacklist, "blacklist", "", "refuse the card numbers in `FILE`")
	set.String("fare", "", "the `YUAN` that a Zibo card's balance must cover")
	set.String("base-year", "", "the `YEAR` that a Catalan card's dates count from")
	settings.Bind(set, "fare", "zibo.fare")
	settings.Bind(set, "base-year", "catalan.base_year")
	_ = command.RegisterFlagCompletionFunc("layout", cobra.FixedCompletions(layouts, cobra.ShellCompDirectiveNoFileComp))
}

func (f *termFlags) terms(app *cli.App) (card.Terms, error) {
	layout, err := cards.ParseLayout(f.layout)
	if err != nil {
		return card.Terms{}, err
	}
	at := app.Now()
	if f.at != "" {
		if at, err = card.ParseDay(f.at); err != nil {
			return card.Terms{}, fmt.Errorf("--at: %w", err)
		}
	}
	chosen := app.Settings
	if f.blacklist != "" {
		chosen.Zibo.Blacklist, chosen.Catalan.Blacklist = settings.Path(f.blacklist), settings.Path(f.blacklist)
	}
	return card.LoadTerms(chosen, layout, at)
}

// load gives a dump with the terms to judge it by.
func (f *termFlags) load(app *cli.App, path string) (card.Specimen, card.Terms, error) {
	terms, err := f.terms(app)
	if err != nil {
		return card.Specimen{}, terms, err
	}
	specimen, err := card.LoadDump(path, app.In)
	return specimen, terms, err
}

type reportJSON struct {
	render.ReportJSON
	Blocks  []blockJSON  `json:"blocks"`
	Reading *readingJSON `json:"reading,omitempty"`
}

type blockJSON struct {
	Block     int                `json:"block"`
	Hex       string             `json:"hex"`
	Integrity decoders.Integrity `json:"integrity"`
}

type readingJSON struct {
	Reader  string   `json:"reader"`
	APDUs   int      `json:"apdus"`
	Sectors []string `json:"sectors"` // how the read of each one ended
}

func (f *reportFlags) conclude(app *cli.App, specimen card.Specimen, report decoders.Report) error {
	report = app.Visible(report)
	for _, sector := range f.sectors {
		if sector < 0 || sector >= len(report.Fields) {
			return fmt.Errorf("this card has no sector %d; give --sector a number from 0 to %d", sector, len(report.Fields)-1)
		}
	}
	result := reportJSON{ReportJSON: render.NewReportJSON(report)}
	for _, sector := range report.Fields {
		for _, block := range sector.Children {
			result.Blocks = append(result.Blocks, blockJSON{len(result.Blocks), report.Bytes.Slice(block.Span).Hex(), block.Integrity})
		}
	}
	if reading := specimen.Reading; reading != nil {
		result.Reading = &readingJSON{Reader: reading.Reader, APDUs: reading.APDUs}
		for _, outcome := range reading.Sectors {
			result.Reading.Sectors = append(result.Reading.Sectors, outcome.String())
		}
	}
	return app.Conclude(report.Verdict, result, f.text(report, app.Width()))
}

func (f *reportFlags) text(report decoders.Report, width int) []render.Line {
	lines := render.Report(report, width)
	if f.brief {
		return lines
	}
	if len(f.sectors) == 0 {
		lines = append(lines, render.Section("Sectors   "+card.Legend, overview(report, width))...)
	}
	for number, sector := range report.Fields {
		if len(f.sectors) == 0 || slices.Contains(f.sectors, number) {
			lines = append(lines, render.Section(card.SectorTitle(sector), sectorText(sector, report.Bytes, width))...)
		}
	}
	// By now the verdict has scrolled out of sight.
	return append(lines, render.Section("", render.Verdict(report.Verdict, report.Headline).Wrap(width, 2))...)
}

func overview(report decoders.Report, width int) []render.Line {
	var lines []render.Line
	for number, sector := range report.Fields {
		lines = append(lines, render.Text(render.Plain, "  ").Join(card.SectorRow(number, sector)).Wrap(width, card.NameWidth+12)...)
	}
	return lines
}

// sectorText is the sector's bytes, then its fields placed within their blocks.
func sectorText(sector *decoders.Node, memory decoders.Bytes, width int) []render.Line {
	var lines []render.Line
	for _, block := range sector.Children {
		start, end := block.Span.ByteRange()
		row := render.HexRow{Input: memory, Fields: block.Children, Start: start, End: end, Columns: mifare.BlockSize}
		number := strconv.Itoa(start / mifare.BlockSize)
		lines = append(lines, render.Text(render.Dim, render.Spaces(5-len(number))+number+" ").Join(row.Line()))
	}
	return append(lines, render.Fields(placed(sector.Children), width)...)
}

func placed(nodes []*decoders.Node) []*decoders.Node {
	copies := make([]*decoders.Node, len(nodes))
	for i, node := range nodes {
		copies[i] = new(*node)
		copies[i].Place, copies[i].Children = card.Place(node), placed(node.Children)
	}
	return copies
}
