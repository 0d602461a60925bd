package riocard

// names gives the meaning of each code that has one.
type names []string

func (n names) of(code int64) string {
	if code < 0 || code >= int64(len(n)) {
		return ""
	}
	return n[code]
}

// The service states that rules refer to.
const stateClosed, statePlaca, stateComercial = 1, 4, 5

// The lists of Anexo 4, section 3, in its own words. They give labels, and are
// not closed sets.
var (
	// 3.2
	states = names{
		1: "Fechado", 2: "Liberado", 3: "Ocioso", 4: "Placa", 5: "Comercial",
	}
	// 3.3
	roles = names{
		1: "MOTORISTA", 2: "MOTORISTA JR.", 3: "COBRADOR", 4: "FISCAL", 5: "DESPACHANTE", 6: "AUX.TRAFEGO",
		7: "INSPETOR", 8: "ADMINISTR.", 9: "MANUTENCAO", 10: "FUNCIONAL", 11: "SEGURANCA", 12: "OPERADOR POS",
		13: "SUPERVISOR POS", 14: "RODOV-FET", 15: "SEÇÃO", 19: "JOVEM APRENDIZ", 20: "JOVEM APRENDIZ FUNCIONAL",
		21: "MOTORISTA CIDADAO", 36: "TESTE EF", 90: "LIBERA", 95: "TECNICO", 99: "MASTER", 100: "DESENVOLVEDOR",
	}
	// 3.4
	companies = names{
		0: "PRODATA TESTE", 1: "AUTO DIESEL", 2: "ALPHA", 3: "BANGU", 4: "JABOUR", 5: "TIJUCA", 6: "TRES AMIGOS",
		7: "BREDA RIO", 8: "CAPRICHOSA", 9: "BRASO LISBOA", 10: "ALGARVE", 11: "IDEAL", 12: "ERIG", 13: "PEGASO",
		14: "LITORAL RIO", 15: "REAL", 16: "MATIAS", 17: "SAMTUR", 18: "ESTRELA", 19: "VIA RIO", 20: "AMERICA",
		21: "AMIGOS UNIDOS", 22: "BARRA", 23: "CAMPO GRANDE", 24: "ESTRELA AZUL", 25: "FUTURO", 26: "ORIENTAL",
		27: "PARANAPUAN", 28: "SANTA MARIA", 29: "SÃO SILVESTRE (inferred)", 30: "VILA ISABEL", 31: "ZONA OESTE",
		32: "TRANSURB", 33: "ACARI", 34: "ANDORINHA", 35: "MADUREIRA", 36: "NORMANDY", 37: "LOURDES", 38: "NOVACAP",
		39: "OCIDENTAL", 40: "PAVUNENSE", 41: "PENHA RIO", 42: "REDENTOR", 43: "RUBANIL", 44: "SAENS PENA",
		45: "SANTA SOFIA", 46: "VERDUN", 47: "VILA REAL", 48: "TRES AMIGOS (FILIAL)", 49: "FEITAL",
	}
	// 3.5
	issuers = names{
		1: "FETRANSPOR", 2: "RIOONIBUS", 3: "NITEROI", 4: "NOVA IGUAÇU", 5: "DUQUE DE CAXIAS",
	}
	// 3.8
	designs = names{
		0: "BRANCO", 1: "RODOVIARIO", 2: "ESCOLAR", 3: "ESPECIAL", 4: "SENIOR", 5: "FUNCIONAL", 6: "CLAUSULA 15",
		7: "ESTUDANTE ESTADUAL", 8: "DIVERSOS",
	}
	// 3.9
	statistics = names{
		0: "VENDA A BORDO", 1: "VT RIOONIBUS", 2: "CLAUSULA 15", 3: "SENIOR", 4: "VT FETRANSPOR", 5: "FUNCIONAL",
		6: "ESTUDANTE MUNICIPAL", 7: "RODOVIÁRIO CIDADÃO", 8: "RODOVIARIO", 9: "ESPECIAL", 10: "ESPECIAL-AC",
		11: "ACOMPANHANTE", 12: "VT-RÁPIDO", 13: "VT FETRANSPOR", 14: "VT-INTEGRACAO1", 15: "VT-INTEGRACAO2",
		16: "VT-INTEGRACAO3", 17: "JOVEM APRENDIZ", 18: "VT EXPRESSO", 19: "CTR-19", 20: "CTR-20",
		21: "ESTUDANTE ESTADUAL", 22: "ESTUDANTE FEDERAL", 23: "CTR-23", 24: "CTR-24", 25: "CTR-25",
		26: "RODOV FRETAMENTO", 27: "CTR-27", 28: "VT-PAN", 29: "CTR-29", 30: "CTR-30",
	}
	// 3.10
	busTypes = names{
		0: "PARA USO FUTURO", 1: "MICRO C/AR", 2: "URBANO C/AR", 3: "MICRO S/AR", 4: "URBANO COMUM",
		5: "RODOVIARIO C/AR", 6: "RODOVIARIO S/AR", 7: "PARA USO FUTURO", 8: "PARA USO FUTURO", 9: "PARA USO FUTURO",
		10: "PARA USO FUTURO", 11: "PARA USO FUTURO", 12: "PARA USO FUTURO", 13: "PARA USO FUTURO",
		14: "PARA USO FUTURO", 15: "PARA USO FUTURO", 99: "PADRAO",
	}
)

