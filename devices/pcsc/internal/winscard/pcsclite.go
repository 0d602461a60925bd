//go:build linux && !(cgo && scard)

package winscard

import (
	"runtime"
	"strings"
	"sync"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"
)

// Backend names the way that this build reaches PC/SC.
const Backend = "libpcsclite, loaded at run time"

// From pcsclite.h, where DWORD and LONG are C longs: Go's uint and int.
const (
	scopeSystem = 2
	shareShared = 2
	protocolAny = 3 // T=0 or T=1
	leaveCard   = 0
	resetCard   = 1

	maxATR        = 33
	maxAnswer     = 264
	maxReaderList = 64 << 10
)

// readerState is SCARD_READERSTATE.
type readerState struct {
	name           *byte
	_              uintptr // user data
	current, event uint
	atrLength      uint
	atr            [maxATR]byte
}

// ioRequest is SCARD_IO_REQUEST.
type ioRequest struct{ protocol, length uint }

type library struct {
	establishContext func(scope uint, reserved1, reserved2 uintptr, context *int) int
	releaseContext   func(context int) int
	cancel           func(context int) int
	listReaders      func(context int, groups, names *byte, length *uint) int
	getStatusChange  func(context int, milliseconds uint, states *readerState, count uint) int
	connect          func(context int, reader string, share, protocols uint, card *int, protocol *uint) int
	reconnect        func(card int, share, protocols, disposition uint, protocol *uint) int
	disconnect       func(card int, disposition uint) int
	beginTransaction func(card int) int
	endTransaction   func(card int, disposition uint) int
	transmit         func(card int, send *ioRequest, command *byte, length uint, receive *ioRequest, answer *byte, answerLength *uint) int
}

var loaded struct {
	sync.Mutex
	library *library
}

// load remembers only success, so that the library can be installed while the
// workbench is open.
func load() (*library, error) {
	loaded.Lock()
	defer loaded.Unlock()
	var err error
	if loaded.library == nil {
		loaded.library, err = open("libpcsclite.so.1")
	}
	return loaded.library, err
}

func open(name string) (*library, error) {
	handle, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return nil, Unavailable("the PC/SC library " + name + " cannot be loaded; " +
			"install it with its service (`sudo apt install pcscd`, or your system's pcsc-lite package)")
	}
	var l library
	complete := bind(&l.establishContext, handle, "SCardEstablishContext") &&
		bind(&l.releaseContext, handle, "SCardReleaseContext") &&
		bind(&l.cancel, handle, "SCardCancel") &&
		bind(&l.listReaders, handle, "SCardListReaders") &&
		bind(&l.getStatusChange, handle, "SCardGetStatusChange") &&
		bind(&l.connect, handle, "SCardConnect") &&
		bind(&l.reconnect, handle, "SCardReconnect") &&
		bind(&l.disconnect, handle, "SCardDisconnect") &&
		bind(&l.beginTransaction, handle, "SCardBeginTransaction") &&
		bind(&l.endTransaction, handle, "SCardEndTransaction") &&
		bind(&l.transmit, handle, "SCardTransmit")
	if !complete {
		_ = purego.Dlclose(handle)
		return nil, Unavailable(name + " lacks some of the PC/SC functions; reinstall your system's pcsc-lite package")
	}
	return &l, nil
}

func bind[Func any](function *Func, handle uintptr, name string) bool {
	address, err := purego.Dlsym(handle, name)
	if err == nil {
		purego.RegisterFunc(function, address)
	}
	return err == nil
}

func check(result int) error {
	if result == 0 {
		return nil
	}
	return Code(uint32(result))
}

// Establish connects to the PC/SC service.
func Establish() (Context, error) {
	library, err := load()
	if err != nil {
		return nil, err
	}
	context := &liteContext{library: library}
	if err := check(library.establishContext(scopeSystem, 0, 0, &context.handle)); err != nil {
		return nil, err
	}
	return context, nil
}

type liteContext struct {
	library *library
	handle  int
}

func (c *liteContext) Cancel() error  { return check(c.library.cancel(c.handle)) }
func (c *liteContext) Release() error { return check(c.library.releaseContext(c.handle)) }

func (c *liteContext) ListReaders() ([]string, error) {
	// One call with room to spare: a length asked for first could be outgrown.
	list, length := make([]byte, maxReaderList), uint(maxReaderList)
	if err := check(c.library.listReaders(c.handle, nil, &list[0], &length)); err != nil {
		return nil, err
	}
	return strings.FieldsFunc(string(list[:min(length, maxReaderList)]), func(r rune) bool { return r == 0 }), nil
}

func (c *liteContext) GetStatusChange(states []ReaderState, timeout time.Duration) error {
	var names runtime.Pinner
	defer names.Unpin()
	asked := make([]readerState, len(states))
	for i, state := range states {
		name := append([]byte(state.Name), 0)
		names.Pin(&name[0])
		asked[i] = readerState{name: &name[0], current: uint(state.Current)}
	}
	if err := check(c.library.getStatusChange(c.handle, uint(timeout.Milliseconds()), &asked[0], uint(len(asked)))); err != nil {
		return err
	}
	for i, answer := range asked {
		states[i].Event, states[i].ATR = Flags(answer.event), answer.atr[:min(answer.atrLength, maxATR)]
	}
	return nil
}

func (c *liteContext) Connect(reader string) (Card, error) {
	card := &liteCard{library: c.library}
	if err := check(c.library.connect(c.handle, reader, shareShared, protocolAny, &card.handle, &card.protocol)); err != nil {
		return nil, err
	}
	return card, nil
}

type liteCard struct {
	library  *library
	handle   int
	protocol uint
}

func (c *liteCard) BeginTransaction() error { return check(c.library.beginTransaction(c.handle)) }
func (c *liteCard) EndTransaction() error {
	return check(c.library.endTransaction(c.handle, leaveCard))
}
func (c *liteCard) Disconnect() error { return check(c.library.disconnect(c.handle, leaveCard)) }

func (c *liteCard) Reconnect() error {
	return check(c.library.reconnect(c.handle, shareShared, protocolAny, resetCard, &c.protocol))
}

func (c *liteCard) Transmit(command []byte) ([]byte, error) {
	request := &ioRequest{protocol: c.protocol, length: uint(unsafe.Sizeof(ioRequest{}))}
	answer, length := make([]byte, maxAnswer), uint(maxAnswer)
	result := c.library.transmit(c.handle, request, unsafe.SliceData(command), uint(len(command)), nil, &answer[0], &length)
	if err := check(result); err != nil {
		return nil, err
	}
	return answer[:min(length, maxAnswer)], nil
}
