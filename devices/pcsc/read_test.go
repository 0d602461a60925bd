package pcsc_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
)

func TestReadsEverySize(t *testing.T) {
	for size, sectors := range map[mifare.Size]int{mifare.Mini: 5, mifare.Size1K: 16, mifare.Size2K: 32, mifare.Size4K: 40} {
		t.Run(size.String(), func(t *testing.T) {
			card := image(size, eitherReads)
			card.UID = unhex("04112233445566")
			var steps []int
			options := pcsc.Options{
				Keys: func(uid []byte) mifare.Keys {
					if !bytes.Equal(uid, card.UID) {
						t.Errorf("keys were asked for UID %X", uid)
					}
					return sectorKeys(mifare.KeyA)
				},
				Progress: func(done, total int) {
					if done != len(steps) || total != sectors {
						t.Errorf("progress %d of %d after %v", done, total, steps)
					}
					steps = append(steps, done)
				},
			}
			expectOutcomes(t, newRig(t, card).mustRead(options), card, nil)
			if len(steps) != sectors+1 {
				t.Errorf("progress: %v", steps)
			}
		})
	}
}

func TestCommandsAreThoseOfPCSCPart3(t *testing.T) {
	rig := newRig(t, image(mifare.Mini, eitherReads))
	rig.mustRead(using(sectorKeys(mifare.KeyA)))
	want := []string{
		"FFCA000000",
		"FF82000006A00102030400", "FF860000050100006000", "FFB0000310", "FFB0000010", "FFB0000110", "FFB0000210",
		"FF82000006A00102030401", "FF860000050100046000", "FFB0000710",
	}
	if got := rig.sent[:len(want)]; !slices.Equal(got, want) {
		t.Errorf("sent %v\nwant %v", got, want)
	}
}

func TestKeysAndAccessBits(t *testing.T) {
	a, b, both := sectorKeys(mifare.KeyA), sectorKeys(mifare.KeyB), sectorKeys(mifare.KeyA, mifare.KeyB)
	const textA, textB, unknown = "A00102030402", "B00102030402", "????????????"
	for _, test := range []struct {
		name, access string
		keys         mifare.Keys
		outcome      pcsc.Outcome
		trailer      string
	}{
		{"key B's zeros are unknown", eitherReads, a, pcsc.SectorRead, textA + "78778869" + unknown},
		{"a readable key B is kept", factoryAccess, a, pcsc.SectorRead, textA + "FF078069" + textB},
		{"key B alone", eitherReads, b, pcsc.SectorRead, unknown + "78778869" + textB},
		{"falls back to key B", onlyBReads, both, pcsc.SectorRead, textA + "0F00FF69" + textB},
		{"needs key B", onlyBReads, a, pcsc.ReadDenied, textA + "0F00FF69" + unknown},
		{"a readable key B opens nothing", factoryAccess, b, pcsc.ReadDenied, unknown + "????????" + textB},
		{"no key may read", nobodyReads, both, pcsc.ReadDenied, textA + "0870FF69" + unknown},
		{"locked by broken access bits", brokenAccess, a, pcsc.ReadDenied, textA + "????????" + unknown},
	} {
		t.Run(test.name, func(t *testing.T) {
			card := image(mifare.Mini, eitherReads)
			setTrailer(card, 2, keyA(2), test.access, keyB(2))
			reading := newRig(t, card).mustRead(using(test.keys))
			expectOutcomes(t, reading, card, map[int]pcsc.Outcome{2: test.outcome})
			if got := trailerHex(reading, 2); got != test.trailer {
				t.Errorf("trailer %s, want %s", got, test.trailer)
			}
		})
	}
}

func TestWrongKeyDoesNotSpoilLaterSectors(t *testing.T) {
	card := image(mifare.Size1K, eitherReads)
	for _, sector := range []int{0, 7, 8} {
		setTrailer(card, sector, keyA(99), eitherReads, keyB(99))
	}
	reading := newRig(t, card).mustRead(using(sectorKeys(mifare.KeyA, mifare.KeyB)))
	expectOutcomes(t, reading, card, map[int]pcsc.Outcome{0: pcsc.WrongKey, 7: pcsc.WrongKey, 8: pcsc.WrongKey})
}

func TestWithoutKeysOnlyTheUIDIsRead(t *testing.T) {
	reading := newRig(t, image(mifare.Mini, eitherReads)).mustRead(pcsc.Options{})
	if !bytes.Equal(reading.Card.UID, testUID) || reading.APDUs != 1 || slices.Contains(reading.Sectors, pcsc.SectorRead) {
		t.Errorf("got %+v", reading)
	}
}

