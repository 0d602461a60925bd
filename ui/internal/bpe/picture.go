package bpe

import (
	"io"

	"farescope/ui/internal/bpe/qrcode"
	"farescope/ui/internal/input"
)

// WritePNG saves a text's QR code as a picture.
func WritePNG(text, path string, replace bool) error {
	picture, err := qrcode.PNG(text)
	if err != nil {
		return err
	}
	return input.Create(path, replace, func(w io.Writer) error {
		_, err := w.Write(picture)
		return err
	})
}
