package riocard

import "slices"

// The record types that the code singles out.
const (
	typeUse     = 2
	typeUpgrade = 6
	typeRescue  = 7
	typeTrip    = 34
	typeHeader  = 100
)

// printedLayouts follows Anexo 4, section 2.
func printedLayouts() []*Layout {
	layouts := slices.Concat(useLayouts(), validatorLayouts(), cardLayouts(), staffLayouts(), sectionLayouts())
	slices.SortStableFunc(layouts, func(a, b *Layout) int { return a.Type - b.Type })
	return layouts
}

// variantLayouts are the readings of records whose length or type shows that
// they follow something other than the table as printed.
func variantLayouts() []*Layout {
	return append(useVariants(), rescueLayout().because(&misprintedType, 0))
}

// validatorLayouts tell of the validator and its turnstile.
func validatorLayouts() []*Layout {
	const timeOut = "turnstile time-out"
	sensor := number("switch", "Switch", "Switch", 2).
		oneOf(names{1: "switch 1 error", 2: "switch 2 error", 3: "both switches"})
	return []*Layout{
		table(1, None, "state change", head, company, bus,
			number("state", "Service state", "Estado do Serviço", 3).named(states),
			stamp, crew,
			number("line_detail", "Line detail", "Código Linha Detalhe", 5),
			mainLine,
			number("section", "Section", "Código da Seção", 3),
			number("direction", "Direction", "Sentido", 3),
			shift, signature).obeying(closedHasNoShift),
		table(3, None, "use totals", head, application,
			number("passengers", "Passengers", "Quantidade em Roletadas", 5),
			money("amount", "Amount", "Quantidade em Valor", 7),
			bus, crew, stamp, signature),
		table(4, 1, timeOut, head, sensor, stamp, signature),
		table(4, 2, timeOut, head, sensor, stamp, signature),
		table(4, 3, timeOut, head, sensor, stamp, signature),
		table(4, 10, timeOut, head, sensor, stamp, card, application, signature),
		rescueLayout(),
		tripLayout(),
		table(35, None, "master/slave mode", head, stamp, serial,
			number("csn", "Collector sequence", "CSN", 8),
			number("service_counter", "Service counter", "Contador do serviço", 8),
			number("mode", "Mode", "Type", 2).oneOf(names{"undefined", "master", "slave"}),
			signature),
		table(36, None, "entry/exit count", head, stamp,
			number("entries", "Entries", "Entry", 8),
			number("exits", "Exits", "Exit", 8),
			number("total", "Total", "Total", 8),
			signature).obeying(compareEntriesWithExits),
		table(45, None, "power-up", head,
			number("condition", "Condition", "Condição", 10).named(names{"normal", "pass"}),
			number("state", "Service state", "Status do Serviços", 10).named(states),
			stamp, signature),
		table(typeHeader, None, "file header", head, company, bus,
			number("bus_type", "Bus type", "Tipo do Ônibus", 3).named(busTypes),
			signature),
	}
}

func rescueLayout() *Layout {
	return table(typeRescue, None, "rescue mode", head,
		date("start_date", "Start date", "Data Início"),
		clock("start_time", "Start time", "Hora Início"),
		stamp,
		identifier("origin_bus", "Origin bus", "Ônibus de Origem", 10),
		tsn, signature)
}

// tripLayout alone has neither version nor signature (2.18).
func tripLayout() *Layout {
	return table(typeTrip, None, "trip counters", recordType,
		identifier("packet", "Packet", "Pacote", 21).described(describePacket).inferred(),
		number("batch", "Batch", "Batch", 1),
		number("service_id", "Service ID", "Id Serviço", 1),
		number("state", "Service state", "Estado do Validador", 3).oneOf(names{statePlaca: "Placa", stateComercial: "Comercial"}),
		letter("trip_status", "Trip status", "Status da Viagem", names{'T': "Placa", 'C': "Comercial"}),
		date("start_date", "Start date", "Data Início da Viagem"),
		clock("start_time", "Start time", "Hora Início da Viagem"),
		date("end_date", "End date", "Data Termino da Viagem"),
		clock("end_time", "End time", "Hora Termino da Viagem"),
		bus, mainLine,
		letter("direction", "Direction", "Sentido", names{'I': "outward", 'V': "return"}),
		driverID, conductor,
	).repeating(
		number("application", "Application", "Aplicação", 4),
		number("passengers", "Passengers", "Total de Passageiros", 5),
		money("fare", "Fare", "Preço de Tarifa", 6),
		boarding, sections,
	).obeying(tripIsConsistent)
}

