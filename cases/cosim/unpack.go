package cosim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/drawn"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/folder"
	"github.com/simformats/simformats/internal/osp"
)

// unpacked is a system whose FMUs are unpacked in a temporary folder. No model runs
// on those files, only on copies. The fields are exported so that gob sends them
// to a child process.
type unpacked struct {
	Dir      string // empty if there is no FMU
	System   *cases.System
	Packages map[string]*fmu.Package // by the file of the FMU
	Drawn    map[string]*drawn.Model // likewise; the package of such a model has no files
	Limits   simformats.Limits

	Debug      bool    // the models are to log all that they do
	Experiment bool    // they are told the stop time and a tolerance
	Tolerance  float64 // in place of their default

	// systemWires have the system's own array sizes, which a case may change in an FMU.
	// They are not sent to a child.
	systemWires []cases.Wire
}

// unpack checks a system and unpacks its FMUs. It loads no code.
func unpack(ctx context.Context, system *cases.System, opts Options) (*unpacked, error) {
	if err := checkRunnable(system, opts.Limits); err != nil {
		return nil, err
	}

	wires, err := system.Wires(&cases.Options{Limits: opts.Limits})
	if err != nil {
		return nil, err
	}

	w := &unpacked{
		System:      system,
		Packages:    map[string]*fmu.Package{},
		Drawn:       map[string]*drawn.Model{},
		Limits:      opts.Limits,
		Debug:       opts.Log != nil,
		Experiment:  opts.Experiment,
		systemWires: wires,
	}
	if w.hasFMUs() {
		w.Dir, err = makeTemporaryFolder()
		if err != nil {
			return nil, err
		}
	}

	for _, c := range system.Components {
		if err := w.add(ctx, c, opts); err != nil {
			_ = w.remove() // the first failure is the one to report
			return nil, unusable(ctx, c, err)
		}
	}
	return w, nil
}

// plainPath matches a path that is the same in a URI.
var plainPath = regexp.MustCompile(`^[A-Za-z0-9/\\:._~-]*$`)

// makeTemporaryFolder avoids a path that needs escapes. A model gets its folder as a URI,
// and few decode it: PythonFMU crashes on an é. The path is absolute, since a model
// may change the working folder.
func makeTemporaryFolder() (string, error) {
	usual, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", err
	}

	if !plainPath.MatchString(usual) && runtime.GOOS != "windows" {
		for _, other := range []string{"/tmp", "/var/tmp"} {
			if dir, err := os.MkdirTemp(other, "cosim"); err == nil {
				return dir, nil
			}
		}
	}
	return os.MkdirTemp(usual, "cosim")
}

// copyModels returns a copy in dir of each component's FMU.
func (w *unpacked) copyModels(dir string) ([]*fmu.Package, error) {
	var models []*fmu.Package
	firsts := map[string]*fmu.Package{}

	for i, c := range w.System.Components {
		if !isFMU(c) {
			models = append(models, w.Packages[c.File])
			continue
		}

		makeCopy := w.Packages[c.File].CopyTo
		if first := firsts[c.File]; first != nil {
			makeCopy = first.Twin
		}
		model, err := makeCopy(filepath.Join(dir, "component"+strconv.Itoa(i)))
		if err != nil {
			return nil, fmt.Errorf("the files of the component %q cannot be copied: %w",
				c.Name, err)
		}

		firsts[c.File] = cmp.Or(firsts[c.File], model)
		models = append(models, model)
	}
	return models, nil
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

func (w *unpacked) add(ctx context.Context, c cases.Component, opts Options) error {
	if w.Packages[c.File] != nil {
		return nil
	}

	tree := folder.Tree{FS: opts.FS}
	f, err := tree.Open(c.File)
	if err != nil {
		return err
	}
	defer f.Close()
	if !isFMU(c) {
		return w.addDrawn(c, f)
	}

	// The folder gets a number, since PythonFMU can decode no escape but %20.
	dir := filepath.Join(w.Dir, "fmu"+strconv.Itoa(len(w.Packages)))
	w.Packages[c.File], err = fmu.Unpack(ctx, f, dir, fmu.Options{
		Limits:   opts.Limits,
		CacheDir: opts.CacheDir,
	})
	return err
}

func (w *unpacked) remove() error { return os.RemoveAll(w.Dir) }
