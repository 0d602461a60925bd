package rio_test

import (
	"maps"
	"strings"
	"testing"
	"unicode"

	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/settings"
)

func loadLines(t *testing.T, table string) (rio.Names, error) {
	return rio.LoadNames(settings.Rio{Lines: settings.Path(clitest.File(t, "linhas.csv", []byte(table)))})
}

func TestNamesAreReadAsSpreadsheetsSaveThem(t *testing.T) {
	want := map[int64]string{422: "Grajaú, Centro", 4221: "Praça XV"}
	for _, table := range []string{
		"422,\"Grajaú, Centro\"\n4221,Praça XV",
		"Linhas 2016;;\r\n;;\r\nC\xF3digo;Nome;\r\n00422;Graja\xFA, Centro;\r\n4.221;Pra\xE7a XV;\r\n;;\r\n",
		"\uFEFFsep=;\r\nLinhas;2016\r\nCódigo;Nome\r\n422,00;Grajaú,  Centro\r\n4221,00;\"Praça\r\nXV\"\r\n422;Grajaú, Centro\r\n",
		"Nome\tCódigo\nGrajaú, Centro\t422\nPraça XV\t4221\n",
		";422;380;Grajaú, Centro\n;4221;380;Praça XV\n",
	} {
		if names, err := loadLines(t, table); err != nil || !maps.Equal(names.Lines, want) || names.Cautions != nil {
			t.Errorf("%q gives %+v, %v", table, names, err)
		}
	}
}

func TestADoubtfulTableIsNeverTakenSilently(t *testing.T) {
	for table, want := range map[string]string{
		"1;a\n1;b\n": "line 2 of", "Código;Nome\n": "no row with a code and a name", "\x00\x01": "save the table as CSV",
		"SV3;c\n1;a\n": "first on line 1", "1;a\n2;b\nSV3;c\n": "1 row without a code and a name, first on line 3",
	} {
		names, err := loadLines(t, table)
		got := strings.Join(names.Cautions, "")
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %q", table, got)
		}
	}
}

func FuzzLoadNames(f *testing.F) {
	for _, table := range []string{"Linhas\r\nC\xF3digo;Nome\r\n4.221;Pra\xE7a\r\n", "a\t1\n\x1b[2J\t2,00", "1,\"a\nb\"", ""} {
		f.Add(table)
	}
	f.Fuzz(func(t *testing.T, table string) {
		names, err := loadLines(t, table)
		if err == nil && len(names.Lines) == 0 {
			t.Fatal("a table without names is accepted")
		}
		for code, name := range names.Lines {
			if code < 0 || name == "" || strings.ContainsFunc(name, unicode.IsControl) {
				t.Fatalf("code %d is named %q", code, name)
			}
		}
	})
}

func FuzzParseCard(f *testing.F) {
	for _, text := range []string{"01.08.10638924-7", "0108106389247", "99999999999999999999", "1 2 3", "-"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		card, err := rio.ParseCard(text)
		nothing := []rio.Hit[int]{{Identity: rio.Identity{Number: rio.Unknown, Serial: rio.Unknown}}}
		if err == nil && (!strings.ContainsAny(text, "123456789") || len(rio.History(card, nothing)) > 0) {
			t.Fatalf("%q is taken for a card that any record has", text)
		}
	})
}