// applications is 3.6, by issuer. The rows that are printed without their code
// are left out, but for the two that the text of type 02 accounts for.
var applications = [...][]struct {
	code int64
	name string
}{
	1: {
		{100, "CARTAO EXPRESSO"}, {413, "VT INTEGRACAO-3"}, {414, "VT INTEGRACAO-5"}, {442, "VT-PAN2007"},
		{450, "VT-RAPIDO"}, {1023, "CARD DATA 2 - FETRANSPOR"},
	},
	2: {
		{0, "CARD DATA 1 - GENERAL"}, {1, "CARD DATA 3 - INDEX"}, {2, "CARD DATA 0 - SIGNATURE"}, {100, "BOTOEIRA"},
		{220, "CARD DATA 1 - GENERAL (OBSOLETE)"}, {400, "V.T. - FETRANSPOR/FUNCIONAL"}, {500, "V.T.1 - RIOONIBUS"},
		{510, "V.T.2 - RIOONIBUS"}, {610, "ESPECIAL C/AC"}, {611, "ACOMPANHANTE"}, {700, "RODOVIARIO RIO ONIBUS"},
		{701, "ROD. CIDADAO RIO ONIBUS"}, {900, "EST. MUN. RIO ONIBUS (inferred)"},
		{910, "EST. EST. RIO ONIBUS (inferred)"}, {920, "EST. FED. RIO ONIBUS"}, {1023, "CARD DATA 2 - INTEGRATION"},
	},
	3: {
		{0, "CARD DATA 1 - GENERAL"}, {1023, "CD2 - NIT"},
	},
	4: {
		{700, "RODOVIARIO SETRANSPANI"}, {701, "ROD. CIDADAO SETRANSPANI"}, {703, "RODOVIARIO FRETAMENTO"},
		{705, "RODOV FRET CIDADAO"}, {800, "SENIOR SETRANSPANI"}, {1000, "OPERADOR"}, {1023, "NI"},
	},
	5: {
		{700, "RODOVIARIO SETRANSDUC"}, {701, "ROD. CIDADAO SETRANSDUC"}, {704, "FISCALIZACAO"}, {710, "FUNCIONAL"},
		{800, "SENIOR SETRANSDUC"}, {1000, "OPERADOR"}, {1001, "OPERADOR FUNCIONAL"}, {1023, "DC"},
	},
	7: {
		{800, "SENIOR SETRANSOL"}, {1023, "CARD DATA 2 - INTEGRATION"},
	},
	99: {
		{2, "ACOMPANHANTE"},
	},
}

func applicationName(issuer, code int64) string {
	if issuer >= int64(len(applications)) {
		return ""
	}
	for _, listed := range applications[issuer] {
		if listed.code == code {
			return listed.name
		}
	}
	return ""
}

// The lists that stand in the tables of section 2.
var (
	switchedOn    = names{"disabled", "enabled"}
	creditTypes   = names{"online", "offline"}
	debitTypes    = names{"full fare", "promotional", "discount", "BU", "BU-MUN", "BUCS", "Prouni"}
	debitMessages = names{
		0: "normal", 161: "validated without finger", 190: "BU passback", 191: "BU daily limit reached",
		192: "BU credit expired", 193: "BU disabled",
	}
	crewOperations = names{
		"undefined", "driver signs on", "conductor signs on", "both sign on",
		"driver signs off (inferred)", "conductor signs off (inferred)", "both sign off (inferred)",
	}
	cardSettings = names{
		1: "PER_USE_TYPE", "PER_USE_LIMIT", "VAL_START", "VAL_END", "TIME_GROUP", "LINE_MASK",
		"LINE01", "LINE02", "LINE03", "LINE04", "PROVIDER_ID", "BU_TYPE",
	}
)
