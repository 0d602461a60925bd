package zibo

import (
	"errors"
	"fmt"
	"strconv"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

// ride is steps viii to xi of chapter 3, section 1.ii.
func (p *tap) ride() {
	fare, why, known := p.fare()
	if !known {
		p.fault = errors.New("the fare is not known; add fare=1.80 to a ride step, or give --fare")
		return
	}
	count := p.next("ride_count")
	if !p.charges(fare) {
		p.rewritePublic("counter, type and amount", map[string]int{"ride_count": count, "last_type": typeFree, "last_amount": int(fare)})
		p.Assume("A free ride has the type 07, as in the lists of chapter 4; the flow says 08")
		p.settle(typeFree, 0, fare, count)
		p.Conclude(decoders.Pass, "free_ride", fmt.Sprintf("the ride is free; its record holds the fare of %s", yuan(fare)))
		return
	}
	p.read.Fare, p.read.charged = &fare, new(true)
	if p.read.checkPurse(); p.Stopped(p.read.Inspection) {
		return
	}
	if p.read.checkBalance(); p.Stopped(p.read.Inspection) {
		p.repair(purseBlock, "purse")
		p.Assume("The ride is not counted: the flow has no step for a low balance")
		return
	}
	p.rewritePublic("counter, type and amount", map[string]int{"ride_count": count, "last_type": typePurse, "last_amount": int(fare)})
	p.repair(purseBlock, "purse")
	purse := p.Block(purseBlock).Data
	balance, _ := mifare.ParseValueBlock(purse)
	left := int64(balance) - fare
	p.writePair(purseBlock, "purse: debit", decoders.Bytes{Data: mifare.ValueBlock(int32(left), purse[12])})
	p.settle(typePurse, left, fare, count)
	p.Conclude(decoders.Pass, "debit", fmt.Sprintf("%s is debited%s, leaving %s", yuan(fare), why, yuan(left)))
}

// fare is that of the card's kind, but for a student card that has expired.
func (p *tap) fare() (fen int64, why string, known bool) {
	if p.read.kind == student && p.Now.Format(date.stored) > p.stored(datesBlock, "expires") {
		why = " as the ordinary fare of an expired student card"
		if p.Has("ordinary") {
			return int64(p.Number("ordinary", 0)), why, true
		}
		p.Assume("The fare given is taken as the ordinary one; add ordinary=1.80 if it is the student's")
	}
	if p.read.Fare == nil {
		return 0, why, false
	}
	return *p.read.Fare, why, true
}

// charges stands for the flag bits of the terminal's fare table.
func (p *tap) charges(fare int64) bool {
	const senior = 0x03
	switch kind := p.read.kind; {
	case kind != staff && kind != free && kind != senior:
		return true
	case p.Has("charge"):
		return p.Text("charge") == "yes"
	default:
		p.Assume("Whether this kind of card pays is a flag of the fare table; charge=yes or charge=no sets it")
		return kind == senior || (kind == staff && fare > 0)
	}
}

// settle asks for the TAC and keeps the record.
func (p *tap) settle(transactionType byte, balance, fare int64, count int) {
	balance &= mostIn3Bytes
	serial := p.stored(issueBlock, "serial")
	p.command("start the TAC", "801A440110", p.Block(issueBlock).Hex()[:16], "2550FF0000000000")
	p.command("compute the TAC", fmt.Sprintf("80FA010018%06X%06X", balance, fare), p.digits("id", 6), p.Now.Format(secondTime.stored), serial, "80")
	p.record(transactionType, map[string]string{
		"sequence": p.known["sequence"], "balance": fmt.Sprint(balance), "amount": fmt.Sprint(fare), "counter": strconv.Itoa(count), "tac": "",
	})
	if sequence, err := strconv.Atoi(p.known["sequence"]); err == nil {
		p.known["sequence"] = strconv.Itoa((sequence + 1) & mostIn3Bytes)
	}
	p.Unpublished("The TAC and the sector keys come from the operator's PSAM, so nothing is claimed about them")
}
