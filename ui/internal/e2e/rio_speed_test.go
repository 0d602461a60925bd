//go:build unix

package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"farescope/decoders/riocard"
	"farescope/fixtures"
	"farescope/ui/internal/rio/pane"
	"farescope/ui/internal/tui/tuitest"
)

const rioRecords = 1_000_000

// BenchmarkRio times the built program beside other tools on one generated file.
// Each round runs ours and then the peer; the figures are the medians.
func BenchmarkRio(b *testing.B) {
	file := rioGenerate(b, rioRecords)
	const sum = `substr($0,1,3)=="002" { sum[substr($0,51,4)] += substr($0,75,6) } END { for (a in sum) print a, sum[a] }`
	for _, c := range []struct {
		name       string
		ours, peer []string
	}{
		{"check", []string{"check"}, []string{"mawk", sum}},
		{"export", []string{"export", "--type", "2", "--format", "csv"}, []string{"gawk", rioSplitProgram()}},
		{"dump", []string{"dump"}, []string{"xxd"}},
		{"dump-json", []string{"dump", "--json"}, []string{"xxd"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			if _, err := exec.LookPath(c.peer[0]); err != nil {
				b.Skipf("%s is not installed, so there is nothing to compare with", c.peer[0])
			}
			rioCompare(b, slices.Concat([]string{binary, "rio"}, c.ours, []string{file}), append(c.peer, file), c.peer[0])
		})
	}
	b.Run("pane", func(b *testing.B) { rioTimePane(b, file) })
}

// BenchmarkRioTenfold compares ten times the records with the usual file. It
// needs 2.6 GB in the temporary folder, and memory to keep them cached.
func BenchmarkRioTenfold(b *testing.B) {
	small, large := rioGenerate(b, rioRecords), rioGenerate(b, 10*rioRecords)
	for _, args := range [][]string{{"check"}, {"export", "--type", "2"}, {"dump"}} {
		b.Run(args[0], func(b *testing.B) {
			command := append([]string{binary, "rio"}, args...)
			rioCompare(b, append(slices.Clip(command), large), append(command, small), "tenth")
		})
	}
}

func rioGenerate(b *testing.B, records int) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "trips.txt"))
	if err == nil {
		err = errors.Join(fixtures.WriteRioTrips(file, records), file.Sync(), file.Close())
	}
	if err != nil {
		b.Fatal(err)
	}
	// Linux charges a child with its parent's peak memory, unless that is reset.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
	return file.Name()
}

// rioSplitProgram has gawk print the fields of type 02 version 11, unconverted.
func rioSplitProgram() string {
	var widths []string
	for _, layout := range riocard.Layouts() {
		if layout.Type == 2 && layout.Version == 11 {
			for _, field := range layout.Fields {
				widths = append(widths, fmt.Sprint(field.Width))
			}
		}
	}
	return `BEGIN { FIELDWIDTHS = "` + strings.Join(widths, " ") + `"; OFS = "," } $1 == "002" { $1 = $1; print }`
}

func rioCompare(b *testing.B, ours, peer []string, peerName string) {
	var ourTimes, peerTimes []float64
	peak := 0.0
	for b.Loop() {
		seconds, megabytes := rioTime(b, ours)
		peerSeconds, _ := rioTime(b, peer)
		ourTimes, peerTimes, peak = append(ourTimes, seconds), append(peerTimes, peerSeconds), max(peak, megabytes)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(rioMedian(ourTimes), "s")
	b.ReportMetric(rioMedian(peerTimes), "s-"+peerName)
	b.ReportMetric(rioMedian(ourTimes)/rioMedian(peerTimes), "x-"+peerName)
	b.ReportMetric(peak, "peak-MB")
}

// rioTime runs a command with its output to the null device.
func rioTime(b *testing.B, args []string) (seconds, megabytes float64) {
	cmd := exec.CommandContext(b.Context(), args[0], args[1:]...)
	cmd.Env = []string{"LC_ALL=C", "HOME=" + b.TempDir()}
	started := time.Now()
	if err := cmd.Run(); err != nil {
		b.Fatalf("%v: %v", args, err)
	}
	seconds, megabytes = time.Since(started).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1e6
	if runtime.GOOS != "darwin" {
		megabytes *= 1024
	}
	return seconds, megabytes
}

func rioMedian(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// rioTimePane presses keys while the file is indexed, and draws the screen for each.
func rioTimePane(b *testing.B, file string) {
	var firstScreens, keys []float64
	since := func(started time.Time) float64 { return time.Since(started).Seconds() * 1000 }
	for b.Loop() {
		host, started := tuitest.Host(b), time.Now()
		screen := tuitest.Start(b, host, pane.New(host, file))
		screen.Expect("file header")
		firstScreens = append(firstScreens, since(started))
		for range 100 {
			time.Sleep(time.Millisecond)
			started = time.Now()
			screen.Press("down")
			keys = append(keys, since(started))
		}
		screen.Expect("PASS")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(rioMedian(firstScreens), "ms-first-screen")
	b.ReportMetric(rioMedian(keys), "ms-key")
	b.ReportMetric(slices.Max(keys), "ms-slowest-key")
}
