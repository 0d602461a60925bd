package sessions

import (
	"bufio"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxLine bounds one entry of a journal. The largest that farescope writes is a
// ticket, escaped.
const MaxLine = 32 << 20

// Files lists a folder's journals, oldest first. A missing folder has none.
func Files(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var paths []string
	for _, entry := range entries {
		if entry.Type().IsRegular() && strings.EqualFold(filepath.Ext(entry.Name()), Extension) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths, err
}

// Search visits the entries in a folder's journals whose line holds a text.
// Only those lines are parsed, and damaged ones are passed over, as are journals
// of a newer format. An error means that some journal could not be read to its
// end; the others were.
func Search(folder, text string, visit func(path string, entry Entry)) error {
	paths, failure := Files(folder)
	for _, path := range paths {
		failure = errors.Join(failure, searchFile(path, []byte(text), visit))
	}
	return failure
}

func searchFile(path string, text []byte, visit func(string, Entry)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(make([]byte, 64<<10), MaxLine)
	for first := true; lines.Scan(); first = false {
		if first && versionOf(tidy(lines.Bytes())) > FormatVersion {
			return nil
		}
		if !bytes.Contains(lines.Bytes(), text) {
			continue
		}
		line, _ := inUTF8(tidy(lines.Bytes()))
		if entry, err := parseEntry(line); err == nil {
			visit(path, entry)
		}
	}
	if err := lines.Err(); err != nil {
		return &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return nil
}
