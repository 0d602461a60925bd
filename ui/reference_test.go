package ui

import (
	"flag"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"farescope/decoders"
	"farescope/devices/simulator"
	"farescope/devices/virtualcard"
	"farescope/fixtures"
	cardcommand "farescope/ui/internal/card/command"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/doctor"
	"farescope/ui/internal/manual"
)

var update = flag.Bool("update", false, "write the pages in docs/reference again")

func expectFresh(t *testing.T, folder, name, generated string) {
	t.Helper()
	path := filepath.Join(folder, "..", "docs", "reference", name)
	if *update {
		if err := os.WriteFile(path, []byte(generated), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if kept, _ := os.ReadFile(path); string(kept) != generated {
		t.Errorf("docs/reference/%s is stale; run go test ./ui -update, and see that nothing promised is gone", name)
	}
}

func allReferences() []decoders.Reference {
	var references []decoders.Reference
	for _, area := range areas {
		references = append(references, area.references()...)
	}
	return append(references, doctor.Reference())
}

func TestReferenceIsFresh(t *testing.T) {
	root := newRoot(cli.NewApp(nil, nil, nil))
	keys, err := manual.Keys([]manual.KeyGroup{
		{Title: "Everywhere", Files: "internal/tui/frame.go"},
		{Title: "List, fields and bytes", Files: "internal/tui/inspector*.go"},
		{Title: "Card pane", Files: "internal/card/pane/*.go"},
		{Title: "Rio Card pane", Files: "internal/rio/pane/*.go"},
		{Title: "IAC-500 pane", Files: "internal/iac/pane/*.go"},
		{Title: "BP-e pane", Files: "internal/bpe/pane/*.go"},
		{Title: "History pane", Files: "internal/history/pane/*.go"},
		{Title: "During a replay", Files: "internal/tui/replay.go"},
		{Title: "Prompts, menus and text", Files: "internal/tui/*.go"},
	})
	if err != nil {
		t.Fatal(err)
	}
	for name, generated := range map[string]string{
		"commands.md":         manual.Commands(root),
		"farescope.1":         manual.Man(root),
		"keys.md":             keys,
		"findings.md":         manual.Findings(allReferences()),
		"layouts-cards.md":    manual.Layouts("cards", cardArea.references()),
		"layouts-rio-card.md": manual.Layouts("garage files", rioArea.references()),
		"layouts-iac-500.md":  manual.Layouts("controller frames", iacArea.references()),
		"layouts-bpe.md":      manual.Layouts("tickets", bpeArea.references()),
	} {
		expectFresh(t, ".", name, generated)
	}
}

func TestEveryFindingCodeInTheSourceIsInTheReference(t *testing.T) {
	var listed []string
	for _, reference := range allReferences() {
		for _, code := range reference.Codes {
			listed = append(listed, code.Code)
		}
	}
	raised := regexp.MustCompile(`(?:\b[cC]ode\w*|Code):? +(?:= )?"([a-z]+\.[a-z0-9_]+)"`)
	found := 0
	sourceFiles(t, func(path string, content []byte) {
		for _, code := range raised.FindAllStringSubmatch(string(content), -1) {
			if found++; !slices.Contains(listed, code[1]) {
				t.Errorf("%s raises %s, which no Reference lists", path, code[1])
			}
		}
	})
	if found == 0 {
		t.Error("the pattern finds no code at all")
	}
}

// jsonExamples draw out the keys of every command. GATE is the way to a simulator.
var jsonExamples = []string{
	"version", "demo --samples again",
	"card show zibo-ordinary.mfd --reveal", "card show zibo-fare-setup.mfd", "card show zibo-driver.mfd", "card show plain-4k.mfd",
	"card show catalan-good.mfd --base-year 2024", "card show catalan-bad-crc.mfd",
	"card diff zibo-ordinary.mfd zibo-locked.mfd", "card convert zibo-ordinary.mfd ordinary.nfc", "card records zibo-bus-030512.rec",
	"card try zibo-ordinary.mfd ride fare=1.80", "card try catalan-good.mfd load title=101 removed=2 --config catalan.yaml --at 2026-06-01",
	"rio dump rio-day-damaged.txt", "rio check Mercury.001 rio-day-damaged.txt", "rio stats Mercury.001 --config rio-names.yaml",
	"rio find Mercury.001 --card 01.08.10000000-9", "rio export rio-day.txt --type 5 --out rejections.csv",
	"iac commands", "iac decode 5AA50501817B5FF5", "iac decode gate.pcap", "iac send beep GATE", "iac status GATE",
	"iac run gate-setup.txt --yes GATE", "iac load gate-cards.csv GATE",
	"bpe check bpe-rejected.xml", "bpe check bpe-no-boarding.xml", "bpe check bpe-qr.png", "bpe check .", "bpe qr bpe-rejected.xml --png ticket.png",
	"session list", "session show session.jsonl", "session show session.jsonl --line 9", "session export session.jsonl --out report.html",
}

func TestJSONReferenceIsFresh(t *testing.T) {
	folder, _ := os.Getwd()
	enterSamples(t)
	gate, err := simulator.Start(simulator.Config{Address: netip.MustParseAddrPort("127.0.0.1:0")})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = gate.Close() }()
	route := fmt.Sprintf("--host 127.0.0.1 --port %d --bind 127.0.0.1 --reply-port 0 --timeout 20s", gate.Address().Port())

	var shapes manual.Shapes
	root := newRoot(cli.NewApp(nil, nil, nil))
	add := func(line string, runWith func(...string) clitest.Result) {
		args := append(strings.Fields(strings.ReplaceAll(line, "GATE", route)), "--json")
		command, _, _ := root.Find(args)
		result := runWith(args...)
		if err := shapes.Add(command.CommandPath(), result.Out); err != nil || result.Out == "" {
			t.Errorf("farescope %s: %v\n%.500s%s", line, err, result.Out, result.Err)
		}
	}
	plainly := func(args ...string) clitest.Result { return run(t, args...) }
	for _, line := range jsonExamples {
		add(line, plainly)
	}
	add("iac listen --bind 127.0.0.1 --count 1 --for 30s --reply-port "+portWithTraffic(t), plainly)
	reader := virtualcard.NewReader("Desk")
	reader.Insert(virtualcard.Classic(fixtures.CatalanCard()))
	onReader := clitest.Shell{T: t, Command: func(app *cli.App) *cobra.Command { return cardcommand.New(app, reader) }}
	add("card readers", onReader.Run)
	add("card read --keys demo.keys --out read.mfd", onReader.Run)
	examined := clitest.Shell{T: t, Settings: "iac: {bind: 127.0.0.1, reply_port: 0}", Command: func(app *cli.App) *cobra.Command { return doctor.New(app, reader) }}
	add("doctor", examined.Run)

	for _, command := range manual.Runnable(root) {
		// The simulator runs until interrupted; its lines are described in docs/simulator.md.
		if path := command.CommandPath(); command != root && !shapes.Has(path) && path != "farescope iac simulate" {
			t.Errorf("%s has no example", path)
		}
	}
	expectFresh(t, folder, "json.md", shapes.Page())
}

// portWithTraffic gives a free loopback port to which an 81 is sent, over and
// over, until the test ends.
func portWithTraffic(t *testing.T) string {
	loopback := &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}
	sender, err := net.ListenUDP("udp4", loopback)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sender.Close() })
	free, err := net.ListenUDP("udp4", loopback)
	if err != nil {
		t.Fatal(err)
	}
	_ = free.Close()
	go func() {
		for t.Context().Err() == nil {
			_, _ = sender.WriteTo([]byte{0x5A, 0xA5, 0x05, 0x01, 0x81, 0x7A, 0x5F, 0xF5}, free.LocalAddr())
			time.Sleep(10 * time.Millisecond)
		}
	}()
	return fmt.Sprint(free.LocalAddr().(*net.UDPAddr).Port)
}
