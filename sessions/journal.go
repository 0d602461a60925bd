package sessions

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// Extension ends the name of every journal.
const Extension = ".jsonl"

// ErrOff is the answer of Sync when recording is turned off.
var ErrOff = errors.New("recording is turned off")

// Journal records one session. It makes its file with the first entry, and may
// be used from several goroutines. A nil Journal is recording turned off.
type Journal struct {
	folder string
	start  Start
	fault  atomic.Pointer[error] // apart from the mutex, so that a slow disk never blocks Err
	count  atomic.Int64

	mutex  sync.Mutex
	file   *os.File
	torn   bool // the last write stopped inside a line
	closed bool
}

// New prepares a journal in a folder, touching nothing yet.
func New(folder string, start Start) *Journal { return &Journal{folder: folder, start: start} }

// Record appends an entry, timed now unless it has a time. When it returns the
// system holds the entry, so killing the process cannot lose it.
func (j *Journal) Record(entry Entry) error {
	if j == nil {
		return nil
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.closed {
		return fs.ErrClosed // a late entry must not start a file that nobody will close
	}
	if entry.Time.IsZero() {
		entry.Time = time.Now() // under the lock, so that times follow the lines' order
	}
	if j.file == nil {
		if err := j.begin(entry.Time); err != nil {
			return j.fail(err)
		}
	}
	defer j.count.Add(1)
	return j.fail(j.append(entry))
}

// Count is how many entries have been offered to the file. It never waits for the disk.
func (j *Journal) Count() int {
	if j == nil {
		return 0
	}
	return int(j.count.Load())
}

func (j *Journal) begin(at time.Time) (err error) {
	if err := os.MkdirAll(j.folder, 0o700); err != nil {
		return err
	}
	// O_EXCL keeps two running copies apart even if they draw the same name.
	path := filepath.Join(j.folder, at.Format("20060102-150405-")+strings.ToLower(rand.Text()[:6])+Extension)
	if j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o600); err != nil {
		return err
	}
	if err = j.append(Entry{Kind: KindSession, Time: at, FormatVersion: FormatVersion, Session: &j.start}); err != nil {
		// A file without its first line is no journal; the next entry starts afresh.
		_ = errors.Join(j.file.Close(), os.Remove(path))
		j.file, j.torn = nil, false
	}
	return err
}

func (j *Journal) append(entry Entry) error {
	var line bytes.Buffer
	if j.torn {
		line.WriteByte('\n')
	}
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false) // a ticket's XML stays readable, and half the size
	if err := encoder.Encode(entry); err != nil {
		return err
	}
	written, err := j.file.Write(line.Bytes())
	if written > 0 {
		j.torn = line.Bytes()[written-1] != '\n'
	}
	return err
}

func (j *Journal) fail(err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	err = fmt.Errorf("the session cannot be recorded in %s (%w); free some space or set sessions.dir, and start again", j.folder, err)
	j.fault.CompareAndSwap(nil, &err)
	return err
}

// Err is the first failure to record. It stays, because that entry is lost even
// if later ones are written.
func (j *Journal) Err() error {
	if j == nil || j.fault.Load() == nil {
		return nil
	}
	return *j.fault.Load()
}

// Sync returns nil only when every entry so far would survive a power cut.
func (j *Journal) Sync() error {
	if j == nil {
		return ErrOff
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.closed {
		return fs.ErrClosed
	}
	if j.file != nil {
		_ = syncFolder(filepath.Dir(j.folder)) // the folder may be new, and its parent not ours to open
		_ = j.fail(cmp.Or(j.file.Sync(), j.checkPresent(), syncFolder(j.folder)))
	}
	return j.Err()
}

// checkPresent notices a deleted journal, which goes on taking writes that
// nobody will ever read.
func (j *Journal) checkPresent() error {
	open, err := j.file.Stat()
	if err != nil {
		return err
	}
	if named, err := os.Stat(j.file.Name()); err != nil || !os.SameFile(open, named) {
		return errors.New("its file was moved or deleted")
	}
	return nil
}

// syncFolder makes a new file's name durable. Windows does so by itself.
func syncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = folder.Close() }()
	// Some network and shared file systems have no such call.
	if err := folder.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// Path is the journal's file, or "" while it has recorded nothing.
func (j *Journal) Path() string {
	if j == nil {
		return ""
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.file == nil {
		return ""
	}
	return j.file.Name()
}

// Close ends the journal. It may be called again.
func (j *Journal) Close() error {
	if j == nil {
		return nil
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	wasOpen := j.file != nil && !j.closed
	j.closed = true
	if !wasOpen {
		return nil
	}
	return j.file.Close()
}
