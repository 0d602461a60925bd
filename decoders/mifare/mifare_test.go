package mifare_test

import (
	"slices"
	"testing"

	"farescope/decoders/mifare"
)

func TestGeometry(t *testing.T) {
	for size, sectors := range map[mifare.Size]int{mifare.Mini: 5, mifare.Size1K: 16, mifare.Size2K: 32, mifare.Size4K: 40} {
		if size.Sectors() != sectors {
			t.Errorf("%v has %d sectors, want %d", size, size.Sectors(), sectors)
		}
	}
	for sector, want := range map[int][2]int{0: {0, 3}, 31: {124, 127}, 32: {128, 143}, 39: {240, 255}} {
		got := [2]int{mifare.FirstBlock(sector), mifare.TrailerBlock(sector)}
		if got != want || mifare.SectorOf(want[0]) != sector || mifare.SectorOf(want[1]) != sector {
			t.Errorf("sector %d has blocks %v, want %v", sector, got, want)
		}
	}
}

func TestAccessBytes(t *testing.T) {
	for raw, want := range map[[3]byte][2]uint8{
		{0xFF, 0x07, 0x80}: {0b000, 0b001},
		{0x78, 0x77, 0x88}: {0b100, 0b011},
		{0x7F, 0x07, 0x88}: {0b000, 0b011},
		{0x08, 0x77, 0x8F}: {0b110, 0b011},
		{0x08, 0x70, 0xFF}: {0b111, 0b011},
	} {
		access, valid := mifare.ParseAccess(raw)
		if !valid || access != (mifare.Access{want[0], want[0], want[0], want[1]}) {
			t.Errorf("%X gives %03b, %v; want %03b", raw, access, valid, want)
		}
		for bit := range 24 {
			flipped := raw
			flipped[bit/8] ^= 1 << (bit % 8)
			if _, valid := mifare.ParseAccess(flipped); valid {
				t.Errorf("%X passes as valid", flipped)
			}
		}
	}
}

func TestWhichKeyMayRead(t *testing.T) {
	factory, mixed := mifare.Access{0, 0, 0, 0b001}, mifare.Access{0b100, 0b011, 0b111, 0b011}
	for _, c := range []struct {
		access mifare.Access
		block  int
		a, b   bool
	}{
		{factory, 4, true, false}, {factory, 7, true, false},
		{mixed, 4, true, true}, {mixed, 5, false, true}, {mixed, 6, false, false}, {mixed, 7, true, true},
		{mixed, 132, true, true}, {mixed, 133, false, true}, {mixed, 142, false, false}, {mixed, 143, true, true},
	} {
		if a, b := c.access.CanRead(c.block, mifare.KeyA), c.access.CanRead(c.block, mifare.KeyB); a != c.a || b != c.b {
			t.Errorf("%03b block %d: A %v, B %v; want %v, %v", c.access, c.block, a, b, c.a, c.b)
		}
	}
}

func TestSectorKeysAreTriedFirstAndOnce(t *testing.T) {
	var keys mifare.Keys
	keys.Add(mifare.Key{1}, mifare.Key{2}, mifare.Key{1})
	keys.AddForSector(3, mifare.KeyB, mifare.Key{2})
	if got := keys.Candidates(3, mifare.KeyB); !slices.Equal(got, []mifare.Key{{2}, {1}}) {
		t.Errorf("key B: %v", got)
	}
	if got := keys.Candidates(3, mifare.KeyA); !slices.Equal(got, []mifare.Key{{1}, {2}}) {
		t.Errorf("key A: %v", got)
	}
}

func TestZerosInATrailerAreNotKeys(t *testing.T) {
	card := mifare.NewCard(nil, mifare.Mini)
	card.PutTrailer(0, []byte{6: 0x78, 0x77, 0x88, 0x69, 15: 0})
	card.PutTrailer(1, []byte{6: 0xFF, 0x07, 0x80, 0x69, 15: 0xAB})
	for block, want := range map[int]string{3: "????????????78778869????????????", 7: "????????????FF0780690000000000AB"} {
		if got := card.Memory.Slice(mifare.BlockSpan(block)).Hex(); got != want {
			t.Errorf("block %d is %s, want %s", block, got, want)
		}
	}
}
