package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/cards"
	"farescope/devices/controller"
	"farescope/devices/pcsc"
	"farescope/ui/internal/bpe"
	"farescope/ui/internal/card"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
	"farescope/ui/internal/rio"
	"farescope/ui/internal/settings"
)

const codePrefix = "doctor."

// patient is the computer being examined.
type patient struct {
	settings      settings.Settings
	settingsFile  string
	settingsFault error
	backEnd       string
	// listReaders asks the service once, so that three checks judge one answer.
	listReaders func() ([]pcsc.Reader, error)
}

// probe is one check. Its test gives what it found, or an error in the usual
// form: the cause, a semicolon, the fix.
type probe struct {
	key, label string
	needs      string // the probe that must pass first
	meaning    string
	test       func(*patient) (string, error)
}

var probes = []probe{
	{"settings", "Settings", "", "The settings file or a FARESCOPE_ variable is wrong", (*patient).settingsLoad},
	{"library", "PC/SC library", "", "There is no PC/SC library, or this build cannot use it", (*patient).library},
	{"service", "PC/SC service", "library", "The PC/SC service is not running, or refuses this user", (*patient).serviceRuns},
	{"readers", "Readers", "service", "No reader is connected, or none matches card.reader", (*patient).readers},
	{"keys", "Keys", "settings", "A key or key file is wrong; skipped if none is set", (*patient).keys},
	{"tables", "Tables", "settings", "A blacklist, or a table of titles, names or municipalities, is wrong", (*patient).tables},
	{"controller", "Controller", "settings", "A controller's name or address is wrong; skipped if none is set", (*patient).controller},
	{"reply_port", "Reply port", "settings", "The UDP port that controllers reply to cannot be opened", (*patient).replyPort},
	{"sessions", "Session folder", "settings", "Journals cannot be written; skipped if recording is off", (*patient).sessions},
}

// notSet is a test's reason for having nothing to check.
type notSet string

func (n notSet) Error() string { return string(n) }

func (p probe) run(on *patient, earlier map[string]decoders.Outcome) (decoders.Check, decoders.Finding) {
	check := decoders.Check{Key: p.key, Label: p.label, Outcome: decoders.Passed}
	var err error = notSet("it depends on the " + p.needs)
	if p.needs == "" || earlier[p.needs] == decoders.Passed {
		check.Detail, err = p.test(on)
	}
	if err == nil {
		return check, decoders.Finding{}
	}
	finding := decoders.Finding{Code: codePrefix + p.key, Severity: decoders.Error}
	finding.Message, finding.Advice, _ = strings.Cut(err.Error(), "; ")
	check.Outcome, check.Detail = decoders.Failed, finding.Message
	if _, skipped := errors.AsType[notSet](err); skipped {
		check.Outcome, finding.Severity = decoders.NotChecked, decoders.Skipped
	}
	return check, finding
}

func (p *patient) settingsLoad() (string, error) {
	if _, err := os.Stat(p.settingsFile); err != nil {
		return "the defaults, as there is no " + p.settingsFile, p.settingsFault
	}
	return p.settingsFile, p.settingsFault
}

func (p *patient) library() (string, error) {
	if _, err := p.listReaders(); errors.Is(err, pcsc.ErrNoLibrary) {
		return "", err
	}
	return p.backEnd, nil
}

func (p *patient) serviceRuns() (string, error) {
	if _, err := p.listReaders(); err != nil && !errors.Is(err, pcsc.ErrNoReader) {
		return "", err
	}
	return "running", nil
}

func (p *patient) readers() (string, error) {
	readers, err := p.listReaders()
	if err != nil {
		return "", err
	}
	chosen, err := pcsc.Choose(readers, p.settings.Card.Reader)
	return fmt.Sprintf("%s, of which %s is used", render.Count(len(readers), "reader"), chosen.Name), err
}

func (p *patient) keys() (string, error) {
	given := p.settings.Card
	entries := len(given.Keys) + len(given.SectorKeys) + len(given.KeySets)
	if entries+len(given.KeyFiles) == 0 {
		return "", notSet("none is set, so only a Zibo card's sector 1 will open; name a key file in card.key_files, or give --keys")
	}
	_, err := card.ReadOptions(given)
	return fmt.Sprintf("%s, and %d in the settings", render.Count(len(given.KeyFiles), "key file"), entries), err
}

func (p *patient) tables() (string, error) {
	if _, err := card.LoadTerms(p.settings, cards.Auto, time.Time{}); err != nil {
		return "", err
	}
	if _, err := rio.LoadNames(p.settings.Rio); err != nil {
		return "", err
	}
	_, err := bpe.LoadMunicipalities(p.settings.BPe)
	return "all that the settings name can be read", err
}

func (p *patient) controller() (string, error) {
	route, err := iac.Resolve(p.settings.IAC)
	if errors.Is(err, iac.ErrNoController) {
		return "", notSet("none is set, so commands need --host")
	}
	return route.String() + ", not contacted", err
}

func (p *patient) replyPort() (string, error) {
	route, _ := iac.Resolve(p.settings.IAC) // a named controller may have a port of its own
	if !route.Local.IsValid() {
		var err error
		if route.Local, err = iac.Local(p.settings.IAC.Bind, p.settings.IAC.ReplyPort); err != nil {
			return "", err
		}
	}
	client, err := controller.Listen(route.Local, func(controller.Datagram) error { return nil })
	if err != nil {
		return "", fmt.Errorf("%w; stop the program that holds it, or check iac.bind and iac.reply_port", err)
	}
	return fmt.Sprintf("UDP %d is free (the firewall is not checked)", route.Local.Port()), client.Close()
}

// sessions writes where the folder is or would be made, and leaves nothing.
func (p *patient) sessions() (string, error) {
	if !p.settings.Sessions.Record {
		return "", notSet("recording is off, so notes and acknowledging are refused")
	}
	folder := p.settings.Sessions.Folder()
	existing := folder
	for _, err := os.Stat(existing); errors.Is(err, fs.ErrNotExist) && existing != filepath.Dir(existing); _, err = os.Stat(existing) {
		existing = filepath.Dir(existing)
	}
	trial, err := os.CreateTemp(existing, ".farescope-*")
	if err == nil {
		_, err = trial.WriteString("trial")
		err = errors.Join(err, trial.Close(), os.Remove(trial.Name()))
	}
	if err != nil {
		return "", fmt.Errorf("%s cannot be written (%w); free some space, or set sessions.dir to a folder of your own", folder, input.Cause(err))
	}
	return folder, nil
}
