package pcsc_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
)

// expectError wants an error of a kind, in one sentence with a next step.
func expectError(t *testing.T, err, kind error, text string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), text) || strings.Count(err.Error(), "; ") != 1 {
		t.Fatalf("got %q\nwant the kind of %q, with %q", err, kind, text)
	}
}

func from(first, end int, outcome pcsc.Outcome) map[int]pcsc.Outcome {
	outcomes := map[int]pcsc.Outcome{}
	for sector := first; sector < end; sector++ {
		outcomes[sector] = outcome
	}
	return outcomes
}

// apdusFor is the count for the first sectors of a card with a key for each.
func apdusFor(sectors int) int { return 1 + 6*sectors }

func TestNothingToRead(t *testing.T) {
	for _, test := range []struct {
		arrange func(*virtualcard.Reader)
		reader  string
		kind    error
		text    string
	}{
		{func(r *virtualcard.Reader) { r.SetRunning(false) }, "", pcsc.ErrNoService, "service"},
		{func(r *virtualcard.Reader) { r.SetPlugged(false) }, "", pcsc.ErrNoReader, "plug one in"},
		{func(*virtualcard.Reader) {}, "acr", pcsc.ErrUnknownReader, `"Test Reader"`},
		{(*virtualcard.Reader).Remove, "test", pcsc.ErrNoCard, `no card on "Test Reader"`},
		{func(r *virtualcard.Reader) { r.Insert(virtualcard.Ultralight()) }, "", pcsc.ErrNotClassic, "MIFARE Ultralight"},
		{func(r *virtualcard.Reader) { r.Insert(virtualcard.DESFire()) }, "", pcsc.ErrNotClassic, "MIFARE DESFire"},
	} {
		rig := newRig(t, image(mifare.Mini, eitherReads))
		test.arrange(rig.Reader)
		reading, err := rig.read(pcsc.Options{Reader: test.reader})
		expectError(t, err, test.kind, test.text)
		if reading != nil || len(rig.sent) > 0 {
			t.Errorf("%v: read %v, having sent %v", err, reading, rig.sent)
		}
	}
}

func TestLiftAtAnyMomentKeepsWhatWasRead(t *testing.T) {
	card := image(mifare.Mini, eitherReads)
	for apdus := 1; apdus < apdusFor(5); apdus++ {
		rig := newRig(t, card)
		rig.RemoveAfter(apdus)
		reading, err := rig.read(using(sectorKeys(mifare.KeyA)))
		expectError(t, err, pcsc.ErrLifted, "lifted")
		expectOutcomes(t, reading, card, from((apdus-1)/6, 5, pcsc.NotReached))
		for _, command := range rig.sent[:apdus] {
			block := int(unhex(command)[3])
			if _, known := reading.Card.Block(block); !known && strings.HasPrefix(command, "FFB0") && !mifare.IsTrailer(block) {
				t.Fatalf("lifted after %d APDUs: block %d was lost", apdus, block)
			}
		}
	}
}

// An ACR122U answers 6300 both to a wrong key and without a card.
func TestLiftIsNotTakenForAWrongKey(t *testing.T) {
	card := image(mifare.Mini, eitherReads)
	for apdus := 1; apdus < apdusFor(5); apdus++ {
		rig := newRig(t, card)
		rig.quirk = func(command string, pass func(string) string) string {
			if len(rig.sent) > apdus {
				return "6300"
			}
			return pass(command)
		}
		reading, err := rig.read(using(sectorKeys(mifare.KeyA)))
		expectError(t, err, pcsc.ErrLifted, "lifted")
		expectOutcomes(t, reading, card, from((apdus-1)/6, 5, pcsc.NotReached))
	}
}

func TestCardSwappedUnseenEndsTheRead(t *testing.T) {
	card := image(mifare.Mini, eitherReads)
	setTrailer(card, 2, keyA(99), eitherReads, keyB(99))
	rig := newRig(t, card)
	rig.quirk = func(command string, pass func(string) string) string {
		if command == "FFCA000000" && len(rig.sent) > 1 {
			return "010203049000"
		}
		return pass(command)
	}
	reading, err := rig.read(using(sectorKeys(mifare.KeyA)))
	expectError(t, err, pcsc.ErrLifted, "another card")
	expectOutcomes(t, reading, card, from(2, 5, pcsc.NotReached))
}

