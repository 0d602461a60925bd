package depot

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"

	"farescope/decoders/riocard"
	"farescope/ui/internal/input"
)

// File is one garage file, wherever it is kept.
type File struct {
	Name   string // its path; in a zip, the archive's path and then its own
	Number int    // its place in the set, from 0
	Size   int64  // unpacked; 0 if it is not known
	Packed bool   // it can be read only from its start
	Stream bool   // it can be read only once

	open   func() (io.ReadCloser, error)
	member uint32 // the CRC, which tells apart a zip's files of one name
}

// ScanFrom reads on from a record that was found before.
func (f *File) ScanFrom(from riocard.Position) (*riocard.Scanner, io.Closer, error) {
	content, err := f.open()
	if err != nil {
		return nil, nil, err
	}
	if seeker, ok := content.(io.Seeker); ok {
		_, err = seeker.Seek(from.Offset, io.SeekStart)
	} else {
		_, err = io.CopyN(io.Discard, content, from.Offset)
	}
	if err != nil {
		_ = content.Close()
		return nil, nil, input.Explain(f.Name, err)
	}
	return riocard.ResumeScanner(f.Name, content, from), content, nil
}

// Digest gives the size and SHA-256 of the unpacked content.
func (f *File) Digest() (size int64, sum string, err error) {
	content, err := f.open()
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = content.Close() }()
	hash := sha256.New()
	if size, err = io.Copy(hash, content); err != nil {
		return 0, "", input.Explain(f.Name, err)
	}
	return size, hex.EncodeToString(hash.Sum(nil)), nil
}

// unreadable is a file that fails in its turn, and so stops no other.
func unreadable(name string, err error) *File {
	return &File{Name: name, open: func() (io.ReadCloser, error) { return nil, err }}
}

func opener(path string) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) {
		file, err := os.Open(path)
		if err != nil {
			return nil, input.Explain(path, err)
		}
		return file, nil
	}
}

const gzipMark, zipMark = "\x1F\x8B", "PK\x03\x04"

// An archive may unpack to whichever is more: a size, or a multiple of its own.
// Garage files shrink by 10 to 20 times.
const freeExpansion, mostExpansion = 256 << 20, 100

var errExpansion = fmt.Errorf("it unpacks to more than %s and %d times its own size, the limit for an archive",
	input.Size(freeExpansion), mostExpansion)

func expandsTooFar(packed int64, unpacked uint64) bool {
	return unpacked > uint64(max(freeExpansion, mostExpansion*packed))
}

func refuseExpansion(name string) error {
	return fmt.Errorf("%s is refused because %w; if you trust it, unpack it yourself", name, errExpansion)
}

// deflateLimit is the most that any packed byte can unpack to.
const deflateLimit = 1032

// gzipFile takes the size from the archive's end, where it is only a claim.
func gzipFile(path string, packed *os.File, size int64) *File {
	var end [4]byte
	_, _ = packed.ReadAt(end[:], size-int64(len(end)))
	claimed, open := min(int64(binary.LittleEndian.Uint32(end[:])), deflateLimit*size), unpacking(path, opener(path))
	if deflateLimit*size > freeExpansion && startsAsBomb(open) {
		return unreadable(path, refuseExpansion(path))
	}
	return &File{Name: path, Packed: true, Size: claimed, open: open}
}

// startsAsBomb unpacks, without reading the records, for as long as the archive
// expands too fast. A garage file is cleared within its first megabyte or two.
func startsAsBomb(open func() (io.ReadCloser, error)) bool {
	const step = 64 << 10
	content, err := open()
	if err != nil {
		return false
	}
	defer func() { _ = content.Close() }()
	guard, packed := content.(*expansionGuard)
	for packed && err == nil && guard.unpacked.count >= mostExpansion*(guard.packed.count-step) {
		_, err = io.CopyN(io.Discard, guard, step)
	}
	return errors.Is(err, errExpansion)
}

func streamFile(name string, open func() (io.ReadCloser, error)) *File {
	return &File{Name: name, Stream: true, open: unpacking(name, open)}
}

type readCloser struct {
	io.Reader
	io.Closer
}

// unpacking reads through gzip, if that is what the content turns out to be.
func unpacking(name string, open func() (io.ReadCloser, error)) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) {
		content, err := open()
		if err != nil {
			return nil, err
		}
		packed := &counter{source: content}
		buffered := bufio.NewReader(packed)
		if mark, _ := buffered.Peek(len(gzipMark)); !bytes.Equal(mark, []byte(gzipMark)) {
			return readCloser{buffered, content}, nil
		}
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			_ = content.Close()
			return nil, damagedArchive(name, err)
		}
		return &expansionGuard{content, packed, counter{source: unpacked}}, nil
	}
}

func damagedArchive(name string, err error) error {
	return fmt.Errorf("%s is a damaged archive (%w); copy or pack it again", name, err)
}

type counter struct {
	source io.Reader
	count  int64
}

func (c *counter) Read(room []byte) (int, error) {
	count, err := c.source.Read(room)
	c.count += int64(count)
	return count, err
}

type expansionGuard struct {
	io.Closer
	packed   *counter
	unpacked counter
}

func (g *expansionGuard) Read(room []byte) (int, error) {
	if expandsTooFar(g.packed.count, uint64(g.unpacked.count)) {
		return 0, errExpansion
	}
	return g.unpacked.Read(room)
}

// explainScan rewords the one failure that is not the disk's.
func explainScan(name string, err error) error {
	if errors.Is(err, errExpansion) {
		return refuseExpansion(name)
	}
	return err
}
