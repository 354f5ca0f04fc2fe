package simformats

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// WriteFile replaces the named file, whole or not at all, with what write
// writes. If anything fails, an existing file is left as it was.
//
// An existing file keeps its permissions. A symbolic link is followed, even if its
// target does not exist yet. A device or a pipe cannot be replaced, and is written
// to directly.
func WriteFile(name string, write func(io.Writer) error) error {
	return WriteFiles(map[string]func(io.Writer) error{name: write})
}

// WriteFiles replaces several files as [WriteFile] does, all of them or none. It calls
// the functions one at a time. Only what has gone to a device or a pipe cannot be
// taken back, so those are written after the contents of all other files.
func WriteFiles(files map[string]func(io.Writer) error) error {
	var drafts []*draft
	defer func() {
		for _, d := range drafts {
			_ = os.Remove(d.name) // it is gone already if all went well
		}
	}()

	var devices []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		old, err := os.Stat(name)
		if err == nil && !old.Mode().IsRegular() {
			devices = append(devices, name)
			continue
		}

		file, d, err := newDraft(name)
		if err != nil {
			return err
		}
		drafts = append(drafts, d)
		if err := fill(file, old, files[name]); err != nil {
			return err
		}
	}

	for _, name := range devices {
		if err := writeDirectly(name, files[name]); err != nil {
			return err
		}
	}
	return publish(drafts)
}

// A draft is a hidden file beside the target that it is to replace.
type draft struct{ name, target string }

func newDraft(name string) (*os.File, *draft, error) {
	target, err := followLinks(name)
	if err != nil {
		return nil, nil, err
	}

	// Unlike os.CreateTemp, this gives a new file the usual permissions.
	d := &draft{name: hiddenBeside(target), target: target}
	file, err := os.OpenFile(d.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, nil, &fs.PathError{Op: "create", Path: target, Err: errors.Unwrap(err)}
	}
	return file, d, nil
}

func hiddenBeside(name string) string {
	folder, _ := filepath.Split(name)
	return folder + "." + rand.Text() + ".tmp"
}

// fill writes and closes a draft, with the permissions of the old file if there is one.
func fill(file *os.File, old fs.FileInfo, write func(io.Writer) error) error {
	defer func() { _ = file.Close() }() // it is closed already if all went well

	if old != nil {
		if err := file.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	if err := write(file); err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// publish renames the drafts. If one cannot be renamed, the earlier ones are undone.
func publish(drafts []*draft) error {
	if len(drafts) == 0 {
		return nil
	}
	first := drafts[0]
	if len(drafts) == 1 {
		return os.Rename(first.name, first.target)
	}

	backup := hiddenBeside(first.target)
	err := os.Rename(first.target, backup)
	isNew := errors.Is(err, fs.ErrNotExist)
	if err != nil && !isNew {
		return err
	}

	err = os.Rename(first.name, first.target)
	if err == nil {
		err = publish(drafts[1:])
	}

	switch {
	case err != nil && isNew:
		_ = os.Remove(first.target)
	case err != nil:
		return errors.Join(err, os.Rename(backup, first.target))
	case !isNew:
		_ = os.Remove(backup)
	}
	return err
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
