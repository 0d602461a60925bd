package iac_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"farescope/decoders"
	"farescope/fixtures"
	"farescope/ui/internal/iac"
)

func TestCardListsAsSpreadsheetsSaveThem(t *testing.T) {
	// The manual's example for 0A: weekends and holidays allowed, shift 5.
	const first, second = "0000000000000007000000", "0000000000100179070005"
	for _, table := range []string{
		"card,saturday,sunday,holiday,shift\n100179,yes,yes,yes,5\n7\n",
		"Lista de cartões\r\n\r\nNome;CARTÃO;Sábado;Domingo;Feriado;Turno\r\nB;'0100179;SIM;x;VERDADEIRO;5,0\r\nA;7;não;;;\r\nA;7;;;;\r\n;;;;;\r\n",
		"Card Number\tSaturday\tSunday\tHoliday\tShift\n=\"100179\"\tTRUE\t1\ty\t5\nCard Number\tSaturday\tSunday\tHoliday\tShift\n7.0\tFALSE\t0\tn\t0",
	} {
		batch, err := iac.ParseCards("list", []byte(table))
		if err != nil || len(batch.Steps) != 1 || (decoders.Bytes{Data: batch.Steps[0].Order.Frame.Data()}).Hex() != first+second {
			t.Errorf("%q gives %v, %v", table, batch, err)
		}
	}
	for table, want := range map[string]string{
		"card\n1.23457E+15":         "rounded",
		"card\n1\n#N/A":             "line 3",
		"card\n100.000":             "line 2",
		"card\n12345678901234567":   "up to 16 decimal digits",
		"card,shift\n1,256":         "0 to 255",
		"card,shift\n1,1\n2,1\n1,2": "lines 2 and 4",
		"card,bloked\n1,yes":        `"bloked"`,
		"card,name\n,A":             "line 2",
		"card\n1,2":                 "line 2",
		"1,yes\n2,no":               "no column is headed",
		"1O\n2":                     "line 1",
		"card":                      "no card",
	} {
		if _, err := iac.ParseCards("list", []byte(table)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", table, err, want)
		}
	}
}

func TestEveryBatchIsLegal(t *testing.T) {
	for count, want := range map[int]string{1: "08:1 ", 2: "09:2 ", 100: "09:100 ", 101: "09:99 09:2 ", 201: "09:100 09:99 09:2 "} {
		var table, got string
		for number := count; number > 0; number-- {
			table += fmt.Sprintln(number)
		}
		batch, err := iac.ParseCards("list", []byte(table))
		for _, step := range batch.Steps {
			if got += fmt.Sprintf("%s:%d ", step.Order.Frame.Function(), len(step.Cards)); step.Order.Frame.Fault() != nil {
				t.Error(step.Order.Frame.Fault())
			}
		}
		if err != nil || got != want {
			t.Errorf("%d cards give %s (%v), want %s", count, got, err, want)
		}
	}
}

func TestScriptQuotesAndComments(t *testing.T) {
	batch, err := iac.ParseScript("script", []byte("# title\r\nwait 1 s\r\nshow-text line1=“A #B” line2=D'OR#1 # remark\r\n06 --data '0A 0A 03'"), time.Now())
	if err != nil || len(batch.Steps) != 2 || batch.Steps[0].Wait != time.Second || batch.Steps[1].Line != 4 ||
		!strings.Contains(batch.Steps[0].Order.String(), `line1 "A #B", line2 "D'OR#1"`) {
		t.Errorf("%v, %v", batch, err)
	}
}

func FuzzBatches(f *testing.F) {
	f.Add(fixtures.GateCards()[:200])
	f.Add(fixtures.GateScript())
	f.Fuzz(func(t *testing.T, content []byte) {
		if list, err := iac.ParseCards("list", content); err == nil {
			for _, frame := range list.Frames() {
				if frame.Fault() != nil {
					t.Errorf("a list gives % X: %v", frame, frame.Fault())
				}
			}
		}
		if script, err := iac.ParseScript("script", content, time.Now()); err == nil && (len(script.Steps) == 0 || len(script.Lines(80)) == 0) {
			t.Error("a script without a command is accepted")
		}
	})
}
