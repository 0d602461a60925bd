// Package depot finds the garage files in files, folders and archives, and reads
// them on every core with the results in a fixed order.
package depot

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"farescope/ui/internal/input"
)

// Set is the garage files that some paths lead to.
type Set struct {
	Files  []*File
	Depots []*Depot

	archives []io.Closer
	seen     map[string]bool
}

// Gather lists the files of each path: a file, a folder, a zip or a file in one,
// a gzip, or "-". A path that cannot be used becomes a file that says why.
func Gather(paths []string, stdin io.Reader) *Set {
	set := &Set{seen: map[string]bool{}}
	for _, path := range paths {
		if path == "-" {
			set.add(streamFile("standard input", func() (io.ReadCloser, error) { return io.NopCloser(stdin), nil }))
		} else {
			set.addPath(path)
		}
	}
	return set
}

// GatherOne is Gather for a path that must lead to one file.
func GatherOne(path string, stdin io.Reader) (*Set, error) {
	set := Gather([]string{path}, stdin)
	if len(set.Files) > 1 {
		set.Close()
		return nil, fmt.Errorf("%s holds %d files; name one of them, such as %s", path, len(set.Files), set.Files[0].Name)
	}
	return set, nil
}

// Close releases the archives, which were only read.
func (s *Set) Close() {
	for _, archive := range s.archives {
		_ = archive.Close()
	}
}

// Size is the unpacked size of all the files, as far as it is known.
func (s *Set) Size() (total int64) {
	for _, file := range s.Files {
		total += file.Size
	}
	return total
}

func (s *Set) add(file *File) {
	if s.isNew(file.Name) {
		file.Number = len(s.Files)
		s.Files = append(s.Files, file)
	}
}

// isNew keeps a file that two paths lead to from being counted twice.
func (s *Set) isNew(name string) bool {
	name = Absolute(name)
	isNew := !s.seen[name]
	s.seen[name] = true
	return isNew
}

// Absolute gives a name that holds in any folder.
func Absolute(name string) string {
	if absolute, err := filepath.Abs(name); err == nil {
		return absolute
	}
	return name
}

func (s *Set) addPath(path string) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		if archive, member, found := splitAtArchive(path); found {
			s.addZip(archive, member)
		} else {
			s.add(unreadable(path, input.Explain(path, err)))
		}
	case info.IsDir():
		s.addTree(path, s.listFolder(path))
	case info.Mode().IsRegular():
		s.addRegular(path, info.Size())
	default:
		s.add(streamFile(path, opener(path)))
	}
}

// splitAtArchive finds the zip that a path leads through.
func splitAtArchive(path string) (archive, member string, found bool) {
	path = filepath.Clean(path)
	for archive = filepath.Dir(path); archive != filepath.Dir(archive); archive = filepath.Dir(archive) {
		if sample, err := input.Peek(archive); err == nil {
			return archive, filepath.ToSlash(path[len(archive)+1:]), strings.HasPrefix(string(sample.Head), zipMark)
		}
	}
	return "", "", false
}

func (s *Set) addRegular(path string, size int64) {
	file, err := os.Open(path)
	if err != nil {
		s.add(unreadable(path, input.Explain(path, err)))
		return
	}
	defer func() { _ = file.Close() }()
	var mark [len(zipMark)]byte
	_, _ = io.ReadFull(file, mark[:]) // the scanner will explain a file too short for it
	switch {
	case string(mark[:]) == zipMark:
		s.addZip(path, "")
	case strings.HasPrefix(string(mark[:]), gzipMark):
		s.add(gzipFile(path, file, size))
	default:
		s.add(&File{Name: path, Size: size, open: opener(path)})
	}
}

func (s *Set) listFolder(root string) []entry {
	var entries []entry
	var list func(folder string)
	list = func(folder string) {
		children, err := os.ReadDir(filepath.Join(root, folder))
		if path := filepath.Join(root, folder); err != nil {
			s.add(unreadable(path, input.Explain(path, err)))
		}
		for _, child := range children {
			name, path := folder+child.Name(), filepath.Join(root, folder, child.Name())
			info, err := os.Stat(path)
			switch {
			case isLitter(child.Name()):
			case child.IsDir():
				list(name + "/")
			case err != nil || info.Mode().IsRegular():
				entries = append(entries, entry{name, func() { s.addPath(path) }})
			case info.IsDir(): // following links could go round for ever
				err := fmt.Errorf("%s is a link to a folder, which is not followed; name it as a path of its own", path)
				entries = append(entries, entry{name + "/", func() { s.add(unreadable(path, err)) }})
			}
		}
	}
	list("")
	return entries
}

// addZip adds an archive's files, or only those at or below one of its paths.
func (s *Set) addZip(path, within string) {
	archive, err := openZip(path)
	if err != nil {
		s.add(unreadable(path, err))
		return
	}
	s.archives = append(s.archives, archive)
	var entries []entry
	for _, member := range archive.File {
		name := strings.ReplaceAll(member.Name, `\`, "/")
		add := func() { s.addMember(path+string(filepath.Separator)+filepath.FromSlash(name), member) }
		below, isBelow := strings.CutPrefix(name, within+"/")
		switch {
		case name == within:
			add()
			return
		case (within == "" || isBelow) && !strings.HasSuffix(name, "/") && !slices.ContainsFunc(strings.Split(name, "/"), isLitter):
			entries = append(entries, entry{below, add})
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return strings.Compare(a.name, b.name) })
	s.addTree(filepath.Join(path, within), entries)
}

func (s *Set) addMember(name string, member *zip.File) {
	const encrypted = 1
	if !s.isNew(name) && !slices.ContainsFunc(s.Files, func(f *File) bool { return f.Name == name && f.member != member.CRC32 }) {
		return
	}
	open := func() (io.ReadCloser, error) {
		content, err := member.Open()
		if err != nil || member.Flags&encrypted != 0 {
			return nil, fmt.Errorf("%s is encrypted, damaged or packed in a way that farescope does not read; unpack it yourself", name)
		}
		return content, nil
	}
	s.Files = append(s.Files, &File{
		Name: name, Number: len(s.Files), Size: int64(member.UncompressedSize64), Packed: true, open: open, member: member.CRC32,
	})
}

// openZip trusts the sizes that an archive declares: reading fails beyond them.
func openZip(path string) (*zip.ReadCloser, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, input.Explain(path, err)
	}
	archive, err := zip.OpenReader(path)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written, so any path is safe
		return nil, damagedArchive(path, err)
	}
	var total uint64
	for _, member := range archive.File {
		total += member.UncompressedSize64
		if expandsTooFar(info.Size(), max(total, member.UncompressedSize64)) {
			_ = archive.Close()
			return nil, refuseExpansion(path)
		}
	}
	if _, err := fs.Stat(archive, "[Content_Types].xml"); err == nil {
		_ = archive.Close()
		return nil, fmt.Errorf("%s is a workbook or an Office document, not a garage file; use a text file from the depot's TX folder", path)
	}
	return archive, nil
}
