package cosim

// This file gives each case a working folder of its own. Many models write a scratch file
// under a fixed name, and some read a table by a relative path. So the folder starts out
// looking like the program's own: small things are copied, and large ones are linked.

import (
	"bytes"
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

// copyPrefix begins the name of each case's folder.
const copyPrefix = "case-"

// A workFolder is the program's working folder as it was when the run began.
type workFolder struct {
	original string
	template string // what each case gets a copy of
	parent   string // where the copies go; it looks like the folder above the program's

	ours    []fs.FileInfo // what the run itself writes to
	watched []watchedFile
}

// newWorkFolder keeps its files in dir. The run writes its results to the folder results.
func newWorkFolder(dir, results string) (*workFolder, error) {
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

	w.original = original
	w.ours = ownFiles(dir, filepath.Dir(dir), os.TempDir(), results)
	w.watch(w.fillTemplate(dir))
	return w, w.linkAncestors(original)
}

// fillTemplate takes the nearest files first, as a model more likely writes to those.
// It returns the names that it only linked.
func (w *workFolder) fillTemplate(temporary string) (linked []string) {
	var waiting []string
	entries, _ := os.ReadDir(w.original) // what cannot be listed is left out
	for _, entry := range entries {
		// A sweep leaves thousands of results here, which no other case should see.
		if !strings.HasSuffix(entry.Name(), ".js5") {
			waiting = append(waiting, entry.Name())
		}
	}

	room := budget{files: mostCopiedFiles, bytes: mostCopiedBytes}
	for len(waiting) > 0 {
		var deeper []string
		for _, name := range w.filesFirst(waiting) {
			from, to := filepath.Join(w.original, name), filepath.Join(w.template, name)
			if sameFile(from, temporary) {
				continue
			}

			contents, isCopied := room.copy(to, from)
			if !isCopied {
				_ = os.Remove(to) // a copy may have failed halfway
				folder.Link(to, from)
				linked = append(linked, name)
			}
			for _, entry := range contents {
				deeper = append(deeper, filepath.Join(name, entry.Name()))
			}
		}
		waiting = deeper
	}
	return linked
}

func (w *workFolder) filesFirst(names []string) []string {
	var files, folders []string
	for _, name := range names {
		if info, err := os.Stat(filepath.Join(w.original, name)); err == nil && info.IsDir() {
			folders = append(folders, name)
		} else {
			files = append(files, name)
		}
	}
	return append(files, folders...)
}

func isForModels(name string) bool {
	return !strings.HasSuffix(name, ".fmu") && filepath.Base(name) != ".git"
}

type budget struct {
	files int
	bytes int64

	promised int // the entries of the folders that were made, each of which costs a copy or a link
}

// copy copies a file, or makes an empty folder and returns what belongs in it, if the
// budget allows that. It follows a link, since cases would share what the link leads to.
func (b *budget) copy(to, from string) (contents []fs.DirEntry, isCopied bool) {
	info, err := os.Stat(from)
	if err != nil || !isForModels(from) || b.files == 0 {
		return nil, false
	}

	if info.Mode().IsRegular() && info.Size() <= b.bytes {
		b.files--
		b.bytes -= info.Size()
		return nil, folder.CopyFile(to, from) == nil
	}
	if !info.IsDir() {
		return nil, false
	}

	contents, err = os.ReadDir(from)
	if err != nil || b.promised+len(contents) > mostCopiedFiles || os.Mkdir(to, 0o700) != nil {
		return nil, false
	}
	b.files--
	b.promised += len(contents)
	return contents, true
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
	name := filepath.Join(w.parent, copyPrefix+rand.Text())
	return name, folder.Copy(name, w.template)
}

// differ compares a file with its copy. Only small files are copied.
func differ(original, copied string) bool {
	before, _ := os.Stat(original)
	after, _ := os.Stat(copied)
	if before == nil || after == nil || before.Size() != after.Size() {
		return true
	}
	was, _ := os.ReadFile(original)
	is, _ := os.ReadFile(copied)
	return !bytes.Equal(was, is)
}

// newFilesIn returns the names that a case has added to its working folder, or changed there.
func (w *workFolder) newFilesIn(copied string) []string {
	var names []string
	_ = fs.WalkDir(os.DirFS(copied), ".", func(name string, entry fs.DirEntry, _ error) error {
		// Errors do not matter, since a model may have removed anything.
		original := filepath.Join(w.template, name)
		_, err := os.Lstat(original)
		isChanged := err == nil && entry.Type().IsRegular() &&
			differ(original, filepath.Join(copied, name))
		if err == nil && !isChanged {
			return nil
		}
		names = append(names, name)
		if entry.IsDir() {
			return fs.SkipDir
		}
		return nil
	})
	return names
}
