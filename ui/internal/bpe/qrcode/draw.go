package qrcode

import (
	"fmt"

	encoder "github.com/skip2/go-qrcode"

	"farescope/ui/internal/render"
)

// PNG draws a text's QR code for printing, with error correction M.
func PNG(text string) ([]byte, error) {
	const pixelsPerModule = 6
	code, err := encode(text, encoder.Medium)
	if err != nil {
		return nil, err
	}
	return code.PNG(-pixelsPerModule)
}

func encode(text string, level encoder.RecoveryLevel) (*encoder.QRCode, error) {
	code, err := encoder.New(text, level)
	if err != nil {
		return nil, fmt.Errorf("the text does not go into a QR code (%w); shorten it", err)
	}
	return code, nil
}

// Style is a way to draw modules with characters.
type Style int

// The styles.
const (
	HalfBlocks Style = iota // two modules to a cell
	Spaces                  // two coloured spaces to a module, in ASCII
	Hashes                  // "##" for a dark module, in ASCII without any escape
)

// Drawing is a QR code in text.
type Drawing []render.Line

// Fits reports whether the drawing can be seen whole.
func (d Drawing) Fits(width, height int) bool { return d[0].Width() <= width && len(d) <= height }

// TooBig says what the drawing needs, to be followed by the next step.
func (d Drawing) TooBig(width, height int) string {
	return fmt.Sprintf("The QR code needs %dx%d cells, and there is room for %dx%d", d[0].Width(), len(d), width, height)
}

// Draw gives the sturdiest drawing that fits, or else the smallest. A screen is
// never smudged, so it can spare some border and error correction.
func Draw(text string, style Style, width, height int) (Drawing, error) {
	var drawing Drawing
	for _, level := range []encoder.RecoveryLevel{encoder.Medium, encoder.Low} {
		code, err := encode(text, level)
		if err != nil {
			return nil, err
		}
		code.DisableBorder = true
		modules := code.Bitmap()
		for _, border := range []int{4, 2} {
			if drawing = style.draw(modules, border); drawing.Fits(width, height) {
				return drawing, nil
			}
		}
	}
	return drawing, nil
}

func (s Style) draw(modules [][]bool, border int) Drawing {
	size := len(modules)
	dark := func(x, y int) bool { return x >= 0 && y >= 0 && x < size && y < size && modules[y][x] }
	rowsPerLine := 1
	if s == HalfBlocks {
		rowsPerLine = 2
	}
	var drawing Drawing
	for y := -border; y < size+border; y += rowsPerLine {
		var line render.Line
		role, run := render.Paper, ""
		for x := -border; x < size+border; x++ {
			next, cell := s.cell(dark(x, y), dark(x, y+1))
			if next != role {
				line, role, run = line.Add(role, run), next, ""
			}
			run += cell
		}
		drawing = append(drawing, line.Add(role, run))
	}
	return drawing
}

func (s Style) cell(dark, darkBelow bool) (render.Role, string) {
	switch {
	case s == Hashes && dark:
		return render.Paper, "##"
	case s == Spaces && dark:
		return render.Ink, "  "
	case s != HalfBlocks:
		return render.Paper, "  "
	case dark && darkBelow:
		return render.Paper, "█"
	case dark:
		return render.Paper, "▀"
	case darkBelow:
		return render.Paper, "▄"
	default:
		return render.Paper, " "
	}
}
