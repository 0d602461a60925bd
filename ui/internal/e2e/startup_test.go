//go:build unix

package e2e

import (
	"os/exec"
	"slices"
	"testing"
	"time"
)

// BenchmarkStartUp takes turns between "farescope version", which initialises
// every package and loads the settings, and a program that does nothing.
func BenchmarkStartUp(b *testing.B) {
	timed := func(name string, args ...string) float64 {
		began := time.Now()
		if err := exec.Command(name, args...).Run(); err != nil {
			b.Fatal(err)
		}
		return time.Since(began).Seconds() * 1000
	}
	median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
	var ours, peers []float64
	for b.Loop() {
		ours, peers = append(ours, timed(binary, "version")), append(peers, timed("true"))
	}
	b.ReportMetric(median(ours), "ms/start")
	b.ReportMetric(median(ours)/median(peers), "x-true")
}
