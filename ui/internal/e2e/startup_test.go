//go:build unix

package e2e

import (
	"strings"
	"testing"
)

func TestNoCommandQueriesTheTerminal(t *testing.T) {
	term := start(t, command(t, "version"), 80, 24)
	if status := term.status(); status != 0 || !strings.HasPrefix(term.output(), "farescope ") {
		t.Errorf("status %d, output %q", status, term.output())
	}
}
