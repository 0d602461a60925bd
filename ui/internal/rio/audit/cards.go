package audit

import "farescope/ui/internal/rio"

// sighting is where and when a card or a use was first met.
type sighting struct {
	file, line int32
	moment     rio.Moment
}

// card is a card's first record. It holds that record's use too, since a depot
// sees many cards only once.
type card struct {
	use   int32
	chip  rio.Chip
	digit int8
}

// warmAhead is how many records' entries are fetched together.
const warmAhead = 64

func (a *Auditor) warm(facts []fact) {
	var cards, uses [warmAhead]uint32
	for i := range facts {
		cards[i], uses[i] = facts[i].cardHash, facts[i].useHash
	}
	a.cards.warm(cards[:len(facts)])
	a.uses.warm(uses[:len(facts)])
}

// checkCard compares a record with all before it, in every file.
func (a *Auditor) checkCard(f *fact) {
	here := sighting{int32(a.file.Number), int32(f.Line), f.moment}
	first, number, known := a.cards.get(f.cardHash, uint64(f.card.Number))
	if !known {
		first.sighting, first.value = here, card{f.use, f.card.Chip, f.card.Digit}
		return
	}
	if (first.value.digit != f.card.Digit || first.value.chip != f.card.Chip) && !a.beforeJoin(first.sighting) {
		a.compareIdentity(f, &first.value, first.sighting)
	}
	if f.use == rio.Unknown {
		return
	}
	earlier := first.sighting
	if f.use != first.value.use || a.beforeJoin(earlier) {
		use, _, known := a.uses.get(f.useHash, uint64(number)<<32|uint64(f.use))
		if earlier = use.sighting; !known || a.beforeJoin(earlier) {
			use.sighting = here
			return
		}
	}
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
