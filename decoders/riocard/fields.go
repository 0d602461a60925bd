package riocard

import "slices"

// The fields, and the runs of fields, that several layouts share.
var (
	recordType = number("record_type", "Record type", "Tipo Registro", 3).described(describeType)
	head       = join(recordType, number("version", "Version", "Versão Registro", 3))
	stamp      = join(date("date", "Date", "Data"), clock("time", "Time", "Hora"))
	signature  = field(KindText, "signature", "Signature", "Assinatura", signatureWidth).remarked("not verified")

	issuer     = number("issuer", "Card issuer", "Emissor", 3).named(issuers)
	design     = number("design", "Card design", "Desenho", 2).within(0, 31).named(designs)
	serial     = identifier("serial", "Card serial", "Número de série", 8)
	checkDigit = number("check_digit", "Check digit", "Dígito verificador", 1).remarked("not verified")
	chip       = identifier("chip", "Chip number", "Número interno", 20)
	cardNumber = join(issuer, design, serial)
	card       = join(cardNumber, checkDigit, chip)

	application = join(
		number("application", "Application", "Aplicação", 4).within(0, 1023).described(describeApplication),
		number("application_issuer", "Application issuer", "Emissor da Aplicação", 3).named(issuers),
	)
	tsn = number("tsn", "Transaction number", "Tsn", 5)

	company   = number("company", "Company", "Num Tsp", 3).named(companies)
	bus       = identifier("bus", "Bus", "Num Ônibus", 10)
	mainLine  = number("line", "Main line", "Código da Linha Principal", 5)
	shift     = number("shift", "Shift", "Turno", 1)
	driverID  = identifier("driver", "Driver code", "Mot Código Prodata", 10)
	conductor = identifier("conductor", "Conductor code", "Cob Código Prodata", 10)
	crew      = join(
		number("driver_company", "Driver company", "Mot Tsp", 3).named(companies),
		driverID,
		identifier("driver_staff_id", "Driver staff ID", "Mot Matrícula", 10),
		number("conductor_company", "Conductor company", "Cob Tsp", 3).named(companies),
		conductor, conductorStaffID,
	)
	conductorStaffID = identifier("conductor_staff_id", "Conductor staff ID", "Cob Matrícula", 10)

	role            = number("operator_role", "Operator role", "Função do Operador", 3).named(roles)
	operatorStaffID = identifier("operator_staff_id", "Operator staff ID", "Matrícula", 10)
	operator        = join(
		number("operator_company", "Operator company", "Tsp", 3).named(companies),
		identifier("operator", "Operator code", "Código Prodata", 10),
		operatorStaffID,
	)

	boarding = number("boarding", "Boarding", "Tipo de Embarque", 1).named(names{"normal", "transfer"})
	counter  = join(
		number("statistic", "Statistic", "Código da Estatística", 2).within(0, 30).named(statistics),
		number("passengers", "Passengers", "Quantidade em Roletadas", 4),
	)

	purseA     = money("purse_a", "Purse A", "Valor Carteira A", 6)
	purseB     = money("purse_b", "Purse B", "Valor Carteira B", 6)
	purseADate = date("purse_a_date", "Purse A bought", "Data da Carteira A")
	purseBDate = date("purse_b_date", "Purse B bought", "Data da Carteira B")
	purses     = join(purseA, purseADate, purseB, purseBDate)

	entrySection   = number("entry_section", "Entry section", "Seção de Entrada", 4)
	exitSection    = number("exit_section", "Exit section", "Seção de Saída", 4)
	plannedSection = number("planned_section", "Planned exit", "Seção prevista de saída", 4)
	sections       = join(entrySection, exitSection).sized(8)
)

const (
	signatureWidth = 4
	lastSecond     = 86399
)

func join(runs ...run) run { return slices.Concat(runs...) }

func field(kind Kind, key, label, term string, width int) run {
	return run{{Key: key, Label: label, Term: term, Width: width, Kind: kind}}
}

func number(key, label, term string, width int) run {
	return field(KindNumber, key, label, term, width)
}

func identifier(key, label, term string, width int) run {
	return field(KindIdentifier, key, label, term, width)
}

func money(key, label, term string, width int) run { return field(KindMoney, key, label, term, width) }

func date(key, label, term string) run { return field(KindDate, key, label, term, 5) }

func clock(key, label, term string) run {
	return field(KindTime, key, label, term, 5).within(0, lastSecond)
}

// letter is one character, which must be among those named.
func letter(key, label, term string, meanings names) run {
	return field(KindText, key, label, term, 1).oneOf(meanings)
}

// unknown is bytes that are shown and not read.
func unknown(key, label, remark string, width int) run {
	return field(KindUnknown, key, label, "", width).remarked(remark)
}

// with changes a copy of every field in the run.
func (r run) with(change func(*Field)) run {
	r = slices.Clone(r)
	for i := range r {
		change(&r[i])
	}
	return r
}

func (r run) within(least, most int64) run {
	return r.with(func(f *Field) { f.least, f.most = least, most })
}

// named labels some values; the others are valid too.
func (r run) named(meanings names) run { return r.with(func(f *Field) { f.names = meanings }) }

// oneOf is for a list that the specification gives without a range around it.
func (r run) oneOf(meanings names) run {
	return r.with(func(f *Field) { f.names, f.closed = meanings, true })
}

func (r run) sized(width int) run { return r.with(func(f *Field) { f.Width = width }) }

func (r run) remarked(remark string) run { return r.with(func(f *Field) { f.remark = remark }) }

func (r run) inferred() run { return r.with(func(f *Field) { f.Inferred = true }) }

func (r run) described(describe func([]byte, *Record, *Field) []byte) run {
	return r.with(func(f *Field) { f.describe = describe })
}
