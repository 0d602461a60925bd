package pcsc_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
)

// outerNamespaces tells the test's second run which namespaces it has left.
const outerNamespaces = "FARESCOPE_TEST_OUTER_NAMESPACES"

const vpcdPort, vpcdReader = 35963, "Virtual PCD 00 00"

func skipUnlessRequired(t *testing.T, reason string) {
	t.Helper()
	if os.Getenv("FARESCOPE_REQUIRE_PCSCD") == "1" {
		t.Fatalf("FARESCOPE_REQUIRE_PCSCD is set, but %s", reason)
	}
	t.Skip(reason)
}

// program finds a command, also where only root's PATH would.
func program(t *testing.T, name, debianPackage string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name, "/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	skipUnlessRequired(t, name+" is not installed (package "+debianPackage+")")
	return ""
}

func vpcdDriver(t *testing.T) string {
	t.Helper()
	for _, folder := range []string{"/usr/lib*", "/usr/lib/*", "/usr/local/lib"} {
		if found, _ := filepath.Glob(folder + "/pcsc/drivers/serial/libifdvpcd.so"); len(found) > 0 {
			return found[0]
		}
	}
	skipUnlessRequired(t, "libifdvpcd.so is not installed (package vsmartcard-vpcd)")
	return ""
}

func namespaces(t *testing.T) []string {
	mount, mountErr := os.Readlink("/proc/self/ns/mnt")
	network, networkErr := os.Readlink("/proc/self/ns/net")
	if mountErr != nil || networkErr != nil {
		skipUnlessRequired(t, "this system has no namespaces")
	}
	return []string{mount, network}
}

// sandbox is the command that gives a program mount and network namespaces of
// its own. pcscd's socket has a fixed path, and vpcd listens on every address.
func sandbox(t *testing.T) []string {
	t.Helper()
	program(t, "pcscd", "pcscd")
	vpcdDriver(t)
	command := []string{program(t, "unshare", "util-linux"), "--mount", "--net"}
	if os.Geteuid() != 0 {
		command = append(command, "--map-root-user")
	}
	probe := append(command[1:], program(t, "ip", "iproute2"), "link", "set", "lo", "up")
	if output, err := exec.CommandContext(t.Context(), command[0], probe...).CombinedOutput(); err != nil {
		skipUnlessRequired(t, fmt.Sprintf("namespaces are not available: %v: %s", err, output))
	}
	return command
}

// rerunIn runs the test again, in the sandbox.
func rerunIn(t *testing.T, sandbox []string, env ...string) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), sandbox[0], append(sandbox[1:], self, "-test.v", "-test.timeout=5m", "-test.run=^"+t.Name()+"$")...)
	cmd.Env = append(append(os.Environ(), env...),
		outerNamespaces+"="+strings.Join(namespaces(t), " "), "PCSCLITE_CSOCK_NAME=/run/pcscd/pcscd.comm")
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	output, err := cmd.CombinedOutput()
	t.Logf("with %s:\n%s", pcsc.System().Name(), output)
	if err != nil || !bytes.Contains(output, []byte("--- PASS: "+t.Name()+" ")) {
		t.Fatalf("the run in the sandbox did not pass: %v", err)
	}
}

// furnishSandbox brings up loopback, and hides the computer's own service and readers.
func furnishSandbox(t *testing.T) {
	for _, namespace := range namespaces(t) {
		if strings.Contains(os.Getenv(outerNamespaces), namespace) {
			t.Fatalf("still in %s", namespace)
		}
	}
	if output, err := exec.CommandContext(t.Context(), program(t, "ip", "iproute2"), "link", "set", "lo", "up").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	hide := func(folder string) error { return syscall.Mount("tmpfs", folder, "tmpfs", 0, "") }
	err := hide("/run/pcscd")
	if os.IsNotExist(err) {
		err = hide("/run")
	}
	if err != nil {
		t.Fatal(err)
	}
	if err := hide("/dev/bus/usb"); err != nil && !os.IsNotExist(err) {
		t.Fatal(err)
	}
}

