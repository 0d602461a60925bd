package pane

import (
	"path/filepath"

	decoder "farescope/decoders/bpe"
	"farescope/fixtures"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/bpe/qrcode"
	"farescope/ui/internal/input"
	"farescope/ui/internal/tui"
)

// NewDemo writes the sample tickets to a folder, and makes the pane on them.
func NewDemo(host *tui.Host, folder string) (*Pane, error) {
	good, err := decoder.Inspect(fixtures.GoodTicket(), decoder.Options{})
	if err != nil {
		return nil, err
	}
	picture, err := qrcode.PNG(bpe.QRText(good))
	if err != nil {
		return nil, err
	}
	var paths []string
	files := map[string][]byte{}
	for _, sample := range []struct {
		name    string
		content []byte
	}{
		{"bpe-good.xml", fixtures.GoodTicket()}, {"bpe-rejected.xml", fixtures.RejectedTicket()},
		{"bpe-bad-sign.xml", fixtures.BadSignTicket()}, {"bpe-no-boarding.xml", fixtures.NoBoardingEvent()}, {"bpe-qr.png", picture},
	} {
		paths = append(paths, filepath.Join(folder, sample.name))
		files[sample.name] = sample.content
	}
	return New(host, paths...), input.WriteSamples(folder, files)
}
