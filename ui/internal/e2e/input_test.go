//go:build unix

package e2e

import (
	"bytes"
	"encoding/hex"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

// readers are all the ways to hand farescope a file, which stands for FILE.
var readers = []string{
	"FILE", "iac commands --config FILE",
	"card show FILE", "card show zibo-ordinary.mfd --blacklist FILE", "card read --keys FILE", "card diff FILE FILE",
	"card convert FILE out.eml", "card try FILE ride", "card records FILE",
	"rio dump FILE", "rio check FILE", "rio stats FILE", "rio find FILE --card 1", "rio export FILE --type 2",
	"iac decode FILE", "iac run FILE --dry-run", "iac load FILE --dry-run",
	"bpe check FILE", "bpe check bpe-qr.png --cert FILE", "bpe qr FILE", "bpe qr bpe-good.xml --sign-key FILE",
	"session show FILE", "session export FILE",
}

func samples(t *testing.T) string {
	folder := t.TempDir()
	if output, err := command(t, "demo", "--samples", folder).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return folder
}

func reading(t *testing.T, folder, line, file string) *exec.Cmd {
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "FILE", file)
	}
	cmd := command(t, args...)
	cmd.Dir = folder
	return cmd
}

func TestWrongFilesAreRefusedInLittleMemory(t *testing.T) {
	const mostMemory = 100 << 20
	folder := samples(t)
	for name, size := range map[string]int64{"empty.dat": 0, "huge.dat": 2 << 30} {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.Truncate(path, size); err != nil { // sparse, so it takes no room
			t.Fatal(err)
		}
	}
	for _, line := range readers {
		for _, file := range []string{"./absent.dat", "./empty.dat", "./huge.dat", "/dev/zero"} {
			if strings.Contains(line, "--config") && file == "./empty.dat" {
				continue // no settings are good settings
			}
			cmd := reading(t, folder, line, file)
			output, _ := cmd.CombinedOutput()
			memory := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
			if runtime.GOOS != "darwin" {
				memory <<= 10
			}
			if cmd.ProcessState.ExitCode() != 2 || !bytes.Contains(output, []byte(filepath.Base(file))) || !bytes.Contains(output, []byte("; ")) {
				t.Errorf("%v: %v, and no cause with a next step in:\n%.500s", cmd.Args[1:], cmd.ProcessState, output)
			}
			// On Linux a child starts with its parent's peak, which the race detector swells.
			if memory > mostMemory && memory > ownPeakMemory() {
				t.Errorf("%v took %d MiB", cmd.Args[1:], memory>>20)
			}
		}
	}
}

func ownPeakMemory() int64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	if runtime.GOOS == "darwin" {
		return usage.Maxrss
	}
	return usage.Maxrss << 10
}

// hostile would set the window's title, ring the bell and clear the screen.
const hostile = "\x1b]0;x\a\u009b2J"

func expectTame(t *testing.T, what, output string) {
	t.Helper()
	for _, control := range []string{"\x1b]0", "\a", "\u009b"} {
		if at := strings.Index(output, control); at >= 0 {
			t.Errorf("%s passed on %q", what, output[max(0, at-40):at+len(control)])
		}
	}
}

func TestControlBytesNeverReachTheTerminal(t *testing.T) {
	folder := samples(t)
	// Each sample gets a hostile name, and hostile bytes over a text of its own.
	var files []string
	for name, text := range map[string]string{
		"zibo-ordinary.mfd": "DEMOCARD", "rio-day.txt": "0000027001", "bpe-good.xml": "example.invalid",
		"gate-log.txt": "", "gate-setup.txt": "beep", "gate-cards.csv": "", "session.jsonl": "gate-3",
	} {
		content, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil || !bytes.Contains(content, []byte(text)) {
			t.Fatalf("%s lacks %q (%v)", name, text, err)
		}
		switch filepath.Ext(name) {
		case ".jsonl":
			content = bytes.ReplaceAll(content, []byte(text), []byte(`\u001b]0;x\u0007\u009b2J`))
		case ".xml":
			content = bytes.ReplaceAll(content, []byte(text), []byte("\u009b2J"))
		default:
			content = bytes.Replace(content, []byte(text), []byte(hostile)[:min(len(text), len(hostile))], 3)
		}
		if err := os.WriteFile(filepath.Join(folder, hostile+name), content, 0o600); err != nil {
			t.Fatal(err)
		}
		files = append(files, hostile+name)
	}
	for _, file := range files {
		for _, line := range readers[1:] {
			for _, flags := range []string{" --reveal", " --reveal --json"} {
				output, _ := reading(t, folder, line+flags, file).CombinedOutput()
				expectTame(t, line+flags, string(output))
			}
		}
		term := start(t, reading(t, folder, "FILE --reveal", file), 200, 40)
		term.expect(`\x1B]0;x\x07`)
		term.press("o")
		expectTame(t, "the workbench", term.output())
	}
	// A barcode (89) that holds the hostile text.
	frame := append(append([]byte{0x5A, 0xA5, byte(len(hostile) + 6), 0x01, 0x89}, hostile...), 0x01, 0x00, 0x5F, 0xF5)
	output, _ := command(t, "iac", "decode", "--reveal", hex.EncodeToString(frame)).CombinedOutput()
	if !bytes.Contains(output, []byte("barcode")) {
		t.Errorf("the frame was not decoded:\n%s", output)
	}
	expectTame(t, "iac decode", string(output))
}
