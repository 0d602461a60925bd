package export

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/russross/blackfriday/v2"
	"golang.org/x/net/html"

	"farescope/decoders"
	"farescope/sessions"
	"farescope/ui/internal/history"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

func journalOf(t testing.TB, entries ...sessions.Entry) *history.Journal {
	var text bytes.Buffer
	for _, entry := range entries {
		entry.Time = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
		if err := json.NewEncoder(&text).Encode(entry); err != nil {
			t.Fatal(err)
		}
	}
	journal, err := history.Open("-", &text)
	if err != nil {
		t.Fatal(err)
	}
	return journal
}

func written(t testing.TB, report *Report, format Format) string {
	var text strings.Builder
	if err := report.Write(&text, format); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// saturated is a report with a text in every place that a journal or a decoder fills.
func saturated(t testing.TB, text string) *Report {
	found := decoders.Finding{Code: text, Severity: decoders.Error, Message: text, Advice: text}
	node := &decoders.Node{Key: "k", Label: text, Term: text, Place: text, Raw: "x" + text, Text: text, Span: decoders.ByteSpan(0, 1), Findings: []decoders.Finding{found}}
	review := decoders.Report{
		Verdict: decoders.Fail, Headline: text, Summary: []*decoders.Node{node}, Fields: []*decoders.Node{node}, Findings: []decoders.Finding{found},
		Checks: []decoders.Check{{Label: text, Outcome: decoders.Failed, Detail: text}}, Bytes: decoders.Bytes{Data: []byte("x" + text)},
	}
	journal := journalOf(t,
		sessions.Entry{Kind: sessions.KindSession, Session: &sessions.Start{Program: text, Command: text}},
		sessions.Entry{Kind: sessions.KindCard, Subject: "c", Card: &sessions.Card{Number: text, Source: text, At: text}}.Judged(review),
		sessions.Entry{Kind: sessions.KindDatagram, Datagram: &sessions.Datagram{Direction: sessions.Direction(text), Peer: text}}.Judged(review),
		sessions.Entry{Kind: sessions.KindFile, File: &sessions.File{Path: text, SHA256: text}}.Judged(review),
		// Only a file with an absolute path is reviewed, and so has excerpts.
		sessions.Entry{Kind: sessions.KindFile, File: &sessions.File{Path: filepath.Join(os.TempDir(), "absent"+text), SHA256: text}}.Judged(review),
		sessions.Entry{Kind: sessions.KindTicket, Ticket: &sessions.Ticket{Source: text, Content: text}, Verdict: decoders.Verdict(text), Headline: text},
		sessions.Entry{Kind: sessions.KindNote, Subject: "c", Note: &sessions.Note{Label: text, Text: text}},
		sessions.Entry{Kind: sessions.KindNote, Subject: text, Note: &sessions.Note{Label: text, Text: text}},
		sessions.Entry{Kind: sessions.Kind("x" + text)},
	)
	journal.Overview.Path = "x" + strings.NewReplacer("/", "", `\`, "").Replace(text) + ".jsonl"
	reviewer := func(settings.Settings, sessions.Entry) (decoders.Report, bool) { return review, true }
	return New(journal, history.Panel{Reviewers: []history.Reviewer{reviewer}}, false)
}

// readPage gives the names of a page's elements and attributes, and its text.
func readPage(t testing.TB, page string) (names map[string]bool, text string) {
	root, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	names = map[string]bool{}
	for node := range root.Descendants() {
		switch node.Type {
		case html.TextNode:
			text += node.Data
		case html.ElementNode:
			names[node.Data] = true
		}
		for _, attribute := range node.Attr {
			names[node.Data+" "+attribute.Key] = true
			if attribute.Key == "href" && !strings.HasPrefix(attribute.Val, "#") {
				t.Errorf("the page links to %s", attribute.Val)
			}
		}
	}
	return names, text
}

func asPage(t testing.TB, report *Report, format Format) string {
	if format == HTML {
		return written(t, report, HTML)
	}
	plain := blackfriday.NewHTMLRenderer(blackfriday.HTMLRendererParameters{})
	page := string(blackfriday.Run([]byte(written(t, report, Markdown)), blackfriday.WithRenderer(plain)))
	// Unlike CommonMark, this renderer escapes an entity a second time.
	return regexp.MustCompile(`&amp;(lt|#\d+);`).ReplaceAllString(page, "&$1;")
}

func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{
		`<script>alert(1)</script>`, `"><img src=x onerror=y>`, `</style></title></pre>`, `![a](http://127.0.0.1/a)`, `[a](b) <http://127.0.0.1>`,
		"a | b \\| c \\", "*a* _b_ **c** ~~d~~ `e`", "a\n\n# b\n- c\n```\n<b>", "&lt; &#60; &amp;", "www.invalid a@invalid #1 $a$", "\x1b[2J\u202Eab", "`http://127.0.0.1|",
	} {
		f.Add(seed)
	}
	allowed := map[Format]map[string]bool{}
	for _, format := range []Format{HTML, Markdown} {
		allowed[format], _ = readPage(f, asPage(f, saturated(f, "plain words"), format))
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, ""), func(r rune) bool { return r == ' ' }), " ")
		for format, allowed := range allowed {
			names, shown := readPage(t, asPage(t, saturated(t, text), format))
			for name := range names {
				if !allowed[name] {
					t.Errorf("in %s, %q became <%s>", format, text, name)
				}
			}
			endsWithNote := strings.HasSuffix(strings.TrimSpace(shown), strings.TrimSpace(render.Safe(text)))
			if (!endsWithNote && !strings.Contains(text, "&")) || strings.ContainsAny(shown, "\x1b\u202E") {
				t.Errorf("in %s, %q is not shown as it is", format, text)
			}
		}
	})
}

