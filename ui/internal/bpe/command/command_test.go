package command

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"farescope/fixtures"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/cli/clitest"
)

const (
	offlineKey = "43240611222333000181630010000010012704110013"
	normalKey  = "43240611222333000181630010000010021704110020"
	address    = "https://bpe.example.invalid/qr"
)

func run(t *testing.T, args ...string) clitest.Result {
	t.Helper()
	return clitest.Shell{T: t, Command: New}.Run(append([]string{"bpe"}, args...)...)
}

type result struct {
	Summary struct {
		Key                                 string
		Passed, Failed, Unreadable, Ignored int
	}
	Findings   []struct{ Code, Severity, File string }
	Rules      []ruleJSON
	Rejections []int
	Tickets    []ticketJSON
}

func (r result) errors() string {
	var codes []string
	for _, finding := range r.Findings {
		if finding.Severity == "error" {
			codes = append(codes, strings.TrimPrefix(finding.Code, "bpe."))
		}
	}
	return strings.Join(slices.Compact(codes), " ")
}

func TestCheckNamesTheRejectionAndMasksThePassenger(t *testing.T) {
	path := clitest.File(t, "ticket.xml", fixtures.RejectedTicket())
	text := run(t, "check", path).Expect(t, cli.StatusFail, "rejections 497 and 500", "Rejeição: CPF do passageiro inválido", "If broken: Rejeição: Data", "infViagem/dhViagem", "line 48")
	data := run(t, "check", path, "--json").Expect(t, cli.StatusFail)
	for _, personal := range []string{"PASSAGEIRO DE EXEMPLO", "11144477700", "9876501234", "3131313434343737373030"} {
		if strings.Contains(text.Out+data.Out, personal) {
			t.Errorf("%s shows", personal)
		}
	}
	if got := clitest.Decode[result](t, data); got.Summary.Key != normalKey || got.errors() != "497 500" || len(got.Rules) != 12 || got.Rules[4].Outcome != "failed" {
		t.Errorf("%+v", got)
	}
	run(t, "check", path, "--reveal").Expect(t, cli.StatusFail, "PASSAGEIRO DE EXEMPLO", "11144477700")
}

func TestASkippedRuleIsNoRejection(t *testing.T) {
	scanned := address + "?chBPe=" + offlineKey + "&tpAmb=2"
	got := clitest.Decode[result](t, run(t, "check", scanned, "--json").Expect(t, cli.StatusFail))
	if !slices.Equal(got.Rejections, []int{482}) || got.errors() != "482" || len(got.Findings) != 11 {
		t.Errorf("%+v", got)
	}
	for _, finding := range got.Findings[1:] {
		if finding.Severity != "skipped" {
			t.Errorf("%+v", finding)
		}
	}
	run(t, "check", offlineKey, "--json").Expect(t, cli.StatusPass, `"rejections": []`)
	both := clitest.Decode[result](t, run(t, "check", offlineKey, scanned, "--json")).Tickets
	if len(both[0].Rejections) != 0 || !slices.Equal(both[1].Rejections, []int{482}) {
		t.Errorf("%+v", both)
	}
}

func TestCheckTellsArgumentsApart(t *testing.T) {
	run(t, "check", offlineKey).Expect(t, cli.StatusPass, "Access key of ticket 1001")
	run(t, strings.Fields("check 4324 0611 2223 3300 0181 6300 1000 0010 0127 0411 0013")...).Expect(t, cli.StatusPass, offlineKey)
	run(t, "check", offlineKey[:43]+"4").Expect(t, cli.StatusFail, "should be 3")
	run(t, "check", offlineKey[:43]).Expect(t, cli.StatusUsage, "this has 43")
	run(t, "check", offlineKey+"-bpe.xml").Expect(t, cli.StatusUsage, "does not exist")
	run(t, "check", address+"?chBPe="+offlineKey+"&tpAmb=2").Expect(t, cli.StatusFail, "rejection 482")
	run(t, "check", offlineKey, "--municipalities", clitest.File(t, "table.csv", []byte("nome\n"))).Expect(t, cli.StatusUsage, "no column")
	clitest.Shell{T: t, Command: New, Stdin: string(fixtures.GoodTicket())}.Run("bpe", "check", "-").Expect(t, cli.StatusPass, "breaks no rule")
}

