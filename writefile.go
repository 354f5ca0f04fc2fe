package simformats

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile replaces the named file, whole or not at all, with what write
// writes. If anything fails, an existing file is left as it was.
//
// An existing file keeps its permissions. A symbolic link is followed, even if its
// target does not exist yet. A device or a pipe cannot be replaced, and is written
// to directly.
func WriteFile(name string, write func(io.Writer) error) error {
	old, err := os.Stat(name)
	if err == nil && !old.Mode().IsRegular() {
		return writeDirectly(name, write)
	}
	name, err = followLinks(name)
	if err != nil {
		return err
	}

	// Unlike os.CreateTemp, this gives a new file the usual permissions.
	folder, _ := filepath.Split(name)
	draft, err := os.OpenFile(folder+"."+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return &fs.PathError{Op: "create", Path: name, Err: errors.Unwrap(err)}
	}
	defer func() {
		// Both have been done already if all went well.
		_ = draft.Close()
		_ = os.Remove(draft.Name())
	}()

	if old != nil {
		if err := draft.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	if err := write(draft); err != nil {
		return err
	}
	if err := errors.Join(draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), name)
}

func writeDirectly(name string, write func(io.Writer) error) error {
	f, err := os.OpenFile(name, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}

// followLinks returns the name at the end of a chain of symbolic links.
func followLinks(name string) (string, error) {
	const longestChain = 40
	for range longestChain {
		target, err := os.Readlink(name)
		if err != nil {
			return name, nil // it is no link
		}

		// Join would clean away a ".." that follows a linked folder.
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(name)
			target = folder + target
		}
		name = target
	}
	return "", &fs.PathError{Op: "create", Path: name, Err: errors.New("too many links")}
}
