package virtualcard_test

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
)

const (
	block4         = "00112233445566778899AABBCCDDEEFF"
	loadA, loadB   = "FF82000006A0A1A2A3A4A5 9000", "FF82000106B0B1B2B3B4B5 9000"
	openA, openB   = "FF860000050100046000", "FF860000050100046101"
	read4, trailer = "FFB0000410", "FFB0000710"
)

func unhex(t *testing.T, text string) []byte {
	raw, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

func connect(t *testing.T, access string) (*virtualcard.Reader, pcsc.Connection) {
	image := mifare.NewCard([]byte{1, 2, 3, 4}, mifare.Size1K)
	image.PutBlock(4, unhex(t, block4))
	image.PutBlock(7, unhex(t, "A0A1A2A3A4A5"+access+"69B0B1B2B3B4B5"))
	reader := virtualcard.NewReader("Desk")
	reader.Insert(virtualcard.Classic(image))
	connection, err := reader.Connect(t.Context(), "Desk")
	if err != nil {
		t.Fatal(err)
	}
	return reader, connection
}

func TestCardBehavesAsAMIFAREClassic(t *testing.T) {
	const ok, no, data = " 9000", " 6300", " " + block4 + "9000"
	for name, script := range map[string][]string{
		"UID":                    {"787788", "FFCA000000 010203049000"},
		"no read without a key":  {"787788", read4 + no},
		"keys read as zeros":     {"787788", openA + ok, read4 + data, trailer + " 000000000000787788690000000000009000"},
		"readable key B":         {"FF0780", openA + ok, trailer + " 000000000000FF078069B0B1B2B3B4B59000", openB + ok, read4 + no},
		"silent after a bad key": {"787788", "FF860000050100046001" + no, openA + no, "reset", openA + ok},
		"silent after a denial":  {"0F00FF", openA + ok, read4 + no, trailer + no, openB + no, "reset", openB + ok, read4 + data},
		"one sector at a time":   {"787788", openA + ok, "FFB0000810" + no},
		"a reset closes it":      {"787788", openA + ok, "reset", read4 + no},
		"broken access bits":     {"FF0781", openA + ok, read4 + no},
		"unknown is not zero":    {"787788", openA + ok, "FFB0000510" + no, "reset", "FF82000006000000000000" + ok, "FF860000050100086000" + no},
		"beyond the card":        {"787788", "FF860000050100406000" + no},
		"two volatile slots":     {"787788", "FF82000206A0A1A2A3A4A5" + no, "FF82200006A0A1A2A3A4A5" + no},
		"no writing":             {"FF0780", openA + ok, "FFD6000410" + strings.Repeat("00", 16) + " 6A81", read4 + data},
		"malformed":              {"787788", "FF 6700", "FF82000006A0 6700", "FF8600000501 6700", "FFB0000404 6700"},
	} {
		t.Run(name, func(t *testing.T) {
			_, connection := connect(t, script[0])
			for _, step := range append([]string{loadA, loadB}, script[1:]...) {
				var answer []byte
				var err error
				command, want, _ := strings.Cut(step, " ")
				if command == "reset" {
					err = connection.Reset()
				} else {
					answer, err = connection.Transmit(unhex(t, command))
				}
				if got := fmt.Sprintf("%X", answer); err != nil || got != want {
					t.Fatalf("%s: got %s, %v; want %s", command, got, err, want)
				}
			}
		})
	}
}

func TestATRs(t *testing.T) {
	classic := func(size mifare.Size) *virtualcard.Card { return virtualcard.Classic(mifare.NewCard(nil, size)) }
	for want, card := range map[string]*virtualcard.Card{
		"3B8F8001804F0CA000000306030026000000004D": classic(mifare.Mini),
		"3B8F8001804F0CA000000306030001000000006A": classic(mifare.Size1K),
		"3B8F8001804F0CA0000003060300020000000069": classic(mifare.Size4K),
		"3B8180018080": virtualcard.DESFire(),
	} {
		reader := virtualcard.NewReader("Desk")
		reader.Insert(card)
		if readers, err := reader.Readers(); err != nil || fmt.Sprintf("%X", readers[0].ATR) != want {
			t.Errorf("got %+v, %v; want %s", readers, err, want)
		}
	}
}

func TestSwappingTheCardEndsAConnectionMidCommand(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, connection := connect(t, "787788")
		reader.SetDelay(time.Second)
		time.AfterFunc(time.Second/2, func() { reader.Insert(virtualcard.Ultralight()) })
		if answer, err := connection.Transmit(unhex(t, "FFCA000000")); !errors.Is(err, pcsc.ErrLifted) {
			t.Errorf("got %X, %v", answer, err)
		}
	})
}
