package depot

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestAStreamThatUnpacksTooFarIsStopped(t *testing.T) {
	for packed, want := range map[int64]error{1 << 20: errExpansion, 3 << 20: nil} {
		guard := &expansionGuard{nil, &counter{count: packed}, counter{source: strings.NewReader("100"), count: freeExpansion}}
		if _, err := io.ReadAll(guard); !errors.Is(err, want) {
			t.Errorf("256 MiB from %d bytes: %v", packed, err)
		}
	}
}
