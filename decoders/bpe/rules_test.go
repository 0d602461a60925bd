package bpe_test

import (
	"slices"
	"strings"
	"testing"

	"farescope/decoders"
	"farescope/decoders/bpe"
	"farescope/fixtures"
)

func agency(municipality, state, country string) []string {
	return []string{"<infPassagem>", "<agencia><xNome>AGENCIA</xNome><enderAgencia><cMun>" + municipality + "</cMun><UF>" + state + "</UF>" +
		country + "</enderAgencia></agencia><infPassagem>"}
}

const (
	uruguay  = "<cPais>8451</cPais><xPais>URUGUAI</xPais>"
	tripTime = "<dhViagem>2024-06-01T10:00:00-03:00</dhViagem>"
)

func tripAt(time string) []string { return []string{tripTime, "<dhViagem>" + time + "</dhViagem>"} }

func TestEachRuleAndBoundary(t *testing.T) {
	free := []string{"<vBP>84.50", "<vBP>0", "<vICMS>10.14", "<vICMS>0.00"}
	discount := func(more string) []string { return []string{"</vTroco>", "</vTroco>" + more} }
	secondTrip := func(service, leg string) []string {
		return []string{"<infValorBPe>", "<infViagem><tpServ>" + service + "</tpServ><tpTrecho>" + leg +
			"</tpTrecho><dhViagem>2024-06-01T18:00:00-03:00</dhViagem></infViagem><infValorBPe>"}
	}
	for _, test := range []struct {
		name    string
		edits   []string
		rule    string
		outcome decoders.Outcome
		codes   string
		bytes   string // what the rule points at
	}{
		{"no agency", nil, "433", decoders.Passed, "", ""},
		{"well-formed municipality", agency("4314902", "RS", ""), "433", decoders.NotChecked, "", "4314902"},
		{"irregular but real municipality", agency("4305871", "RS", ""), "433", decoders.NotChecked, "", "4305871"},
		{"wrong seventh digit", agency("4314903", "RS", ""), "433", decoders.Failed, "433", "4314903"},
		{"foreign code at home", agency("9999999", "RS", ""), "433", decoders.Failed, "433", "9999999"},
		{"agency abroad", agency("9999999", "EX", uruguay), "503", decoders.Passed, "", "9999999"},
		{"abroad without a country", agency("9999999", "EX", ""), "503", decoders.Passed, "!schema", ""},
		{"country code of letters", agency("9999999", "EX", "<cPais>UY</cPais>"), "503", decoders.Passed, "schema", ""},
		{"home code abroad", agency("4314902", "EX", uruguay), "503", decoders.Failed, "503", "4314902"},
		{"wrong first CPF digit", []string{goodCPF, "11144477725"}, "497", decoders.Failed, "497", "11144477725"},
		{"wrong second CPF digit", []string{goodCPF, "11144477736"}, "497", decoders.Failed, "497", ""},
		{"CPF digit of zero", []string{goodCPF, "12345678909"}, "497", decoders.Passed, "", ""},
		{"CPF of zeros", []string{goodCPF, "00000000000"}, "497", decoders.Failed, "497", ""},
		{"CPF of ones", []string{goodCPF, "11111111111"}, "497", decoders.Warned, "!497", ""},
		{"CPF with dots", []string{goodCPF, "111.444.777-35"}, "497", decoders.Failed, "497", ""},
		{"no CPF", []string{"<CPF>" + goodCPF + "</CPF>", ""}, "497", decoders.Passed, "", ""},
		{"buyer's CPF", []string{"<infPassagem>", "<comp><CPF>00000000000</CPF></comp><infPassagem>"}, "497", decoders.Passed, "", goodCPF},
		{"ferry by road", []string{"<tpServ>6", "<tpServ>9"}, "498", decoders.Failed, "498", "9"},
		{"ferry by rail, second trip", append(secondTrip("9", "3"), "<modal>1", "<modal>4"), "498", decoders.Failed, "498", "9"},
		{"ferry by water", []string{"<tpServ>6", "<tpServ>9", "<modal>1", "<modal>3"}, "498", decoders.Passed, "", ""},
		{"tax equal to the fare", []string{"<vICMS>10.14", "<vICMS>84.50"}, "499", decoders.Passed, "", "84.50"},
		{"tax a cent above", []string{"<vICMS>10.14", "<vICMS>84.51"}, "499", decoders.Failed, "499", "84.51"},
		{"tax in whole reais", []string{"<vICMS>10.14", "<vICMS>100", "ICMS00", "ICMS90"}, "499", decoders.Failed, "499", "100"},
		{"exempt", []string{"<vICMS>10.14</vICMS>", "", "ICMS00", "ICMS45"}, "499", decoders.Passed, "", ""},
		{"destination's share", []string{"</imp>", "<ICMSUFFim><vICMSUFFim>999.00</vICMSUFFim></ICMSUFFim></imp>"}, "499", decoders.Passed, "", ""},
		{"decimal comma", []string{"<vICMS>10.14", "<vICMS>99,00"}, "499", decoders.NotChecked, "!value", ""},
		{"discount of a cent", []string{"<vDesconto>0.00", "<vDesconto>0.01"}, "500", decoders.Failed, "500", "0.01"},
		{"discount in words", discount("<xDesconto>IDOSO</xDesconto>"), "500", decoders.Failed, "500", "IDOSO"},
		{"discount with its type", append(discount("<tpDesconto>13</tpDesconto>"), "<vDesconto>0.00", "<vDesconto>5.00"), "500", decoders.Passed, "", ""},
		{"fare of 0", free, "501", decoders.Failed, "501", "0"},
		{"fare of 0.00", append(free, "<vBP>0", "<vBP>0.00"), "501", decoders.Failed, "501", "0.00"},
		{"fare of a cent", append(free, "<vBP>0", "<vBP>0.01"), "501", decoders.Passed, "", ""},
		{"free with a type", append(discount("<tpDesconto>02</tpDesconto>"), free...), "501", decoders.Passed, "", ""},
		{"acquirer's digits", []string{"11444777000161", "11444777000162"}, "502", decoders.Failed, "502", "11444777000162"},
		{"second acquirer of zeros", []string{"</pag>", "</pag><pag><card><CNPJ>00000000000000</CNPJ></card></pag>"}, "502", decoders.Failed, "502", "00000000000000"},
		{"lettered acquirer", []string{"11444777000161", "12ABC34501DE35"}, "502", decoders.Passed, "", ""},
		{"same instant in another zone", tripAt("2024-06-01T13:00:00+00:00"), "504", decoders.Passed, "", ""},
		{"a second later", tripAt("2024-06-01T10:00:01-03:00"), "504", decoders.Failed, "504", "2024-06-01T10:00:01-03:00"},
		{"earlier clock, later instant", tripAt("2024-06-01T09:30:00-04:00"), "504", decoders.Failed, "504", ""},
		{"earlier", tripAt("2024-06-01T09:59:59-03:00"), "504", decoders.Passed, "", ""},
		{"later connection", secondTrip("1", "3"), "504", decoders.Passed, "", ""},
		{"later normal leg", secondTrip("1", "1"), "504", decoders.Failed, "504", ""},
		{"no trip time", []string{tripTime, ""}, "504", decoders.NotChecked, "schema", ""},
		{"off-line without sign", []string{"&sign=" + between(string(fixtures.GoodTicket()), "&sign=", "]]>"), ""}, "482", decoders.Failed, "482", ""},
		{"normal with sign", []string{"<tpEmis>2", "<tpEmis>1"}, "488", decoders.Failed, "488 key_mismatch", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			report := inspect(t, ticket(t, test.edits...))
			expect(t, report, test.codes)
			check := checkOf(report, "rule_"+test.rule)
			if at := string(report.Bytes.Slice(check.Span).Data); check.Outcome != test.outcome || (test.bytes != "" && at != test.bytes) {
				t.Errorf("%s at %q: %s", check.Outcome, at, check.Detail)
			}
		})
	}
}