// With both keys, a block is read unless its condition is 111, or is for key B
// alone (011, 101) while key B is readable (trailer 000, 001, 010).
func TestReadsAllThatTheAccessBitsAllow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		card := image(mifare.Size4K, eitherReads)
		accesses := make([]mifare.Access, mifare.MaxSectors)
		for sector := range accesses {
			for group := range accesses[sector] {
				accesses[sector][group] = uint8(random.IntN(8))
			}
			raw := accesses[sector].Bytes()
			card.Memory.Put(mifare.TrailerBlock(sector)*mifare.BlockSize+mifare.AccessOffset, raw[:])
		}
		reading := newRig(t, card).mustRead(using(sectorKeys(mifare.KeyA, mifare.KeyB)))
		expectTruth(t, reading, card)
		for block := range card.Size().Blocks() {
			access, group := accesses[mifare.SectorOf(block)], block%4
			if block >= 128 {
				group = block % 16 / 5
			}
			condition := access[group]
			want := condition != 0b111 && (access[3] > 0b010 || condition != 0b011 && condition != 0b101)
			if _, got := reading.Card.Block(block); got != want && group != 3 {
				t.Fatalf("block %d under %03b: read is %v", block, access, got)
			}
		}
	}
}

func TestListInAnyOrderOpensEverySector(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		card, pool := image(mifare.Size1K, eitherReads), 1+random.IntN(16)
		var list []mifare.Key
		for i := range pool {
			list = append(list, keyA(i), keyB(i))
		}
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		for sector := range 16 {
			access := []string{factoryAccess, eitherReads, onlyBReads}[random.IntN(3)]
			setTrailer(card, sector, keyA(random.IntN(pool)), access, keyB(random.IntN(pool)))
		}
		expectOutcomes(t, newRig(t, card).mustRead(using(keyList(list...))), card, nil)
	}
}

// The counts are those of docs/readers.md.
func TestAPDUCounts(t *testing.T) {
	sameKeys := func(size mifare.Size) mifare.Card {
		card := image(size, eitherReads)
		for sector := range size.Sectors() {
			setTrailer(card, sector, keyA(0), eitherReads, keyB(0))
		}
		return card
	}
	var inOrder, inPairs, strangers []mifare.Key
	for sector := range 16 {
		inOrder, inPairs = append(inOrder, keyA(sector)), append(inPairs, keyA(sector), keyB(sector))
	}
	for i := range 49 {
		strangers = append(strangers, keyA(100+i))
	}
	distinct, both := image(mifare.Size1K, eitherReads), sectorKeys(mifare.KeyA, mifare.KeyB)
	for _, test := range []struct {
		name string
		card mifare.Card
		keys mifare.Keys
		want int
	}{
		{"one key A for all", sameKeys(mifare.Size1K), keyList(keyA(0)), 1 + 1 + 16 + 64},
		{"one key B for all", sameKeys(mifare.Size1K), keyList(keyB(0)), 82 + 2},
		{"a key for each sector", distinct, both, 1 + 16 + 16 + 64},
		{"a key B for each sector", distinct, sectorKeys(mifare.KeyB), 97},
		{"a key for each sector, before a list", distinct, keyList(strangers...).With(both), 97},
		{"a key for each sector, and only key B reads", image(mifare.Size1K, onlyBReads), both, 97 + 2},
		{"the last of a list of 50", sameKeys(mifare.Size1K), keyList(append(strangers, keyA(0))...), 82 + 49*3},
		{"a list in sector order", distinct, keyList(inOrder...), 97},
		{"a list of pairs in sector order", distinct, keyList(inPairs...), 97},
		{"pairs in sector order, and one key more", distinct, keyList(append(inPairs, keyA(99))...), 97 + 2 + 3},
		{"pairs in sector order, and only key B reads", image(mifare.Size1K, onlyBReads), keyList(inPairs...), 97 + 2 + 2},
		{"4K, one key for all", sameKeys(mifare.Size4K), keyList(keyA(0)), 1 + 1 + 40 + 256},
	} {
		t.Run(test.name, func(t *testing.T) {
			reading := newRig(t, test.card).mustRead(using(test.keys))
			expectOutcomes(t, reading, test.card, nil)
			if reading.APDUs != test.want {
				t.Errorf("%d APDUs, want %d", reading.APDUs, test.want)
			}
		})
	}
}
