package rio

import (
	"time"

	"farescope/decoders/riocard"
)

// SecondsADay is the length of a validator's day, which knows no summer time.
const SecondsADay = 86400

// Moment is a time by a validator's own clock, in seconds since day zero, or Unknown.
type Moment int64

// dayZero is in seconds since 1970.
const dayZero = riocard.DayZero * SecondsADay

// MomentAt converts a time that was parsed without a zone.
func MomentAt(at time.Time) Moment { return Moment(at.Unix() - dayZero) }

// Time is the moment as a time in UTC, which stands for no zone.
func (m Moment) Time() time.Time { return time.Unix(int64(m)+dayZero, 0).UTC() }

func (m Moment) String() string {
	if m == Unknown {
		return "an unknown time"
	}
	return m.Time().Format(time.DateTime)
}

// Clock reads records' own stamps.
type Clock struct{ stamp riocard.Columns }

// NewClock prepares the columns.
func NewClock() Clock { return Clock{riocard.ColumnsOf("date", "time")} }

// Of is Unknown for a record without a stamp, or with one unset or unreadable.
func (c *Clock) Of(record *riocard.Record) Moment {
	var stamp [2]int64
	c.stamp.Read(record, stamp[:])
	day, second := stamp[0], stamp[1]
	if day <= 0 || second < 0 || second >= SecondsADay {
		return Unknown
	}
	return Moment(day*SecondsADay + second)
}
