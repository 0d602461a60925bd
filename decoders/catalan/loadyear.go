package catalan

// The title's two dates have one bit each for their year, which counts from the
// load year. These are the rules of section 2.5 for moving that.

// setTrips changes the balance of the title on the card.
func (o *operation) setTrips(trips int) {
	o.set(titleBlock, "trips", trips)
	o.renewDates(o.read.dateOf(titleBlock, "validity"))
}

// renewDates moves the load year to this one only if the last trip began in it.
func (o *operation) renewDates(validity date) {
	loadYear, thisYear, trip := o.read.number(titleBlock, "load_year"), o.yearOf(o.Now), o.read.dateOf(titleBlock, "trip_start")
	if !trip.unset() && trip.years == thisYear && (validity.unset() || validity.years >= thisYear) {
		loadYear = thisYear
	}
	o.setDates(loadYear, validity, trip)
}

// setDates raises the load year if the validity date is beyond its reach, and
// keeps each date's year true to it.
func (o *operation) setDates(loadYear int, validity, trip date) {
	if !validity.unset() {
		loadYear = max(loadYear, validity.years-1)
	}
	o.set(titleBlock, "load_year", loadYear)
	o.set(titleBlock, "validity_year", max(0, validity.years-loadYear))
	o.set(titleBlock, "validity_month", validity.month)
	o.set(titleBlock, "validity_day", validity.day)
	o.set(titleBlock, "validity_hour", validity.hour)
	o.set(titleBlock, "trip_start_year", max(0, trip.years-loadYear))
	if !trip.unset() && trip.years < loadYear {
		o.Assume("The last trip is older than the new load year can express, so it now reads as of that year")
	}
}

// validityOf is the end of a title that is loaded now. It is unset for one that
// starts at its first validation (section 2.3).
func (o *operation) validityOf(title Title) date {
	if title.Days == 0 || !title.FromLoad {
		return date{}
	}
	o.Assume("The title ends at 23h on its last day, counting today; the bit that marks a date as an end is not published, and is not changed")
	last := o.Now.AddDate(0, 0, title.Days-1)
	return date{years: last.Year() - o.read.BaseYear, month: int(last.Month()), day: last.Day(), hour: 23}
}