func TestPageMayUseItsOwnStyleAndNothingElse(t *testing.T) {
	page := written(t, saturated(t, "words"), HTML)
	_, sheet, _ := strings.Cut(page, "<style>")
	sheet, _, _ = strings.Cut(sheet, "</style>")
	sum := sha256.Sum256([]byte(sheet))
	if want := "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "';"; !strings.Contains(html.UnescapeString(page), want) {
		t.Errorf("the policy is not %s", want)
	}
	for _, outside := range []string{"<script", "<link", "<img", " src=", " style=", "url(", "@import", "://"} {
		if strings.Contains(page, outside) {
			t.Errorf("the page has %s", outside)
		}
	}
}

func TestLongSessionIsShortenedAroundWhatMatters(t *testing.T) {
	const count, faulty, noted = 5000, 2500, 3000
	entries := []sessions.Entry{{Kind: sessions.KindSession, Session: &sessions.Start{}}}
	for i := 1; i <= count; i++ {
		datagram := &sessions.Datagram{Direction: sessions.Received, Peer: "127.0.0.1:1", Frame: sessions.Hex{Data: []byte{byte(i >> 8), byte(i)}}}
		entries = append(entries, sessions.Entry{Kind: sessions.KindDatagram, Subject: fmt.Sprint(i), Verdict: decoders.Pass, Headline: "83 event", Datagram: datagram})
	}
	entries[faulty].Verdict = decoders.Fail
	entries = append(entries, sessions.Entry{Kind: sessions.KindNote, Subject: fmt.Sprint(noted), Note: &sessions.Note{Text: "the arm stuck"}})

	report := New(journalOf(t, entries...), history.Panel{}, false)
	if len(report.Timeline) != mostEvents || len(report.Exhibits) != mostExhibits || report.Exhibits[0].Line != faulty+1 ||
		!slices.ContainsFunc(report.Exhibits, func(e *exhibit) bool { return e.Line == noted+1 }) ||
		!slices.ContainsFunc(report.Timeline, func(e event) bool { return e.Line == faulty+1 && e.Gap != "" }) {
		t.Errorf("got %d events and %d exhibits, the first of line %d", len(report.Timeline), len(report.Exhibits), report.Exhibits[0].Line)
	}
	for _, format := range []Format{HTML, Markdown} {
		for _, want := range []string{"1000 of the 5002 entries", "60 of the 5000 distinct", "0 frames sent, 5000 received; 1 failed", "the arm stuck"} {
			if !strings.Contains(written(t, report, format), want) {
				t.Errorf("the %s does not say %q", format, want)
			}
		}
	}
}

