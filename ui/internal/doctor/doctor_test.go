package doctor

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/spf13/cobra"

	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

const onLoopback = "iac:\n  bind: 127.0.0.1\n  reply_port: 0\n"

func doctor(t *testing.T, service pcsc.Service, settings string, args ...string) clitest.Result {
	shell := clitest.Shell{T: t, Settings: settings, Command: func(app *cli.App) *cobra.Command { return New(app, service) }}
	return shell.Run(append([]string{"doctor"}, args...)...)
}

func listen(t *testing.T) (*net.UDPConn, int) {
	socket, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	return socket, socket.LocalAddr().(*net.UDPAddr).Port
}

func TestSoundComputerPassesAndIsLeftAsItWas(t *testing.T) {
	gate, port := listen(t)
	home := t.TempDir()
	t.Setenv("FARESCOPE_SESSIONS_DIR", filepath.Join(home, "not", "yet"))
	settings := fmt.Sprintf("%s  host: 127.0.0.1\n  port: %d\ncard:\n  keys: [A0A1A2A3A4A5]\n", onLoopback, port)
	doctor(t, virtualcard.NewReader("Desk"), settings).Expect(t, 0, "This computer is ready", "of which Desk is used", "not contacted")

	if left, _ := os.ReadDir(home); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
	// Datagrams queue in order, so anything that doctor sent would come first.
	_, sendErr := gate.WriteTo([]byte("end"), gate.LocalAddr())
	first := make([]byte, 64)
	if size, err := gate.Read(first); errors.Join(sendErr, err) != nil || string(first[:size]) != "end" {
		t.Errorf("the controller got % X (%v)", first[:size], err)
	}
}

type withoutLibrary struct{ pcsc.Service }

func (withoutLibrary) Readers() ([]pcsc.Reader, error) { return nil, pcsc.ErrNoLibrary }

func TestEachFailureHasItsCodeAndFix(t *testing.T) {
	sound, stopped, unplugged := virtualcard.NewReader("Desk"), virtualcard.NewReader("Desk"), virtualcard.NewReader("Desk")
	stopped.SetRunning(false)
	unplugged.SetPlugged(false)
	_, taken := listen(t)
	for code, test := range map[string]struct {
		service            pcsc.Service
		settings, sessions string
	}{
		"doctor.settings":   {sound, onLoopback + "  read_onyl: true\n", ""},
		"doctor.library":    {withoutLibrary{sound}, onLoopback, ""},
		"doctor.service":    {stopped, onLoopback, ""},
		"doctor.readers":    {unplugged, onLoopback, ""},
		"doctor.keys":       {sound, onLoopback + "card:\n  key_files: absent.keys\n", ""},
		"doctor.tables":     {sound, onLoopback + "rio:\n  lines: absent.csv\n", ""},
		"doctor.controller": {sound, onLoopback + "  host: nowhere\n", ""},
		"doctor.reply_port": {sound, "iac:\n  bind: 127.0.0.1\n  reply_port: " + strconv.Itoa(taken), ""},
		"doctor.sessions":   {sound, onLoopback, filepath.Join(clitest.File(t, "a-file", nil), "sessions")},
	} {
		t.Setenv("FARESCOPE_SESSIONS_DIR", test.sessions)
		report := clitest.Decode[struct {
			Findings []struct{ Code, Severity, Advice string }
		}](t, doctor(t, test.service, test.settings, "--json").Expect(t, 1, code))
		for _, finding := range report.Findings {
			if (finding.Severity == "error") != (finding.Code == code) || (finding.Code == code && finding.Advice == "") {
				t.Errorf("for %s, got %+v", code, finding)
			}
		}
	}
}
