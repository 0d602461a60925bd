package bpe

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"farescope/ui/internal/input"
)

// mostFiles is the most files that a folder may hold.
const mostFiles = 20_000

// List finds the tickets in and below a folder, and counts its other files. A file
// with a ticket's extension is listed whatever it holds, so that no damaged one is
// passed over in silence.
func List(folder string) (paths []string, others int, err error) {
	// With the separator, a link to a folder is followed.
	err = filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		switch path = filepath.Clean(path); {
		case err != nil:
			return input.Explain(path, err)
		case entry.IsDir() && strings.HasPrefix(entry.Name(), ".") && path != filepath.Clean(folder):
			return filepath.SkipDir
		case entry.IsDir():
		case len(paths)+others == mostFiles:
			return fmt.Errorf("%s holds more than %d files; check its subfolders one at a time", folder, mostFiles)
		case mayBeTicket(path):
			paths = append(paths, path)
		default:
			others++
		}
		return nil
	})
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s holds no XML, QR text, PNG or JPEG; choose the folder that the tickets are in", folder)
	}
	return paths, others, err
}

func mayBeTicket(path string) bool {
	sample, err := input.Peek(path)
	if err == nil && Recognises(sample.Head) {
		return true
	}
	isSpecial := err != nil && !isRegular(path) // opening a pipe would wait for ever
	return !isSpecial && slices.Contains([]string{".xml", ".png", ".jpg", ".jpeg"}, strings.ToLower(filepath.Ext(path)))
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
