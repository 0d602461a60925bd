// Package qrcode reads QR codes from pictures, and draws them as a PNG or as text.
package qrcode

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // a format that Scan reads
	_ "image/png"  // the other one
	"iter"

	"github.com/makiuchi-d/gozxing"
	zxing "github.com/makiuchi-d/gozxing/qrcode"
)

// mostMegapixels is the size of the largest picture that Scan reads.
const mostMegapixels = 25

// IsPicture reports whether data starts as a PNG or a JPEG does.
func IsPicture(data []byte) bool {
	return bytes.HasPrefix(data, []byte("\x89PNG")) || bytes.HasPrefix(data, []byte("\xFF\xD8\xFF"))
}

// Scan gives the text of the QR code in a PNG or JPEG.
func Scan(data []byte) (string, error) {
	const damaged = "the picture is damaged (%w); save or copy it again"
	size, _, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return "", fmt.Errorf(damaged, err)
	}
	if int64(size.Width)*int64(size.Height) > mostMegapixels*1e6 {
		return "", fmt.Errorf("the picture is %d by %d, above the limit of %d megapixels; crop it to the QR code", size.Width, size.Height, mostMegapixels)
	}
	picture, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return "", fmt.Errorf(damaged, err)
	}
	for view := range views(onWhite(picture)) {
		if text, found := read(view); found {
			return text, nil
		}
	}
	return "", errors.New("no QR code can be read in the picture; take it again flat, sharp and with the white border, or scan the code")
}

// onWhite makes a picture grey, showing white paper through what is transparent.
func onWhite(picture image.Image) *image.Gray {
	if photo, ok := picture.(*image.YCbCr); ok {
		return &image.Gray{Pix: photo.Y, Stride: photo.YStride, Rect: photo.Rect}
	}
	grey := image.NewGray(picture.Bounds())
	draw.Draw(grey, grey.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(grey, grey.Rect, picture, grey.Rect.Min, draw.Over)
	return grey
}

// views are the picture as it is, inverted and turned, at several sizes. The
// small ones come first: they are quick, and halving smooths a photograph's grain.
func views(picture *image.Gray) iter.Seq[*image.Gray] {
	const smallestSide = 400
	sizes := []*image.Gray{picture}
	if side := max(picture.Rect.Dx(), picture.Rect.Dy()); side < smallestSide {
		sizes = append(sizes, doubled(picture))
	}
	for min(sizes[0].Rect.Dx(), sizes[0].Rect.Dy()) >= 2*smallestSide {
		sizes = append([]*image.Gray{halved(sizes[0])}, sizes...)
	}
	return func(yield func(*image.Gray) bool) {
		for _, size := range sizes {
			if !yield(size) || !yield(inverted(size)) {
				return
			}
			if sideways := turned(size); !yield(sideways) || !yield(inverted(sideways)) {
				return
			}
		}
	}
}

func mapped(width, height int, shade func(x, y int) uint8) *image.Gray {
	result := image.NewGray(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			result.Pix[y*width+x] = shade(x, y)
		}
	}
	return result
}

func shadeAt(p *image.Gray, x, y int) uint8 { return p.Pix[y*p.Stride+x] }

func inverted(p *image.Gray) *image.Gray {
	return mapped(p.Rect.Dx(), p.Rect.Dy(), func(x, y int) uint8 { return ^shadeAt(p, x, y) })
}

func turned(p *image.Gray) *image.Gray {
	return mapped(p.Rect.Dy(), p.Rect.Dx(), func(x, y int) uint8 { return shadeAt(p, y, p.Rect.Dy()-1-x) })
}

func doubled(p *image.Gray) *image.Gray {
	return mapped(2*p.Rect.Dx(), 2*p.Rect.Dy(), func(x, y int) uint8 { return shadeAt(p, x/2, y/2) })
}

func halved(p *image.Gray) *image.Gray {
	return mapped(p.Rect.Dx()/2, p.Rect.Dy()/2, func(x, y int) uint8 {
		x, y = 2*x, 2*y
		return uint8((int(shadeAt(p, x, y)) + int(shadeAt(p, x+1, y)) + int(shadeAt(p, x, y+1)) + int(shadeAt(p, x+1, y+1))) / 4)
	})
}

// read searches for a code, and then takes the whole picture for one: the search
// misses some clean codes.
func read(picture *image.Gray) (text string, found bool) {
	// The library indexes by what it finds, and some pictures put that out of range.
	// A panic is also the only way to stop its search.
	defer func() { _ = recover() }()
	width, height := picture.Rect.Dx(), picture.Rect.Dy()
	source, err := gozxing.NewPlanarYUVLuminanceSource(picture.Pix, picture.Stride, height, 0, 0, width, height, false)
	if err != nil {
		return "", false
	}
	bitmap, err := gozxing.NewBinaryBitmap(gozxing.NewHybridBinarizer(source))
	if err != nil {
		return "", false
	}
	for _, hint := range []gozxing.DecodeHintType{gozxing.DecodeHintType_TRY_HARDER, gozxing.DecodeHintType_PURE_BARCODE} {
		hints := map[gozxing.DecodeHintType]any{hint: true, gozxing.DecodeHintType_NEED_RESULT_POINT_CALLBACK: cornerLimit()}
		if result, err := zxing.NewQRCodeReader().Decode(bitmap, hints); err == nil {
			return result.GetText(), true
		}
	}
	return "", false
}

// cornerLimit abandons a view whose grain or pattern looks like too many corners of
// a code. The library would compare every three of them, which takes minutes.
func cornerLimit() gozxing.ResultPointCallback {
	const mostCorners = 400
	corners := 0
	return func(gozxing.ResultPoint) {
		if corners++; corners > mostCorners {
			panic("too many corners")
		}
	}
}