func TestUnansweredControllerDoesNotPass(t *testing.T) {
	poll := sessions.Entry{Kind: sessions.KindDatagram, Verdict: decoders.Pass, Datagram: &sessions.Datagram{Direction: sessions.Sent, Peer: "127.0.0.1:1"}}
	report := New(journalOf(t, poll, poll), history.Panel{}, false)
	if got := report.Verdicts[0]; got.Mark != render.MarkUnknown || !strings.Contains(got.Text, "nothing came back") || len(report.Exhibits) != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestOnlyTheNotesThatStandAreListed(t *testing.T) {
	note := func(origin int64, text string) sessions.Entry {
		return sessions.Entry{Kind: sessions.KindNote, Subject: "card:01", Note: &sessions.Note{Origin: origin, Text: text}}
	}
	report := New(journalOf(t, note(0, "first"), note(1, "withdrawn"), note(0, "second"), note(1, "")), history.Panel{}, false)
	if len(report.Notes) != 1 || report.Notes[0].Text != "second" {
		t.Errorf("got %+v", report.Notes)
	}
}

func TestOtherSessionsNotesOnTheSameCardAreIncluded(t *testing.T) {
	const line = `{"kind":"note","time":"2026-05-01T12:00:00Z","subject":%q,"note":{"origin":%d,"label":"CRC","text":%q}}` + "\n"
	folder := t.TempDir()
	others := fmt.Sprintf(line+line+line+line, "card:01", 0, "seen in May", "card:02", 0, "another card", "card:01", 1, "since withdrawn", "card:01", 2, "own")
	if err := os.WriteFile(filepath.Join(folder, "may.jsonl"), []byte(others), 0o600); err != nil {
		t.Fatal(err)
	}
	report := New(journalOf(t,
		sessions.Entry{Kind: sessions.KindCard, Subject: "card:01", Card: &sessions.Card{UID: "01"}},
		sessions.Entry{Kind: sessions.KindNote, Subject: "card:01", Note: &sessions.Note{Origin: 1}},
		sessions.Entry{Kind: sessions.KindNote, Subject: "card:01", Note: &sessions.Note{Origin: 2, Label: "CRC", Text: "own"}},
	), history.Panel{Folder: folder}, false)
	want := "| 3 | 12:00:00 | Card 01 | CRC | own |\n|  | 2026-05-01 | Card 01 | CRC, in another session | seen in May |\n"
	if got := written(t, report, Markdown); len(report.Notes) != 2 || !strings.HasSuffix(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestLongReportFoldsOnlyWhatIsRoutine(t *testing.T) {
	reviewer := func(_ settings.Settings, entry sessions.Entry) (decoders.Report, bool) {
		node := &decoders.Node{Label: "field of " + entry.Headline, Span: decoders.ByteSpan(0, 1)}
		checks := slices.Repeat([]decoders.Check{{Label: "sound", Outcome: decoders.Passed}}, mostOpenRows)
		if entry.Headline == "faulty" {
			node.Findings = []decoders.Finding{{Severity: decoders.Error, Message: "wrong"}}
			checks = append(checks, decoders.Check{Label: "the unmade check", Outcome: decoders.NotChecked})
		}
		return decoders.Report{Fields: []*decoders.Node{node}, Checks: checks, Bytes: decoders.Bytes{Data: []byte("x")}}, true
	}
	ticket := func(headline string) sessions.Entry {
		return sessions.Entry{Kind: sessions.KindTicket, Headline: headline, Ticket: &sessions.Ticket{}}
	}
	panel := history.Panel{Reviewers: []history.Reviewer{reviewer}}
	report := New(journalOf(t, ticket("faulty"), ticket("routine")), panel, false)
	text := written(t, report, Markdown)
	if !strings.Contains(text, "field of faulty") || !strings.Contains(text, "the unmade check") || strings.Contains(text, "field of routine") ||
		!strings.Contains(text, "160 passed checks, and the fields") || !strings.Contains(written(t, report, HTML), "field of routine") {
		t.Errorf("got %s", text)
	}
	if alone := written(t, New(journalOf(t, ticket("routine")), panel, false), Markdown); !strings.Contains(alone, "field of routine") {
		t.Errorf("a lone entry is shortened: %s", alone)
	}
}

func TestRecordedPathThatIsNoOrdinaryFileReachesNoArea(t *testing.T) {
	reviewer := func(_ settings.Settings, entry sessions.Entry) (decoders.Report, bool) {
		t.Errorf("%s was to be opened", entry.File.Path)
		return decoders.Report{}, false
	}
	folder := t.TempDir()
	for path, want := range map[string]string{"//" + folder: "never follows", folder: "a device or a pipe", "-": "not a full path"} {
		journal := journalOf(t, sessions.Entry{Kind: sessions.KindFile, File: &sessions.File{Path: path}})
		if got := New(journal, history.Panel{Reviewers: []history.Reviewer{reviewer}}, false).Exhibits[0].Caveat; !strings.Contains(got, want) {
			t.Errorf("%s: got %q", path, got)
		}
	}
}
