package sessions

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// CheckPath says why a recorded file must not be opened again unasked. Anyone may
// have written the journal, and merely to look at a network path makes Windows
// sign in to its host. It is nil for a path that does not exist, which may name
// the member of an archive.
func (f File) CheckPath() error {
	switch {
	case isRemote(f.Path):
		return fmt.Errorf("%s is a network or system path, which farescope never follows from a journal; if you trust it, open it yourself", f.Path)
	case !filepath.IsAbs(f.Path) || filepath.Clean(f.Path) != f.Path:
		return fmt.Errorf("%s is not a full path on this computer; ask for the file, and open it yourself", f.Path)
	}
	if info, err := os.Stat(f.Path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is a folder, a device or a pipe here; ask for the file, and open it yourself", f.Path)
	}
	return nil
}

// isRemote knows the network and device paths of Windows, the folders in which
// Unix systems mount a host by its name, and those whose files may never end.
func isRemote(path string) bool {
	path = strings.ToLower(strings.ReplaceAll(path, `\`, "/"))
	return slices.ContainsFunc([]string{"//", "/??/", "/net/", "/network/", "/afs/", "/proc/", "/sys/"}, func(prefix string) bool {
		return strings.HasPrefix(path, prefix)
	})
}