func TestVagueDriverErrorIsTracedToItsCause(t *testing.T) {
	for kind, happen := range map[error]func(*virtualcard.Reader){
		pcsc.ErrLifted:    (*virtualcard.Reader).Remove,
		pcsc.ErrNoReader:  func(r *virtualcard.Reader) { r.SetPlugged(false) },
		pcsc.ErrNoService: func(r *virtualcard.Reader) { r.SetRunning(false) },
		pcsc.ErrReader:    func(*virtualcard.Reader) {},
	} {
		synctest.Test(t, func(t *testing.T) {
			card := image(mifare.Mini, eitherReads)
			rig := newRig(t, card)
			rig.fault = func(string) error {
				if len(rig.sent) <= apdusFor(2) {
					return nil
				}
				happen(rig.Reader)
				return pcsc.ErrReader
			}
			reading, err := rig.read(using(sectorKeys(mifare.KeyA)))
			expectError(t, err, kind, "")
			expectOutcomes(t, reading, card, from(2, 5, pcsc.NotReached))
		})
	}
}

func TestOneLostAnswerLosesNothing(t *testing.T) {
	card := image(mifare.Mini, eitherReads)
	for lost := 2; lost <= apdusFor(5); lost++ {
		rig := newRig(t, card)
		rig.fault = func(command string) error {
			if command != "reset" && len(rig.sent) == lost {
				return pcsc.ErrReader
			}
			return nil
		}
		expectOutcomes(t, rig.mustRead(using(sectorKeys(mifare.KeyA))), card, nil)
	}
}

func TestRefusalsAreToldApart(t *testing.T) {
	const authenticate2, read9 = "FF860000050100086000", "FFB0000910"
	for _, test := range []struct {
		command, answer string
		want            pcsc.Outcome
	}{
		{authenticate2, "6300", pcsc.WrongKey},
		{authenticate2, "6982", pcsc.WrongKey},
		{authenticate2, "6A81", pcsc.ReaderRefused},
		{authenticate2, "6988", pcsc.ReaderRefused},
		{authenticate2, "", pcsc.ReaderRefused},
		{read9, "6300", pcsc.ReadDenied},
		{read9, "6982", pcsc.ReadDenied},
		{read9, "6C04", pcsc.ReaderRefused},
		{read9, "010203046282", pcsc.ReaderRefused},
		{read9, "010203049000", pcsc.ReaderRefused},
		{read9, "90", pcsc.ReaderRefused},
	} {
		card := image(mifare.Mini, eitherReads)
		rig := newRig(t, card)
		rig.quirk = func(command string, pass func(string) string) string {
			if command == test.command {
				return test.answer
			}
			return pass(command)
		}
		reading := rig.mustRead(using(sectorKeys(mifare.KeyA)))
		expectOutcomes(t, reading, card, map[int]pcsc.Outcome{2: test.want})
		if _, known := reading.Card.Block(10); known != (test.command == read9) {
			t.Errorf("%s answered with %q: block 10 known is %v", test.command, test.answer, known)
		}
	}
}

func TestCardLeftSilentByAnotherProgramIsRead(t *testing.T) {
	card := image(mifare.Mini, eitherReads)
	rig := newRig(t, card)
	other, err := rig.Reader.Connect(t.Context(), "Test Reader")
	if err != nil {
		t.Fatal(err)
	}
	_, _ = other.Transmit(unhex("FFB0000010"))
	_ = other.Close()
	expectOutcomes(t, rig.mustRead(using(sectorKeys(mifare.KeyA))), card, nil)
}

func TestCancellingStopsAtOnce(t *testing.T) {
	card := image(mifare.Size1K, eitherReads)
	rig := newRig(t, card)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := using(sectorKeys(mifare.KeyA))
	options.Progress = func(done, _ int) {
		if done == 3 {
			cancel()
		}
	}
	reading, err := pcsc.Read(ctx, rig, options)
	if !errors.Is(err, context.Canceled) || len(rig.sent) != apdusFor(3) {
		t.Fatalf("got %v after %d APDUs", err, len(rig.sent))
	}
	expectOutcomes(t, reading, card, from(3, 16, pcsc.NotReached))
}

// onlySlot makes a reader that takes keys in one place, given as P1 and P2.
func onlySlot(slot, refusal string) func(string, func(string) string) string {
	return func(command string, pass func(string) string) string {
		switch {
		case strings.HasPrefix(command, "FF82"+slot):
			return pass("FF820000" + command[8:])
		case strings.HasPrefix(command, "FF82"):
			return refusal
		case strings.HasPrefix(command, "FF86") && strings.HasSuffix(command, slot[2:]):
			return pass(command[:18] + "00")
		case strings.HasPrefix(command, "FF86"):
			return "6988"
		default:
			return pass(command)
		}
	}
}

func TestVolatileSlot20IsFoundOnce(t *testing.T) {
	card := image(mifare.Size1K, eitherReads)
	rig := newRig(t, card)
	rig.quirk = onlySlot("0020", "6300")
	options := using(sectorKeys(mifare.KeyA))
	options.StoreKeys = true
	expectOutcomes(t, rig.mustRead(options), card, nil)
	if stored := rig.sentWith("FF8220"); len(rig.sent) != 98 || len(stored) > 0 {
		t.Errorf("%d APDUs, of which these store a key: %v", len(rig.sent), stored)
	}
}

