package command_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"farescope/fixtures"
	"farescope/sessions"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/rio/command"
	"farescope/ui/internal/rio/riotest"
)

const header = "1000010290000047512002a~Z!\r\n"

func dump(t *testing.T, content string, flags ...string) clitest.Result {
	t.Helper()
	return clitest.Shell{T: t, Command: command.New, Stdin: content}.Run(append([]string{"rio", "dump", "-"}, flags...)...)
}

type record struct {
	Line, Offset  int
	Type, Version *int
	Findings      []struct {
		Code, Severity string
		Line, Offset   int
	}
	Fields []struct {
		Key, Label, Raw string
		Offset, Length  int
		Value           json.RawMessage
	}
}

func (r record) value(key string) string {
	for _, field := range r.Fields {
		if field.Key == key {
			return string(field.Value)
		}
	}
	return ""
}

func records(t *testing.T, result clitest.Result) []record {
	t.Helper()
	var all []record
	for line := range strings.Lines(result.Out) {
		all = append(all, clitest.Decode[record](t, clitest.Result{Out: line}))
	}
	return all
}

func TestTextShowsOffsetBytesTextAndMeaning(t *testing.T) {
	want := `Line 1, offset 0: type 100 v1, file header  bus 47512  29 SÃO SILVESTRE (inferred)
   0  313030                100         Record type         file header
   3  303031                001         Version             1
   6  303239                029         Company             29 SÃO SILVESTRE (inferred)
   9  30303030303437353132  0000047512  Bus                 47512
  19  303032                002         Bus type            2 URBANO C/AR
  22  617E5A21              a~Z!        Signature           not verified

✓ PASS  1 record, none damaged; signatures not verified
`
	if got := dump(t, header).Expect(t, cli.StatusPass); got.Out != want || got.Err != "" {
		t.Errorf("got:\n%s%s", got.Out, got.Err)
	}
	if got := dump(t, header, "--ascii").Out; strings.ContainsFunc(got, func(r rune) bool { return r > '~' }) {
		t.Errorf("not ASCII:\n%s", got)
	}
	dump(t, header, "--color", "always").Expect(t, cli.StatusPass, "\x1b[36m313030", "\x1b[33m303031")
}

func TestDamageIsFlaggedAndTheDumpGoesOn(t *testing.T) {
	damaged := string(fixtures.RioDamagedDay())
	dump(t, damaged).Expect(t, cli.StatusFail, `Debited is "00038O"; expected digits.`, "length is 131; expected 246",
		"U+00E7", "type 02 version 12", "padded with spaces", "4 damaged", "1 warning")

	all := records(t, dump(t, damaged, "--json").Expect(t, cli.StatusFail))
	var codes []string
	for i, r := range all {
		text := ""
		for _, field := range r.Fields {
			if text += field.Raw; damaged[r.Offset+field.Offset:][:field.Length] != field.Raw {
				t.Fatalf("line %d: %s is not at its offset", r.Line, field.Key)
			}
		}
		if r.Line != i+1 || !strings.HasPrefix(damaged[r.Offset:], text+"\r\n") || (*r.Type == 34) != (r.Version == nil) {
			t.Fatalf("record %d is %+v", i, r)
		}
		for _, finding := range r.Findings {
			if finding.Severity != "info" {
				codes = append(codes, finding.Code)
			}
		}
	}
	want := []string{"rio.field", "rio.length", "rio.field", "rio.unknown_layout", "rio.field"}
	if len(all) != strings.Count(damaged, "\n") || !slices.Equal(codes, want) {
		t.Errorf("%d records with %v", len(all), codes)
	}
}

func TestARecordReadsTheSameWhateverCameBefore(t *testing.T) {
	const release = "03200104752186220020812345678900000000000134210446" + "0100"
	file := release + "001abcd\r\n" + release + "002abcd\r\n" + string(fixtures.RioDay()[:12_000])
	lines := strings.SplitAfter(file, "\n")
	together := strings.Split(dump(t, file).Expect(t, cli.StatusFail, "100 CARTAO EXPRESSO", "100 BOTOEIRA").Out, "\n\n")
	for i, line := range lines[:len(lines)-1] {
		alone, _, _ := strings.Cut(dump(t, line).Out, "\n\n")
		_, want, _ := strings.Cut(alone, ":") // after the line and offset
		if _, got, _ := strings.Cut(together[i], ":"); got != want {
			t.Fatalf("line %d is\n%s\nbut alone it is\n%s", i+1, got, want)
		}
	}
}

func TestAFilesBytesNeverReachTheTerminal(t *testing.T) {
	file := header + header[:22] + "\x1b[2J\r\n\x9b2J\u202e\x7f\r\n" + header[:9] + "\x1b]0;x\a\r\n"
	for _, flags := range [][]string{nil, {"--json"}} {
		if got := dump(t, file, flags...).Expect(t, cli.StatusFail).Out; strings.ContainsAny(got, "\x1b\a\x7f\u202e") || strings.Contains(got, "\x9b") {
			t.Errorf("%q", got)
		}
	}
}

