// Package input opens the files that users name, within stated limits, and
// explains failures with a next step.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Kind is a kind of file that is read whole.
type Kind struct {
	Name  string // with its article: "a card dump"
	Limit int64  // bytes
}

// Read gives the content of a file that is not empty and within the limit.
func (k Kind) Read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Explain(path, err)
	}
	defer func() { _ = file.Close() }()
	return k.ReadStream(path, file)
}

// ReadArgument is Read, with "-" standing for standard input.
func (k Kind) ReadArgument(path string, stdin io.Reader) ([]byte, error) {
	if path == "-" {
		return k.ReadStream("standard input", stdin)
	}
	return k.Read(path)
}

// pipeLimit bounds what has no size to ask for, so that an endless stream is
// refused in little memory whatever the kind's own limit.
const pipeLimit = 16 << 20

// ReadStream is Read for something already open, called name in errors.
func (k Kind) ReadStream(name string, stream io.Reader) ([]byte, error) {
	limit := min(k.Limit, pipeLimit)
	expected := limit // room that is never filled costs no memory
	if file, isFile := stream.(*os.File); isFile {
		switch info, err := file.Stat(); {
		case err != nil:
			return nil, Explain(name, err)
		case info.IsDir():
			return nil, fmt.Errorf("%s is a folder, not %s; name a file in it", name, k.Name)
		case info.Size() > k.Limit:
			return nil, k.tooLarge(name)
		case info.Mode().IsRegular():
			limit, expected = k.Limit, info.Size()
		}
	}
	content := bytes.NewBuffer(make([]byte, 0, expected+1+bytes.MinRead))
	switch size, err := content.ReadFrom(io.LimitReader(stream, limit+1)); {
	case err != nil:
		return nil, Explain(name, err)
	case size > k.Limit:
		return nil, k.tooLarge(name)
	case size > limit:
		return nil, fmt.Errorf("%s is longer than %s, the limit for a pipe or a device; if it is %s, save it to a file first", name, Size(limit), k.Name)
	case size == 0:
		return nil, fmt.Errorf("%s is %w, so it is not %s; save or copy it again", name, ErrEmpty, k.Name)
	}
	return content.Bytes(), nil
}

// ErrEmpty marks a file without content, for the callers that accept one.
var ErrEmpty = errors.New("empty")

func (k Kind) tooLarge(name string) error {
	return fmt.Errorf("%s is larger than %s, the limit for %s; check that it is the right file", name, Size(k.Limit), k.Name)
}

// Explain words a failure to open or read a path.
func Explain(path string, err error) error {
	switch err = Cause(err); {
	case errors.Is(err, fs.ErrNotExist):
		return explained{path + " does not exist; check its name and folder", err}
	case errors.Is(err, fs.ErrPermission):
		return explained{path + " may not be read by this user; check its permissions", err}
	default:
		return fmt.Errorf("%s cannot be read (%w); check the path and the disk", path, err)
	}
}

// Cause is a file error without its operation and path, for a sentence that
// names the path itself.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

type explained struct {
	text  string
	cause error
}

func (e explained) Error() string { return e.text }
func (e explained) Unwrap() error { return e.cause }

// Size writes a number of bytes for people.
func Size(bytes int64) string {
	value, unit := float64(bytes), "bytes"
	for _, larger := range []string{"KiB", "MiB", "GiB"} {
		if value >= 1024 {
			value, unit = value/1024, larger
		}
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", value), ".0") + " " + unit
}

// Absolute is a path that means the same from any folder, as far as that can be told.
func Absolute(path string) string {
	if absolute, err := filepath.Abs(path); err == nil && path != "-" {
		return absolute
	}
	return path
}

// ExpandHome replaces a leading ~ as a shell would, for paths that no shell saw.
func ExpandHome(path string) string {
	rest, found := strings.CutPrefix(path, "~")
	if !found || (rest != "" && !os.IsPathSeparator(rest[0])) {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return path
	}
	return filepath.Clean(home) + rest
}

// Sample is enough of a file or folder to recognise it by content.
type Sample struct {
	Path   string
	Folder bool
	Size   int64
	Head   []byte // the first SampleSize bytes
}

// SampleSize is the most that a Sample holds.
const SampleSize = 64 << 10

// Peek samples a folder, or a regular file that is not empty.
func Peek(path string) (Sample, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return Sample{}, Explain(path, err)
	case info.IsDir():
		return Sample{Path: path, Folder: true}, nil
	case !info.Mode().IsRegular():
		return Sample{}, fmt.Errorf("%s is a device or a pipe; save its content to a file and open that", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return Sample{}, Explain(path, err)
	}
	defer func() { _ = file.Close() }()
	head, err := Kind{Name: "a file to inspect", Limit: SampleSize}.ReadStream(path, io.LimitReader(file, SampleSize))
	return Sample{Path: path, Size: info.Size(), Head: head}, err
}
