package pane

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"farescope/devices/virtualcard"
	"farescope/fixtures"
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

// NewDemo makes the pane on a virtual reader, and writes its cards' dumps and
// keys to a folder.
func NewDemo(host *tui.Host, folder string) (*Pane, error) {
	const apduTime = 5 * time.Millisecond // slow enough to see the progress
	stand := &demo{reader: virtualcard.NewReader("Virtual reader"), cards: fixtures.Cards()}
	keys := filepath.Join(folder, fixtures.CardKeysFile)
	if err := writeSamples(stand.cards, folder, keys); err != nil {
		return nil, fmt.Errorf("the demo's cards cannot be written (%w); set TMPDIR to a folder with free space", err)
	}
	stand.reader.SetDelay(apduTime)
	stand.reader.Insert(virtualcard.Classic(stand.cards[0].Card))
	p := New(host, stand.reader)
	p.demo, p.folder = stand, folder
	p.chosen.Card.KeyFiles = []settings.Path{settings.Path(keys)}
	p.chosen.Zibo.Fare, p.chosen.Catalan.BaseYear = fixtures.ZiboFare, fixtures.CatalanBaseYear
	return p, nil
}

func writeSamples(samples []fixtures.SampleCard, folder, keys string) error {
	for _, sample := range samples {
		if err := os.WriteFile(filepath.Join(folder, sample.File), sample.Card.Memory.Data, 0o600); err != nil {
			return err
		}
	}
	return os.WriteFile(keys, fixtures.CardKeys(), 0o600)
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
	return render.Text(render.Dim, "Virtual reader · ").Addf(render.Good, "card %d of %d", p.demo.onTop+1, len(p.demo.cards))
}
