package card

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"farescope/decoders/cards"
	"farescope/decoders/catalan"
	"farescope/ui/internal/settings"
)

func catalanFields(given []settings.CatalanField) ([]catalan.Field, error) {
	var fields []catalan.Field
	for _, f := range given {
		// A bit that is no number is left at 0, which CheckFields explains.
		from, to, _ := strings.Cut(f.Bits, "-")
		first, _ := strconv.Atoi(strings.TrimSpace(from))
		last, _ := strconv.Atoi(strings.TrimSpace(cmp.Or(to, from)))
		fields = append(fields, catalan.Field{
			Name: f.Name, Sector: f.Sector, Block: f.Block, FirstBit: first, LastBit: last, Offset: f.Offset, Secret: f.Secret,
		})
	}
	if err := catalan.CheckFields(fields); err != nil {
		return fields, fmt.Errorf("in catalan.fields, %w", err)
	}
	return fields, nil
}

func catalanTitles(given []settings.CatalanTitle) ([]catalan.Title, error) {
	const largestCode = 1<<10 - 1
	var titles []catalan.Title
	for _, t := range given {
		cents, valid := cards.ParseAmount(cmp.Or(t.Price, "0"))
		switch {
		case t.Code < 1 || t.Code > largestCode:
			return titles, fmt.Errorf("in catalan.titles, the title %q has the code %d; give one from 1 to %d", t.Name, t.Code, largestCode)
		case !valid:
			return titles, fmt.Errorf("in catalan.titles, the price %q is not an amount from 0 to 655.35; give it in euros, such as 11.35", t.Price)
		case slices.ContainsFunc(titles, func(other catalan.Title) bool { return other.Code == t.Code && other.Zones == t.Zones }):
			return titles, fmt.Errorf("in catalan.titles, title %d is given twice with the same zones; keep one", t.Code)
		}
		titles = append(titles, catalan.Title{
			Code: t.Code, Name: t.Name, Zones: t.Zones, Price: int(cents),
			Trips: t.Trips, MostTrips: t.MostTrips, Days: t.Days, FromLoad: t.FromLoad, Extendable: t.Extendable,
			Owner: t.Owner, Tariff: t.Tariff, Travellers: t.Travellers, Transfers: t.Transfers, TransferTime: t.TransferTime,
			TripLimit: t.TripLimit, PeriodLimit: t.PeriodLimit, TimeLimit: t.TimeLimit, HourLimit: t.HourLimit,
		})
	}
	return titles, nil
}

func catalanMatrix(given []settings.CatalanCardType) map[int][]int {
	matrix := map[int][]int{}
	for _, row := range given {
		matrix[row.CardType] = append(matrix[row.CardType], row.Titles...)
	}
	return matrix
}
