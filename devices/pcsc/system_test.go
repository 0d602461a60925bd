package pcsc

import (
	"context"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"farescope/devices/pcsc/internal/winscard"
)

// fakeBackend is a context and a card, for what no pcscd here can be made to do.
type fakeBackend struct {
	names         []string
	flags         winscard.Flags // of every reader
	noPlugAndPlay bool
	connectErrors []error       // for each attempt in turn
	transaction   time.Duration // how long another program's lasts

	waits, open int
	sent        [][]byte
}

func (f *fakeBackend) service() Service {
	return &system{establish: func() (winscard.Context, error) { f.open++; return f, nil }}
}

func (f *fakeBackend) ListReaders() ([]string, error) { return f.names, nil }
func (f *fakeBackend) Cancel() error                  { return nil }
func (f *fakeBackend) Release() error                 { f.open--; return nil }
func (f *fakeBackend) BeginTransaction() error        { time.Sleep(f.transaction); return nil }
func (f *fakeBackend) EndTransaction() error          { return nil }
func (f *fakeBackend) Reconnect() error               { return nil }
func (f *fakeBackend) Disconnect() error              { f.open--; return nil }

func (f *fakeBackend) GetStatusChange(states []winscard.ReaderState, timeout time.Duration) error {
	if timeout == 0 {
		for i := range states {
			states[i].Event = f.flags
		}
		return nil
	}
	f.waits++
	// As on Windows, the pretend reader's state counts the readers.
	plugs, count := &states[len(states)-1], winscard.Flags(len(f.names)<<16)
	switch {
	case plugs.Name == winscard.PlugAndPlay && f.noPlugAndPlay:
		plugs.Event = winscard.Unknown | winscard.Changed
	case plugs.Name == winscard.PlugAndPlay && plugs.Current != count:
		plugs.Event = count | winscard.Changed
	default:
		time.Sleep(timeout)
		return winscard.Timeout
	}
	return nil
}

func (f *fakeBackend) Connect(string) (winscard.Card, error) {
	if len(f.connectErrors) > 0 {
		err := f.connectErrors[0]
		f.connectErrors = f.connectErrors[1:]
		return nil, err
	}
	f.open++
	return f, nil
}

func (f *fakeBackend) Transmit(command []byte) ([]byte, error) {
	f.sent = append(f.sent, command)
	return []byte{0x90, 0x00}, nil
}

func TestOnlyReadingCommandsReachARealCard(t *testing.T) {
	backend := &fakeBackend{}
	connection, err := backend.service().Connect(t.Context(), "any")
	if err != nil {
		t.Fatal(err)
	}
	passes := func(command []byte) bool {
		backend.sent = nil
		_, err := connection.Transmit(command)
		if (err == nil) != (len(backend.sent) == 1) {
			t.Fatalf("%X: error %v, and sent %X", command, err, backend.sent)
		}
		return err == nil
	}
	// Each digit is how many values its byte may take: 1, 2, or any (*).
	for text, freedom := range map[string]string{
		"FFCA000000":             "11111",
		"FFB0003F10":             "111*1",
		"FF860000050100046000":   "1111111*2*",
		"FF82000006A0A1A2A3A4A5": "112*1******",
	} {
		command, _ := hex.DecodeString(text)
		for at := range command {
			changed, passed := slices.Clone(command), 0
			for value := range 256 {
				if changed[at] = byte(value); passes(changed) {
					passed++
				}
			}
			if want := map[byte]int{'1': 1, '2': 2, '*': 256}[freedom[at]]; passed != want {
				t.Errorf("%s: %d values of byte %d pass, want %d", text, passed, at, want)
			}
			if passes(command[:at]) {
				t.Errorf("%s passes when cut to %d bytes", text, at)
			}
		}
		if !passes(command) || passes(append(command, 0)) {
			t.Errorf("%s must pass, and only at its own length", text)
		}
	}
	if write := append([]byte{0xFF, 0xD6, 0x00, 0x04, 0x10}, make([]byte, 16)...); passes(write) {
		t.Error("a write passes")
	}
}

func TestConnectWaitsBrieflyForAnotherProgram(t *testing.T) {
	for name, test := range map[string]struct {
		backend fakeBackend
		want    error
	}{
		"probing a new card":  {fakeBackend{connectErrors: []error{winscard.SharingViolation, winscard.ResetCard}}, nil},
		"a short transaction": {fakeBackend{transaction: time.Second}, nil},
		"holding the card":    {fakeBackend{connectErrors: slices.Repeat([]error{winscard.SharingViolation}, 1000)}, ErrInUse},
		"a long transaction":  {fakeBackend{transaction: time.Minute}, ErrInUse},
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			connection, err := test.backend.service().Connect(t.Context(), "any")
			if !errors.Is(err, test.want) || time.Since(start) > busyPatience {
				t.Fatalf("%s: got %v after %v", name, err, time.Since(start))
			}
			if err == nil {
				_ = connection.Close()
			}
			time.Sleep(time.Hour)
			synctest.Wait()
			if test.backend.open != 0 {
				t.Errorf("%s: %d handles are left open", name, test.backend.open)
			}
		})
	}
}

func TestOurOwnConnectionIsNotAnotherProgram(t *testing.T) {
	service := (&fakeBackend{names: []string{"Desk"}, flags: winscard.Present | winscard.Exclusive}).service()
	expectInUse := func(want bool) {
		t.Helper()
		if readers, err := service.Readers(); err != nil || readers[0].InUse != want {
			t.Errorf("got %+v, %v", readers, err)
		}
	}
	connection, err := service.Connect(t.Context(), "Desk")
	if err != nil {
		t.Fatal(err)
	}
	expectInUse(false)
	_ = connection.Close()
	expectInUse(true)
}

func TestWaitSleepsInTheService(t *testing.T) {
	for _, backend := range []fakeBackend{
		{}, {noPlugAndPlay: true}, {names: []string{"Desk"}}, {names: []string{"Desk"}, noPlugAndPlay: true},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			known, _ := backend.service().Readers()
			err := backend.service().Wait(ctx, known)
			if !errors.Is(err, context.DeadlineExceeded) || backend.waits > 31 || backend.open != 0 {
				t.Errorf("%+v: got %v", backend, err)
			}
		})
	}
}

func TestBackEndErrorsBecomeOneSentence(t *testing.T) {
	for cause, kind := range map[error]error{
		winscard.Unavailable("it is missing; install it"): ErrNoLibrary,

		winscard.Code(0x8010001D): ErrNoService,
		winscard.Code(0x8010001E): ErrNoService,
		winscard.Code(0x8010006A): ErrNoService,
		winscard.Code(0x8010002E): ErrNoReader,
		winscard.Code(0x80100009): ErrNoReader,
		winscard.Code(0x8010000C): ErrNoCard,
		winscard.Code(0x80100069): ErrLifted,
		winscard.Code(0x8010000B): ErrInUse,
		winscard.Code(0x80100016): ErrReader,
	} {
		failing := system{establish: func() (winscard.Context, error) { return nil, cause }}
		_, err := failing.Readers()
		if !errors.Is(err, kind) || strings.Count(err.Error(), "; ") != 1 {
			t.Errorf("%v became %q", cause, err)
		}
	}
}
