package beamio

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/simformats/simformats"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local" // for names without a scheme
)

// treeOf returns the file system that a name is in, and the name within that. For the
// local one it returns nil, which the library takes for the disk.
func treeOf(ctx context.Context, name string) (tree fs.FS, within string) {
	scheme, within, isURL := strings.Cut(name, "://")
	if !isURL {
		return nil, name
	}
	return schemeFS{ctx: ctx, prefix: scheme + "://"}, within
}

// A schemeFS is one of Beam's file systems as an [fs.FS]. It has no folders.
type schemeFS struct {
	ctx    context.Context
	prefix string
}

func (s schemeFS) Open(name string) (fs.File, error) {
	f, err := open(s.ctx, s.prefix+name)
	if err != nil {
		return nil, err
	}
	return f, nil
}

// A file is open in one of Beam's file systems, which promise only that it can be read in order.
type file struct {
	io.Reader
	name    string
	size    int64
	closers []io.Closer
}

func open(ctx context.Context, name string) (*file, error) {
	system, err := filesystem.New(ctx, name)
	if err != nil {
		return nil, err
	}
	f := &file{name: name, closers: []io.Closer{system}}

	content, err := system.OpenRead(ctx, name)
	if err == nil {
		f.Reader = content
		f.closers = append(f.closers, content)
		f.size, err = system.Size(ctx, name)
	}
	if err != nil {
		_ = f.Close() // the first failure is the one to report
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return f, nil
}

func (f *file) Close() error {
	var errs []error
	for _, c := range slices.Backward(f.closers) {
		errs = append(errs, c.Close())
	}
	return errors.Join(errs...)
}

// section returns all of the file with random access, if its file system gives that.
func (f *file) section() (whole *io.SectionReader, ok bool) {
	at, ok := f.Reader.(io.ReaderAt)
	if !ok {
		return nil, false
	}
	return io.NewSectionReader(at, 0, f.size), true
}

// spooled returns all of the file with random access, through a temporary copy if need be.
func (f *file) spooled() (*io.SectionReader, error) {
	if whole, ok := f.section(); ok {
		return whole, nil
	}

	spool, err := os.CreateTemp("", "beamio")
	if err != nil {
		return nil, err
	}
	f.closers = append(f.closers, temporary{spool})

	size, err := io.Copy(spool, f.Reader)
	return io.NewSectionReader(spool, 0, size), err
}

type temporary struct{ *os.File }

func (t temporary) Close() error { return errors.Join(t.File.Close(), os.Remove(t.Name())) }

func (f *file) Stat() (fs.FileInfo, error) { return fileInfo{f}, nil }

type fileInfo struct{ file *file }

func (i fileInfo) Name() string       { return path.Base(i.file.name) }
func (i fileInfo) Size() int64        { return i.file.size }
func (i fileInfo) Mode() fs.FileMode  { return 0o444 }
func (i fileInfo) ModTime() time.Time { return time.Time{} }
func (i fileInfo) IsDir() bool        { return false }
func (i fileInfo) Sys() any           { return nil }

// WriteFile is [simformats.WriteFile] for a name in any of Beam's file systems. A local file is
// replaced whole or not at all, and its folder is made. Any other is written at once, when
// all of its content is known. So writing a file again, as a retry does, is harmless.
func WriteFile(ctx context.Context, name string, write func(io.Writer) error) error {
	if tree, _ := treeOf(ctx, name); tree == nil {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			return err
		}
		return simformats.WriteFile(name, write)
	}

	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	system, err := filesystem.New(ctx, name)
	if err != nil {
		return err
	}
	return errors.Join(filesystem.Write(ctx, system, name, content.Bytes()), system.Close())
}
