package bpe_test

import (
	"bytes"
	"slices"
	"testing"

	"farescope/decoders"
	"farescope/decoders/bpe"
	"farescope/fixtures"
)

func TestRepeatedValueIsNotPassedOverSilently(t *testing.T) {
	warns := func(ticket []byte) bool {
		report, err := bpe.Inspect(ticket, bpe.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return slices.ContainsFunc(report.Findings, func(finding decoders.Finding) bool {
			return finding.Code == "bpe.schema" && finding.Message == "infValorBPe has more than one vBP, and only the first is judged."
		})
	}
	twoFares := bytes.Replace(fixtures.GoodTicket(), []byte("</vBP>"), []byte("</vBP><vBP>0.00</vBP>"), 1)
	if !warns(twoFares) || warns(fixtures.GoodTicket()) {
		t.Error("the warning must come with two fares, and only then")
	}
}
