// Package termguard stops Bubble Tea from asking the terminal for its background
// colour during initialisation, which discards typed-ahead keys and stalls for
// five seconds when nothing answers. It imports only os, so Go initialises it
// before Bubble Tea; a test on a silent terminal pins that order.
package termguard

import "os"

var term, termWasSet = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "dumb") }

// Restore puts the terminal's real name back.
func Restore() {
	if termWasSet {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
