//go:build linux && !(cgo && scard)

package winscard

import (
	"errors"
	"strings"
	"testing"
)

func TestMissingOrWrongLibraryIsAnOrdinaryError(t *testing.T) {
	for name, advice := range map[string]string{"libfarescope-absent.so.1": "install it", "libc.so.6": "pcsc-lite package"} {
		_, err := open(name)
		if reason, ok := errors.AsType[Unavailable](err); !ok || !strings.Contains(string(reason), advice) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
