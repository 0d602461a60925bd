//go:build unix

// Package e2e tests the real binary, on a pseudo-terminal where it needs one.
package e2e

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	// Linked only so that go test sees a change in the product and runs again.
	_ "farescope/ui"
)

// patience bounds a wait for something that should come at once.
const patience = 30 * time.Second

// Keys as a terminal sends them.
const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
	enter, tab, ctrlC     = "\r", "\t", "\x03"
	escape                = "\x1b"
)

var binary string

func TestMain(m *testing.M) { os.Exit(buildAndRun(m)) }

func buildAndRun(m *testing.M) int {
	folder, err := os.MkdirTemp("", "farescope-e2e-")
	if err != nil {
		fmt.Println(err)
		return 1
	}
	defer func() { _ = os.RemoveAll(folder) }()
	binary = filepath.Join(folder, "farescope")
	if output, err := exec.Command("go", "build", "-o", binary, "farescope").CombinedOutput(); err != nil {
		fmt.Printf("%v\n%s", err, output)
		return 1
	}
	return m.Run()
}

// command runs the binary as a new user would: in an empty home, on a colour
// terminal, with no PC/SC service within reach.
func command(t *testing.T, args ...string) *exec.Cmd {
	home := t.TempDir()
	cmd := exec.CommandContext(t.Context(), binary, args...)
	cmd.Dir = home
	cmd.Env = []string{
		"HOME=" + home, "TMPDIR=" + home, "TERM=xterm-256color", "LANG=C.UTF-8",
		"PCSCLITE_CSOCK_NAME=" + filepath.Join(home, "no-service"),
	}
	return cmd
}

// terminal is a running program and the screen that it has drawn. It answers
// none of the program's queries.
type terminal struct {
	t      *testing.T
	cmd    *exec.Cmd
	master *os.File
	ended  chan struct{}

	mutex    sync.Mutex
	emulator *vt.Emulator
	received bytes.Buffer
}

func start(t *testing.T, cmd *exec.Cmd, width, height int) *terminal {
	t.Helper()
	master, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	if err != nil {
		t.Fatal(err)
	}
	term := &terminal{t: t, cmd: cmd, master: master, ended: make(chan struct{}), emulator: vt.NewEmulator(width, height)}
	go func() { _, _ = io.Copy(io.Discard, term.emulator) }()
	go func() {
		_, _ = io.Copy(term, master)
		_ = cmd.Wait()
		close(term.ended)
	}()
	t.Cleanup(func() {
		<-term.ended // the test's context has killed it
		_ = master.Close()
	})
	return term
}

func (term *terminal) Write(output []byte) (int, error) {
	term.mutex.Lock()
	defer term.mutex.Unlock()
	term.received.Write(output)
	return term.emulator.Write(output)
}

func (term *terminal) screen() string {
	term.mutex.Lock()
	defer term.mutex.Unlock()
	return term.emulator.String()
}

// output is every byte that the program has written.
func (term *terminal) output() string {
	term.mutex.Lock()
	defer term.mutex.Unlock()
	return term.received.String()
}

// press sends keys. After escape, wait for its effect before the next key, or
// the two may be read as one.
func (term *terminal) press(keys ...string) {
	term.t.Helper()
	for _, key := range keys {
		if _, err := term.master.WriteString(key); err != nil {
			term.t.Fatal(err)
		}
	}
}

func (term *terminal) paste(text string) { term.press("\x1b[200~" + text + "\x1b[201~") }

func (term *terminal) until(what string, done func() bool) {
	term.t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			term.t.Fatalf("still waiting for %s:\n%s", what, term.screen())
		}
	}
}

// expect waits for texts to appear on the screen.
func (term *terminal) expect(texts ...string) {
	term.t.Helper()
	for _, text := range texts {
		term.until(fmt.Sprintf("%q", text), func() bool { return strings.Contains(term.screen(), text) })
	}
}

// expectGone waits for a text to leave the screen.
func (term *terminal) expectGone(text string) {
	term.t.Helper()
	term.until(fmt.Sprintf("%q to go", text), func() bool { return !strings.Contains(term.screen(), text) })
}

// status waits for the program to end.
func (term *terminal) status() int {
	term.t.Helper()
	select {
	case <-term.ended:
	case <-time.After(patience):
		term.t.Fatalf("the program did not end:\n%s", term.screen())
	}
	return term.cmd.ProcessState.ExitCode()
}
