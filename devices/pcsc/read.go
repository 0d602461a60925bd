package pcsc

import (
	"context"
	"errors"
	"slices"
	"time"

	"farescope/decoders/mifare"
)

// Options say what [Read] reads, and with which keys.
type Options struct {
	// Reader is a name or part of one, as for [Choose].
	Reader string
	// Keys gives the keys for the card with this UID. No others are tried.
	Keys func(uid []byte) mifare.Keys
	// StoreKeys allows the use of a reader's permanent key memory if it has no
	// other. The key is overwritten afterwards.
	StoreKeys bool
	// Earlier is the previous reading. If it was cut short and is of the same
	// card, its missing sectors are read first, and it supplies those that this
	// read does not reach.
	Earlier *Reading
	// Progress, if set, is called before the first sector and after each.
	// It must not block: Windows resets a card that is held idle for 5 s.
	Progress func(done, total int)
}

// Reading is what a card gave.
type Reading struct {
	Reader string
	// Card holds the blocks that were read and the keys that the card accepted.
	// All else is unknown.
	Card    mifare.Card
	Sectors []Outcome
	APDUs   int // commands sent
	Carried int // sectors that come from Options.Earlier
}

// Read reads the MIFARE Classic card on a reader. A sector that the keys do not
// open is an [Outcome], not an error. If the read is cut short once the UID is
// known, Read returns what it has together with the error.
func Read(ctx context.Context, service Service, options Options) (*Reading, error) {
	reader, size, err := findCard(service, options.Reader)
	if err != nil {
		return nil, err
	}
	connection, err := service.Connect(ctx, reader.Name)
	if err != nil {
		return nil, diagnose(ctx, service, reader, err)
	}
	link := newLink(connection, options.StoreKeys)
	defer func() { _ = connection.Close() }()
	// Another program may have left the card silent, which would fail a right key.
	if err := link.selectCard(); err != nil {
		return nil, diagnose(ctx, service, reader, err)
	}

	reading := &Reading{Reader: reader.Name, Card: mifare.NewCard(link.uid, size), Sectors: make([]Outcome, size.Sectors())}
	if !reading.continues(options.Earlier) {
		options.Earlier = nil
	}
	err = diagnose(ctx, service, reader, reading.readSectors(ctx, link, options))
	if reading.fillFrom(options.Earlier) && errors.Is(err, ErrLifted) {
		err = nil
	}
	err = link.eraseStoredKey(err)
	reading.APDUs = link.apdus
	return reading, err
}

func findCard(service Service, name string) (Reader, mifare.Size, error) {
	readers, err := service.Readers()
	if err != nil {
		return Reader{}, 0, err
	}
	reader, err := Choose(readers, name)
	switch card := identify(reader.ATR); {
	case err != nil:
		return reader, 0, err
	case !reader.HasCard:
		return reader, 0, explain(ErrNoCard, "there is no card on %q; lay one on it and try again", reader.Name)
	case len(reader.ATR) == 0:
		return reader, 0, explain(ErrNoCard, "the card on %q does not answer; lift it and lay it down again, alone", reader.Name)
	case !card.isClassic():
		return reader, 0, explain(ErrNotClassic, "this is a %s (ATR %X), not a MIFARE Classic card; use a tool made for its kind", card.name, reader.ATR)
	default:
		return reader, card.size, nil
	}
}

func (r *Reading) readSectors(ctx context.Context, link *link, options Options) error {
	var keys mifare.Keys
	if options.Keys != nil {
		keys = options.Keys(slices.Clone(r.Card.UID))
	}
	progress := options.Progress
	if progress == nil {
		progress = func(int, int) {}
	}
	ring, order := newKeyring(keys, len(r.Sectors)), r.sectorOrder(options.Earlier)
	for done, sector := range order {
		progress(done, len(order))
		outcome, err := readSector(ctx, link, ring, r.Card, sector)
		if errors.As(err, new(keyRefusal)) {
			for _, sector := range order[done:] {
				r.Sectors[sector] = ReaderRefused
			}
		}
		if err != nil {
			return err
		}
		r.Sectors[sector] = outcome
	}
	progress(len(order), len(order))
	return nil
}

// noticeDelay is how long a service that polls may take to see a card go.
const noticeDelay = 600 * time.Millisecond

// diagnose looks at the readers for the cause of a vague failure: drivers
// report a lifted card and an unplugged reader in many ways.
func diagnose(ctx context.Context, service Service, reader Reader, err error) error {
	if errors.Is(err, ErrNoCard) {
		return ErrLifted
	}
	if !errors.Is(err, ErrReader) || errors.As(err, new(keyRefusal)) {
		return err
	}
	readers, listErr := service.Readers()
	if slices.ContainsFunc(readers, reader.Equal) {
		brief, cancel := context.WithTimeout(ctx, noticeDelay)
		defer cancel()
		_ = service.Wait(brief, readers)
		readers, listErr = service.Readers()
	}
	at := slices.IndexFunc(readers, func(r Reader) bool { return r.Name == reader.Name })
	switch {
	case listErr != nil && !errors.Is(listErr, ErrNoReader):
		return listErr
	case at < 0:
		return errUnplugged
	case !readers[at].HasCard || readers[at].Events != reader.Events:
		return ErrLifted
	default:
		return err
	}
}
