package command_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"farescope/decoders/mifare"
	"farescope/devices/virtualcard"
	"farescope/fixtures"
	"farescope/ui/internal/card/command"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

type report struct {
	Verdict  string
	Summary  map[string]json.RawMessage
	Findings []struct {
		Code, Severity, Found, Expected string
		Block                           int
	}
	Blocks []struct {
		Block          int
		Hex, Integrity string
	}
	Reading struct {
		APDUs   int
		Sectors []string
	}
}

func (r report) expectSummary(t *testing.T, pairs ...string) {
	t.Helper()
	for _, pair := range pairs {
		if key, want, _ := strings.Cut(pair, "="); string(r.Summary[key]) != want {
			t.Errorf("%s is %s, want %s", key, r.Summary[key], want)
		}
	}
}

func setUp(t *testing.T) (clitest.Shell, *virtualcard.Reader) {
	reader := virtualcard.NewReader("Desk reader")
	return clitest.Shell{T: t, Command: func(app *cli.App) *cobra.Command { return command.New(app, reader) }}, reader
}

func dumpOf(t *testing.T, card mifare.Card) string {
	return clitest.File(t, "card.mfd", card.Memory.Data)
}

func keyFile(t *testing.T) string { return clitest.File(t, "demo.keys", fixtures.CardKeys()) }

func TestShowAsJSON(t *testing.T) {
	shell, _ := setUp(t)
	got := clitest.Decode[report](t, shell.Run("card", "show", "--json", dumpOf(t, fixtures.ZiboCard(1))).Expect(t, cli.StatusPass))
	got.expectSummary(t, `layout="zibo"`, `uid="2B0C0101"`, "size=1024", `number="20010001"`, "balance=2860")
	for block, want := range map[int][2]string{
		3: {"************F0F78069************", "ok"}, 4: {"25500001200100015A5A5A5A010103E8", "none"},
		9: {"2C0B0000D3F4FFFF2C0B000009F609F6", "ok"}, 63: {"************F7878069************", "ok"},
		14: {strings.Repeat("00", 16), "blank"}, 49: {strings.Repeat("**", 16), "none"},
	} {
		if b := got.Blocks[block]; b.Block != block || [2]string{b.Hex, b.Integrity} != want {
			t.Errorf("%+v, want %v", b, want)
		}
	}
}

func TestSecretsShowOnlyWhenAskedFor(t *testing.T) {
	shell, _ := setUp(t)
	path := dumpOf(t, fixtures.ZiboCard(1))
	for _, format := range []string{"--json", "--json=false"} {
		masked, revealed := shell.Run("card", "show", path, format), shell.Run("card", "show", path, format, "--reveal")
		for _, secret := range []string{"示例", "099999999999", "44454D4FB001", "2B0C0101D4F3"} {
			if strings.Contains(masked.Out, secret) || !strings.Contains(revealed.Out, secret) {
				t.Errorf("%s: %s is not masked, or not revealed", format, secret)
			}
		}
	}
}

func TestFlagsAndSettingsChangeTheVerdict(t *testing.T) {
	shell, _ := setUp(t)
	zibo, catalan := dumpOf(t, fixtures.ZiboCard(1)), dumpOf(t, fixtures.CatalanCard())
	list := clitest.File(t, "list.csv", []byte("serial\n20010001\n3000000001\n"))
	for _, c := range []struct {
		args   []string
		status cli.Status
		text   string
	}{
		{[]string{zibo, "--fare", "28,6"}, cli.StatusPass, "covers 28.60 yuan"},
		{[]string{zibo, "--fare", "29"}, cli.StatusFail, "zibo.low_balance"},
		{[]string{zibo, "--at", "2100-01-01"}, cli.StatusFail, "zibo.expired"},
		{[]string{zibo, "--blacklist", list}, cli.StatusFail, "zibo.blacklisted"},
		{[]string{zibo, "--blacklist", clitest.File(t, "none", []byte("serial\n"))}, cli.StatusPass, "not listed"},
		{[]string{zibo, "--blacklist", clitest.File(t, "empty", nil)}, cli.StatusUsage, "is empty"},
		{[]string{zibo, "--layout", "raw"}, cli.StatusUndecided, "value block: 2860"},
		{[]string{zibo, "--layout", "catalan"}, cli.StatusFail, "catalan.crc"},
		{[]string{catalan, "--blacklist", list}, cli.StatusFail, "catalan.blocked"},
		{[]string{catalan}, cli.StatusPass, "(base + 1)-10-14 08:15"},
		{[]string{catalan, "--base-year", "2024"}, cli.StatusPass, "2025-10-14 08:15"},
		{[]string{zibo, "--fare", "1.805"}, cli.StatusUsage, "such as 1.80"},
		{[]string{zibo, "--fare", "-1"}, cli.StatusUsage, "such as 1.80"},
		{[]string{zibo, "--at", "01/02/2024"}, cli.StatusUsage, "year first"},
		{[]string{zibo, "--base-year", "24"}, cli.StatusUsage, "four digits"},
		{[]string{zibo, "--layout", "oyster"}, cli.StatusUsage, "auto, zibo, catalan, raw"},
		{[]string{zibo, "--sector", "16"}, cli.StatusUsage, "from 0 to 15"},
		{[]string{zibo, "--blacklist", zibo}, cli.StatusUsage, "is not a blacklist"},
		{[]string{zibo + ".gone"}, cli.StatusUsage, "does not exist"},
		{[]string{clitest.File(t, "empty", nil)}, cli.StatusUsage, "is empty"},
		{[]string{keyFile(t)}, cli.StatusUsage, "is a list of keys"},
	} {
		shell.Run(append([]string{"card", "show"}, c.args...)...).Expect(t, c.status, c.text)
	}
	shell.Settings = "zibo: {fare: 30.00}"
	shell.Run("card", "show", zibo).Expect(t, cli.StatusFail)
	shell.Run("card", "show", zibo, "--fare", "1").Expect(t, cli.StatusPass)
}

