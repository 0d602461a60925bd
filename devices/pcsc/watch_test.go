package pcsc_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"farescope/decoders/mifare"
	"farescope/devices/pcsc"
	"farescope/devices/virtualcard"
)

type countedService struct {
	pcsc.Service
	listings int
}

func (c *countedService) Readers() ([]pcsc.Reader, error) {
	c.listings++
	return c.Service.Readers()
}

func TestWatchFollowsCardsReaderAndService(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, card := virtualcard.NewReader("Desk"), virtualcard.Classic(image(mifare.Size1K, eitherReads))
		ctx, cancel := context.WithCancel(t.Context())
		states := pcsc.Watch(ctx, reader)
		for i, step := range []struct {
			do   func()
			card string
			err  error
		}{
			{func() {}, "", nil},
			{func() { reader.Insert(card) }, "MIFARE Classic 1K", nil},
			{func() { reader.Insert(card) }, "MIFARE Classic 1K", nil},
			{func() { reader.SetPlugged(false) }, "", pcsc.ErrNoReader},
			{func() { reader.SetPlugged(true) }, "MIFARE Classic 1K", nil},
			{func() { reader.SetRunning(false) }, "", pcsc.ErrNoService},
			{func() { time.Sleep(time.Minute); reader.SetRunning(true) }, "MIFARE Classic 1K", nil},
			{reader.Remove, "", nil},
		} {
			step.do()
			state := <-states
			if !errors.Is(state.Err, step.err) || step.err == nil && state.Readers[0].CardType() != step.card {
				t.Fatalf("step %d: got %+v", i, state)
			}
		}
		cancel()
		if state, open := <-states; open {
			t.Errorf("got %+v after the end", state)
		}
	})
}

func TestIdleWatchDoesNotPoll(t *testing.T) {
	for _, plugged := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			reader := virtualcard.NewReader("Desk")
			reader.SetPlugged(plugged)
			service := &countedService{Service: reader}
			<-pcsc.Watch(t.Context(), service)
			time.Sleep(time.Hour)
			synctest.Wait()
			if service.listings != 1 {
				t.Errorf("listed the readers %d times in an idle hour", service.listings)
			}
		})
	}
}
