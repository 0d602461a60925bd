package pane

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/pflag"

	"farescope/devices/virtualcard"
	"farescope/fixtures"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
)

// demo is a virtual reader and the cards to lay on it.
type demo struct {
	reader *virtualcard.Reader
	cards  []fixtures.SampleCard
	onTop  int
}

// NewDemo makes the pane on a virtual reader, and writes its cards' dumps, their
// keys, a title table and a terminal's records to a folder.
func NewDemo(host *tui.Host, folder string) (*Pane, error) {
	const apduTime = 5 * time.Millisecond // slow enough to see the progress
	stand := &demo{reader: virtualcard.NewReader("Virtual reader"), cards: fixtures.Cards()}
	if err := input.WriteSamples(folder, sampleFiles(stand.cards)); err != nil {
		return nil, err
	}
	stand.reader.SetDelay(apduTime)
	stand.reader.Insert(virtualcard.Classic(stand.cards[0].Card))
	invented, err := settings.Load(filepath.Join(folder, fixtures.CatalanSettingsFile), new(pflag.FlagSet))
	if err != nil {
		return nil, err
	}
	p := New(host, stand.reader)
	p.demo, p.folder = stand, folder
	p.chosen.Card.KeyFiles = []settings.Path{settings.Path(filepath.Join(folder, fixtures.CardKeysFile))}
	p.chosen.Zibo.Fare = fixtures.ZiboFare
	p.chosen.Catalan = settings.Catalan{BaseYear: fixtures.CatalanBaseYear, Titles: invented.Catalan.Titles, Matrix: invented.Catalan.Matrix}
	return p, nil
}

func sampleFiles(samples []fixtures.SampleCard) map[string][]byte {
	files := map[string][]byte{
		fixtures.CardKeysFile: fixtures.CardKeys(), fixtures.CatalanSettingsFile: fixtures.CatalanSettings(), fixtures.RecordsFile: fixtures.Records(),
	}
	for _, sample := range samples {
		files[sample.File] = sample.Card.Memory.Data
	}
	return files
}

// swapCard only lays the card down: the pane learns of it as it would of a real one.
func (p *Pane) swapCard() {
	p.demo.onTop = (p.demo.onTop + 1) % len(p.demo.cards)
	p.demo.reader.Insert(virtualcard.Classic(p.demo.cards[p.demo.onTop].Card))
}

func (p *Pane) demoCaption() string {
	if p.demo == nil {
		return ""
	}
	return fmt.Sprintf("\n\nDemo card %d of %d: %s.", p.demo.onTop+1, len(p.demo.cards), p.demo.cards[p.demo.onTop].About)
}

// demoStatus says which of the cards is shown.
func (p *Pane) demoStatus() render.Line {
	return render.Textf(render.Good, "virtual card %d of %d", p.demo.onTop+1, len(p.demo.cards))
}