func TestAnEditedFileGetsOneNoteBesideItsJSON(t *testing.T) {
	result := dump(t, "\uFEFF"+strings.Repeat(strings.TrimSpace(header)+"\n", 2), "--json").Expect(t, cli.StatusPass)
	if all := records(t, result); all[1].Offset != 30 || strings.Count(result.Err, "\n") != 1 || !strings.Contains(result.Err, "LF line ends") {
		t.Errorf("%+v\n%s", all, result.Err)
	}
}

func TestWhatIsNotAGarageFileGetsOneSentence(t *testing.T) {
	for path, want := range map[string]string{
		filepath.Join(t.TempDir(), "none.txt"):           "does not exist",
		t.TempDir():                                      "holds no garage file",
		clitest.File(t, "a.txt", nil):                    "is empty",
		clitest.File(t, "a.BIN2", []byte{0, 1, 2, 0xF3}): "TX folder",
	} {
		result := clitest.Shell{T: t, Command: command.New}.Run("rio", "dump", path).Expect(t, cli.StatusUsage, want)
		if result.Out != "" || strings.Count(result.Err, "\n") != 1 {
			t.Errorf("%q, %q", result.Out, result.Err)
		}
	}
}

func TestTheSampleFromASeparateEncoder(t *testing.T) {
	path := clitest.Sample(t, "made/riocard-day.txt")
	all := records(t, clitest.Shell{T: t, Command: command.New}.Run("rio", "dump", path, "--json").Expect(t, cli.StatusPass))
	types, debited, findings := map[int]int{}, 0, 0
	for _, r := range all {
		var centavos int
		_ = json.Unmarshal([]byte(r.value("debited")), &centavos) // other types have none
		types[*r.Type]++
		debited, findings = debited+centavos, findings+len(r.Findings)
	}
	got := fmt.Sprintln(types, debited, findings, all[4].value("date"), all[4].value("time"))
	if want := `map[1:8 2:261 3:21 5:9 100:1] 61940 0 "2016-01-04" "05:10:22"` + "\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestARecordsJSONIsTheSameTheSecondTime(t *testing.T) {
	day := string(fixtures.RioDamagedDay()) + string(riotest.Lines(`5 signature=a"\b`, "5 date=0", "2 version=8"))
	lines := strings.Split(dump(t, day, "--json").Out, "\n")
	for i, line := range strings.Split(strings.TrimSpace(day), "\r\n") {
		together, alone := clitest.Result{Out: lines[i]}, dump(t, line, "--json")
		type fields struct{ Fields []map[string]json.RawMessage }
		if alone.Status == cli.StatusPass && !reflect.DeepEqual(clitest.Decode[fields](t, together), clitest.Decode[fields](t, alone)) {
			t.Fatalf("line %d is\n%s\nbut alone it is\n%s", i+1, together.Out, alone.Out)
		}
	}
}

func TestNotesFollowTheContentWhateverItsName(t *testing.T) {
	content, folder := riotest.Lines("100", "5", "5", "5"), t.TempDir()
	t.Setenv("FARESCOPE_SESSIONS_DIR", folder)
	journal := sessions.New(folder, sessions.Start{})
	for _, note := range []sessions.Note{
		{Origin: 96, BitOffset: 57 * 8, BitLength: 40, Field: "error_code", Label: "Error code", Text: "ask the depot"},
		{Origin: 96, BitOffset: 17 * 8, BitLength: 16, Label: "bytes 113-114", Text: "odd\x1b[2J"},
	} {
		if err := journal.Record(sessions.Entry{Kind: sessions.KindNote, Subject: sessions.FileEntry("", "rio", content).Subject, Note: &note}); err != nil {
			t.Fatal(err)
		}
	}
	_ = journal.Close()
	for _, path := range []string{clitest.File(t, "renamed.txt", content), clitest.File(t, "a.gz", riotest.Gzip(t, content))} {
		text := rio(t, "dump", path).Expect(t, cli.StatusPass, "Error code          0\n      ✎ ask the depot\n", `✎ odd\x1B[2J (bytes 113-114)`).Out
		line := strings.Split(rio(t, "dump", path, "--json").Out, "\n")[2]
		if strings.Count(text, "✎") != 2 || !strings.Contains(line, `"notes":[{"field":"error_code","offset":57,"length":5,"text":"ask the depot"}`) {
			t.Errorf("%s\n%s", text, line)
		}
	}
	if text := rio(t, "dump", clitest.File(t, "other.txt", riotest.Lines("100", "5", "5", "5 serial=2"))).Out; strings.Contains(text, "✎") {
		t.Error(text)
	}
}
