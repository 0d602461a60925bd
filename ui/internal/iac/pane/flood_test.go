package pane_test

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"farescope/decoders/iac500"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/iac/pane"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
	"farescope/ui/internal/tui"
	"farescope/ui/internal/tui/tuitest"
)

// flood is a socket that sends events to a listening pane.
type flood struct {
	host *tui.Host
	gate net.Conn
}

func listeningHost(t testing.TB) *tui.Host {
	host := tuitest.Host(t)
	host.Settings.IAC = settings.IAC{Bind: "127.0.0.1"}
	return host
}

// dial reads the pane's address from its screen.
func dial(t testing.TB, host *tui.Host, screen string) flood {
	gate, err := net.Dial("udp4", regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(screen))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = gate.Close() })
	return flood{host, gate}
}

func (f flood) send(card int) {
	event, _ := iac500.Lookup("event")
	frame, _ := event.Encode(iac500.Values{"card": strconv.Itoa(card), "minute": "0", "hour": "8", "day": "4", "month": "1", "status": "01"})
	_, _ = f.gate.Write(frame)
}

func (f flood) expectJournalled(t testing.TB, want int) {
	journal, err := os.ReadFile(f.host.Journal.Path())
	if got := bytes.Count(journal, []byte(`"direction":"received"`)); err != nil || got != want {
		t.Errorf("%d of %d events are in the journal (%v)", got, want, err)
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// The events come in bursts that any system's socket buffer holds, so that a
// loaded machine makes this slower but loses nothing. BenchmarkFlood keeps to the clock.
func TestAFloodIsAllJournalledInBoundedMemory(t *testing.T) {
	const events, burst, mostBytes = iac.LogLimit + 1000, 100, 16 << 20
	host := listeningHost(t)
	d := tuitest.Start(t, host, pane.New(host))
	d.Press("L")
	d.Expect("Listening on UDP")
	f, before := dial(t, host, d.Screen()), liveHeap()
	for card := 1; card <= events; card++ {
		if f.send(card); card%burst == 0 {
			d.Expect(fmt.Sprintf("card %d,", card))
		}
	}
	d.Expect("less the oldest 1000", "10000/10000")
	d.Press("home")
	d.Expect("card 1001,")
	f.send(events + 1)
	d.Expect("less the oldest 1001", "card 1002,")
	if f.expectJournalled(t, events+1); liveHeap()-before > mostBytes {
		t.Errorf("the log takes %d bytes", liveHeap()-before)
	}
}

// BenchmarkFlood sends 10,000 events at 2,000 a second to a real Bubble Tea
// program, and meanwhile times keys from the press to the finished screen.
func BenchmarkFlood(b *testing.B) {
	const events, interval, keyInterval = 10_000, time.Second / 2000, 20 * time.Millisecond
	for b.Loop() {
		host := listeningHost(b)
		p := pane.New(host)
		screen := &watched{Model: tui.NewFrame(host, render.Theme{}, p), screens: make(chan string)}
		program := tea.NewProgram(screen, tea.WithInput(nil), tea.WithOutput(io.Discard), tea.WithoutSignalHandler())
		go func() { _, _ = program.Run() }()
		press := func(key rune) string {
			program.Send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{key}})
			return <-screen.screens
		}
		program.Send(tea.WindowSizeMsg{Width: 80, Height: 24})
		shown := press('L')
		for !strings.Contains(shown, "Listening") {
			shown = press('G')
		}
		f, before, start := dial(b, host, shown), liveHeap(), time.Now()
		go func() {
			for card := 1; card <= events; card++ {
				time.Sleep(time.Until(start.Add(time.Duration(card) * interval)))
				f.send(card)
			}
		}()
		var keys []time.Duration
		for !strings.Contains(shown, "card 10000,") && time.Since(start) < time.Minute {
			time.Sleep(keyInterval)
			pressed := time.Now()
			shown = press('G')
			keys = append(keys, time.Since(pressed))
		}
		b.ReportMetric(events/time.Since(start).Seconds(), "events/s")
		slices.Sort(keys)
		b.ReportMetric(keys[len(keys)/2].Seconds()*1000, "ms/key")
		b.ReportMetric(keys[len(keys)-1].Seconds()*1000, "ms/slowest-key")
		b.ReportMetric(float64(liveHeap()-before)/(1<<20), "MiB")
		f.expectJournalled(b, events)
		program.Kill()
		_ = p.Close()
	}
}

// watched passes on the screen that each key leaves.
type watched struct {
	tea.Model
	screens chan string
}

func (w *watched) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	_, command := w.Model.Update(msg)
	if _, isKey := msg.(tea.KeyMsg); isKey {
		w.screens <- w.View()
	}
	return w, command
}
