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
	reference = strings.ReplaceAll(reference, `\`, "/")
	if scheme, rest, isURL := strings.Cut(reference, "://"); isURL {
		_, query, _ := strings.Cut(rest, "?")
		if _, file, wraps := strings.Cut("&"+query, "&file="); wraps {
			reference, _, _ = strings.Cut(strings.TrimPrefix(file, "file://"), "&")
		} else if reference = rest; scheme != "file" || !strings.HasPrefix(rest, "/") {
			return ""
		}
		if len(reference) > 2 && reference[0] == '/' && reference[2] == ':' { // /C:/…
			reference = reference[1:]
		}
	}
	found := t.find(from, reference)
	if unescaped, err := url.PathUnescape(reference); found == "" && err == nil && unescaped != reference {
		found = t.find(from, strings.ReplaceAll(unescaped, `\`, "/"))
	}
	return found
}

func (t *Tree) find(from, reference string) string {
	const longestPath = 4096
	// Windows would contact the host of //host/share, or of /??/UNC/host/share.
	if len(reference) > longestPath || strings.HasPrefix(reference, "//") || strings.HasPrefix(reference, "/?") {
		return ""
	}
	name := path.Clean(reference)
	absolute := path.IsAbs(reference) || len(reference) > 1 && reference[1] == ':'
	if !absolute {
		name = path.Join(filepath.ToSlash(filepath.Dir(from)), reference)
	}
	if t.FS != nil && (absolute || !fs.ValidPath(name)) {
		return ""
	}
	name = t.matchCase(name)
	// A pipe or a device could block for ever.
	if info, err := t.stat(name); err != nil || !info.Mode().IsRegular() {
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
	if _, err := t.stat(name); err == nil || path.Dir(name) == name {
		return name
	}
	dir, base := t.matchCase(path.Dir(name)), path.Base(name)
	entries, listed := t.listings[dir]
	if !listed {
		if info, err := t.stat(dir); err == nil && info.IsDir() {
			entries = t.list(dir)
		}
	}
	exact := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == base })
	if i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), base) }); i >= 0 && !exact {
		base = entries[i].Name()
	}
	return path.Join(dir, base)
}

// list returns what it can: a folder that cannot be listed has no matches.
func (t *Tree) list(dir string) (entries []fs.DirEntry) {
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
