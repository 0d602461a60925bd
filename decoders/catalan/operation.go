package catalan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"farescope/decoders"
	"farescope/decoders/dryrun"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/trial"
	"farescope/decoders/mifare"
)

// operation is one operation on a card. As in section 2.4, it keeps what was
// read, changes a draft, and writes only at the end.
type operation struct {
	*trial.Trial
	*machine
	read  inspector
	draft mifare.Card
	fault error // the first value that could not be set

	titleCode, units int // for the record
}

// mostTrips fits the 12 bits of the balance.
const mostTrips = 1<<12 - 1

func (o *operation) fail(format string, values ...any) {
	o.fault = cmp.Or(o.fault, fmt.Errorf(format, values...))
}

func (o *operation) set(block int, key string, value int) {
	if err := set(o.draft, o.Fields, block, key, strconv.Itoa(value)); err != nil {
		o.fail("%s cannot hold %w; check the settings and the date", mifare.BlockName(block), err)
	}
}

func (o *operation) erase(block int) { o.draft.PutBlock(block, make([]byte, mifare.BlockSize)) }

// count gives the operation the next transaction number, which has four bits.
func (o *operation) count() {
	o.set(generalBlock, "transaction", (o.read.number(generalBlock, "transaction")+1)%16)
}

// plannedWrites are the changed blocks (section 5.9.3) in the order of 5.10.3:
// those without a copy, the originals, the copies, the history.
func (o *operation) plannedWrites() []dryrun.Write {
	names := map[int]string{
		fixedTitleBlock: "BTF", generalBlock: "OV", titleBlock: "OT", generalBlock + 1: "CV", titleBlock + 1: "CT",
	}
	last := []int{fixedTitleBlock, generalBlock, titleBlock, generalBlock + 1, titleBlock + 1, firstLoadBlock, firstLoadBlock + 1, firstLoadBlock + 2}
	var order []int
	for block := range o.draft.Size().Blocks() {
		if !slices.Contains(last, block) {
			order = append(order, block)
		}
	}
	var writes []dryrun.Write
	for _, block := range append(order, last...) {
		source := mifare.BlockSpan(originalOf(block))
		data := o.draft.Memory.Slice(source).Clone()
		if data.Hex() == o.Before.Memory.Slice(source).Hex() {
			continue
		}
		t, _ := tableFor(block)
		purpose := t.Label
		if block != originalOf(block) {
			purpose += ", copy"
		}
		if name, named := names[block]; named {
			purpose = name + ": " + purpose
		}
		writes = append(writes, dryrun.Write{Block: block, Purpose: purpose, Data: data, State: dryrun.NotReached})
	}
	return writes
}

// commit writes the draft, as far as the card stays in the field.
func (o *operation) commit() error {
	writes := o.plannedWrites()
	done := o.Number("removed", o.Number("torn", len(writes)+1)-1)
	if len(writes) == 0 {
		return nil
	}
	if done > len(writes) || (o.Has("torn") && done == len(writes)) {
		return fmt.Errorf("there are only %d writes; lift the card earlier", len(writes))
	}
	o.operations, o.incomplete = o.operations+1, nil
	for _, write := range writes[:done] {
		o.Write(write.Block, write.Purpose, write.Data)
	}
	if done < len(writes) {
		o.interrupt(writes[done:])
	}
	return nil
}

func (o *operation) interrupt(missing []dryrun.Write) {
	o.incomplete = &unfinished{o.station, o.Now, missing, o.Result}
	done, state := len(o.Writes), 0
	if done > 0 {
		// These numbers are the specification's, and are not in order.
		state = map[int]int{fixedTitleBlock: 6, generalBlock: 1, titleBlock: 2, generalBlock + 1: 3, titleBlock + 1: 4}[o.Writes[done-1].Block]
	}
	when := fmt.Sprintf("after %d of %s", done, inspection.Count(int64(done+len(missing)), "write"))
	if o.Has("torn") {
		when = fmt.Sprintf("during write %d of %d", done+1, done+len(missing))
		damaged := missing[0].Data.Clone()
		damaged.Data[crcOffset] = ^crc(damaged.Data[:crcOffset])
		o.Write(missing[0].Block, missing[0].Purpose, damaged)
		o.Writes[done].State, missing = dryrun.Torn, missing[1:]
		o.Assume("What a torn block holds cannot be known: it is shown with its new data and a wrong CRC")
	}
	o.Writes, o.Records = append(o.Writes, missing...), nil
	o.Conclude(decoders.Fail, "interrupted", fmt.Sprintf("the card left the field %s, in state %d of section 5.10.3", when, state))
}