func TestPermanentKeyMemoryNeedsConsentAndIsOverwritten(t *testing.T) {
	const overwrite = "FF82200006FFFFFFFFFFFF"
	card := image(mifare.Size1K, eitherReads)
	rig := newRig(t, card)
	rig.quirk = onlySlot("2000", "6986")
	options := using(sectorKeys(mifare.KeyA))

	reading, err := rig.read(options)
	expectError(t, err, pcsc.ErrKeyStorage, "card.store_keys")
	expectOutcomes(t, reading, card, from(0, 16, pcsc.ReaderRefused))
	if stored := rig.sentWith("FF8220"); len(stored) > 0 {
		t.Errorf("stored keys unasked: %v", stored)
	}

	options.StoreKeys = true
	expectOutcomes(t, rig.mustRead(options), card, nil)
	if len(rig.sent) != 100 || rig.sent[99] != overwrite {
		t.Errorf("sent %d APDUs, ending with %s", len(rig.sent), rig.sent[len(rig.sent)-1])
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelled := options
	cancelled.Progress = func(done, _ int) {
		if done == 1 {
			cancel()
		}
	}
	if _, err := pcsc.Read(ctx, rig, cancelled); !errors.Is(err, context.Canceled) || rig.sent[len(rig.sent)-1] != overwrite {
		t.Errorf("cancelled: %v, ending with %s", err, rig.sent[len(rig.sent)-1])
	}

	rig.RemoveAfter(20)
	_, err = rig.read(options)
	expectError(t, err, pcsc.ErrLifted, "may still be stored")
}

func TestReaderThatTakesNoKey(t *testing.T) {
	rig := newRig(t, image(mifare.Mini, eitherReads))
	rig.quirk = onlySlot("7777", "6A81")
	options := using(sectorKeys(mifare.KeyA))
	options.StoreKeys = true
	_, err := rig.read(options)
	expectError(t, err, pcsc.ErrReader, "6A81")
}

// tap lays a card down and lifts it after so many APDUs, or never if that is 0.
func (r *rig) tap(card mifare.Card, apdus int, earlier *pcsc.Reading) (*pcsc.Reading, error) {
	r.Insert(virtualcard.Classic(card))
	if apdus > 0 {
		r.RemoveAfter(apdus)
	}
	options := using(sectorKeys(mifare.KeyA))
	options.Earlier = earlier
	return r.read(options)
}

func TestBriefTapsAddUp(t *testing.T) {
	card := image(mifare.Size1K, eitherReads)
	rig := newRig(t, card)
	first, _ := rig.tap(card, apdusFor(6), nil)
	second, err := rig.tap(card, apdusFor(6), first)
	expectError(t, err, pcsc.ErrLifted, "lifted")
	expectOutcomes(t, second, card, from(12, 16, pcsc.NotReached))
	expectOutcomes(t, first, card, from(6, 16, pcsc.NotReached))

	third, err := rig.tap(card, apdusFor(6), second)
	if err != nil || second.Carried != 6 || third.Carried != 10 {
		t.Fatalf("got %v, having carried %d and %d sectors", err, second.Carried, third.Carried)
	}
	expectOutcomes(t, third, card, nil)
}

func TestEarlierReadingNeverHidesAChange(t *testing.T) {
	card := image(mifare.Size1K, eitherReads)
	used, stranger := card.Clone(), card.Clone()
	used.PutBlock(1, make([]byte, mifare.BlockSize))
	stranger.UID = unhex("01020304")
	rig := newRig(t, card)
	partial, _ := rig.tap(card, apdusFor(10), nil)
	whole, _ := rig.tap(card, 0, nil)

	for name, test := range map[string]struct {
		card    mifare.Card
		apdus   int
		earlier *pcsc.Reading
		unread  map[int]pcsc.Outcome
	}{
		"used since, and left there": {used, 0, partial, nil},
		"used since, and lifted":     {used, apdusFor(7), partial, from(1, 10, pcsc.NotReached)},
		"another card":               {stranger, apdusFor(2), partial, from(2, 16, pcsc.NotReached)},
		"the earlier read was whole": {card, apdusFor(2), whole, from(2, 16, pcsc.NotReached)},
	} {
		reading, err := rig.tap(test.card, test.apdus, test.earlier)
		expectOutcomes(t, reading, test.card, test.unread)
		if reading.Carried != 0 || (err != nil) != slices.Contains(reading.Sectors, pcsc.NotReached) {
			t.Errorf("%s: carried %d sectors, with error %v", name, reading.Carried, err)
		}
	}
}
