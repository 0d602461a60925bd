package depot

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"runtime"
	"sync"

	"farescope/decoders"
	"farescope/decoders/riocard"
)

// Worker takes one part of a file after another: a thousand records or so.
type Worker interface {
	// Read runs beside the other workers. The record's text lasts until Deliver returns.
	Read(*File, *riocard.Record)
	// Deliver ends a part. It runs alone, in the order of the files and their
	// lines, and an error stops the whole job.
	Deliver(*File) error
}

// Job is something to do with every record of a set.
type Job struct {
	NewWorker func() Worker
	// Finished follows each file's last delivery, and runs alone likewise.
	Finished func(Outcome)
	// Progress gets the bytes delivered so far, and may be nil.
	Progress func(file *File, done int64)
	// MostWorkers lowers the usual limit, for workers that hold much. It may be 0.
	MostWorkers int
}

// Outcome is how the reading of a file ended.
type Outcome struct {
	File *File
	Note *decoders.Finding // on its encoding and line ends, if they are unusual
	Err  error             // why it was not read, or not to its end
	End  riocard.Position  // where the reading stopped
}

// mostWorkers bounds the memory. More would only wait for their turn to deliver.
const mostWorkers = 16

// spareWorkers keep the cores busy while others wait for their turn.
const spareWorkers = 2

// Run does a job. Its error is a delivery's or the context's, never a file's.
func (s *Set) Run(ctx context.Context, job Job) error {
	workers := min(runtime.GOMAXPROCS(0)+spareWorkers, cmp.Or(job.MostWorkers, mostWorkers))
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r := &run{Job: job, files: s.Files, ahead: workers, lastTurn: make(chan struct{})}
	close(r.lastTurn)
	var group sync.WaitGroup
	for range workers {
		worker := job.NewWorker()
		group.Go(func() { r.work(ctx, stop, worker) })
	}
	group.Wait()
	for _, source := range r.sources {
		go source.close() // it may be waiting for a pipe
	}
	return context.Cause(ctx)
}

// run deals out the parts. Each worker reads its own, so that the text is in its
// core's cache, and waits for the turn before its own to end.
type run struct {
	Job
	ahead int
	done  int64 // the size of the finished files

	mutex    sync.Mutex
	files    []*File   // not yet opened
	sources  []*source // opened, the current one first
	lastTurn chan struct{}
}

// turn is a part of a file, or its end.
type turn struct {
	source      *source
	ends        bool
	offset      int64
	after, over chan struct{}
}

func (r *run) work(ctx context.Context, stop context.CancelCauseFunc, worker Worker) {
	part := new(riocard.Scanner)
	for ctx.Err() == nil {
		t, found := r.take(part)
		if !found {
			return
		}
		for !t.ends && part.Scan() {
			worker.Read(t.source.file, part.Record())
		}
		<-t.after
		if ctx.Err() == nil {
			if err := r.deliver(t, worker); err != nil {
				stop(err)
			}
		}
		close(t.over)
	}
}

func (r *run) take(part *riocard.Scanner) (turn, bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for ; len(r.files) > 0 && len(r.sources) <= r.ahead; r.files = r.files[1:] {
		r.sources = append(r.sources, prepare(r.files[0]))
	}
	if len(r.sources) == 0 {
		return turn{}, false
	}
	current := r.sources[0]
	t := turn{source: current, after: r.lastTurn, over: make(chan struct{})}
	r.lastTurn = t.over
	<-current.ready
	if current.err == nil && current.scanner.Split(part) {
		t.offset = current.scanner.Next().Offset
	} else {
		current.close()
		t.ends, r.sources = true, r.sources[1:]
	}
	return t, true
}

func (r *run) deliver(t turn, worker Worker) error {
	file := t.source.file
	if t.ends {
		r.done += file.Size
		r.Finished(t.source.outcome())
		return nil
	}
	if r.Progress != nil {
		r.Progress(file, r.done+t.offset)
	}
	return worker.Deliver(file)
}

// source is a file that is being read, or soon will be.
type source struct {
	file    *File
	ready   chan struct{}
	content io.Closer
	scanner *riocard.Scanner
	err     error
}

// prepare opens a file in the background and unpacks its start, which is the whole
// of a usual garage file, so that an archive too keeps every core busy.
func prepare(file *File) *source {
	const unpackedAhead = 1 << 20
	s := &source{file: file, ready: make(chan struct{})}
	go func() {
		defer close(s.ready)
		content, err := file.open()
		if s.err = err; err != nil {
			return
		}
		var text io.Reader = content
		if file.Packed {
			var start bytes.Buffer
			start.Grow(int(min(file.Size, unpackedAhead)) + bytes.MinRead)
			_, _ = io.CopyN(&start, content, unpackedAhead) // the next read fails in the same way
			text = io.MultiReader(&start, content)
		}
		s.content, s.scanner = content, riocard.NewScanner(file.Name, text)
	}()
	return s
}

func (s *source) close() {
	if <-s.ready; s.content != nil {
		_ = s.content.Close() // it was only read
	}
}

func (s *source) outcome() Outcome {
	if s.err != nil {
		return Outcome{File: s.file, Err: s.err, End: riocard.Position{Line: 1}}
	}
	outcome := Outcome{File: s.file, Err: explainScan(s.file.Name, s.scanner.Err()), End: s.scanner.Next()}
	if note, found := s.scanner.Note(); found && outcome.Err == nil {
		outcome.Note = &note
	}
	return outcome
}
