// Package riotest writes garage files and their archives for tests.
package riotest

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"farescope/decoders/riocard"
)

// Lines writes records described as "2 tsn=7 debited=380", in their type's last
// version unless one is given. By default they are of bus 1 and card
// 01.08.00000001-0, at 08:00 on 2016-01-04. A description that starts with = is
// the line itself.
func Lines(descriptions ...string) []byte {
	var file []byte
	for _, description := range descriptions {
		text, literal := strings.CutPrefix(description, "=")
		if !literal {
			text = line(strings.Fields(description))
		}
		file = append(append(file, text...), "\r\n"...)
	}
	return file
}

func line(words []string) (text string) {
	values := map[string]string{
		"record_type": words[0], "bus": "1", "date": "4752", "time": "28800", "issuer": "1", "design": "8", "serial": "1", "chip": "77",
		"application": "100", "application_issuer": "1", "state": "5", "passengers": "1", "operator_role": "1", "service": "1", "switch": "1",
	}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		values[key] = value
	}
	for _, layout := range slices.Backward(riocard.Layouts()) {
		version := strconv.Itoa(max(1, layout.Version))
		if strconv.Itoa(layout.Type) == words[0] && cmp.Or(values["version"], version) == version {
			values["version"] = version
			for _, field := range layout.Fields {
				text += fmt.Sprintf("%0*s", field.Width, values[field.Key])
			}
			break
		}
	}
	return text
}

// Folder writes files, by their paths with slashes, to a new folder.
func Folder(t *testing.T, files map[string][]byte) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range files {
		path := filepath.Join(folder, name)
		must(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, content, 0o600)))
	}
	return folder
}

// Zip packs files, in the reverse of their names' order.
func Zip(t *testing.T, files map[string][]byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(files))) {
		member, err := archive.Create(name)
		must(t, err)
		_, err = member.Write(files[name])
		must(t, err)
	}
	must(t, archive.Close())
	return packed.Bytes()
}

// Gzip packs one file.
func Gzip(t *testing.T, content []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	archive := gzip.NewWriter(&packed)
	_, err := archive.Write(content)
	must(t, errors.Join(err, archive.Close()))
	return packed.Bytes()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
