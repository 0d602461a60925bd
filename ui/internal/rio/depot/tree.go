package depot

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"farescope/decoders/riocard"
	"farescope/ui/internal/input"
)

// Depot counts the files of one Dpt0XX folder (Anexo 4, 4.3).
type Depot struct {
	Name      string `json:"name"`
	Waiting   int    `json:"bin0"`
	Converted int    `json:"bin1"`
	Failed    int    `json:"bin2"`
	Text      int    `json:"tx"`
}

// entry is a file in a folder or a zip, by its path from there with slashes.
type entry struct {
	name string
	add  func()
}

// addTree reads TX and counts the BIN files in a Mercury.001 tree, or any part of
// one. Elsewhere it reads every file.
func (s *Set) addTree(root string, entries []entry) {
	above := strings.Split(filepath.ToSlash(Absolute(root)), "/")
	foldersOf := func(e entry) []string { return strings.Split(path.Dir(above[len(above)-1]+"/"+e.name), "/") }
	hasTX := slices.ContainsFunc(entries, func(e entry) bool { return slices.ContainsFunc(foldersOf(e), isTX) })
	read, binary := 0, 0
	for _, e := range entries {
		folders := foldersOf(e)
		depot := depotName(slices.Concat(above, folders))
		inTX := slices.ContainsFunc(folders, isTX)
		switch {
		case riocard.IsBINName(e.name):
			if binary++; s.isNew(filepath.Join(root, e.name)) {
				s.depot(depot, root).countBIN(e.name)
			}
		case !inTX && (slices.ContainsFunc(folders, isBesideTX) || (hasTX && slices.ContainsFunc(folders, isAboveTX))):
		case depot == "":
			e.add()
			read++
		default: // the entry may be a zip of many, which counts them itself
			counted := s.depot(depot, root)
			others := len(s.Files) - counted.Text
			e.add()
			counted.Text = len(s.Files) - others
			read++
		}
	}
	switch {
	case read == 0 && binary > 0:
		s.add(unreadable(root, fmt.Errorf("%s holds BIN files, whose format is not published, and no converted text; "+
			"convert them, then use the depot's TX folder", root)))
	case read == 0:
		s.add(unreadable(root, fmt.Errorf("%s holds no garage file; name a Mercury.001 folder, or a depot's TX folder", root)))
	}
}

// depot finds or adds a depot. BIN files outside any count under their root.
func (s *Set) depot(name, root string) *Depot {
	if name == "" {
		name = filepath.Base(Absolute(root))
	}
	for _, depot := range s.Depots {
		if strings.EqualFold(depot.Name, name) {
			return depot
		}
	}
	s.Depots = append(s.Depots, &Depot{Name: name})
	return s.Depots[len(s.Depots)-1]
}

func (d *Depot) countBIN(name string) {
	switch name[len(name)-1] {
	case '1':
		d.Converted++
	case '2':
		d.Failed++
	default:
		d.Waiting++
	}
}

func depotName(folders []string) string {
	for _, folder := range slices.Backward(folders) {
		if number, found := strings.CutPrefix(strings.ToUpper(folder), "DPT"); found && number != "" && strings.Trim(number, "0123456789") == "" {
			return folder
		}
	}
	return ""
}

func isOneOf(name string, names ...string) bool { return slices.Contains(names, strings.ToUpper(name)) }

func isTX(folder string) bool       { return isOneOf(folder, "TX") }
func isBesideTX(folder string) bool { return isOneOf(folder, "HG", "LG", "PG", "TG") }
func isAboveTX(folder string) bool {
	return isOneOf(folder, "MERCURY.001", "DATA.UD") || depotName([]string{folder}) != ""
}

// isLitter tells what file managers leave in folders.
func isLitter(name string) bool {
	return (strings.HasPrefix(name, ".") && name != "." && name != "..") || isOneOf(name, "THUMBS.DB", "DESKTOP.INI", "__MACOSX")
}

// Recognises reports whether something seems to be, or to hold, garage files. It
// takes BIN files too, so that they can be explained.
func Recognises(sample input.Sample) bool {
	switch {
	case sample.Folder:
		return recogniseFolder(sample.Path)
	case bytes.HasPrefix(sample.Head, []byte(zipMark)):
		return true
	case bytes.HasPrefix(sample.Head, []byte(gzipMark)):
		unpacked, err := gzip.NewReader(bytes.NewReader(sample.Head))
		if err != nil {
			return false
		}
		head, _ := io.ReadAll(io.LimitReader(unpacked, input.SampleSize)) // the sample ends early
		return riocard.Recognises(head)
	default:
		return riocard.Recognises(sample.Head) || riocard.IsBINName(sample.Path)
	}
}

// recogniseFolder looks at only a few entries: the folder may be a whole disk.
func recogniseFolder(root string) (found bool) {
	left := 200
	_ = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch left--; {
		case left < 0 || found:
			return fs.SkipAll
		case err != nil:
		case entry.IsDir() && isLitter(entry.Name()):
			return fs.SkipDir
		case entry.IsDir():
			found = isAboveTX(entry.Name())
		default:
			sample, err := input.Peek(filepath.Join(root, name))
			found = err == nil && !sample.Folder && Recognises(sample)
		}
		return nil
	})
	return found
}
