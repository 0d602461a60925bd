package audit

import "farescope/ui/internal/rio"

// sighting is where and when a card or a use was first met.
type sighting struct {
	file, line int32
	moment     rio.Moment
}

// card is what is kept with a card's first record. That record's use is here too,
// since a depot sees many cards only once.
//
// While a card's transaction numbers rise, none can be a repeat, and its uses are
// only logged. The first that does not rise moves them to the table of uses.
type card struct {
	firstUse, highest int32
	lastLogged        uint32
	chip              rio.Chip
	digit             int8
	indexed           bool
}

type risingUse struct {
	sighting
	use      int32
	previous uint32 // of the same card
}

// warmAhead is how many records' entries are fetched together.
const warmAhead = 64

func (a *Auditor) warm(facts []fact) {
	var room [warmAhead]uint32
	hashes := room[:len(facts)]
	for i := range facts {
		hashes[i] = facts[i].cardHash
	}
	if a.cards.warm(hashes); a.uses.count == 0 {
		return
	}
	for i := range facts {
		hashes[i] = hashOf(uint64(facts[i].card.Number), uint64(facts[i].use))
	}
	a.uses.warm(hashes)
}

// checkCard compares a record with all before it, in every file.
func (a *Auditor) checkCard(f *fact) {
	here := sighting{int32(a.file.Number), int32(f.Line), f.moment}
	first, number, known := a.cards.get(f.cardHash, uint64(f.card.Number))
	c := &first.value
	if !known {
		first.sighting, *c = here, card{firstUse: f.use, highest: f.use, chip: f.card.Chip, digit: f.card.Digit}
		return
	}
	if (c.digit != f.card.Digit || c.chip != f.card.Chip) && !a.beforeJoin(first.sighting) {
		a.compareIdentity(f, c, first.sighting)
	}
	switch {
	case f.use == rio.Unknown:
	case f.use == c.firstUse && !a.beforeJoin(first.sighting):
		a.repeats(f, first.sighting)
	case f.use > c.highest && !c.indexed:
		*a.rising.add() = risingUse{here, f.use, c.lastLogged}
		c.highest, c.lastLogged = f.use, a.rising.count
	default:
		a.lookUpUse(f, c, number, here)
	}
}

func (a *Auditor) lookUpUse(f *fact, c *card, number uint32, here sighting) {
	get := func(use int32) (*sighting, bool) {
		found, _, known := a.uses.get(hashOf(uint64(f.card.Number), uint64(use)), uint64(number)<<32|uint64(use))
		return &found.sighting, known
	}
	for c.indexed = true; c.lastLogged != 0; {
		logged := a.rising.at(c.lastLogged)
		moved, _ := get(logged.use)
		*moved, c.lastLogged = logged.sighting, logged.previous
	}
	if earlier, known := get(f.use); known && !a.beforeJoin(*earlier) {
		a.repeats(f, *earlier)
	} else {
		*earlier = here
	}
}

func (a *Auditor) repeats(f *fact, earlier sighting) {
	rule := &repeatedTsn
	if earlier.moment == f.moment && f.moment != rio.Unknown {
		rule = &repeatedUse
	}
	a.raise(a.against(earlier, Issue{rule: rule, spot: f.spot, card: f.card, found: int64(f.use), detail: int64(earlier.moment)}))
}

// beforeJoin reports whether something is in this file, but before its last header.
func (a *Auditor) beforeJoin(s sighting) bool {
	return int(s.file) == a.file.Number && int(s.line) < a.headerLine
}

func (a *Auditor) compareIdentity(f *fact, first *card, at sighting) {
	if first.digit == rio.Unknown {
		first.digit = f.card.Digit
	}
	if first.chip == (rio.Chip{}) {
		first.chip = f.card.Chip
	}
	if f.card.Digit != first.digit && f.card.Digit != rio.Unknown {
		a.raise(a.against(at, Issue{rule: &otherDigit, spot: f.spot, card: f.card, expected: int64(first.digit)}))
	}
	if f.card.Chip != first.chip && f.card.Chip != (rio.Chip{}) {
		a.raise(a.against(at, Issue{rule: &otherChip, spot: f.spot, card: f.card, otherChip: first.chip}))
	}
}

func (a *Auditor) against(earlier sighting, issue Issue) Issue {
	issue.otherFile, issue.otherLine = a.set.Files[earlier.file], int(earlier.line)
	return issue
}
