package depot

import "slices"

// Coverage says how much of a set a job could use.
type Coverage struct {
	Files, Records int
	LeftOut        int       // damaged records that the job might have needed
	Remarks        []Outcome // of the files with a note or an error
}

// Finished counts a file.
func (c *Coverage) Finished(outcome Outcome) {
	if c.Files++; outcome.Err != nil || outcome.Note != nil {
		c.Remarks = append(c.Remarks, outcome)
	}
}

// Failures lists the files that were not read to their end.
func (c *Coverage) Failures() []Outcome {
	return slices.DeleteFunc(slices.Clone(c.Remarks), func(outcome Outcome) bool { return outcome.Err == nil })
}
