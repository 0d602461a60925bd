package tui_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

// records is a pane of thirty small records, of which the eighth is damaged.
type records struct {
	*tui.Inspector
	host      *tui.Host
	opened    string
	confirmed bool
}

func (*records) Title() string                  { return "Records" }
func (r *records) Status() render.Line          { return render.Text(render.Plain, filepath.Base(r.opened)) }
func (*records) Init() tea.Cmd                  { return nil }
func (r *records) Update(msg tea.Msg) tea.Cmd   { r.Mouse(msg); return nil }
func (*records) Recognises(s input.Sample) bool { return string(s.Head) == "records" }
func (r *records) Open(path string) tea.Cmd     { r.opened = path; return nil }
func (*records) Len() int                       { return 30 }
func (r *records) View(w, h int) []render.Line  { return r.Inspector.View(nil, w, h) }

func (r *records) Actions() []tui.Action {
	erase := tui.Do("E", "erase the lot", func() {
		r.host.Confirm("Erase", "Everything is lost.", func() tea.Cmd { r.confirmed = true; return nil })
	})
	return append([]tui.Action{erase}, r.Inspector.Actions()...)
}

func (*records) Row(index int) tui.Row {
	return tui.Row{Line: render.Textf(render.Plain, "record %d 测试\x1b[2J", index), Problem: index == 7}
}

func (*records) Item(index int) tui.Item {
	sum := &decoders.Node{Key: "sum", Label: "Sum", Span: decoders.ByteSpan(4, 1), Text: fmt.Sprintf("sum%d", index)}
	if index == 7 {
		sum.Flag(decoders.Finding{Severity: decoders.Error, Message: "found 07, expected 08", Advice: "Reissue it."})
	}
	return tui.Item{
		Title:   fmt.Sprintf("Record %d", index),
		Subject: "file:150:test", Origin: int64(5 * index),
		Bytes: decoders.Bytes{Data: []byte{0xAA, 0xBB, 0x12, 0x34, byte(index)}},
		Fields: []*decoders.Node{
			{Key: "serial", Label: "Serial", Term: "流水号", Span: decoders.ByteSpan(0, 2), Text: "São 1", Value: decoders.String("AABB")},
			{Key: "pin", Label: "PIN", Span: decoders.ByteSpan(2, 2), Text: "pin1234", Value: decoders.String("1234"), Secret: true},
			sum,
		},
	}
}

func start(t *testing.T) (*records, *tuitest.Driver) { return startOn(t, tuitest.Host(t)) }

func startOn(t *testing.T, host *tui.Host) (*records, *tuitest.Driver) {
	pane := &records{Inspector: tui.NewInspector(host, "All", 30), host: host}
	pane.SetSource(pane)
	return pane, tuitest.Start(t, host, pane)
}

func TestFieldsAndBytesFollowEachOther(t *testing.T) {
	_, screen := start(t)
	screen.Expect("[AA BB]** ** 00", `\x1B[2J`)
	screen.Press("tab", "down", "down")
	screen.Expect("** **[00]")
	screen.Press("tab", "left")
	screen.Expect("**[**]00", "▸  PIN", "offset 3")
}

func TestSecretsAreMaskedUntilRevealed(t *testing.T) {
	_, screen := start(t)
	screen.Type("/pin1234")
	screen.Press("enter")
	screen.Expect("Nothing matches")
	screen.Press("tab", "down", "y")
	screen.Expect("This field is masked")
	screen.Reject("1234", "12 34")
	screen.Press("R")
	screen.Expect("REVEALED", "pin1234", "[12 34]")
}

func TestNextProblemAndSearchGoToTheField(t *testing.T) {
	_, screen := start(t)
	screen.Press("n")
	screen.Expect("Record 7", "▸✗ Sum", "found 07, expected 08", "Reissue it.", "[07]")
	screen.Type("/sum21")
	screen.Press("enter")
	screen.Expect("Record 21", "▸  Sum")
}

func TestCopySendsTheValue(t *testing.T) {
	pane, screen := start(t)
	copied := make(chan string, 1)
	pane.host.Clipboard = func(text string) { copied <- text }
	screen.Press("y")
	if got := <-copied; got != "AABB" {
		t.Errorf("copied %q", got)
	}
}

func TestMouseSelectsRowsAndBytes(t *testing.T) {
	_, screen := start(t)
	clickOn := func(text string) {
		for y, line := range strings.Split(screen.Screen(), "\n") {
			if before, _, found := strings.Cut(line, text); found {
				screen.Send(tea.MouseMsg{X: render.Width(before), Y: y, Button: tea.MouseButtonLeft})
			}
		}
	}
	clickOn("record 3")
	screen.Expect("Record 3")
	clickOn("03  ")
	screen.Expect("▸  Sum", "offset 19")
}

func TestPastedTextPressesNoKey(t *testing.T) {
	pane, screen := start(t)
	screen.Paste("Eyes\r")
	screen.Expect("Pasted text is ignored")
	screen.Press("Every record here")
	screen.Expect("Pasted text is ignored")
	screen.Press("E", "y", "enter")
	screen.Expect("Everything is lost.", "nothing was done")
	screen.Paste("es\r")
	if pane.confirmed {
		t.Fatal("confirmed without Enter")
	}
	screen.Press("enter")
	if !pane.confirmed {
		t.Error("yes and Enter did not confirm")
	}
}

func TestPickerOpensAFileByItsContent(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{"good.bin": "records", "other.bin": "other"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	_, screen := start(t)
	screen.Resize(200, 24)
	screen.Press("o")
	screen.Paste(`"` + filepath.Join(folder, "other.bin") + `"`)
	screen.Press("enter")
	screen.Expect("is not a kind of file that farescope opens")
	screen.Type("ogoo")
	screen.Press("enter")
	screen.Expect("good.bin\n")
}

func TestEveryPartAndOverlayFitsAnySize(t *testing.T) {
	pane, screen := start(t)
	screen.Press("n")
	for _, keys := range [][]string{{}, {"tab"}, {"enter"}, {"esc", "tab"}, {"z"}, {"/"}, {"esc", "E"}, {"esc", "o"}, {"esc", "?"}} {
		screen.Press(keys...)
		screen.ExpectAnySize()
	}
	screen.Expect("erase the lot")
	pane.host.Choose("Menu", []tui.Choice{{Line: render.Text(render.Plain, "only")}})
	screen.Type("zz")
	screen.Expect("Nothing matches")
	screen.ExpectAnySize()
}

// endless has far too many rows to search, and no problem in any.
type endless struct{ *records }

func (endless) Len() int            { return 1 << 30 }
func (endless) Row(int) tui.Row     { return tui.Row{} }
func (e endless) Item(int) tui.Item { return e.records.Item(0) }

func TestLongSearchLeavesTheKeysAlive(t *testing.T) {
	pane, screen := start(t)
	pane.SetSource(endless{pane})
	screen.Press("n")
	screen.Expect("Searching")
	screen.Press("down")
	screen.Expect("2/1073741824")
	screen.Reject("Searching")
}
