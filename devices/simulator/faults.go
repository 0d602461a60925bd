package simulator

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"farescope/decoders/iac500"
)

// Faults is a bad network. Each share is from 0 to 1. The same seed and the same
// traffic give the same mishaps.
type Faults struct {
	Seed      uint64
	Loss      float64 // of commands, and of what the simulator sends
	Duplicate float64 // of what it sends, as are the rest
	Corrupt   float64 // one bit is flipped
	Late      float64
	Delay     time.Duration // of a late datagram
}

func (f Faults) check() error {
	for _, share := range []float64{f.Loss, f.Duplicate, f.Corrupt, f.Late} {
		if !(share >= 0 && share <= 1) {
			return fmt.Errorf("%v is not a share of the datagrams; give one from 0 to 1, such as 0.2", share)
		}
	}
	return nil
}

// network draws each direction's mishaps apart, so that a resent event does not
// change which commands are lost.
type network struct {
	Faults
	inward, outward *rand.Rand
}

func newNetwork(faults Faults) network {
	return network{faults, rand.New(rand.NewPCG(faults.Seed, 1)), rand.New(rand.NewPCG(faults.Seed, 2))}
}

func (n network) losesCommand() bool { return n.inward.Float64() < n.Loss }

// fate is what becomes of a frame on its way out.
type fate struct {
	frame     iac500.Frame
	copies    int
	delay     time.Duration
	corrupted bool
}

func (n network) carry(frame iac500.Frame) fate {
	happens := func(share float64) bool { return n.outward.Float64() < share }
	carried := fate{frame: frame, copies: 1}
	if happens(n.Loss) {
		return fate{frame: frame}
	}
	if happens(n.Duplicate) {
		carried.copies = 2
	}
	if happens(n.Late) {
		carried.delay = n.Delay
	}
	if carried.corrupted = happens(n.Corrupt); carried.corrupted {
		carried.frame = slices.Clone(frame)
		carried.frame[n.outward.IntN(len(frame))] ^= 1 << n.outward.IntN(8)
	}
	return carried
}

const lost = "lost"

func (f fate) mishap() string {
	if f.copies == 0 {
		return lost
	}
	var words []string
	if f.corrupted {
		words = append(words, "corrupted")
	}
	if f.copies > 1 {
		words = append(words, "duplicated")
	}
	if f.delay > 0 {
		words = append(words, "late")
	}
	return strings.Join(words, ", ")
}
