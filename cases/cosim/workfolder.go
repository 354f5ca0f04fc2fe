package cosim

// This file gives each case a working folder of its own. Many models write a scratch file
// under a fixed name, and some read a table by a relative path. So the folder starts out
// looking like the program's own: small things are copied, and large ones are linked.

import (
	"crypto/rand"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats/internal/folder"
)

// What is copied for each case, at most.
const (
	mostCopiedFiles = 200
	mostCopiedBytes = 16 << 20
)

// A workFolder is the program's working folder as it was when the run began.
type workFolder struct {
	template string // what each case gets a copy of
	parent   string // where the copies go; it looks like the folder above the program's
}

// newWorkFolder keeps its files in dir.
func newWorkFolder(dir string) (*workFolder, error) {
	w := &workFolder{template: filepath.Join(dir, "template"), parent: filepath.Join(dir, "root")}
	for _, name := range []string{w.template, w.parent} {
		if err := os.Mkdir(name, 0o700); err != nil {
			return nil, err
		}
	}

	// If the program's folder is gone, there is nothing in it that a model could read.
	original, err := os.Getwd()
	if err == nil {
		original, err = filepath.EvalSymlinks(original)
	}
	if err != nil {
		return w, nil
	}

	w.fillTemplate(original, dir)
	return w, w.linkAncestors(original)
}

// fillTemplate takes the files before the folders, as a model more likely writes to those.
func (w *workFolder) fillTemplate(original, temporary string) {
	entries, _ := os.ReadDir(original) // what cannot be listed is left out
	room := budget{files: mostCopiedFiles, bytes: mostCopiedBytes}

	for _, wantsFolders := range []bool{false, true} {
		for _, entry := range entries {
			name := entry.Name()
			from, to := filepath.Join(original, name), filepath.Join(w.template, name)

			// A sweep leaves thousands of results here, which no other case should see.
			if entry.IsDir() != wantsFolders || strings.HasSuffix(name, ".js5") || from == temporary {
				continue
			}

			isForModels := !strings.HasSuffix(name, ".fmu") && name != ".git"
			if isForModels && room.take(from, temporary) && folder.Copy(to, from) == nil {
				continue
			}
			_ = os.RemoveAll(to) // a copy may have failed halfway
			folder.Link(to, from)
		}
	}
}

type budget struct {
	files int
	bytes int64
}

// take spends what a copy of a file or folder costs, if there is that much.
func (b *budget) take(name, temporary string) bool {
	left := *b
	err := filepath.WalkDir(name, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}

		left.files--
		left.bytes -= info.Size()
		if left.files < 0 || left.bytes < 0 || path == temporary {
			return fs.ErrInvalid
		}
		return nil
	})

	if err == nil {
		*b = left
	}
	return err == nil
}

// linkAncestors lets a path such as ../data/table.txt lead where it does for the program.
func (w *workFolder) linkAncestors(original string) error {
	above := filepath.Dir(original)
	real := filepath.VolumeName(above) + string(filepath.Separator)
	steps := strings.FieldsFunc(strings.TrimPrefix(above, real), func(r rune) bool {
		return r == filepath.Separator
	})

	for _, step := range steps {
		if err := os.Mkdir(filepath.Join(w.parent, step), 0o700); err != nil {
			return err
		}
		linkEntries(w.parent, real)
		w.parent = filepath.Join(w.parent, step)
		real = filepath.Join(real, step)
	}
	linkEntries(w.parent, real)
	return nil
}

// linkEntries links into a folder what another has, and it lacks.
func linkEntries(to, from string) {
	entries, _ := os.ReadDir(from) // what cannot be listed is left out
	for _, entry := range entries {
		folder.Link(filepath.Join(to, entry.Name()), filepath.Join(from, entry.Name()))
	}
}

// newCopy returns a working folder for one case.
func (w *workFolder) newCopy() (string, error) {
	name := filepath.Join(w.parent, "case"+rand.Text())
	return name, folder.Copy(name, w.template)
}

// newFilesIn returns the names that a case has added to its working folder.
func (w *workFolder) newFilesIn(copied string) []string {
	var names []string
	entries, _ := os.ReadDir(copied) // a model may have removed it
	for _, entry := range entries {
		if _, err := os.Lstat(filepath.Join(w.template, entry.Name())); err != nil {
			names = append(names, entry.Name())
		}
	}
	return names
}
