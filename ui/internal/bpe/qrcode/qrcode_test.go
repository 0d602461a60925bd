package qrcode

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"

	"farescope/ui/internal/render"
)

const normalText = "https://bpe.example.invalid/qr?chBPe=43240611222333000181630010000010021704110020&tpAmb=2"

func offlineText(random *rand.Rand) string {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	sign := make([]byte, 342)
	for i := range sign {
		sign[i] = alphabet[random.IntN(len(alphabet))]
	}
	return normalText + "&sign=" + string(sign) + "=="
}

func printed(t *testing.T, text string) *image.Gray {
	t.Helper()
	data, err := PNG(text)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return onWhite(picture)
}

func TestScanReadsTurnedInvertedAndTransparentPictures(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 4 {
		text := offlineText(random)
		picture := printed(t, text)
		transparent := &image.Paletted{Pix: inverted(picture).Pix, Stride: picture.Stride, Rect: picture.Rect, Palette: color.Palette{color.Transparent, color.Black}}
		for i := range transparent.Pix {
			transparent.Pix[i] &= 1
		}
		for name, variant := range map[string]image.Image{"plain": picture, "turned": turned(picture), "inverted": inverted(picture), "transparent": transparent, "JPEG": halved(picture)} {
			var file bytes.Buffer
			err := png.Encode(&file, variant)
			if name == "JPEG" {
				file.Reset()
				err = jpeg.Encode(&file, variant, &jpeg.Options{Quality: 50})
			}
			if got, failure := Scan(file.Bytes()); got != text || err != nil {
				t.Errorf("%s: got %q (%v, %v)", name, got, err, failure)
			}
		}
	}
}

func TestScanRefusals(t *testing.T) {
	var blank bytes.Buffer
	if err := png.Encode(&blank, image.NewGray(image.Rect(0, 0, 50, 50))); err != nil {
		t.Fatal(err)
	}
	huge := bytes.Clone(blank.Bytes())
	binary.BigEndian.PutUint64(huge[16:], 50_000<<32|50_000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for want, data := range map[string][]byte{"no QR code": blank.Bytes(), "damaged": blank.Bytes()[:40], "50000 by 50000, above the limit": huge} {
		if _, err := Scan(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// Without a limit, the search through these 10,000 corners outlasts the test.
func TestAPictureFullOfCornersIsRefused(t *testing.T) {
	const tile, tiles = 9, 100
	picture := mapped(tile*tiles, tile*tiles, func(x, y int) uint8 {
		x, y = x%tile-tile/2, y%tile-tile/2
		if ring := max(x, -x, y, -y); ring == 2 || ring == 4 {
			return 255
		}
		return 0
	})
	if text, found := read(doubled(picture)); found {
		t.Errorf("read %q", text)
	}
}

// photograph is what a camera sees of a drawing on a terminal.
func photograph(t *testing.T, drawing Drawing, theme render.Theme, lightScreen bool) *image.Gray {
	t.Helper()
	const cellWidth, cellHeight, margin, reverse = 4, 8, 2, 1 << 5
	columns, rows := drawing[0].Width()+2*margin, len(drawing)+2*margin
	screen := vt.NewEmulator(columns, rows)
	output := strings.Repeat("\r\n", margin)
	for _, line := range drawing {
		output += render.Spaces(margin) + theme.Paint(line) + "\r\n"
	}
	if _, err := screen.WriteString(output); err != nil {
		t.Fatal(err)
	}
	shade := func(chosen color.Color, whiteByDefault bool) uint8 {
		if chosen == nil {
			chosen = map[bool]color.Color{true: color.White, false: color.Black}[whiteByDefault]
		}
		return color.GrayModel.Convert(chosen).(color.Gray).Y
	}
	return mapped(columns*cellWidth, rows*cellHeight, func(x, y int) uint8 {
		cell := screen.CellAt(x/cellWidth, y/cellHeight)
		half := map[bool]string{true: "▀", false: "▄"}[y%cellHeight < cellHeight/2]
		if inked := cell.Content == half || cell.Content == "█" || cell.Content == "#"; inked != (cell.Style.Attrs&reverse != 0) {
			return shade(cell.Style.Fg, !lightScreen)
		}
		return shade(cell.Style.Bg, lightScreen)
	})
}

// read, unlike Scan and like many scanners, takes only dark on light.
func TestDrawingsAreDarkOnLightOnEveryTerminal(t *testing.T) {
	for _, test := range []struct {
		depth                   render.Depth
		lightTheme, lightScreen bool
		style                   Style
	}{
		{render.Coloured, false, false, HalfBlocks}, {render.Coloured, false, true, HalfBlocks}, {render.Coloured, true, false, Spaces},
		{render.Monochrome, false, false, HalfBlocks}, {render.Monochrome, true, true, HalfBlocks},
		{render.Monochrome, false, false, Spaces}, {render.Monochrome, true, true, Spaces},
		{render.Unstyled, false, true, HalfBlocks}, {render.Unstyled, false, true, Hashes},
	} {
		for text, height := range map[string]int{normalText: 22, offlineText(rand.New(rand.NewPCG(3, 4))): math.MaxInt} {
			drawing, err := Draw(text, test.style, math.MaxInt, height)
			if err != nil {
				t.Fatal(err)
			}
			theme := render.NewTheme(test.depth, test.lightTheme, test.style != HalfBlocks)
			if got, _ := read(photograph(t, drawing, theme, test.lightScreen)); got != text {
				t.Errorf("%+v: got %q", test, got)
			}
		}
	}
}
