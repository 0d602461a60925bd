package settings

// BPe is what a ticket cannot be checked without.
type BPe struct {
	Municipalities Path `setting:"municipalities"`
}
