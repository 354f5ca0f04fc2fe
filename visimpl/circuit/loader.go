package circuit

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/folder"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/visimpl"
)

// A loader holds the files and the warnings of one call.
type loader struct {
	visimpl.Options
	ctx      context.Context
	tree     folder.Tree
	problems *diag.List
	opened   []io.Closer
	files    []string // the names of the opened files
}

func newLoader(ctx context.Context, opts *visimpl.Options) *loader {
	l := &loader{ctx: ctx}
	if opts != nil {
		l.Options = *opts
	}
	if l.Workers <= 0 {
		l.Workers = runtime.GOMAXPROCS(0)
	}

	l.Limits = l.Limits.WithDefaults()
	l.tree.FS = l.FS
	l.problems = diag.NewList(l.Limits.Diagnostics)
	return l
}

// close closes the files, and hands the warnings to the caller who asked for them.
func (l *loader) close() {
	for _, f := range l.opened {
		_ = f.Close() // it was only read
	}
	if l.Warn == nil {
		return
	}
	for _, d := range l.problems.Sorted() {
		l.Warn(d)
	}
}

func (l *loader) identify(r io.Reader) (*circuitfile.File, error) {
	return circuitfile.Identify(r, source.Name(r, l.Name), l.Limits)
}

func (l *loader) open(name string) (*circuitfile.File, error) {
	if err := l.ctx.Err(); err != nil {
		return nil, err
	}
	f, err := l.tree.Open(name)
	if err != nil {
		return nil, err
	}

	l.opened = append(l.opened, f)
	l.files = append(l.files, name)
	return circuitfile.Identify(f, name, l.Limits)
}

// follow opens the first of the paths that leads to a file. They are relative to the
// file that the reference is in, and a message calls the file what.
func (l *loader) follow(
	reference circuitfile.Word, what string, paths ...string,
) (*circuitfile.File, error) {
	if paths == nil {
		paths = []string{reference.Text}
	}

	if name := l.find(reference.Pos.File, paths...); name != "" {
		return l.open(name)
	}
	return nil, missingFile(reference, what, paths)
}

func missingFile(reference circuitfile.Word, what string, paths []string) error {
	return diag.Errorf(reference.Pos, "missing-file",
		"%s is missing: there is no file %s", what, describePaths(paths))
}

func (l *loader) isSameFile(a, b string) bool {
	if filepath.Clean(a) == filepath.Clean(b) {
		return true
	}
	if l.FS != nil {
		return false
	}

	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	return aErr == nil && bErr == nil && os.SameFile(aInfo, bInfo)
}

func (l *loader) find(from string, paths ...string) string {
	for _, path := range paths {
		if name := l.tree.Find(from, path); name != "" {
			return name
		}
	}
	return ""
}

func (l *loader) text(f *circuitfile.File) (source.Document, error) {
	return source.Read(f.Reader, f.Name, l.Limits.DocumentBytes, l.problems)
}

// tableOptions returns the options with which package visimpl reads a file for us.
func (l *loader) tableOptions(f *circuitfile.File) *visimpl.Options {
	opts := l.Options
	opts.Name = f.Name
	return &opts
}

func wrongKind(f *circuitfile.File, wanted string) error {
	if f.Format == circuitfile.Other {
		return diag.Errorf(diag.Start(f.Name), "wrong-kind", "this is not %s", wanted)
	}
	return diag.Errorf(diag.Start(f.Name), "wrong-kind", "this is %s, not %s", f.Format, wanted)
}
