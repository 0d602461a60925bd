package pcsc

import (
	"context"
	"slices"

	"farescope/decoders/mifare"
)

// Outcome is how the reading of a sector ended.
type Outcome uint8

// The outcomes. With any but SectorRead, some of the sector's blocks are unknown.
const (
	NotReached    Outcome = iota // the read was cut short first
	SectorRead                   // every data block, and the access bytes
	WrongKey                     // the card accepted none of the keys
	ReadDenied                   // the card accepted a key, but would not give a block
	ReaderRefused                // the reader, not the card, turned a command down
)

var outcomes = [...]struct{ name, explanation string }{
	NotReached:    {"not_reached", "the read was cut short before this sector was done; lay the card down again and leave it there"},
	SectorRead:    {"read", "the sector was read"},
	WrongKey:      {"wrong_key", "the card accepted none of the keys; add the sector's key to a key file or the settings"},
	ReadDenied:    {"read_denied", "the card accepted a key but denied a read; supply the sector's other key, if its access bits let that one read"},
	ReaderRefused: {"reader_refused", "the reader refused a command, which says nothing about the keys; try again, or use another reader"},
}

// String is the outcome's name for scripts, as "wrong_key".
func (o Outcome) String() string { return outcomes[o].name }

// Explain gives the cause and the next step.
func (o Outcome) Explain() string { return outcomes[o].explanation }

// sectorReader reads one sector into card.
type sectorReader struct {
	link   *link
	keys   *keyring
	card   mifare.Card
	sector int

	missing  []int            // blocks; the trailer first, since it says who may read the rest
	accepted []mifare.KeyType // the keys that have been found
	refused  bool             // the reader has turned a command down
}

func readSector(ctx context.Context, link *link, keys *keyring, card mifare.Card, sector int) (Outcome, error) {
	s := &sectorReader{link: link, keys: keys, card: card, sector: sector, missing: []int{mifare.TrailerBlock(sector)}}
	for block := mifare.FirstBlock(sector); block < mifare.TrailerBlock(sector); block++ {
		s.missing = append(s.missing, block)
	}
	for candidate := range keys.candidates(sector) {
		if !s.needs(candidate.keyType) {
			continue
		}
		if err := s.try(ctx, candidate); err != nil {
			return NotReached, err
		}
		if len(s.missing) == 0 {
			return SectorRead, nil
		}
	}
	switch {
	case s.refused:
		return ReaderRefused, nil
	case len(s.accepted) > 0:
		return ReadDenied, nil
	default:
		return WrongKey, nil
	}
}

// needs reports whether finding the key of this type could yield another block.
func (s *sectorReader) needs(keyType mifare.KeyType) bool {
	return !slices.Contains(s.accepted, keyType) &&
		slices.ContainsFunc(s.missing, func(block int) bool { return s.mayRead(block, keyType) })
}

// mayRead is false only when the access bits, already read, forbid it.
func (s *sectorReader) mayRead(block int, keyType mifare.KeyType) bool {
	raw, known := s.card.AccessBytes(s.sector)
	access, valid := mifare.ParseAccess(raw)
	return !known || !valid || access.CanRead(block, keyType)
}

// try authenticates, and reads what the key may.
func (s *sectorReader) try(ctx context.Context, with credential) error {
	if open, err := s.open(ctx, with); !open {
		return err
	}
	s.accepted = append(s.accepted, with.keyType)
	s.card.PutKey(s.sector, with.keyType, with.key)

	open := true
	for _, block := range slices.Clone(s.missing) {
		if !s.mayRead(block, with.keyType) {
			continue
		}
		// A key B that can itself be read authenticates, and is then denied everything.
		testsKeyB := with.keyType == mifare.KeyB && mifare.IsTrailer(block)
		status, err := s.read(ctx, block, with, open)
		// A card at the edge of the field fails now and then, so ask twice.
		if err == nil && status != statusOK && (!testsKeyB || !status.fromCard()) {
			status, err = s.read(ctx, block, with, false)
		}
		if err != nil {
			return err
		}
		open = status == statusOK
		s.refused = s.refused || !open && !status.fromCard()
		if testsKeyB && status.fromCard() {
			break
		}
	}
	return nil
}

func (s *sectorReader) open(ctx context.Context, with credential) (bool, error) {
	status, err := s.link.authenticate(ctx, s.sector, with)
	s.refused = s.refused || status != statusOK && !status.fromCard()
	return err == nil && status == statusOK, err
}

// read fetches a block, first opening the sector again if a failure closed it.
func (s *sectorReader) read(ctx context.Context, block int, with credential, open bool) (status, error) {
	if !open {
		if status, err := s.link.authenticate(ctx, s.sector, with); err != nil || status != statusOK {
			return status, err
		}
	}
	data, status, err := s.link.exchange(ctx, readCommand(block))
	if err != nil || status != statusOK {
		return status, err
	}
	if len(data) != mifare.BlockSize {
		return statusNone, s.link.selectCard()
	}
	if mifare.IsTrailer(block) {
		s.card.PutTrailer(s.sector, data)
	} else {
		s.card.PutBlock(block, data)
	}
	s.missing = slices.DeleteFunc(s.missing, func(missing int) bool { return missing == block })
	s.keys.remember(s.sector, with)
	return statusOK, nil
}
