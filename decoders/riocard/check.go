package riocard

import "farescope/decoders"

// Fault is something found in one record. It is small and comparable, so that a
// million of them can be counted; Record.Finding puts one into words.
type Fault struct {
	flaw  *flaw
	Field int // in the record's Fields
}

// Code is the stable name of the fault's finding.
func (f Fault) Code() string { return f.flaw.code }

// Severity says how much the fault matters.
func (f Fault) Severity() decoders.Severity { return f.flaw.severity }

// AppendFaults checks all that can be checked within one record.
func (r *Record) AppendFaults(faults []Fault) []Fault {
	switch r.fit {
	case noLayout:
		return r.appendFirstStray(append(faults, Fault{&unknownLayout, 0}))
	case wrongLength:
		// Any field may have moved, so their values prove nothing.
		return r.appendFirstStray(append(faults, Fault{&badLength, len(r.Fields) - 1}))
	}
	layout := r.Layout
	if layout.variant.flaw != nil {
		faults = append(faults, layout.variant)
	}
	if r.digits == 0 || !r.withinBounds() {
		for index := range r.Fields {
			if found := r.checkField(&r.Fields[index]); found != nil {
				faults = append(faults, Fault{found, index})
			}
		}
	}
	if layout.rule != nil {
		faults = layout.rule(r, faults)
	}
	return faults
}

func (r *Record) appendFirstStray(faults []Fault) []Fault {
	for index := range r.Fields {
		if strayAt(r.Raw(&r.Fields[index])) >= 0 {
			return append(faults, Fault{&strayByte, index})
		}
	}
	return faults
}

func (r *Record) checkField(f *Field) *flaw {
	raw := r.Raw(f)
	if f.Kind >= KindText || allDigits(raw) {
		return r.checkValue(f)
	}
	if strayAt(raw) >= 0 {
		return &strayByte
	}
	digits, ok := unpadded(raw)
	if !ok {
		return &notDigits
	}
	if found := f.checkNumber(valueOf(digits)); found != nil && found.severity == decoders.Error {
		return found
	}
	return &spacePadding
}

// checkValue takes it that a field of digits holds only digits.
func (r *Record) checkValue(f *Field) *flaw {
	if f.Kind < KindText {
		if f.most == 0 && !f.closed {
			return nil
		}
		value, _ := r.Number(f)
		return f.checkNumber(value)
	}
	switch raw := r.Raw(f); {
	case strayAt(raw) >= 0:
		return &strayByte
	case f.closed && f.letterName(raw) == "":
		return &unlistedLetter
	default:
		return nil
	}
}

func (f *Field) checkNumber(value int64) *flaw {
	switch {
	case f.most > 0 && (value < f.least || value > f.most):
		return &outOfRange
	case f.closed && f.names.of(value) == "":
		return &unlistedCode
	default:
		return nil
	}
}

// numberOf is the value of a field that a rule names, or -1 if it is unreadable.
func (r *Record) numberOf(key string) int64 {
	if value, ok := r.Number(r.Field(key)); ok {
		return value
	}
	return -1
}

func (r *Record) flagIf(broken bool, faults []Fault, found *flaw, key string) []Fault {
	if !broken {
		return faults
	}
	return append(faults, Fault{found, indexOf(r.Fields, key)})
}

func closedHasNoShift(r *Record, faults []Fault) []Fault {
	return r.flagIf(r.numberOf("state") == stateClosed && r.numberOf("shift") > 0, faults, &shiftWhileClosed, "shift")
}

func firstVersionRejectsNothing(r *Record, faults []Fault) []Fault {
	return r.flagIf(r.numberOf("status") == statusRejected, faults, &rejectedInV1, "status")
}

func detailCountsSomeone(r *Record, faults []Fault) []Fault {
	return r.flagIf(r.numberOf("passengers") == 0, faults, &emptyDetail, "passengers")
}

func compareEntriesWithExits(r *Record, faults []Fault) []Fault {
	entries, exits := r.numberOf("entries"), r.numberOf("exits")
	if entries == exits {
		return r.flagIf(entries >= 0, faults, &equalCounts, "exits")
	}
	return r.flagIf(entries >= 0 && exits >= 0, faults, &unequalCounts, "exits")
}

func tripIsConsistent(r *Record, faults []Fault) []Fault {
	status := r.Field("trip_status")
	byState, byStatus := r.Field("state").names.of(r.numberOf("state")), status.letterName(r.Raw(status))
	faults = r.flagIf(byState != "" && byStatus != "" && byState != byStatus, faults, &stateAgainstStatus, "trip_status")

	start, end := r.moment("start_date", "start_time"), r.moment("end_date", "end_time")
	faults = r.flagIf(end >= 0 && start > end, faults, &endsBeforeStart, "end_time")

	var previous int64
	for index := indexOf(r.Fields, "application"); index < len(r.Fields); index += len(r.Layout.group) {
		if code, ok := r.Number(&r.Fields[index]); ok && code < previous {
			return append(faults, Fault{&unsortedGroups, index})
		} else if ok {
			previous = code
		}
	}
	return faults
}

// moment is a date and time in seconds, or -1 if either is unset or unreadable.
func (r *Record) moment(dateKey, timeKey string) int64 {
	day, second := r.numberOf(dateKey), r.numberOf(timeKey)
	if day <= 0 || second < 0 || second > lastSecond {
		return -1
	}
	return day*(lastSecond+1) + second
}