func TestReadAndSave(t *testing.T) {
	shell, reader := setUp(t)
	card := fixtures.CatalanCard()
	reader.Insert(virtualcard.Classic(card))
	out := filepath.Join(t.TempDir(), "out.mfd")
	read := []string{"card", "read", "--json", "--keys", keyFile(t), "--out", out}
	got := clitest.Decode[report](t, shell.Run(read...).Expect(t, cli.StatusPass, "cannot mark unknown bytes"))
	got.expectSummary(t, `layout="catalan"`, `number="3000000001"`, "trips=7")
	if got.Blocks[3].Hex != "************69678969????????????" || got.Reading.APDUs > 100 {
		t.Errorf("trailer %s after %d APDUs", got.Blocks[3].Hex, got.Reading.APDUs)
	}
	shell.Run("card", "show", out).Expect(t, cli.StatusPass, "7 trips")
	shell.Run(read...).Expect(t, cli.StatusUsage, "already exists")

	before, _ := os.ReadFile(out)
	reader.RemoveAfter(12)
	lifted := shell.Run(append(read, "--force")...).Expect(t, cli.StatusDevice, "the read was cut short", "was left as it is")
	if after, _ := os.ReadFile(out); !bytes.Equal(before, after) || clitest.Decode[report](t, lifted).Blocks[1].Integrity != "ok" {
		t.Error("a read that was cut short replaced the dump, or lost what it had")
	}
}

func TestZiboSectorOneNeedsNoKey(t *testing.T) {
	shell, reader := setUp(t)
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	got := clitest.Decode[report](t, shell.Run("card", "read", "--json").Expect(t, cli.StatusUndecided, "sector 6 is unread; its key A is needed"))
	got.expectSummary(t, `layout="zibo"`, `number="20010001"`, "balance=null")
	if got.Blocks[9].Integrity != "unknown" || got.Blocks[9].Hex != strings.Repeat("??", 16) {
		t.Errorf("%+v", got.Blocks[9])
	}
	shell.Settings = "card:\n  sector_keys: [{sector: 2, a: 44454D4FA001}, {sector: 6, b: 44454D4FB001}]"
	shell.Run("card", "read").Expect(t, cli.StatusPass, "28.60 yuan")
	shell.Settings = "card: {keys: [44454D4FA00]}"
	shell.Run("card", "read").Expect(t, cli.StatusUsage, "entry 1 of card.keys")
}

func TestDeviceTrouble(t *testing.T) {
	shell, reader := setUp(t)
	shell.Run("card", "readers").Expect(t, cli.StatusPass, "▸ Desk reader  no card")
	shell.Run("card", "read").Expect(t, cli.StatusDevice, "no card")
	reader.Insert(virtualcard.Ultralight())
	shell.Run("card", "readers", "--json").Expect(t, cli.StatusPass, `"card_type": "MIFARE Ultralight`)
	shell.Run("card", "read").Expect(t, cli.StatusUsage, "Ultralight")
	shell.Run("card", "read", "--reader", "other").Expect(t, cli.StatusDevice, "other")
	reader.SetPlugged(false)
	shell.Run("card", "readers").Expect(t, cli.StatusDevice, "reader")
}