// cardLayouts tell of a card shown for something other than a fare.
func cardLayouts() []*Layout {
	const revalidation = "school revalidation"
	shown := join(head, stamp, card, application)
	revalidated := join(head, stamp,
		date("revalidation_date", "Revalidation date", "Data Revalidação"),
		clock("revalidation_time", "Revalidation time", "Hora Revalidação"),
		chip, cardNumber, application,
		number("rsn", "Reload number", "RSN", 5),
		tsn,
		identifier("device", "Device", "DeviceID", 5))
	revalidationType := number("revalidation_type", "Revalidation type", "Type", 1).oneOf(names{"student", "date update"})
	return []*Layout{
		table(5, None, "card rejected", shown,
			number("error_code", "Error code", "Código do erro", 5).within(0, 65535),
			signature),
		table(typeUpgrade, None, "card upgrade", head, stamp, chip, application,
			number("setting", "Setting", "Campo", 2).named(cardSettings),
			number("old_value", "Old value", "Valor Antigo", 5),
			number("new_value", "New value", "Valor Novo", 5),
			signature),
		table(31, None, "balance shown", shown, purseADate, purseBDate, purseA, purseB, signature),
		table(32, None, "inspector's release", shown, signature),
		table(33, None, "prepaid receipt", shown, identifier("receipt", "Receipt", "Número do Ticker", 20), signature),
		table(38, None, "GPS setting", shown, number("gps", "GPS", "GPS_config", 2).oneOf(switchedOn), signature),
		table(43, 1, revalidation, revalidated, signature),
		table(43, 2, revalidation, revalidated, revalidationType, signature),
		table(43, 3, revalidation, revalidated, revalidationType, school.sized(10), signature),
		table(44, None, "unconfirmed card", shown, tsn, signature),
	}
}

// staffLayouts tell of the crew, the inspectors and their collections.
func staffLayouts() []*Layout {
	attendance := join(head, role, operator, bus, stamp)
	operation := number("operation", "Operation", "Código da Operação", 3)
	collected := join(head, role.within(1, 999), stamp, card)
	return []*Layout{
		table(10, None, "crew sign on/off", attendance, operation.oneOf(crewOperations),
			number("status", "Status", "Status", 1).within(0, 1).named(names{"normal", "forced"}),
			signature),
		table(11, None, "checkpoint", head, operator, stamp, card, bus, crew, signature),
		table(20, None, "collection master", collected, operator, tsn,
			number("service", "Service number", "Número do serviço", 2).within(1, 12),
			bus, crew, signature),
		table(21, None, "collection detail", head, counter, bus, crew, stamp, signature).obeying(detailCountsSomeone),
		table(22, None, "courier master", collected, operatorStaffID,
			number("conductor_application", "Conductor app", "Cob Aplicação", 4).within(0, 1023),
			conductorStaffID,
			date("start_date", "Start date", "Data Início Serviço"),
			clock("start_time", "Start time", "Hora Início Serviço"),
			date("end_date", "End date", "Data Fim Serviço"),
			clock("end_time", "End time", "Hora Fim Serviço"),
			identifier("service_bus", "Bus of the service", "Número do Ônibus", 10),
			mainLine, shift,
			number("csn", "Collector sequence", "CSN", 4),
			signature),
		table(23, None, "courier detail", head, counter, signature).obeying(detailCountsSomeone),
		table(30, None, "staff clock in/out", attendance, operation.oneOf(names{"clock in", "clock out"}), serial, chip, signature),
	}
}

// sectionLayouts tell of lines on which the fare depends on the distance.
func sectionLayouts() []*Layout {
	passenger := join(head, stamp, cardNumber, application)
	return []*Layout{
		table(37, None, "section change", head, stamp,
			number("section_type", "Section changed", "Tipo", 2).oneOf(names{"current", "destination"}),
			serial,
			number("section", "Section", "Seção", 4),
			number("mode", "Changed by", "Mode", 2).oneOf(names{"GPS", "console", "card"}),
			number("gps", "GPS", "Gps", 2).oneOf(switchedOn),
			signature),
		table(39, None, "section entry", passenger, purses, tsn, entrySection, exitSection,
			money("penalty_fare", "Penalty fare", "Tarifa de penalidade", 6),
			signature),
		table(40, None, "card reactivation", head, stamp, issuer,
			number("reactivation_type", "Reactivation", "Tipo", 4).oneOf(names{1: "automatic", 2: "by payment"}),
			design, serial, application, purses, tsn, entrySection, plannedSection,
			money("planned_fare", "Planned fare", "Tarifa prevista", 6),
			signature),
		table(41, None, "early exit", passenger, tsn, entrySection, plannedSection, exitSection,
			money("charged", "Fare charged", "Tarifa cobrada", 6),
			money("journey_price", "Journey price", "Preço do trajeto", 6),
			signature),
		table(42, None, "invalid zone", passenger, tsn, entrySection, plannedSection, exitSection,
			number("card_line", "Line on the card", "Linha", 5),
			identifier("card_bus", "Bus on the card", "Carro", 10),
			signature),
	}
}
