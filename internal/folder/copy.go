package folder

import (
	"errors"
	"io"
	"os"
	"path/filepath"
)

// Copy copies a file, or a folder with all that is in it. A link stays a link.
func Copy(to, from string) error {
	info, err := os.Lstat(from)
	switch {
	case err != nil:
		return err
	case info.Mode().IsRegular():
		return CopyFile(to, from)
	case !info.IsDir():
		Link(to, from)
		return nil
	}

	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	if err := os.Mkdir(to, 0o700); err != nil {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		if err := Copy(filepath.Join(to, name), filepath.Join(from, name)); err != nil {
			return err
		}
	}
	return nil
}

// CopyFile copies a file, with the mode that [WriteFile] gives.
func CopyFile(to, from string) error {
	original, err := os.Open(from)
	if err != nil {
		return err
	}
	defer original.Close()
	return WriteFile(to, original)
}

// WriteFile writes a file that is private to the user, who may run it.
func WriteFile(name string, content io.Reader) error {
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o700)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, content)
	return errors.Join(err, f.Close())
}

// Link makes a symbolic link if it can, which on Windows takes special rights. It is
// for files that a model may or may not want; a model that misses one says so itself.
func Link(name, target string) { _ = os.Symlink(target, name) }