// These cards come from an encoder that shares nothing with this project. Each
// must read the same from its dump and from a reader.
func TestOutsideSamples(t *testing.T) {
	shell, reader := setUp(t)
	for _, c := range []struct {
		file, finding string
		summary       []string
	}{
		{"zibo-ordinary", "", []string{`uid="1A2B3C4D"`, `number="12345678"`, "balance=2500", "deposit=1000", `issued="2020-03-09"`, `expires="2039-12-31"`, "rides=7", `holder="测试"`}},
		{"zibo-locked", "zibo.blacklisted", nil},
		{"zibo-fare-setup", "", []string{"company=1", "route=51", "fare_ordinary=100", "fare_student=50", "fare_senior=50", "fare_free=100", "fare_souvenir=100", "fare_staff=0"}},
		{"catalan-good", "", []string{`number="1234567890"`, "title=101", "trips=10", `last_trip="2024-05-06 08:15:00"`, `validity="2025-03-31 23:00:00"`, `last_load="2024-05-02 17:00:00"`, "last_load_amount=1135"}},
		{"catalan-bad-crc", "catalan.crc", nil},
		{"catalan-torn", "catalan.needs_recovery", nil},
	} {
		path := clitest.Sample(t, "made/"+c.file+".mfd")
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		image := mifare.NewCard(data[:4], mifare.Size1K)
		image.Memory.Put(0, data)
		reader.Insert(virtualcard.Classic(image))
		for _, source := range [][]string{{"show", path}, {"read", "--keys", clitest.Sample(t, "made/test.keys")}} {
			got := clitest.Decode[report](t, shell.Run(slices.Concat([]string{"card"}, source, strings.Fields("--json --reveal --at 2024-06-01 --base-year 2020"))...))
			got.expectSummary(t, c.summary...)
			first := got.Findings[0]
			if c.finding == "" && (got.Verdict != "pass" || first.Severity != "skipped") || c.finding != "" && (got.Verdict != "fail" || first.Code != c.finding) {
				t.Errorf("%s %s: %s, %+v", source[0], c.file, got.Verdict, first)
			}
			if c.finding == "catalan.crc" && (first.Block != 20 || first.Found != "96" || first.Expected != "97") {
				t.Errorf("%+v", first)
			}
		}
	}
	shell.Run("card", "show", clitest.Sample(t, "made/catalan-torn.mfd")).Expect(t, cli.StatusFail, "after OT")
	shell.Run("card", "show", clitest.Sample(t, "mifare/deadbeef.mfc")).Expect(t, cli.StatusUndecided, "DEADBEEF", "value block: 245")
}

func TestEverySizeIsReadSavedAndCompared(t *testing.T) {
	for _, size := range []mifare.Size{mifare.Mini, mifare.Size1K, mifare.Size2K, mifare.Size4K} {
		card, key := mifare.NewCard([]byte{1, 2, 3, 4}, size), mifare.Key{1, 2, 3, 4, 5, 6}
		card.Memory.Put(0, append([]byte{1, 2, 3, 4, 4}, make([]byte, int(size)-5)...))
		for sector := range size.Sectors() {
			card.PutBlock(mifare.TrailerBlock(sector), slices.Concat(key[:], []byte{0x78, 0x77, 0x88, 0x69}, key[:]))
		}
		last := size.Blocks() - 2
		card.PutBlock(last, mifare.ValueBlock(-7, 0))
		shell, reader := setUp(t)
		shell.Settings = "card: {keys: ['010203040506']}"
		reader.Insert(virtualcard.Classic(card))
		out := filepath.Join(t.TempDir(), "out.nfc")
		got := clitest.Decode[report](t, shell.Run("card", "read", "--json", "--out", out).Expect(t, cli.StatusUndecided))
		got.expectSummary(t, `uid="01020304"`, fmt.Sprintf("size=%d", int(size)))
		if len(got.Blocks) != size.Blocks() || got.Blocks[last].Hex != "F9FFFFFF06000000F9FFFFFF00FF00FF" {
			t.Errorf("%v: %+v", size, got.Blocks)
		}
		shell.Run("card", "diff", out, dumpOf(t, card)).Expect(t, cli.StatusPass, "SAME", "some keys are not known")
		shell.Run("card", "read", "--layout", "zibo").Expect(t, cli.StatusFail)
	}
}
