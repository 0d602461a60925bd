package command

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/decoders/dumpfile"
	"farescope/decoders/mifare"
	"farescope/devices/virtualcard"
	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

// fileShell has a good Zibo card on its reader.
func fileShell(t *testing.T) clitest.Shell {
	reader := virtualcard.NewReader("reader")
	reader.Insert(virtualcard.Classic(fixtures.ZiboCard(1)))
	return clitest.Shell{T: t, Command: func(app *cli.App) *cobra.Command { return New(app, reader) }}
}

func savedAs(t *testing.T, format dumpfile.Format, cards ...mifare.Card) string {
	t.Helper()
	var content []byte
	for _, card := range cards {
		encoded, err := dumpfile.Encode(card, format)
		if err != nil {
			t.Fatal(err)
		}
		content = append(content, encoded.Data...)
	}
	return clitest.File(t, "dump", content)
}

func dumpAt(t *testing.T, path string) dumpfile.Dump {
	t.Helper()
	data, _ := os.ReadFile(path)
	dump, err := dumpfile.Parse(data)
	if err != nil {
		t.Fatal(path, err)
	}
	return dump
}

func withUnreadPurse() mifare.Card {
	card := fixtures.ZiboCard(1)
	copy(card.Memory.State[9*mifare.BlockSize:], decoders.UnknownBytes(2*mifare.BlockSize).State)
	return card
}

func TestConvertThroughEveryFormat(t *testing.T) {
	shell, folder, card := fileShell(t), t.TempDir(), fixtures.ZiboCard(1)
	from := savedAs(t, dumpfile.Raw, card)
	for name, format := range map[string]dumpfile.Format{"a.eml": "eml", "a.JSON": "proxmark", "a.mct": "mct", "a.nfc": "flipper", "a.bin": "raw"} {
		to := filepath.Join(folder, name)
		result := clitest.Decode[convertJSON](t, shell.Run("card", "convert", from, to, "--json").Expect(t, cli.StatusPass))
		if dump := dumpAt(t, to); dump.Format != format || result.To != format || len(result.Findings) > 0 || !bytes.Equal(dump.Card.Memory.Data, card.Memory.Data) {
			t.Errorf("%s is %s: %+v", name, dump.Format, result)
		}
		if info, _ := os.Stat(to); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("%s has mode %v", name, info.Mode())
		}
		from = to
	}
}

func TestConvertRefusesBeforeItWrites(t *testing.T) {
	shell, folder := fileShell(t), t.TempDir()
	one, two := savedAs(t, dumpfile.Raw, fixtures.ZiboCard(1)), savedAs(t, dumpfile.MCT, fixtures.ZiboCard(1), fixtures.ZiboCard(2))
	out, taken := filepath.Join(folder, "out.txt"), clitest.File(t, "taken.eml", []byte("mine"))
	for want, args := range map[string][]string{
		"does not say which format": {one, out}, "not a dump format that farescope writes": {one, out, "--format", "farebot"},
		"already exists": {one, taken}, "not written to standard output": {one, "-"},
		"holds 2 cards": {two, out, "--format", "eml"}, "no card 3": {two, out, "--format", "eml", "--card", "3"},
	} {
		shell.Run(append([]string{"card", "convert"}, args...)...).Expect(t, cli.StatusUsage, want)
	}
	left, _ := os.ReadDir(folder)
	if kept, _ := os.ReadFile(taken); len(left) > 0 || string(kept) != "mine" {
		t.Errorf("it wrote %v and %q", left, kept)
	}
	shell.Run("card", "convert", two, taken, "--card", "2", "--force", "--format", "Flipper").Expect(t, cli.StatusPass)
	if dump := dumpAt(t, taken); dump.Format != dumpfile.Flipper || dump.Card.UID[2] != 2 {
		t.Errorf("%s of %X", dump.Format, dump.Card.UID)
	}
}

func TestConvertWarnsOfUnknownBytes(t *testing.T) {
	shell, folder, from := fileShell(t), t.TempDir(), savedAs(t, dumpfile.Flipper, withUnreadPurse())
	result := shell.Run("card", "convert", from, filepath.Join(folder, "a.mfd")).Expect(t, cli.StatusPass)
	if !strings.Contains(result.Err, "blocks 9-10 will seem to have been read") {
		t.Errorf("%+v", result)
	}
	if result := shell.Run("card", "convert", from, filepath.Join(folder, "a.mct")); result.Err != "" {
		t.Error(result.Err)
	}
}

func TestOutWritesTheFormatAskedFor(t *testing.T) {
	shell, folder := fileShell(t), t.TempDir()
	byName, byFlag := filepath.Join(folder, "a.nfc"), filepath.Join(folder, "a.txt")
	shell.Run("card", "read", "--out", byName).Expect(t, cli.StatusUndecided, "Flipper")
	shell.Run("card", "read", "--out", byFlag).Expect(t, cli.StatusUsage, "does not say which format")
	shell.Run("card", "read", "--format", "mct").Expect(t, cli.StatusUsage, "--out")
	shell.Run("card", "read", "--out", byFlag, "--format", "mct").Expect(t, cli.StatusUndecided)
	flipper, mct := dumpAt(t, byName), dumpAt(t, byFlag)
	if _, read := mct.Card.Block(4); !read || mct.Format != dumpfile.MCT || flipper.Card.Memory.Hex() != mct.Card.Memory.Hex() {
		t.Errorf("%s: %s", mct.Format, mct.Card.Memory.Hex())
	}
}
