package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Create writes a file that only its owner may read. It appears whole or not at
// all, and replaces an existing file only when told to.
func Create(path string, replace bool, write func(io.Writer) error) error {
	if err := CheckTarget(path, replace); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".farescope-*")
	if err != nil {
		return explainWrite(path, err)
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err := write(draft); err != nil {
		_ = draft.Close()
		return err
	}
	if err := errors.Join(draft.Sync(), draft.Close()); err != nil {
		return explainWrite(path, err)
	}
	if err := CheckTarget(path, replace); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return explainWrite(path, err)
	}
	return nil
}

// CheckTarget says whether Create would refuse a path, before the work is done.
func CheckTarget(path string, replace bool) error {
	info, err := os.Lstat(path)
	switch {
	case err != nil:
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return explainWrite(path, err)
		}
		return nil
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is a folder, link or device; name an ordinary file to write", path)
	case !replace:
		return explained{path + " already exists; choose another name, or replace it with --force", fs.ErrExist}
	}
	return nil
}

func explainWrite(path string, err error) error {
	return fmt.Errorf("%s cannot be written (%w); choose a folder that exists and that you may write to", path, Cause(err))
}

// WriteSamples puts the demo's files, named with slashes, in its folder.
func WriteSamples(folder string, files map[string][]byte) error {
	for name, content := range files {
		path := filepath.Join(folder, filepath.FromSlash(name))
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, content, 0o600)); err != nil {
			return fmt.Errorf("the demo cannot write %s (%w); free some space, or set TMPDIR to a folder that has room", path, Cause(err))
		}
	}
	return nil
}