// startDaemon runs pcscd, with vpcd's readers or with none, until kill is
// called or the test ends.
func startDaemon(t *testing.T, withReaders bool) (kill func()) {
	folder, pcscd := t.TempDir(), program(t, "pcscd", "pcscd")
	if withReaders {
		config := fmt.Sprintf("FRIENDLYNAME \"Virtual PCD\"\nDEVICENAME /dev/null:%d\nLIBPATH %s\nCHANNELID %[1]d\n", vpcdPort, vpcdDriver(t))
		if err := os.WriteFile(filepath.Join(folder, "vpcd"), []byte(config), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command(pcscd, "--foreground", "--config", folder)
	if help, _ := exec.Command(pcscd, "--help").CombinedOutput(); bytes.Contains(help, []byte("--disable-polkit")) {
		cmd.Args = append(cmd.Args, "--disable-polkit")
	}
	var log bytes.Buffer
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = &log, &log, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	kill = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		_ = os.Remove("/run/pcscd/pcscd.comm")
		_ = os.Remove("/run/pcscd/pcscd.pid")
	})
	t.Cleanup(func() {
		if kill(); t.Failed() {
			t.Logf("pcscd:\n%s", &log)
		}
	})
	return kill
}

// wiredCard is a virtual card on vpcd's first reader.
type wiredCard struct {
	socket *net.TCPConn
	gone   chan struct{}
	apdus  []string // complete once lift returns
}

// lay puts a card on the reader. Before each APDU it asks stays, if that is
// set, and leaves without an answer on a no.
func lay(t *testing.T, card *virtualcard.Card, stays func(answered int) bool) *wiredCard {
	reader := virtualcard.NewReader(vpcdReader)
	reader.Insert(card)
	state, _ := reader.Readers()
	chip, err := reader.Connect(t.Context(), vpcdReader)
	if err != nil {
		t.Fatal(err)
	}
	socket, err := net.DialTCP("tcp", nil, &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: vpcdPort})
	if err != nil {
		t.Fatal(err)
	}
	wired := &wiredCard{socket: socket, gone: make(chan struct{})}
	go wired.serve(chip, state[0].ATR, stays)
	t.Cleanup(func() {
		wired.lift()
		for _, apdu := range wired.apdus {
			if !readingCommand.MatchString(apdu) {
				t.Errorf("the card received %s, which is not a reading command", apdu)
			}
		}
	})
	return wired
}

func (w *wiredCard) lift() {
	_ = w.socket.Close()
	<-w.gone
}

// serve speaks vpcd's protocol: a 16-bit length and a body, which is an APDU or
// one byte that switches the power or asks for the ATR.
func (w *wiredCard) serve(chip pcsc.Connection, atr []byte, stays func(int) bool) {
	defer close(w.gone)
	defer func() { _ = w.socket.Close() }()
	const askATR = 4
	for {
		var length uint16
		if binary.Read(w, binary.BigEndian, &length) != nil {
			return
		}
		body, answer := make([]byte, length), atr
		if _, err := io.ReadFull(w, body); err != nil {
			return
		}
		switch {
		case length == 1 && body[0] != askATR:
			_ = chip.Reset()
			continue
		case length > 1 && stays != nil && !stays(len(w.apdus)):
			return
		case length > 1:
			w.apdus = append(w.apdus, fmt.Sprintf("%X", body))
			answer, _ = chip.Transmit(body)
		}
		_, _ = w.socket.Write(append(binary.BigEndian.AppendUint16(nil, uint16(len(answer))), answer...))
	}
}

// Read acknowledges at once. vpcd sends a length and its body apart, and would
// otherwise wait 40 ms between them.
func (w *wiredCard) Read(buffer []byte) (int, error) {
	if raw, err := w.socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = syscall.SetsockoptInt(int(fd), syscall.IPPROTO_TCP, syscall.TCP_QUICKACK, 1) })
	}
	return w.socket.Read(buffer)
}
