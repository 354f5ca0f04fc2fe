package fmu

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/folder"
	"github.com/simformats/simformats/internal/source"
)

// A Package is an FMU that is ready to be loaded. It is plain data, so that one
// process can unpack it and others load it.
type Package struct {
	Description *fmi.Description
	Dir         string // where the FMU is unpacked
	Library     string
	Python      string // the libpython that the library needs, if it needs one

	Linkage Linkage
}

// Options adjust [Unpack].
type Options struct {
	Limits   simformats.Limits // with its defaults filled in
	CacheDir string            // for compiled sources; by default in the user's cache
}

// Unpack unpacks the FMU in f into dir, which must not exist. It loads no code.
func Unpack(ctx context.Context, f fs.File, dir string, opts Options) (*Package, error) {
	archive, size, err := randomAccess(f, opts.Limits)
	if err != nil {
		return nil, err
	}
	description, err := fmi.ReadArchive(archive, size, "", opts.Limits, diag.NewList(1))
	if err != nil {
		return nil, errors.New(diag.From(err)[0].Message)
	}
	if err := checkInterface(description); err != nil {
		return nil, err
	}

	files, err := zip.NewReader(archive, size)
	if err != nil {
		return nil, err
	}
	if err := extract(ctx, files, dir, opts.Limits); err != nil {
		return nil, err
	}

	p := &Package{Description: description, Dir: dir}
	p.Library, err = p.findLibrary(ctx, opts)
	if err != nil {
		return nil, err
	}
	if p.isPythonFMU() {
		p.Python, err = findPython(ctx)
		if err != nil {
			return nil, err
		}
	}
	p.Linkage, err = p.readLinkage()
	return p, err
}

// CopyTo returns the package with files of its own in dir, so that what its model
// writes there reaches no other.
func (p *Package) CopyTo(dir string) (*Package, error) {
	copied, err := p.copyTo(dir, "")
	if err != nil {
		return nil, err
	}
	copied.Library = filepath.Join(dir, strings.TrimPrefix(p.Library, p.Dir))
	return copied, nil
}

// Twin is like [Package.CopyTo] for a further instance in one system. The instances
// share their library, as in libcosim, unless the FMU forbids that.
func (p *Package) Twin(dir string) (*Package, error) {
	if p.Description.CoSimulation.OncePerProcess {
		return p.CopyTo(dir)
	}
	return p.copyTo(dir, "binaries")
}

// copyTo leaves the named folder shared, and also those that are not for a running model.
func (p *Package) copyTo(dir, shared string) (*Package, error) {
	entries, err := os.ReadDir(p.Dir)
	if err != nil {
		return nil, err
	}
	if err := os.Mkdir(dir, 0o700); err != nil {
		return nil, err
	}

	for _, entry := range entries {
		from, to := filepath.Join(p.Dir, entry.Name()), filepath.Join(dir, entry.Name())
		switch entry.Name() {
		case headersFolder:
		case "sources", "documentation", shared:
			folder.Link(to, from)
		default:
			if err := folder.Copy(to, from); err != nil {
				return nil, err
			}
		}
	}

	copied := *p
	copied.Dir = dir
	return &copied, nil
}

func randomAccess(f fs.File, limits simformats.Limits) (io.ReaderAt, int64, error) {
	size, regular := source.FileSize(f)
	if archive, ok := f.(io.ReaderAt); ok && regular {
		return archive, size, nil
	}

	raw, err := source.ReadAll(f, "", limits.UnpackedBytes, "UnpackedBytes")
	return strings.NewReader(raw), int64(len(raw)), err
}

func checkInterface(d *fmi.Description) error {
	if obstacle := d.Obstacle(); obstacle != "" {
		return errors.New(obstacle)
	}

	// The identifier becomes part of a path.
	id := d.CoSimulation.Identifier
	if !filepath.IsLocal(id) || strings.ContainsAny(id, `/\`) {
		return fmt.Errorf("the modelIdentifier %q is not a plain name", id)
	}
	return nil
}

// ErrLimit is wrapped by the error for an FMU that is too large.
var ErrLimit = errors.New("(Limits.UnpackedBytes)")

// extract writes an archive's files into dir. It makes no links, so no later
// entry can lead out through an earlier one.
func extract(ctx context.Context, archive *zip.Reader, dir string, limits simformats.Limits) error {
	// Even an empty file takes a block of the disk. Package zip holds each entry
	// to the size that it declares, so the sizes can be checked first.
	const block = 4096
	room := uint64(limits.UnpackedBytes)
	for _, entry := range archive.File {
		if !filepath.IsLocal(localName(entry)) {
			return fmt.Errorf("the FMU has the entry %q, which leads out of its folder", entry.Name)
		}
		size := max(entry.UncompressedSize64, block*uint64(1+strings.Count(entry.Name, "/")))
		if size > room {
			return fmt.Errorf("the FMU unpacks to more than the limit of %d bytes %w",
				limits.UnpackedBytes, ErrLimit)
		}
		room -= size
	}

	for _, entry := range archive.File {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := extractEntry(entry, filepath.Join(dir, localName(entry))); err != nil {
			return fmt.Errorf("unpack %q: %w", entry.Name, err)
		}
	}
	return nil
}

// localName also takes the backslashes that some tools on Windows write.
func localName(entry *zip.File) string {
	return filepath.FromSlash(strings.ReplaceAll(entry.Name, `\`, "/"))
}

func extractEntry(entry *zip.File, name string) error {
	if strings.HasSuffix(localName(entry), string(filepath.Separator)) {
		return os.MkdirAll(name, 0o700)
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}

	content, err := entry.Open()
	if err != nil {
		return err
	}
	defer content.Close()

	// Some FMUs start a program from their resources, and zip files often lack modes.
	return folder.WriteFile(name, content)
}
