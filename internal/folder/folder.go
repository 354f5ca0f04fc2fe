// Package folder finds the files that another file refers to, on disk or
// within an fs.FS, and never on a network.
package folder

import (
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A Tree is the disk if FS is nil.
type Tree struct {
	FS       fs.FS
	listings map[string][]fs.DirEntry
}

// Open opens a file by the name that a caller gave or that Find returned.
func (t *Tree) Open(name string) (fs.File, error) {
	if t.FS == nil {
		return os.Open(name)
	}
	if !fs.ValidPath(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrInvalid}
	}
	return t.FS.Open(name)
}

// Find returns the name of the regular file that the file named from means by
// reference. That may be a Windows path, a URL that wraps a path, or in the
// wrong letter case. It returns "" if there is none.
func (t *Tree) Find(from, reference string) string {
	reference, isLocal := pathIn(withSlashes(reference))
	if !isLocal {
		return ""
	}
	if found := t.find(from, reference); found != "" {
		return found
	}

	// A percent sign may be part of a name, so it is taken as an escape only now.
	unescaped, err := url.PathUnescape(reference)
	if err != nil || unescaped == reference {
		return ""
	}
	return t.find(from, withSlashes(unescaped))
}

func (t *Tree) find(from, reference string) string {
	const longestPath = 4096
	if len(reference) > longestPath {
		return ""
	}

	// Windows would contact the host of //host/share, or of /??/UNC/host/share.
	if strings.HasPrefix(reference, "//") || strings.HasPrefix(reference, "/?") {
		return ""
	}

	name := path.Clean(reference)
	isAbsolute := path.IsAbs(reference) || hasDrive(reference)
	if !isAbsolute {
		name = path.Join(filepath.ToSlash(filepath.Dir(from)), reference)
	}
	if t.FS != nil && (isAbsolute || !fs.ValidPath(name)) {
		return ""
	}
	name = t.matchCase(name)

	// A pipe or a device could block for ever.
	info, err := t.stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return ""
	}

	if t.FS == nil {
		return filepath.FromSlash(name)
	}
	return name
}

func (t *Tree) stat(name string) (fs.FileInfo, error) {
	if t.FS == nil {
		return os.Stat(name)
	}
	return fs.Stat(t.FS, name)
}

// matchCase returns name as it is spelled in its folders.
func (t *Tree) matchCase(name string) string {
	_, err := t.stat(name)
	isRoot := path.Dir(name) == name
	if err == nil || isRoot {
		return name
	}

	dir := t.matchCase(path.Dir(name))
	base := path.Base(name)
	entries := t.list(dir)

	// An exact match wins over one that differs in case.
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == base }) {
		return path.Join(dir, base)
	}
	for _, e := range entries {
		if strings.EqualFold(e.Name(), base) {
			return path.Join(dir, e.Name())
		}
	}
	return path.Join(dir, base)
}

// list returns what it can: a folder that cannot be listed has no matches.
func (t *Tree) list(dir string) []fs.DirEntry {
	if entries, isListed := t.listings[dir]; isListed {
		return entries
	}

	// Opening a pipe to list it could block.
	info, err := t.stat(dir)
	if err != nil || !info.IsDir() {
		return nil
	}

	var entries []fs.DirEntry
	if t.FS == nil {
		entries, _ = os.ReadDir(dir)
	} else {
		entries, _ = fs.ReadDir(t.FS, dir)
	}

	if t.listings == nil {
		t.listings = map[string][]fs.DirEntry{}
	}
	t.listings[dir] = entries
	return entries
}
