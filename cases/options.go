package cases

import (
	"io"
	"io/fs"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/folder"
	"github.com/simformats/simformats/internal/source"
)

// Options adjust this package's functions. Nil, like a zero field, means the
// default.
type Options struct {
	// Name is the file name that diagnostics give for an [io.Reader].
	Name string

	// FS, if set, is where files are opened, and nothing outside it is read.
	// Without it, the File functions use the disk, and those that take an
	// [io.Reader] follow no references to other files.
	FS fs.FS

	// System, if set, is a study's system, in place of the one that it names.
	System *System

	Limits simformats.Limits
}

func (o *Options) withDefaults() Options {
	var full Options
	if o != nil {
		full = *o
	}
	full.Limits = full.Limits.WithDefaults()
	return full
}

var errNil = diag.Errorf(simformats.Position{}, "bad-value",
	"the study, system, plan, results or simulator is nil")

// A loader reads one file, and those that it refers to.
type loader struct {
	Options
	tree *folder.Tree // nil if references are not followed
}

// find returns the file that the file named from means by reference, or "".
func (l loader) find(from, reference string) string {
	if l.tree == nil {
		return ""
	}
	return l.tree.Find(from, reference)
}

func fromReader[T any](r io.Reader, opts *Options, read func(loader, io.Reader) (*T, error)) (*T, error) {
	l := loader{Options: opts.withDefaults()}
	l.Name = source.Name(r, l.Name)
	if l.FS != nil {
		l.tree = &folder.Tree{FS: l.FS}
	}
	return read(l, r)
}

func fromFile[T any](name string, opts *Options, read func(loader, io.Reader) (*T, error)) (*T, error) {
	l := loader{Options: opts.withDefaults()}
	l.Name = name
	l.tree = &folder.Tree{FS: l.FS}

	f, err := l.tree.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(l, f)
}
