package command_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
	"farescope/ui/internal/rio/command"
	"farescope/ui/internal/rio/riotest"
)

func rio(t *testing.T, args ...string) clitest.Result {
	t.Helper()
	return clitest.Shell{T: t, Command: command.New}.Run(append([]string{"rio"}, args...)...)
}

func garage(t *testing.T, records ...string) string {
	return clitest.File(t, "day.txt", riotest.Lines(records...))
}

type report struct {
	Summary  map[string]json.RawMessage
	Findings []struct {
		Code, File, Field, Found, Expected string
		Line, Offset                       int
	}
	Groups []struct{ Count, Listed int }
	Depots []struct {
		Name                 string
		BIN0, BIN1, BIN2, TX int
	}
	Records []struct {
		Type      int
		Time, Bus string
		MatchedBy string `json:"matched_by"`
	}
}

func TestADepotReadsTheSameFromAFolderOrAZip(t *testing.T) {
	tree := fixtures.RioDepot()
	tree["Mercury.001/Dpt043/Data.Ud/TG/late.bino"], tree["Mercury.001/Dpt043/Data.Ud/TX/Thumbs.db"] = []byte{0}, []byte{0}
	windows := map[string][]byte{}
	for name, content := range tree {
		if strings.HasPrefix(name, "Mercury") {
			windows[strings.ReplaceAll(name, "/", `\`)] = content
		}
	}
	archive := clitest.File(t, "depot.zip", riotest.Zip(t, windows))
	folder := filepath.Join(riotest.Folder(t, tree), "Mercury.001")
	for _, paths := range [][]string{{folder}, {archive}, {archive + "/Mercury.001"}, {folder, filepath.Join(folder, "Dpt042")}} {
		got := clitest.Decode[report](t, rio(t, append([]string{"check", "--json"}, paths...)...).Expect(t, cli.StatusPass, "not verified"))
		text := fmt.Sprintf("%s %v", got.Summary["files"], got.Depots)
		for _, finding := range got.Findings {
			text += " " + finding.Code + " " + filepath.Base(finding.File)
		}
		if text != "3 [{Dpt042 0 2 1 2} {Dpt043 2 1 0 1}] rio.totals 47602-20160104.txt rio.duplicate 47603-20160104.txt" {
			t.Errorf("%v: %s", paths, text)
		}
	}
	rio(t, "dump", archive).Expect(t, cli.StatusUsage, "holds 3 files")
	rio(t, "dump", archive+"/Mercury.001/Dpt043/Data.Ud/TX/47603-20160104.txt").Expect(t, cli.StatusPass, "bus 47603")
	rio(t, "check", filepath.Join(folder, "Dpt042/Data.Ud/TG")).Expect(t, cli.StatusUsage, "holds BIN files")
}

func TestGzipIsReadFromAFileOrAPipe(t *testing.T) {
	packed := riotest.Gzip(t, fixtures.RioDay())
	rio(t, "check", clitest.File(t, "day.dat", packed)).Expect(t, cli.StatusPass, "184 records")
	clitest.Shell{T: t, Command: command.New, Stdin: string(packed)}.Run("rio", "check", "-").Expect(t, cli.StatusPass, "184 records")
}

func TestAGzipThatUnpacksTooFarIsRefusedUnread(t *testing.T) {
	bomb := append(riotest.Gzip(t, riotest.Lines("100")), bytes.Repeat(riotest.Gzip(t, bytes.Repeat([]byte("0\n"), 1<<19)), 300)...)
	if got := rio(t, "dump", clitest.File(t, "a.gz", bomb)).Expect(t, cli.StatusUsage, "is refused"); got.Out != "" {
		t.Errorf("%.200s", got.Out)
	}
}

func TestOneBadFileNeverStopsTheRest(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "day.txt", Method: zip.Deflate, UncompressedSize64: 1 << 40})
	_ = archive.Close()
	good, packed := riotest.Lines("100", "2 debited=380"), riotest.Gzip(t, fixtures.RioDay())
	folder := riotest.Folder(t, map[string][]byte{
		"a.txt": nil, "b.zip": bomb.Bytes(), "c.zip": []byte("PK\x03\x04 cut"), "d.gz": packed[:len(packed)/2], "e.xml": []byte("<BPe/>"),
		"f.txt":  append(riotest.Lines("100"), bytes.Repeat([]byte{'0'}, 2<<20)...),
		"g.xlsx": riotest.Zip(t, map[string][]byte{"[Content_Types].xml": nil}), "z.txt": good,
	})
	causes := []string{"a.txt is empty", "b.zip is refused because it unpacks to more than 256 MiB", "c.zip is a damaged archive",
		"d.gz cannot be read", "e.xml is XML", "f.txt is longer than 1 MiB", "g.xlsx is a workbook", "none.txt does not exist"}
	for _, c := range [][]string{
		{"9 files (8 unreadable)", "check"}, {"R$ 3,80", "stats"}, {"1 use", "find", "--card", "77"}, {`z.txt",2,`, "export", "--type", "2"},
	} {
		rio(t, append(c[1:], folder, "none.txt")...).Expect(t, cli.StatusUsage, append(causes, c[0])...)
	}
}

func TestTheOutputDoesNotDependOnTheCores(t *testing.T) {
	var trips bytes.Buffer
	if err := fixtures.WriteRioTrips(&trips, 4000); err != nil {
		t.Fatal(err)
	}
	folder := riotest.Folder(t, map[string][]byte{"a.txt": trips.Bytes(), "b.txt": fixtures.RioDamagedDay(), "c.gz": riotest.Gzip(t, trips.Bytes())})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, args := range [][]string{{"check", "--json"}, {"stats"}, {"export", "--type", "2"}, {"find", "--card", "1.8.10000000"}} {
		runtime.GOMAXPROCS(1)
		alone := rio(t, append(args, folder)...)
		if runtime.GOMAXPROCS(8); rio(t, append(args, folder)...) != alone {
			t.Errorf("%v differs", args)
		}
	}
}

func TestCheckGroupsRepeatsAndPlacesWhatItLists(t *testing.T) {
	path := clitest.File(t, "day.txt", append(riotest.Lines("100"), bytes.Repeat(riotest.Lines("5 design=32"), 5000)...))
	if text := rio(t, "check", path).Expect(t, cli.StatusFail, "and 4997 more like it: 5000 in all").Out; strings.Count(text, "\n") > 25 {
		t.Error(text)
	}
	got := clitest.Decode[report](t, rio(t, "check", path, "--json"))
	text := fmt.Sprintf("%s %v %d %v", got.Summary["errors"], got.Groups, len(got.Findings), got.Findings[99])
	if want := fmt.Sprintf("5000 [{5000 100}] 100 {rio.field %s design 32 0 to 31 101 %d}", path, 28+99*68+19); text != want {
		t.Errorf("got %s, want %s", text, want)
	}
}

func TestFindFollowsACardAcrossFilesInTimeOrder(t *testing.T) {
	const card = " serial=12345678 check_digit=9 chip=3000000001"
	folder := riotest.Folder(t, map[string][]byte{
		"a.txt": riotest.Lines("100", "6 time=4"+card, "6 time=4", "39 time=5"+card, "39", "37 time=6"+card, "2 time=7 design=7 serial=12345678"),
		"b.txt": riotest.Lines("100 bus=2", "2 bus=2 time=1"+card, "5 time=9"+card),
	})
	want := "[{2 00:00:01 0000000002 number} {6 00:00:04 0000000001 chip} {39 00:00:05 0000000001 number} " +
		"{37 00:00:06 0000000001 serial} {5 00:00:09 0000000002 number}]"
	for _, number := range []string{"01.08.12345678-9", "001 08 12345678 9", "1.8.12345678", "0108123456789", "00108123456789", "010812345678",
		"3000000001", "00000000003000000001", "3.000.000.001"} {
		if got := fmt.Sprint(clitest.Decode[report](t, rio(t, "find", folder, "--card", number, "--json")).Records); got != want {
			t.Errorf("%s: %s", number, got)
		}
	}
	rio(t, "find", folder, "--card", "3000000001").Expect(t, cli.StatusPass, "01.08.12345678-9 (chip 3000000001): 1 use, 1 rejection and 3 other records")
	rio(t, "find", folder, "--card", "555").Expect(t, cli.StatusPass, "Card 555 is not in 10 records of 2 files")
	rio(t, "find", folder, "--card", "12345678-9").Expect(t, cli.StatusPass, "taken as a chip number")
	rio(t, "find", garage(t, "100", "2", "2 status=2"), "--card", "77").Expect(t, cli.StatusPass, "2 uses (1 failed), 0 rejections")
	rio(t, "find", folder, "--card", "1A2B").Expect(t, cli.StatusUsage, "not a card number")
}

func TestStatsTotalTheUsesThatSucceeded(t *testing.T) {
	path := garage(t, "100 bus=7", "45", "2 bus=7 debited=100 time=0", "1 bus=7 line=422", "2 bus=7 debited=380 driver=5", "2 bus=7 debited=380 status=1",
		"2 debited=38O", "5 error_code=34", "5 error_code=96", "5 error_code=96", "4", "1 bus=7 line=9", "2 bus=7 debited=20 application_issuer=2")
	shell := clitest.Shell{T: t, Command: command.New, Settings: "rio:\n  error_codes: " + clitest.File(t, "e.csv", []byte("96;Bloqueado"))}
	var compact bytes.Buffer
	if err := json.Compact(&compact, []byte(shell.Run("rio", "stats", path, "--json").Out)); err != nil {
		t.Fatal(err)
	}
	clitest.Result{Out: compact.String()}.Expect(t, cli.StatusPass, `"passengers":3,"amount":500`, `"timed_out_uses":1`, `"left_out":1`,
		`{"application_issuer":1,"application":100,"name":"CARTAO EXPRESSO","passengers":2,"amount":480}`,
		`"buses":[{"bus":"0000000007","passengers":3,"amount":500,"rejections":3,"time_outs":1,"restarts":1}]`,
		`"lines":[{"line":null,"passengers":1,"amount":100},{"line":9,"passengers":1,"amount":20},{"line":422,"passengers":1,"amount":380}]`,
		`{"driver":"0000000005","conductor":"0000000000","passengers":1,"amount":380}`, `{"hour":8,"passengers":2,"amount":400}`,
		`"rejections":[{"code":96,"name":"Bloqueado","count":2},{"code":34,"count":1}]`)
	shell.Run("rio", "stats", path).Expect(t, cli.StatusPass, "08:00  ████", "01:00  ░░░░", "1 damaged record could not be used")
	shell.Run("rio", "dump", path).Expect(t, cli.StatusFail, "error 96 Bloqueado")
}

func column(t *testing.T, table string, key string) string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var cells []string
	for i, heading := range rows[0] {
		for _, row := range rows[1:] {
			if heading == key {
				cells = append(cells, row[i])
			}
		}
	}
	return strings.Join(cells, "|")
}

func TestExportUnitesVersionsAndKeepsTextInert(t *testing.T) {
	path := garage(t, "100", "2 version=1 debited=5 signature==1+1 chip=99999999999999999991", `2 version=4 debited=12345 school_counter=3 signature=@"x,`,
		"2 debited=38O discount=80 signature=;=A1", "=00201104752", "5")
	table := rio(t, "export", path, "--type", "02").Expect(t, cli.StatusFail, "2 damaged records").Out
	for key, want := range map[string]string{
		"file_line": "2|3|4|5", "debited": "0.05|123.45||", "school_counter": "|3||", "discount": "||0.80|", "date": "2016-01-04|2016-01-04|2016-01-04|",
		"signature": `'=1+1|'@"x,|;'=A1|`, "problems": "||rio.field:debited|rio.length",
	} {
		if got := column(t, table, key); got != want {
			t.Errorf("%s is %s, want %s", key, got, want)
		}
	}
	rio(t, "export", path, "--type", "2", "--json").Expect(t, cli.StatusFail, `"chip":"99999999999999999991"`, `"debited":12345,`, `"discount":null`, `"@\"x,"`)
}

func TestExportGivesEachTripCounterARowAndNamesItsCodes(t *testing.T) {
	shell := clitest.Shell{T: t, Command: command.New, Stdin: string(fixtures.RioDay()), Settings: "rio:\n  lines: " + clitest.File(t, "l.csv", []byte("422;=A1"))}
	table := shell.Run("rio", "export", "-", "--type", "34").Expect(t, cli.StatusPass).Out
	if !strings.HasPrefix(column(t, table, "counter"), "1|2|3|4|5|6|1|") || !strings.HasPrefix(column(t, table, "application"), "100|400|450|") ||
		!strings.HasPrefix(column(t, table, "line_name"), "'=A1|") {
		t.Error(table)
	}
}

func TestExportRefusesWhatItCannotDoAndHarmsNoFile(t *testing.T) {
	path, out := garage(t, "100", "2"), filepath.Join(t.TempDir(), "uses.xlsx")
	for want, args := range map[string][]string{
		"add --type 2": {}, "no record type": {"--type", "9"}, "one at a time": {"--type", "2,5"}, "no format": {"--type", "2", "--format", "pdf"},
		"one of the files to read": {"--type", "2", "--out", path, "--force"},
	} {
		rio(t, append([]string{"export", path}, args...)...).Expect(t, cli.StatusUsage, want)
	}
	rio(t, "export", "none.txt", "--out", out).Expect(t, cli.StatusUsage, "does not exist")
	rio(t, "export", path, "--out", out).Expect(t, cli.StatusPass, "Wrote 2 rows")
	rio(t, "export", path, "--out", out).Expect(t, cli.StatusUsage, "already exists")
	if got := clitest.Decode[report](t, rio(t, "export", path, "--out", out, "--force", "--json")); string(got.Summary["rows"]) != "2" {
		t.Errorf("%s", got.Summary)
	}
	if book, err := os.ReadFile(out); err != nil || !bytes.HasPrefix(book, []byte("PK")) {
		t.Errorf("%.20q, %v", book, err)
	}
}

func TestTheSampleFromASeparateEncoderPassesAndAddsUp(t *testing.T) {
	path := clitest.Sample(t, "made/riocard-day.txt")
	rio(t, "check", path, "--json").Expect(t, cli.StatusPass, `"records": 300`, `"findings": []`)
	rio(t, "stats", path).Expect(t, cli.StatusPass, "261 passengers and R$ 619,40")
}
