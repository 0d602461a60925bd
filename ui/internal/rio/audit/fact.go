package audit

import (
	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// fact is what the checks across records need of one. Its numbers are
// rio.Unknown where the record lacks them or cannot be trusted.
type fact struct {
	spot
	recordType int
	moment     rio.Moment
	bus        int64
	card       rio.Identity
	cardHash   uint32

	// Of uses and totals only.
	application application
	amount      int64
	count       int32 // the passengers of a total, or the status of a use
	use         int32 // the application's code and the Tsn of a use that succeeded
}

// spot is a record's place, and enough to find its fields.
type spot struct {
	riocard.Position
	fields []riocard.Field
}

// application is a code and its issuer, or rio.Unknown.
type application int32

const issuers, tsns = 1000, 100_000

func (a application) code() int64   { return int64(a) / issuers }
func (a application) issuer() int64 { return int64(a) % issuers }

// faulty is a record with its own faults.
type faulty struct {
	fact   int
	record riocard.Record
	faults []riocard.Fault
}

// worker checks each record by itself, and gathers the facts for the auditor.
type worker struct {
	auditor *Auditor
	checker rio.Checker
	clock   rio.Clock
	cards   rio.CardReader

	use, total, other riocard.Columns

	facts      []fact
	faulty     []faulty
	faults     []riocard.Fault
	hasProblem bool
}

func (a *Auditor) newWorker() depot.Worker {
	return &worker{
		auditor: a, clock: rio.NewClock(), cards: rio.NewCardReader(),
		use:   riocard.ColumnsOf("bus", "application", "application_issuer", "debited", "status", "tsn"),
		total: riocard.ColumnsOf("bus", "application", "application_issuer", "amount", "passengers"), other: riocard.ColumnsOf("bus"),
	}
}

func (w *worker) Read(_ *depot.File, record *riocard.Record) {
	if mark := w.checker.Check(record); mark != render.NoMark {
		start := len(w.faults)
		w.faults, w.hasProblem = append(w.faults, w.checker.Faults...), w.hasProblem || mark.Problem()
		w.faulty = append(w.faulty, faulty{len(w.facts), *record, w.faults[start:]})
	}
	if len(w.facts) == cap(w.facts) {
		w.facts = append(w.facts, fact{})[:len(w.facts)]
	}
	w.facts = w.facts[:len(w.facts)+1]
	f := &w.facts[len(w.facts)-1]
	f.Position, f.fields, f.recordType = record.Position, record.Fields, record.Type
	f.application, f.use = rio.Unknown, rio.Unknown
	if w.checker.Shifted() {
		f.moment, f.bus, f.card.Number = rio.Unknown, rio.Unknown, rio.Unknown
		return
	}
	f.moment = w.clock.Of(record)
	w.cards.Read(record, &f.card)
	f.cardHash = hashOf(uint64(f.card.Number), 0)
	w.readNumbers(record, f)
}

// readNumbers leaves the application unknown unless the record can be totalled.
func (w *worker) readNumbers(record *riocard.Record, f *fact) {
	const lastStatus = 2
	var numbers [6]int64
	columns := &w.other
	switch record.Type {
	case rio.TypeUse:
		columns = &w.use
	case rio.TypeTotals:
		columns = &w.total
	}
	columns.Read(record, numbers[:])
	code, issuer, count, tsn := numbers[1], numbers[2], numbers[4], numbers[5]
	f.bus, f.amount, f.count = numbers[0], numbers[3], int32(count)
	if record.Type == rio.TypeUse && count == 0 && code != rio.Unknown && tsn != rio.Unknown {
		f.use = int32(code*tsns + tsn)
	}
	if min(code, issuer, count, f.amount) != rio.Unknown && (record.Type == rio.TypeTotals || count <= lastStatus) {
		f.application = application(code*issuers + issuer)
	}
}

func (w *worker) Deliver(file *depot.File) error {
	if len(w.facts) > 0 {
		w.auditor.take(file, w)
	}
	w.facts, w.faulty, w.faults, w.hasProblem = w.facts[:0], w.faulty[:0], w.faults[:0], false
	return nil
}