func TestOnlyTheTwelveLiveRulesAreListed(t *testing.T) {
	var numbers []int
	report := inspect(t, ticket(t))
	for _, rule := range bpe.Rules() {
		if checkOf(report, rule.Key()).Outcome == decoders.Passed {
			numbers = append(numbers, rule.Number)
		}
	}
	if want := []int{433, 482, 488, 496, 497, 498, 499, 500, 501, 502, 503, 504}; !slices.Equal(numbers, want) {
		t.Errorf("got %v", numbers)
	}
	// An escaped "&" was rejection 480.
	xml := ticket(t)
	expect(t, inspect(t, edit(t, xml, "<![CDATA["+qrOf(xml)+"]]>", strings.ReplaceAll(qrOf(xml), "&", "&amp;"))), "")
}

func TestMunicipalitiesDecide433(t *testing.T) {
	for _, table := range []string{
		"2025\nData base,01/07/2025\ncodigo,nome\n4314902,Porto Alegre\n5203939,Buriti\n",
		"uf,nome,codigo\n43,Porto Alegre,4314902\n52,Buriti,5203939\n",
		"codigo_ibge,nome\n4314902,Porto Alegre\n5203939,Buriti de Goiás\n",
		"\uFEFFMunicípios de 2025\r\nCódigo;Nome\r\n4.314.902;Porto Alegre\r\n\r\n5203939,0;Buriti\r\nFonte: IBGE\r\n",
	} {
		options := bpe.Options{Municipalities: must(bpe.ParseMunicipalities([]byte(table)))}
		if got := checkOf(inspect(t, ticket(t, agency("4314902", "RS", "")...), options), "rule_433"); got.Outcome != decoders.Passed {
			t.Errorf("%q: %+v", table, got)
		}
		expect(t, inspect(t, ticket(t, agency("3550308", "SP", "")...), options), "433", "not among the 2 codes")
	}
	for table, want := range map[string]string{
		"Porto Alegre,43\n":                 "no column",
		"4314902,A\nN/A,C\n":                "the code is N/A",
		"4314902\n431490\n":                 "line 2",
		"431490\n4314902\n":                 "line 1",
		"43149O2,A\n4314902,B\n":            "line 1",
		"#N/D;A\n4314902;B\n":               "line 1",
		"4,31E+06;A\n4314902;B\n":           "line 1",
		"codigo,nome\n,A\n4314902,B\n":      "line 2 the code is empty",
		"Tabela\nnome,codigo\nA\nB,4314902": "line 3",
	} {
		if _, err := bpe.ParseMunicipalities([]byte(table)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", table, err)
		}
	}
}