func TestCheckFolder(t *testing.T) {
	folder := t.TempDir()
	write := func(name string, content []byte) {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write("good", fixtures.GoodTicket())
	write("readme.txt", []byte("June"))
	run(t, "check", folder).Expect(t, cli.StatusPass, "1 checked: 1 passed", "1 other file ignored")
	write("empty.xml", nil)
	run(t, "check", folder).Expect(t, cli.StatusUndecided, "Not read: it is empty")
	write("bad.xml", fixtures.BadSignTicket())
	got := clitest.Decode[result](t, run(t, "check", folder, "--json").Expect(t, cli.StatusFail))
	if s := got.Summary; s.Passed != 1 || s.Failed != 1 || s.Unreadable != 1 || s.Ignored != 1 || got.errors() != "496" || filepath.Base(got.Findings[0].File) != "bad.xml" {
		t.Errorf("%+v", got)
	}
	run(t, "check", t.TempDir()).Expect(t, cli.StatusUsage, "holds no XML")
}

func TestQRForANormalTicket(t *testing.T) {
	want := address + "?chBPe=" + normalKey + "&tpAmb=1\n"
	if got := run(t, "qr", normalKey, "--url", address, "--env", "production").Expect(t, cli.StatusPass).Out; got != want {
		t.Errorf("got %q", got)
	}
	ticket, picture := clitest.File(t, "ticket.xml", fixtures.RejectedTicket()), filepath.Join(t.TempDir(), "qr.png")
	run(t, "qr", ticket, "--png", picture).Expect(t, cli.StatusPass, "&tpAmb=2")
	run(t, "check", picture).Expect(t, cli.StatusPass, "QR text of ticket 1002")
	run(t, "qr", ticket, "--png", picture).Expect(t, cli.StatusUsage, "--force")
	run(t, "qr", ticket, "--draw").Expect(t, cli.StatusPass, "█▀▀▀▀▀█", "only from a light background")
	clitest.Shell{T: t, Command: New, Settings: "display: {ascii: true}"}.Run("bpe", "qr", ticket, "--draw").Expect(t, cli.StatusPass, "##  ######  ##")
	run(t, "qr", normalKey).Expect(t, cli.StatusUsage, "--url")
	run(t, "qr", normalKey, "--url", address).Expect(t, cli.StatusUsage, "--env")
}

func TestQRForAnOfflineTicket(t *testing.T) {
	key, err := rsa.GenerateKey(rand.Reader, 1024)
	if err != nil {
		t.Fatal(err)
	}
	keyFile := func(kind string, der []byte) string {
		return clitest.File(t, "key.pem", pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	pkcs8, _ := x509.MarshalPKCS8PrivateKey(key)
	build := []string{"qr", offlineKey, "--url", address, "--env", "2"}
	for _, path := range []string{keyFile("PRIVATE KEY", pkcs8), keyFile("RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(key))} {
		_, sign, _ := strings.Cut(run(t, append(build, "--sign-key", path)...).Expect(t, cli.StatusPass).Out, "&tpAmb=2&sign=")
		signature, _ := base64.StdEncoding.DecodeString(sign)
		digest := sha1.Sum([]byte(offlineKey))
		if err := rsa.VerifyPKCS1v15(&key.PublicKey, crypto.SHA1, digest[:], signature); err != nil {
			t.Error(err)
		}
	}
	run(t, build...).Expect(t, cli.StatusUsage, "--sign-key")
	run(t, append(build, "--sign-key", keyFile("ENCRYPTED PRIVATE KEY", pkcs8))...).Expect(t, cli.StatusUsage, "password")
	run(t, "qr", clitest.File(t, "ticket.xml", fixtures.GoodTicket()), "--sign-key", keyFile("PRIVATE KEY", pkcs8)).Expect(t, cli.StatusUsage, "would earn 496")
}

func TestOutsideSamples(t *testing.T) {
	for name, want := range map[string]string{
		"made/bpe-offline.xml":             "",
		"made/bpe-offline-bad-sign.xml":    "496",
		"bpe/uninfe-bpe.xml":               "497 key_mismatch qr signature",
		"bpe/unimake-bpe-2026.xml":         "497 key_mismatch signature",
		"bpe/uninfe-bpe-tm.xml":            "key_mismatch signature",
		"bpe/uninfe-bpe-ta.xml":            "497 key_mismatch signature",
		"bpe/uninfe-nao-embarque.xml":      "key signature",
		"bpe/awafinance-bpeproc-empty.xml": "key qr schema signature",
	} {
		if got := clitest.Decode[result](t, run(t, "check", clitest.Sample(t, name), "--json")).errors(); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
