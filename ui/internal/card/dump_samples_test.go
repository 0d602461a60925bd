package card_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/ui/internal/card"
	"farescope/ui/internal/cli/clitest"
)

// byteRuns lists offsets for runs of {first block, its first byte, last block, its last byte}.
func byteRuns(runs ...[4]int) []int {
	var offsets []int
	for _, run := range runs {
		for offset := run[0]*16 + run[1]; offset <= run[2]*16+run[3]; offset++ {
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

func everyKeyB() []int {
	var offsets []int
	for block := 3; block < 64; block += 4 {
		offsets = append(offsets, byteRuns([4]int{block, 10, block, 15})...)
	}
	return offsets
}

const (
	blankTrailer = "FFFFFFFFFFFFFF078069FFFFFFFFFFFF"
	ndefLink     = "6D6574726F64726F69642E6F7267" // metrodroid.org
)

var ndefBytes = map[int]string{3 * 16: "A0A1A2A3A4A5", 7 * 16: "D3F7D3F7D3F7", 4*16 + 7: ndefLink}

// publicDumps are the example files of other tools, with what their bytes say.
var publicDumps = []struct {
	file     string
	format   dumpfile.Format
	uid      string
	size     mifare.Size
	unknown  []int
	bytes    map[int]string // by offset
	values   map[int]string // of value blocks
	findings string         // errors and warnings, each with its block
}{
	{file: "s50-empty.bin", format: dumpfile.Raw, uid: "01A062BD", size: mifare.Size1K, bytes: map[int]string{4: "7E", 48: blankTrailer, 63 * 16: blankTrailer}},
	{file: "s20-empty.json", format: dumpfile.Proxmark, uid: "1D357AE9", size: mifare.Mini, bytes: map[int]string{4: "BB89", 19 * 16: blankTrailer}},
	{file: "s20-empty.eml", format: dumpfile.EML, uid: "1D357AE9", size: mifare.Mini, bytes: map[int]string{4: "BB89", 19 * 16: blankTrailer}},
	{file: "example-dump-file.txt", format: dumpfile.MCT, uid: "00000000", size: mifare.Size1K, bytes: map[int]string{0: strings.Repeat("00", 16), 59*16 + 9: "69", 63*16 + 9: "BC"}},
	{file: "example-dump-file-2K.txt", format: dumpfile.MCT, uid: "00000000", size: mifare.Size2K, unknown: byteRuns([4]int{124, 0, 127, 15})},
	{file: "mfcndef.json", format: dumpfile.Metrodroid, uid: "76543210", size: mifare.Size1K, unknown: everyKeyB(), bytes: ndefBytes, findings: "mifare.bcc 0 11 00"},
	{file: "mfcndef.xml", format: dumpfile.MetrodroidXML, uid: "76543210", size: mifare.Size1K, unknown: everyKeyB(), bytes: ndefBytes, findings: "mifare.bcc 0 11 00"},
	{
		file: "deadbeef.mfc", format: dumpfile.Raw, uid: "DEADBEEF", size: mifare.Size1K,
		bytes: map[int]string{4: "22", 11*16 + 6: "08778F", 8*16 + 12: "00", 9*16 + 12: "00"}, values: map[int]string{8: "245", 9: "245"},
	},
	{
		file: "mf_1k_part.nfc", format: dumpfile.Flipper, uid: "0477702A234F80", size: mifare.Size1K,
		unknown:  byteRuns([4]int{4, 0, 6, 15}, [4]int{7, 6, 11, 9}, [4]int{12, 0, 63, 15}),
		findings: "mifare.access_bits 3 668018 mifare.uid 0 0430686A996680 0477702A234F80",
	},
	{
		file: "mf_4k_part.nfc", format: dumpfile.Flipper, uid: "0430686A996680", size: mifare.Size4K,
		unknown: byteRuns([4]int{15, 6, 15, 9}, [4]int{19, 10, 23, 9}, [4]int{24, 0, 255, 15}),
		bytes:   map[int]string{16*16 + 12: "00", 17*16 + 12: "00"}, values: map[int]string{16: "19600", 17: "19600"},
		findings: "mifare.access_bits 3 000000 mifare.access_bits 7 000000 mifare.access_bits 11 000000 mifare.access_bits 19 000000",
	},
}

func publicDump(t *testing.T, file string) dumpfile.Dump {
	t.Helper()
	dump, err := card.ReadDump(clitest.Sample(t, "mifare/"+file), nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return dump
}

func TestPublicDumps(t *testing.T) {
	for _, want := range publicDumps {
		t.Run(want.file, func(t *testing.T) {
			dump := publicDump(t, want.file)
			memory, report := dump.Card.Memory, cards.Inspect(dump.Card, cards.Auto, cards.Options{})
			if uid := decoders.Find(report.Summary, "uid").Text; dump.Format != want.format || uid != want.uid || dump.Card.Size() != want.size {
				t.Errorf("%s, UID %s, %v", dump.Format, uid, dump.Card.Size())
			}
			for offset := range memory.Data {
				if _, unknown := slices.BinarySearch(want.unknown, offset); unknown != (memory.StateAt(offset) == decoders.ByteUnknown) {
					t.Fatalf("block %d byte %d: unknown should be %v", offset/16, offset%16, unknown)
				}
			}
			for offset, digits := range want.bytes {
				if got := memory.Slice(decoders.ByteSpan(offset, len(digits)/2)).Hex(); got != digits {
					t.Errorf("offset %d holds %s, want %s", offset, got, digits)
				}
			}
			for block, value := range want.values {
				if got := decoders.Find(report.Fields, fmt.Sprintf("block_%d", block), "value"); got == nil || got.Text != value {
					t.Errorf("block %d: %+v", block, got)
				}
			}
			var findings []string
			for _, finding := range report.Findings {
				if finding.Severity == decoders.Error || finding.Severity == decoders.Warning {
					findings = append(findings, strings.TrimSpace(fmt.Sprintln(finding.Code, *finding.Block, finding.Found, finding.Expected)))
				}
			}
			if got := strings.Join(findings, " "); got != want.findings {
				t.Errorf("findings: %s", got)
			}
		})
	}
}

func TestPublicDumpsOfOneCardAgree(t *testing.T) {
	for _, pair := range [][2]string{{"s20-empty.json", "s20-empty.eml"}, {"mfcndef.json", "mfcndef.xml"}} {
		if publicDump(t, pair[0]).Card.Memory.Hex() != publicDump(t, pair[1]).Card.Memory.Hex() {
			t.Errorf("%s differ", pair)
		}
	}
}

func TestPublicKeyFile(t *testing.T) {
	path := clitest.Sample(t, "mifare/s50-empty-key.bin")
	keys, err := card.LoadKeyFile(path)
	for sector := range 16 {
		if got := fmt.Sprintf("%X%X", keys.ForSector(sector, mifare.KeyA), keys.ForSector(sector, mifare.KeyB)); got != "[FFFFFFFFFFFF][FFFFFFFFFFFF]" {
			t.Errorf("sector %d: %s, %v", sector, got, err)
		}
	}
	if _, err := card.LoadDump(path, nil); err == nil || !strings.Contains(err.Error(), "key file") {
		t.Errorf("as a dump: %v", err)
	}
}
