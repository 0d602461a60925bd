package zibo

import (
	"cmp"
	"fmt"
	"slices"

	"farescope/decoders"
)

// sequenceLimit is where a terminal's three-byte count of rides wraps to zero.
const sequenceLimit = 1 << 24

// rideSequence is the rides that one terminal numbered in one unbroken count.
type rideSequence []numberedRide

type numberedRide struct {
	index  int    // of its record
	number int64  // counted on past a wrap
	when   string // empty if its record has no usable time
}

func (r numberedRide) stored() int64 { return r.number & (sequenceLimit - 1) }

// follow adds a ride to its bus's sequence. A number that falls while the time
// moves on starts a new count; if the time falls too, only the order is wrong.
func (a *recordAudit) follow(ride numberedRide) {
	run := a.sequences[a.bus]
	if run != nil {
		previous := (*run)[len(*run)-1]
		step := (ride.number-previous.number+sequenceLimit/2)&(sequenceLimit-1) - sequenceLimit/2
		ride.number = previous.number + step
		if step < 0 {
			finding := decoders.Finding{
				Code: codeSequenceBack, Field: "sequence", Found: fmt.Sprint(ride.stored()), Expected: fmt.Sprint(previous.stored() + 1),
				Message: fmt.Sprintf("The sequence goes back from %d to %d", previous.stored(), ride.stored()),
				Advice:  "The records are out of order. Gaps are sought as if they were sorted.",
			}
			if previous.when != "" && ride.when > previous.when {
				run, finding.Advice = nil, "The time moves on, so the terminal was probably reset or exchanged."
			}
			a.flag(ride.index, finding)
		}
	}
	if run == nil {
		run = new(rideSequence)
		a.sequences[a.bus], a.runs = run, append(a.runs, run)
	}
	*run = append(*run, ride)
}

func (a *recordAudit) findGaps(run *rideSequence) {
	rides := *run
	slices.SortStableFunc(rides, func(a, b numberedRide) int { return cmp.Compare(a.number, b.number) })
	for i := 1; i < len(rides); i++ {
		previous, ride := rides[i-1], rides[i]
		from, to := numberedRide{number: previous.number + 1}.stored(), numberedRide{number: ride.number - 1}.stored()
		finding := decoders.Finding{
			Code: codeSequenceGap, Field: "sequence", Found: fmt.Sprint(ride.stored()), Expected: fmt.Sprint(from),
			Advice: "Look for them in another collection from this bus.",
		}
		switch lacking := ride.number - previous.number - 1; lacking {
		case 0:
			continue
		case -1:
			finding.Code, finding.Advice = codeRecordRepeat, "Both are counted. The file may mix two terminals."
			finding.Message = fmt.Sprintf("Its sequence number, %d, is also that of record %d", ride.stored(), previous.index+1)
		case 1:
			a.missing++
			finding.Message, finding.Advice = fmt.Sprintf("Ride %d is missing before it", from), "Look for it in another collection from this bus."
		default:
			a.missing += lacking
			finding.Message = fmt.Sprintf("%d rides are missing before it, numbers %d to %d", lacking, from, to)
		}
		a.flag(ride.index, finding)
	}
}
