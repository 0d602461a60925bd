package riocard

// The parts of a card use (Anexo 4, 2.2.3).
var (
	useStart = join(head, stamp, card, application, tsn)
	debited  = money("debited", "Debited", "Valor debitado", 6)
	useFares = join(useStart,
		money("fare", "Fare", "Valor Tarifa", 6),
		money("previous_fare", "Previous fare", "Valor Tarifa Anterior", 6),
		debited)
	discounts = join(
		money("discount", "Discount", "Valor Promo/Desconto", 6),
		money("accumulated", "Accumulated", "Valor Acumulado", 6))
	outcome = join(
		number("status", "Status", "Status", 1).within(0, statusRejected).named(names{"success", "time-out", "rejected"}),
		bus, crew)
	school = identifier("school", "School", "Provider_Id", 20)
	debit  = join(
		number("debit_type", "Debit type", "Tipo de Débito", 1).oneOf(debitTypes),
		number("debit_message", "Debit message", "Mensagem de Débito", 3).oneOf(debitMessages))
	schoolCredit = join(
		number("school_counter", "School counter", "Ext_Use_Ctr", 5),
		date("transfer_date", "Credit transferred", "Ext_Val_Date"))
	credits = join(
		number("purse_a_credit", "Purse A credit", "TpCreditPurseA", 2).named(creditTypes),
		number("purse_b_credit", "Purse B credit", "TpCreditPurseB", 2).named(creditTypes),
		number("purse_a_counter", "Purse A counter", "CSNPurseA", 10),
		number("purse_b_counter", "Purse B counter", "CSNPurseB", 10))
	sam      = identifier("sam", "SAM serial", "SerialNumber SAM_VAL", 20)
	sequence = number("file_sequence", "L.BIN sequence", "LSequenceNumber", 6)
	avl      = number("avl", "Vehicle location", "AVL Status", 2).named(names{"not checked", "connected", "not connected"})
)

const statusRejected = 2

func use(version int, runs ...run) *Layout {
	return table(typeUse, version, "card use", join(runs...), signature)
}

func useLayouts() []*Layout {
	layouts := []*Layout{use(1, useFares, outcome, sam, sequence, avl).obeying(firstVersionRejectsNothing)}
	return append(append(layouts, widenedUses(sections, func(r run) run { return r })...),
		use(6, useFares, money("debit_difference", "Debit difference", "Diferença do Valor debitado", 6),
			sections, outcome, boarding, sam, sequence, avl),
		use(7, useFares, outcome, boarding, sam, sequence),
		use(8, useFares, outcome, boarding, school, sam, sequence, avl),
		use(9, useStart, debited, sections, outcome, boarding, school),
		use(10, useFares, sections, outcome, boarding, school, credits, sam, sequence),
		use(11, useFares, discounts, sections, outcome, boarding, school, debit, credits, sam, sequence, avl),
	)
}

// widenedUses are the versions whose sections grew from 2 digits to 8 in 2010
// (5.3). mark is applied to the fields that this moved.
func widenedUses(sections run, mark func(run) run) []*Layout {
	moved := join(sections, outcome, boarding)
	return []*Layout{
		use(2, useFares, mark(join(moved, sam, sequence))),
		use(3, useFares, mark(join(moved, school, sam, sequence, avl))),
		use(4, useFares, mark(join(moved, school, schoolCredit, sam, sequence, avl))),
		use(5, useFares, discounts, mark(join(moved, debit, sam, sequence))),
	}
}

func useVariants() []*Layout {
	const versionField = 1
	// The printed totals of versions 7 and 8 disagree with their fields.
	variants := []*Layout{
		use(7, useFares, unknown("uncertain", "Uncertain", "not read", 90)).because(&printedTotalOfV7, versionField),
		use(8, useFares, outcome, boarding, school, sam, avl.inferred()).because(&printedTotalOfV8, versionField),
	}
	for _, older := range widenedUses(sections.sized(2), run.inferred) {
		variants = append(variants, older.because(&narrowSections, versionField))
	}
	return variants
}
