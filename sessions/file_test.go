package sessions

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestNetworkAndDevicePathsAreKnownByTheirText(t *testing.T) {
	for path, want := range map[string]bool{
		`\\localhost\share\day.txt`: true, `//localhost/share/day.txt`: true, `/\localhost\share`: true, `\\.\pipe\day`: true,
		`\\?\UNC\localhost\share`: true, `\??\UNC\localhost\share`: true, "/net/localhost/day.txt": true, "/proc/self/root/day.txt": true,
		`C:\depot\day.txt`: false, "/networks/day.txt": false, "/depot/net/day.txt": false,
	} {
		if isRemote(path) != want {
			t.Errorf("%s: want %t", path, want)
		}
	}
}

func TestOnlyAnOrdinaryFileMayBeOpenedAgain(t *testing.T) {
	folder := t.TempDir()
	day := filepath.Join(folder, "day.txt")
	if err := os.WriteFile(day, []byte("four"), 0o600); err != nil {
		t.Fatal(err)
	}
	for file, want := range map[File]string{
		{Path: day}:                          "<nil>",
		{Path: filepath.Join(day, "member")}: "<nil>",
		{Path: folder}:                       "a folder, a device or a pipe",
		{Path: "//" + day}:                   "never follows",
		{Path: "-"}:                          "not a full path",
		{Path: folder + "/./day.txt"}:        "not a full path",
	} {
		if got := fmt.Sprint(file.CheckPath()); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", file.Path, got, want)
		}
	}
}
