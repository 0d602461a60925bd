package virtualcard

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"farescope/devices/pcsc"
)

// Reader is a PC/SC service with one reader. It is safe for concurrent use.
type Reader struct {
	name string
	turn chan struct{} // holds a token while a connection is open

	mutex              sync.Mutex
	changed            chan struct{} // closed and replaced at each change
	firmware           firmware
	events             int
	generation         int // rises when open connections become void
	unplugged, stopped bool
	delay              time.Duration
	liftDue            bool
	apdusLeft          int // until the lift that is due
}

var _ pcsc.Service = (*Reader)(nil)

// NewReader makes a reader with no card on it.
func NewReader(name string) *Reader {
	return &Reader{name: name, turn: make(chan struct{}, 1), changed: make(chan struct{})}
}

// Insert lays a card on the reader, in place of any that is there.
func (r *Reader) Insert(card *Card) { r.change(func() { r.place(card) }) }

// Remove lifts the card.
func (r *Reader) Remove() { r.Insert(nil) }

// RemoveAfter lifts the card during the command that follows the next apdus.
func (r *Reader) RemoveAfter(apdus int) { r.change(func() { r.liftDue, r.apdusLeft = true, apdus }) }

// SetDelay makes each APDU take time, as on a real reader.
func (r *Reader) SetDelay(delay time.Duration) { r.change(func() { r.delay = delay }) }

// SetPlugged plugs the reader in or unplugs it.
func (r *Reader) SetPlugged(plugged bool) { r.change(func() { r.setOff(&r.unplugged, !plugged) }) }

// SetRunning starts or stops the service.
func (r *Reader) SetRunning(running bool) { r.change(func() { r.setOff(&r.stopped, !running) }) }

func (r *Reader) change(apply func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	apply()
	r.announce()
}

func (r *Reader) announce() {
	close(r.changed)
	r.changed = make(chan struct{})
}

func (r *Reader) place(card *Card) {
	if card != nil || r.firmware.chip.card != nil {
		r.firmware.chip = chip{card: card}
		r.events++
		r.generation++
	}
}

// setOff cuts or restores the power, and so clears the reader's keys.
func (r *Reader) setOff(off *bool, value bool) {
	if *off != value {
		*off = value
		r.firmware = firmware{chip: chip{card: r.firmware.chip.card}}
		r.generation++
	}
}

// Name implements [pcsc.Service].
func (r *Reader) Name() string { return "virtual reader" }

// Readers implements [pcsc.Service].
func (r *Reader) Readers() ([]pcsc.Reader, error) {
	readers, _, err := r.state()
	return readers, err
}

func (r *Reader) state() (readers []pcsc.Reader, changed <-chan struct{}, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if err := r.outage(); err != nil {
		return nil, r.changed, err
	}
	reader := pcsc.Reader{Name: r.name, Events: r.events}
	if card := r.firmware.chip.card; card != nil {
		reader.HasCard, reader.ATR = true, slices.Clone(card.atr)
	}
	return []pcsc.Reader{reader}, r.changed, nil
}

func (r *Reader) outage() error {
	switch {
	case r.stopped:
		return pcsc.ErrNoService
	case r.unplugged:
		return pcsc.ErrNoReader
	default:
		return nil
	}
}

// Wait implements [pcsc.Service].
func (r *Reader) Wait(ctx context.Context, known []pcsc.Reader) error {
	for {
		readers, changed, err := r.state()
		if errors.Is(err, pcsc.ErrNoService) {
			return err
		}
		if !slices.EqualFunc(readers, known, pcsc.Reader.Equal) {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Connect implements [pcsc.Service]. It waits for an open connection to close.
func (r *Reader) Connect(ctx context.Context, reader string) (pcsc.Connection, error) {
	select {
	case r.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	err := r.outage()
	switch {
	case err != nil:
	case reader != r.name:
		err = pcsc.ErrUnknownReader
	case r.firmware.chip.card == nil:
		err = pcsc.ErrNoCard
	default:
		return &connection{reader: r, generation: r.generation}, nil
	}
	<-r.turn
	return nil, err
}

type connection struct {
	reader     *Reader
	generation int
	closing    sync.Once
}

// check says why the connection is void. The reader's mutex is held.
func (c *connection) check() error {
	if err := c.reader.outage(); err != nil {
		return err
	}
	if c.generation != c.reader.generation {
		return pcsc.ErrLifted
	}
	return nil
}

func (c *connection) Transmit(command []byte) ([]byte, error) {
	r := c.reader
	r.mutex.Lock()
	delay := r.delay
	r.mutex.Unlock()
	time.Sleep(delay)

	r.mutex.Lock()
	defer r.mutex.Unlock()
	if err := c.check(); err != nil {
		return nil, err
	}
	if r.liftDue && r.apdusLeft <= 0 {
		r.liftDue = false
		r.place(nil)
		r.announce()
		return nil, nil // what pcsc-lite gives for a card that leaves mid-command
	}
	r.apdusLeft--
	return r.firmware.answer(command), nil
}

func (c *connection) Reset() error {
	r := c.reader
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if err := c.check(); err != nil {
		return err
	}
	r.firmware.chip = chip{card: r.firmware.chip.card}
	return nil
}

func (c *connection) Close() error {
	c.closing.Do(func() { <-c.reader.turn })
	return nil
}