func TestAccessKey(t *testing.T) {
	const lettered = "43261212ABC34501DE35630010000001231201710013"
	for _, typed := range []string{lettered, "BPe" + lettered, "4326 1212 abc3 4501 de35 6300 1000 0001 2312 0171 0013\r\n", "43.2612.12.ABC.345/01DE-35.63.001.000000123.1.20171001.3"} {
		report := inspect(t, typed)
		expect(t, report, "")
		for key, want := range map[string]string{"state": "RS", "month": "2026-12", "cnpj": "12.ABC.345/01DE-35", "series": "1", "number": "123", "emission": "normal", "random_code": "20171001"} {
			if got := decoders.Find(report.Fields, key).Text; got != want {
				t.Errorf("%q: %s is %q", typed, key, got)
			}
		}
		if got := decoders.Find(report.Summary, "key").Value.String(); got != lettered {
			t.Errorf("%q: the key is %s", typed, got)
		}
	}
	expect(t, inspect(t, "35260712345678000123630010000000011000000010"), "key !key", "is 0, and should be 9", "CNPJ has the check digits 23, which should be 95")
	expect(t, inspect(t, "43190812345678000195550010000000011000000011"), "key", "55 as its model")
	expect(t, inspect(t, ticket(t, "<cBP>70411001", "<cBP>70411002")), "key_mismatch", "ide/cBP gives 70411002, but the key holds 70411001")
	expect(t, inspect(t, ticket(t, "<dhEmi>2024-06", "<dhEmi>2024-05")), "key_mismatch", "gives 2405")
	expect(t, inspect(t, ticket(t, "<dhEmi>2024-06-01T08", "<dhEmi>2024-06-30T23")), "") // July in UTC
	expect(t, inspect(t, ticket(t, "chBPe="+goodKey, "chBPe="+normalKey)), "key_mismatch", "its key is "+normalKey)
}

func TestNoBoardingEvent(t *testing.T) {
	for _, test := range []struct{ old, replacement, codes, text string }{
		{"Não Embarque", "Nao Embarque", "", ""},
		{goodKey + `01"`, goodKey + `001"`, "", ""},
		{"Não Embarque", "Não embarque", "event", "must be exactly"},
		{"<nSeqEvento>1", "<nSeqEvento>2", "event", "should be ID110115" + goodKey + "02"},
		{"<CNPJ>11222333000181", "<CNPJ>11444777000161", "event", "the ticket's issuer is 11222333000181"},
	} {
		expect(t, inspect(t, usualIssuer().signed(edit(t, string(fixtures.NoBoardingEvent()), test.old, test.replacement))), test.codes, test.text)
	}
}

func TestProtocol(t *testing.T) {
	wrap := func(name, answer string, xml []byte) string {
		_, body, _ := strings.Cut(string(xml), "?>")
		return "<" + name + " " + namespace + ">" + body + answer + "</" + name + ">"
	}
	protocol := func(key, status string) string {
		return wrap("bpeProc", "<protBPe><infProt><chBPe>"+key+"</chBPe><cStat>"+status+"</cStat></infProt></protBPe>", fixtures.GoodTicket())
	}
	expect(t, inspect(t, protocol(goodKey, "100")), "")
	expect(t, inspect(t, protocol(normalKey, "100")), "protocol", "another key")
	expect(t, inspect(t, protocol(goodKey, "539")), "protocol", "rejection 539")
	expect(t, inspect(t, wrap("procEventoBPe", "<retEventoBPe><infEvento><cStat>135</cStat></infEvento></retEventoBPe>", fixtures.NoBoardingEvent())), "")
}
