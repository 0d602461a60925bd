package pcsc

import (
	"errors"
	"fmt"
	"runtime"

	"farescope/devices/pcsc/internal/winscard"
)

// The kinds of trouble, for [errors.Is]. Every message is one sentence that
// ends with the next step; one that is returned may be more exact than these.
var (
	ErrNoLibrary     = errors.New("this computer has no PC/SC library; install one")
	ErrNoService     = errors.New(noServiceMessage(runtime.GOOS))
	ErrNoReader      = errors.New("no card reader is connected; plug one in")
	ErrUnknownReader = errors.New("no reader has that name; list the names with `farescope card readers`")
	ErrNoCard        = errors.New("there is no card on the reader; lay one on it and try again")
	ErrLifted        = errors.New("the card was lifted before it was all read; lay it down again and leave it there")
	ErrInUse         = errors.New("another program is using the card; close that program and try again")
	ErrNotClassic    = errors.New("the card is not a MIFARE Classic; use the app or tool made for its kind")
	ErrKeyStorage    = errors.New("the reader will not hold a key in its temporary memory; " +
		"set card.store_keys to let farescope use its permanent memory and overwrite the key afterwards")
	ErrReader = errors.New("the reader failed; unplug it, plug it in again and retry")
)

var errUnplugged = explain(ErrNoReader, "the reader was unplugged; plug it in and lay the card down again")

func noServiceMessage(system string) string {
	switch system {
	case "windows":
		return "the Smart Card service is not running; plug in a reader, which starts it, or start it in services.msc"
	case "darwin":
		return "the smart card service is not answering; plug in a reader, which starts it"
	default:
		return "the PC/SC service (pcscd) is not running; install pcscd, or start it with `sudo systemctl start pcscd`"
	}
}

// trouble is one of the kinds above, in more exact words.
type trouble struct {
	kind    error
	message string
}

func (t trouble) Error() string { return t.message }
func (t trouble) Unwrap() error { return t.kind }

func explain(kind error, format string, args ...any) error {
	return trouble{kind, fmt.Sprintf(format, args...)}
}

// translate gives the kind of a back end's error.
func translate(err error) error {
	if reason, ok := errors.AsType[winscard.Unavailable](err); ok {
		return explain(ErrNoLibrary, "%s", reason)
	}
	code, ok := errors.AsType[winscard.Code](err)
	if !ok {
		return err
	}
	switch code {
	case winscard.NoService, winscard.ServiceStopped, winscard.Shutdown, winscard.CommError:
		return ErrNoService
	case winscard.SecurityViolation:
		return explain(ErrNoService, "the PC/SC service refuses this user, as polkit does over SSH; "+
			"allow org.debian.pcsc-lite.access_pcsc and access_card, or log in at the computer itself")
	case winscard.NoReaders:
		return ErrNoReader
	case winscard.UnknownReader, winscard.ReaderUnavailable:
		return errUnplugged
	case winscard.NoSmartcard:
		return ErrNoCard
	case winscard.RemovedCard, winscard.UnresponsiveCard, winscard.UnpoweredCard:
		return ErrLifted
	case winscard.SharingViolation, winscard.ResetCard:
		return ErrInUse
	default:
		return explain(ErrReader, "the reader failed with %v; unplug it, plug it in again and retry", code)
	}
}
