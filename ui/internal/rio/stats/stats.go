// Package stats totals the passengers, money and incidents of garage files.
package stats

import (
	"context"
	"maps"
	"strings"

	"farescope/decoders/riocard"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

// Takings counts the uses that succeeded, and what they debited in centavos.
type Takings struct {
	Passengers int64 `json:"passengers"`
	Amount     int64 `json:"amount"`
}

// Incidents counts records of types 05, 04 and 45.
type Incidents struct {
	Rejections int64 `json:"rejections"`
	TimeOuts   int64 `json:"time_outs"`
	Restarts   int64 `json:"restarts"`
}

type counts struct {
	Takings
	Incidents
}

// pair is an application's issuer and code, or a driver and a conductor.
type pair [2]int64

// Totals is the statistics of a set of files. A key may be rio.Unknown.
type Totals struct {
	depot.Coverage
	names rio.Names

	all                  counts
	timedOut, refused    int64 // uses with status 1 and 2
	unconfirmed          int64
	first, last          rio.Moment
	applications, crews  map[pair]*counts
	buses, lines, hours  map[int64]*counts
	errorCodes, switches map[int64]*counts
	meanings             map[meaningKey]string

	service rio.Service
}

// Gather reads the files. Progress may be nil.
func Gather(ctx context.Context, set *depot.Set, names rio.Names, progress func(*depot.File, int64)) (*Totals, error) {
	t := &Totals{
		names: names, first: rio.Unknown, last: rio.Unknown, service: rio.NoService,
		applications: map[pair]*counts{}, crews: map[pair]*counts{}, buses: map[int64]*counts{}, lines: map[int64]*counts{},
		hours: map[int64]*counts{}, errorCodes: map[int64]*counts{}, switches: map[int64]*counts{}, meanings: map[meaningKey]string{},
	}
	return t, set.Run(ctx, depot.Job{NewWorker: t.newWorker, Progress: progress, Finished: func(outcome depot.Outcome) {
		t.Finished(outcome)
		t.service = rio.NoService
	}})
}

// event is a record that counts.
type event struct {
	recordType     int
	moment         rio.Moment
	service        rio.Service
	code           pair // of the application, the error or the switch
	crew           pair
	status, amount int64
}

// meaningKey is a code in a type of record.
type meaningKey struct {
	recordType int
	code       pair
}

type worker struct {
	totals   *Totals
	checker  rio.Checker
	clock    rio.Clock
	services rio.ServiceReader

	application, issuer, driver, conductor, status, debited, errorCode, sensor riocard.Column

	records, leftOut int
	events           []event
	named            map[meaningKey]bool
	meanings         map[meaningKey]string // those not yet delivered
}

func (t *Totals) newWorker() depot.Worker {
	of := riocard.ColumnOf
	return &worker{
		totals: t, clock: rio.NewClock(), services: rio.NewServiceReader(), named: map[meaningKey]bool{}, meanings: map[meaningKey]string{},
		application: of("application"), issuer: of("application_issuer"), driver: of("driver"), conductor: of("conductor"),
		status: of("status"), debited: of("debited"), errorCode: of("error_code"), sensor: of("switch"),
	}
}

func (w *worker) Read(_ *depot.File, record *riocard.Record) {
	const lastStatus = 2
	w.records++
	if w.checker.Check(record); w.checker.Shifted() {
		if w.leftOut++; rio.StartsService(record.Type) {
			w.events = append(w.events, event{recordType: record.Type, moment: rio.Unknown, service: rio.NoService})
		}
		return
	}
	e := event{recordType: record.Type, moment: w.clock.Of(record), service: w.services.Read(record)}
	switch record.Type {
	case rio.TypeUse:
		e.status, e.amount = rio.Number(record, w.status), rio.Number(record, w.debited)
		if e.status == rio.Unknown || e.status > lastStatus || e.amount == rio.Unknown {
			w.leftOut++
			return
		}
		e.code = pair{rio.Number(record, w.issuer), rio.Number(record, w.application)}
		e.crew = pair{rio.Number(record, w.driver), rio.Number(record, w.conductor)}
		w.name(record, w.application, e.code)
	case rio.TypeRejection:
		e.code[0] = rio.Number(record, w.errorCode)
	case rio.TypeTimeOut:
		e.code[0] = rio.Number(record, w.sensor)
		w.name(record, w.sensor, e.code)
	}
	w.events = append(w.events, e)
}

// name keeps the specification's name for a code.
func (w *worker) name(record *riocard.Record, column riocard.Column, code pair) {
	if key := (meaningKey{record.Type, code}); !w.named[key] {
		w.named[key] = true
		if _, name, found := strings.Cut(string(record.AppendMeaning(nil, column.In(record))), " "); found && name != "not listed" {
			w.meanings[key] = name
		}
	}
}

func (w *worker) Deliver(*depot.File) error {
	t := w.totals
	t.Records, t.LeftOut = t.Records+w.records, t.LeftOut+w.leftOut
	for i := range w.events {
		t.add(&w.events[i])
	}
	maps.Copy(t.meanings, w.meanings)
	clear(w.meanings)
	w.records, w.leftOut, w.events = 0, 0, w.events[:0]
	return nil
}

func (t *Totals) add(e *event) {
	service, hour := t.service.Follow(e.recordType, e.service), int64(rio.Unknown)
	if e.moment != rio.Unknown {
		hour = int64(e.moment) % rio.SecondsADay / 3600
		if t.last = max(t.last, e.moment); t.first == rio.Unknown || e.moment < t.first {
			t.first = e.moment
		}
	}
	switch {
	case e.recordType == rio.TypeUse && e.status == 0:
		for _, c := range [...]*counts{
			&t.all, at(t.applications, e.code), at(t.buses, service.Bus), at(t.lines, service.Line), at(t.crews, e.crew), at(t.hours, hour),
		} {
			c.Passengers, c.Amount = c.Passengers+1, c.Amount+e.amount
		}
	case e.recordType == rio.TypeUse && e.status == 1:
		t.timedOut++
	case e.recordType == rio.TypeUse:
		t.refused++
	case e.recordType == rio.TypeRejection:
		t.all.Rejections++
		at(t.buses, service.Bus).Rejections++
		at(t.errorCodes, e.code[0]).Rejections++
	case e.recordType == rio.TypeTimeOut:
		t.all.TimeOuts++
		at(t.buses, service.Bus).TimeOuts++
		at(t.switches, e.code[0]).TimeOuts++
	case e.recordType == rio.TypePowerUp:
		t.all.Restarts++
		at(t.buses, service.Bus).Restarts++
	case e.recordType == rio.TypeUnconfirmed:
		t.unconfirmed++
	}
}

func at[K comparable](table map[K]*counts, key K) *counts {
	found := table[key]
	if found == nil {
		found = new(counts)
		table[key] = found
	}
	return found
}
