package pcsc_test

import (
	"context"
	"errors"
	"os"
	"testing"
	"time"

	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
)

// patience bounds a wait for something that should come within a second.
const patience = time.Minute

// TestThroughPcscd reads virtual cards through a real pcscd and vpcd, with the
// back end that the build tags choose.
func TestThroughPcscd(t *testing.T) {
	if os.Getenv(outerNamespaces) == "" {
		rerunIn(t, sandbox(t), binaryPath+"="+buildBinary(t))
		return
	}
	furnishSandbox(t)
	// One watch lasts through every daemon's start and death.
	ctx, stopWatching := context.WithCancel(t.Context())
	defer stopWatching()
	desk := desk{states: pcsc.Watch(ctx, pcsc.System())}

	t.Run("no service", func(t *testing.T) { desk.expectTrouble(t, pcsc.ErrNoService, "pcscd") })
	t.Run("no reader", func(t *testing.T) {
		startDaemon(t, false)
		desk.expectTrouble(t, pcsc.ErrNoReader, "plug one in")
	})
	t.Run("service dies mid-read", desk.serviceDies)

	startDaemon(t, true)
	desk.awaitReader(t, false)
	t.Run("no card", desk.noCard)
	t.Run("1K", desk.read1K)
	t.Run("4K with a wrong key and key B", desk.read4K)
	t.Run("lifted and tapped again", desk.liftAndTapAgain)
	t.Run("DESFire", desk.desfire)
	t.Run("in use", desk.inUse)
	t.Run("card read", desk.command)

	stopWatching()
	for range desk.states { // until the watch has left PC/SC
		continue
	}
}

type desk struct{ states <-chan pcsc.State }

func (d desk) await(t *testing.T, wanted func(pcsc.State) bool) {
	t.Helper()
	var state pcsc.State
	for deadline := time.After(patience); ; {
		select {
		case state = <-d.states:
			if wanted(state) {
				return
			}
		case <-deadline:
			t.Fatalf("the watch stayed at %+v", state)
		}
	}
}

func (d desk) awaitReader(t *testing.T, hasCard bool) {
	t.Helper()
	d.await(t, func(state pcsc.State) bool { return len(state.Readers) == 2 && state.Readers[0].HasCard == hasCard })
}

// present lays a card down, and gives the way to clear the reader.
func (d desk) present(t *testing.T, card *virtualcard.Card, stays func(int) bool) (clearReader func() (apdus []string)) {
	t.Helper()
	wired := lay(t, card, stays)
	d.awaitReader(t, true)
	return func() []string {
		wired.lift()
		d.awaitReader(t, false)
		return wired.apdus
	}
}

func (d desk) expectTrouble(t *testing.T, kind error, text string) {
	d.await(t, func(state pcsc.State) bool { return errors.Is(state.Err, kind) })
	_, err := pcsc.Read(t.Context(), pcsc.System(), pcsc.Options{})
	expectError(t, err, kind, text)
}

func (desk) noCard(t *testing.T) {
	_, err := pcsc.Read(t.Context(), pcsc.System(), pcsc.Options{})
	expectError(t, err, pcsc.ErrNoCard, vpcdReader)
	_, err = pcsc.Read(t.Context(), pcsc.System(), pcsc.Options{Reader: "ACR122"})
	expectError(t, err, pcsc.ErrUnknownReader, vpcdReader)
}

func readWhole(t *testing.T, options pcsc.Options) *pcsc.Reading {
	t.Helper()
	reading, err := pcsc.Read(t.Context(), pcsc.System(), options)
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func (d desk) read1K(t *testing.T) {
	card := image(mifare.Size1K, eitherReads)
	clearReader := d.present(t, virtualcard.Classic(card), nil)
	expectOutcomes(t, readWhole(t, using(sectorKeys(mifare.KeyA))), card, nil)
	if apdus := clearReader(); len(apdus) != 97 {
		t.Errorf("the card received %d APDUs, want 97", len(apdus))
	}
}

func (d desk) read4K(t *testing.T) {
	card := image(mifare.Size4K, eitherReads)
	setTrailer(card, 3, keyA(99), eitherReads, keyB(99))
	setTrailer(card, 35, keyA(35), onlyBReads, keyB(35))
	setTrailer(card, 36, keyA(36), factoryAccess, keyB(36))
	defer d.present(t, virtualcard.Classic(card), nil)()
	expectOutcomes(t, readWhole(t, using(sectorKeys(mifare.KeyA, mifare.KeyB))), card, map[int]pcsc.Outcome{3: pcsc.WrongKey})
}

func (d desk) liftAndTapAgain(t *testing.T) {
	card, options := image(mifare.Size1K, eitherReads), using(sectorKeys(mifare.KeyA))
	briefly := func(answered int) bool { return answered < apdusFor(9)+3 }

	clearReader := d.present(t, virtualcard.Classic(card), briefly)
	partial, err := pcsc.Read(t.Context(), pcsc.System(), options)
	expectError(t, err, pcsc.ErrLifted, "lifted")
	expectOutcomes(t, partial, card, from(9, 16, pcsc.NotReached))
	clearReader()

	defer d.present(t, virtualcard.Classic(card), briefly)()
	options.Earlier = partial
	expectOutcomes(t, readWhole(t, options), card, nil)
}

func (d desk) serviceDies(t *testing.T) {
	kill := startDaemon(t, true)
	d.awaitReader(t, false)
	card := image(mifare.Size1K, eitherReads)
	d.present(t, virtualcard.Classic(card), func(answered int) bool {
		if answered == apdusFor(4) {
			kill()
		}
		return true
	})
	partial, err := pcsc.Read(t.Context(), pcsc.System(), using(sectorKeys(mifare.KeyA)))
	expectError(t, err, pcsc.ErrNoService, "pcscd")
	expectOutcomes(t, partial, card, from(4, 16, pcsc.NotReached))
	d.expectTrouble(t, pcsc.ErrNoService, "pcscd")
}

func (d desk) desfire(t *testing.T) {
	defer d.present(t, virtualcard.DESFire(), nil)()
	_, err := pcsc.Read(t.Context(), pcsc.System(), pcsc.Options{})
	expectError(t, err, pcsc.ErrNotClassic, "MIFARE DESFire")
}

func (d desk) inUse(t *testing.T) {
	card, options := image(mifare.Mini, eitherReads), using(sectorKeys(mifare.KeyA))
	defer d.present(t, virtualcard.Classic(card), nil)()
	holder, err := pcsc.System().Connect(t.Context(), vpcdReader)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := holder.Transmit(append(unhex("FFD6000410"), make([]byte, 16)...)); err == nil {
		t.Error("a write was sent")
	}
	_, err = pcsc.Read(t.Context(), pcsc.System(), options)
	expectError(t, err, pcsc.ErrInUse, "another program")
	if err := holder.Close(); err != nil {
		t.Error(err)
	}
	expectOutcomes(t, readWhole(t, options), card, nil)
}
