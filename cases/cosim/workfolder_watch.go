package cosim

// This file notices when cases may have affected each other: through the files that their
// working folders only link to, or through the folder above those.

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// mostWatchedFiles bounds the work after each case.
const mostWatchedFiles = 2000

// A watchedFile is a file or folder that all cases share, as it was when the run began.
type watchedFile struct {
	name   string // as a model would write it
	before fs.FileInfo
}

// watch notes the state of the linked files, and of those in linked folders, the nearest first.
func (w *workFolder) watch(linked []string) {
	for ; len(linked) > 0 && len(w.watched) < mostWatchedFiles; linked = linked[1:] {
		name := linked[0]
		path := filepath.Join(w.original, name)
		info, err := os.Stat(path)
		if err != nil || !isForModels(name) || strings.HasSuffix(name, ".js5") {
			continue
		}

		// The run itself writes to some folders, and to a file that takes its output.
		isThis := func(f fs.FileInfo) bool { return os.SameFile(f, info) }
		if slices.ContainsFunc(w.ours, isThis) || !info.IsDir() && !info.Mode().IsRegular() {
			continue
		}
		w.watched = append(w.watched, watchedFile{name: name, before: info})

		if info.IsDir() {
			entries, _ := os.ReadDir(path) // what cannot be listed is left out
			for _, entry := range entries {
				linked = append(linked, filepath.Join(name, entry.Name()))
			}
		}
	}
}

// ownFiles returns the program's standard output and error, and those of the folders that exist.
func ownFiles(folders ...string) []fs.FileInfo {
	var files []fs.FileInfo
	for _, f := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := f.Stat(); err == nil {
			files = append(files, info)
		}
	}
	for _, name := range folders {
		if info, err := os.Stat(name); err == nil {
			files = append(files, info)
		}
	}
	return files
}

// sharedChanges returns the files that all cases see, and that changed since the run began.
func (w *workFolder) sharedChanges() []string {
	var names []string
	for _, f := range w.watched {
		now, err := os.Stat(filepath.Join(w.original, f.name))
		if err != nil || now.Size() != f.before.Size() || !now.ModTime().Equal(f.before.ModTime()) {
			names = append(names, f.name)
		}
	}

	// The folder above began with only links, and the cases' own folders.
	entries, _ := os.ReadDir(w.parent) // a model may have removed it
	for _, entry := range entries {
		if entry.Type() != fs.ModeSymlink && !strings.HasPrefix(entry.Name(), copyPrefix) {
			names = append(names, filepath.Join("..", entry.Name()))
		}
	}
	return names
}
