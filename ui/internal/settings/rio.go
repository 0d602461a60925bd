package settings

// Rio names the tables that differ by bus company.
type Rio struct {
	Lines      Path `setting:"lines"`
	Sections   Path `setting:"sections"`
	ErrorCodes Path `setting:"error_codes"`
}
