package filekind

import (
	"io"
	"os"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/table"
)

// A File is an open file of a known kind. Give its Reader to the reader of that kind.
type File struct {
	Name   string
	Kind   Kind
	Reader io.Reader

	// IsCircuit says that the file is in HDF5, SONATA or a Blue Brain format, which only package
	// visimpl/circuit reads.
	IsCircuit bool

	// IsRegular says that the file can be opened again by its name, as a pipe cannot.
	IsRegular bool

	file *os.File
}

// Open opens a file of any kind, or standard input for the name "-". It detects the kind,
// unless the caller states one. The file is opened only once, so it may be a pipe.
func Open(name string, stated Kind) (*File, error) {
	f := &File{Name: name, Kind: stated, file: os.Stdin}
	if name != "-" {
		var err error
		if f.file, err = os.Open(name); err != nil {
			return nil, err
		}
		info, err := f.file.Stat()
		f.IsRegular = err == nil && info.Mode().IsRegular()
	}

	f.Reader = f.file
	if err := f.detect(); err != nil {
		_ = f.Close() // the first error says more
		return nil, err
	}
	return f, nil
}

func (f *File) detect() error {
	if f.Kind == "" {
		var err error
		f.Kind, f.Reader, err = Detect(f.Reader, &Options{Name: f.Name})
		if err != nil {
			return err
		}
	}

	switch f.Kind {
	case Activity, Network, Subsets, Simulation:
		identified, err := circuitfile.Identify(f.Reader, f.Name, simformats.Limits{}.WithDefaults())
		if err != nil {
			return err
		}
		f.Reader = identified.Reader
		f.IsCircuit = identified.Format != circuitfile.Other || f.Kind == Simulation
	}
	return nil
}

// Close closes the file.
func (f *File) Close() error { return f.file.Close() }

// OfColumns returns [Activity] or [Network] for a table with these columns, which are given as
// in visimpl.Options.Columns. It returns "" if they do not tell.
func OfColumns(columns []string) Kind {
	switch isActivity, isNetwork := table.KindOf(columns); {
	case isActivity == isNetwork:
		return ""
	case isActivity:
		return Activity
	}
	return Network
}
