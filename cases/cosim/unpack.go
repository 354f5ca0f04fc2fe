package cosim

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/folder"
	"github.com/simformats/simformats/internal/osp"
)

// A workshop is a system whose FMUs are unpacked in a temporary folder. Its
// fields are exported so that gob sends them to a child process.
type workshop struct {
	Dir      string
	System   *cases.System
	Packages map[string]*fmu.Package // by the file of the FMU
	Limits   simformats.Limits
}

// unpack checks a system and unpacks its FMUs. It loads no code.
func unpack(ctx context.Context, system *cases.System, opts Options) (*workshop, error) {
	if err := checkRunnable(system, opts.Limits); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "cosim")
	if err != nil {
		return nil, err
	}

	// A model may change the working folder.
	w := &workshop{System: system, Packages: map[string]*fmu.Package{}, Limits: opts.Limits}
	w.Dir, err = filepath.Abs(dir)
	if err != nil {
		return nil, errors.Join(err, os.Remove(dir))
	}

	for _, c := range system.Components {
		if err := w.add(ctx, c, opts); err != nil {
			_ = w.remove() // the first failure is the one to report
			return nil, unusable(ctx, c, err)
		}
	}
	return w, nil
}

func unusable(ctx context.Context, c cases.Component, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}

	code := "fmu"
	if errors.Is(err, fmu.ErrLimit) {
		code = "limit"
	}
	return diag.Errorf(c.Pos, code, "the component %q (%s) cannot be run: %v", c.Name, c.File, err)
}

// checkRunnable also refuses what Validate only warns of, and leaves unchecked.
func checkRunnable(system *cases.System, limits simformats.Limits) error {
	if system == nil {
		return diag.Errorf(simformats.Position{}, "missing-system", "there is no system to run")
	}
	if err := system.Validate(&cases.Options{Limits: limits}).Err(); err != nil {
		return err
	}

	problems := diag.NewList(limits.Diagnostics)
	ungrouped := map[string]*cases.Model{}
	for _, c := range system.Components {
		if c.Model == nil || c.File == "" {
			problems.Errorf(c.Pos, "missing-fmu",
				"the component %q cannot be run: its FMU %q was not found", c.Name, c.Source)
		} else if c.Model.Groups == nil {
			ungrouped[c.Name] = c.Model
		}
	}

	// Without its file of groups, a connection would have no wires, and the run would be wrong.
	for _, c := range system.Connections {
		if c.Kind != cases.VariableGroupConnection && c.Kind != cases.SignalGroupConnection {
			continue
		}
		for _, end := range []cases.Endpoint{c.A, c.B} {
			if model := ungrouped[end.Owner]; model != nil {
				problems.Errorf(end.Pos, "unknown-group",
					"the component %q has no group %q, because %s was not found",
					end.Owner, end.Name, osp.GroupsFile(model.Name))
			}
		}
	}
	return problems.Err()
}

func (w *workshop) add(ctx context.Context, c cases.Component, opts Options) error {
	if w.Packages[c.File] != nil {
		return nil
	}

	tree := folder.Tree{FS: opts.FS}
	f, err := tree.Open(c.File)
	if err != nil {
		return err
	}
	defer f.Close()

	// The folder gets a number, since PythonFMU can decode no escape but %20.
	dir := filepath.Join(w.Dir, "fmu"+strconv.Itoa(len(w.Packages)))
	w.Packages[c.File], err = fmu.Unpack(ctx, f, dir, fmu.Options{
		Limits:   opts.Limits,
		CacheDir: opts.CacheDir,
	})
	return err
}

func (w *workshop) remove() error { return os.RemoveAll(w.Dir) }
