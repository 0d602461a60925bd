package command

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"farescope/decoders/riocard"
	"farescope/sessions"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/rio/depot"
)

func dumpCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "dump FILE",
		Short: "Show every field of a garage file: offset, bytes, text and meaning",
		Long: "Show every field of every record of a garage file, with its offset in the record,\n" +
			"its bytes, its text and its meaning, and the notes written on it in the workbench.\n" +
			"FILE may be a .gz, a file in a zip (depot.zip/TX/day.txt), or - for standard input.\n\n" +
			"A damaged record is flagged and shown, and the dump goes on; the exit status is\n" +
			"then 1. With --json there is one line for each record.",
		Example: "  farescope rio dump rio-day.txt\n" +
			"  farescope rio dump rio-day-damaged.txt --color always | less -R\n" +
			"  farescope rio dump rio-day.txt --json",
		Args: cli.Arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			names, err := loadNames(app)
			if err != nil {
				return err
			}
			set, err := depot.GatherOne(args[0], app.In)
			if err != nil {
				return err
			}
			defer set.Close()
			return (&dump{app: app, names: names, notes: notesOn(app, set.Files[0])}).run(command.Context(), set)
		},
	}
}

// notesOn gives a file's notes by their records' offsets. Only a file of the same
// size as one with notes is hashed.
func notesOn(app *cli.App, file *depot.File) map[int64][]sessions.Note {
	if file.Stream || file.Size == 0 {
		return nil
	}
	all, err := sessions.ReadNotes(app.Settings.Sessions.Folder())
	if err != nil {
		app.Tell(render.MarkWarning, fmt.Sprintf("Some notes may be missing (%v); check the sessions folder.", err))
	}
	if !all.OnFileOfSize(file.Size) {
		return nil
	}
	size, sum, err := file.Digest()
	if err != nil {
		return nil // the dump will meet the same trouble, and explain it
	}
	notes := map[int64][]sessions.Note{}
	for _, note := range all.On(sessions.FileSubject(size, sum)) {
		notes[note.Origin] = append(notes[note.Origin], note)
	}
	return notes
}

type dump struct {
	app   *cli.App
	names rio.Names
	notes map[int64][]sessions.Note
	tally rio.Tally
}

func (d *dump) run(ctx context.Context, set *depot.Set) error {
	const mostWorkers = 4 // each holds megabytes of text, and no reader keeps up with more
	var coverage depot.Coverage
	err := set.Run(ctx, depot.Job{NewWorker: d.newWorker, Finished: coverage.Finished, MostWorkers: mostWorkers})
	if err := cmp.Or(err, failure(&coverage)); err != nil {
		return err
	}
	tellCaveats(d.app, &coverage)
	verdict := d.tally.Verdict()
	if d.app.JSON {
		return cli.ExitFor(verdict)
	}
	return d.app.Conclude(verdict, nil, render.Verdict(verdict, d.tally.Headline()).Wrap(d.app.Width(), 2))
}

type dumper struct {
	dump      *dump
	checker   rio.Checker
	annotator *annotator
	json      jsonWriter

	tally rio.Tally
	text  []byte
}

func (d *dump) newWorker() depot.Worker {
	return &dumper{
		dump: d, annotator: newAnnotator(d.app.Theme(d.app.Out), d.app.Width(), d.names),
		json: jsonWriter{names: &d.names, templates: map[shape]*template{}},
	}
}

func (w *dumper) Read(_ *depot.File, record *riocard.Record) {
	mark, notes := w.checker.Check(record), w.dump.notes[record.Offset]
	w.tally.Add(record.Line, w.checker.Faults)
	if w.dump.app.JSON {
		w.text = w.json.append(w.text, record, mark == render.NoMark, notes)
	} else {
		w.text = append(w.text, w.annotator.annotate(record, mark, w.checker.Faults, notes)...)
	}
}

func (w *dumper) Deliver(*depot.File) error {
	w.dump.tally.Merge(w.tally)
	_, err := w.dump.app.Out.Write(w.text)
	w.tally, w.text = rio.Tally{}, w.text[:0]
	return err
}
