// Package drawn lets a model that was drawn in PathView stand where an FMU would. It
// describes the model in FMI's terms, and runs it on package sim as its FMU would run.
//
// One thing differs. An FMU's inputs are chosen when it is written, whereas here each source
// block is offered as an input, and is replaced only in a run that drives it.
package drawn

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/internal/blocks"
	"github.com/simformats/simformats/internal/compiled"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
)

func init() {
	fmi.DescribeDrawn = func(
		text, file string, limits simformats.Limits, problems *diag.List,
	) (*fmi.Description, error) {
		m, warnings, err := Load(text, file, limits)
		if err != nil {
			return nil, err
		}
		problems.Add(warnings...)
		return m.Description, nil
	}
}

// independent is the causality of the time.
const independent = "independent"

// A Model is a file that can be compiled. Its fields are exported so that gob sends them to a
// child process. It is safe for concurrent use.
type Model struct {
	Text, File  string
	Limits      simformats.Limits
	Description *fmi.Description // a variable's reference is its index
	Sources     []string         // the inputs that stand for source blocks

	mu       sync.Mutex
	programs map[string]*sim.Program // by the sources that they replace
}

// Load compiles and describes a model or a subsystem, and returns its warnings.
func Load(text, file string, limits simformats.Limits) (*Model, simformats.Diagnostics, error) {
	m := &Model{Text: text, File: file, Limits: limits}
	diagram, opts, err := m.read()
	if err != nil {
		return nil, nil, err
	}
	program, err := sim.Compile(diagram, opts)
	if err != nil {
		return nil, nil, err
	}
	m.programs = map[string]*sim.Program{"": program}
	m.describe(program)

	// A subsystem has its ports for inputs.
	if opts.Subsystem == "" {
		if err := m.offerSources(diagram, &opts.Model); err != nil {
			return nil, nil, err
		}
	}
	m.add(fmi.Variable{Name: "time", Causality: independent, Variability: "continuous"})
	return m, program.Warnings, nil
}

// read returns the diagram, and how to compile it.
func (m *Model) read() (*pvm.Model, *sim.Options, error) {
	opts := &sim.Options{Model: pvm.Options{Name: m.File, Limits: m.Limits}}
	kind, content, err := filekind.Detect(strings.NewReader(m.Text),
		&filekind.Options{Name: m.File, Limits: m.Limits})
	if err != nil {
		return nil, nil, err
	}
	if kind != filekind.Component {
		diagram, err := pvm.Read(content, &opts.Model)
		return diagram, opts, err
	}

	component, err := pvm.ReadComponent(content, &opts.Model)
	if err != nil {
		return nil, nil, err
	}
	if component.Node != nil {
		opts.Subsystem = component.Node.Name
	}
	return component.Model(), opts, nil
}

func (m *Model) describe(program *sim.Program) {
	code, _ := compiled.Of(program)
	file := path.Base(filepath.ToSlash(m.File))

	// A checkout may change the ends of the lines, and that is no edit.
	sum := sha256.Sum256([]byte(strings.ReplaceAll(m.Text, "\r\n", "\n")))

	m.Description = &fmi.Description{
		ModelName:    cmp.Or(program.Name, strings.TrimSuffix(file, path.Ext(file))),
		Digest:       fmt.Sprintf("%x", sum[:8]),
		CoSimulation: &fmi.CoSimulation{VariableStep: true},
		HasCode:      true,
		HasSources:   true,
		Experiment: fmi.Experiment{
			StopTime: textio.FormatFloat(program.Duration),
			StepSize: textio.FormatFloat(code.StepSize()),
		},
	}

	for _, v := range code.Variables() {
		described := fmi.Variable{
			Name:        v.Name,
			Description: v.Description,
			Causality:   v.Causality,
			Variability: v.Variability,
		}
		if v.Causality == ir.GivenParameter || v.Causality == ir.Input {
			described.HasStart = true
			described.Start = textio.FormatFloat(v.Read.Value)
		}
		m.add(described)
	}
}

// offerSources adds an input for each source block.
func (m *Model) offerSources(diagram *pvm.Model, opts *pvm.Options) error {
	resolved, err := diagram.Resolve(opts)
	if err != nil {
		return err
	}

	names, _ := resolved.PythonNames()
	for i, b := range resolved.Flat.Blocks {
		if b.Class == nil || !blocks.IsSource(b.Class.Name) {
			continue
		}
		m.Sources = append(m.Sources, names[i])
		m.add(fmi.Variable{
			Name:        names[i],
			Description: fmt.Sprintf("takes the place of the %s %q", b.Class.Name, b.Path()),
			Causality:   ir.Input,
			Variability: "continuous",
		})
	}
	return nil
}

// add leaves the name "time" to the model, if that uses it.
func (m *Model) add(v fmi.Variable) {
	d := m.Description
	hasSameName := func(other fmi.Variable) bool { return other.Name == v.Name }
	if v.Causality == independent && slices.ContainsFunc(d.Variables, hasSameName) {
		return
	}

	v.Element = "Real"
	v.Reference = uint32(len(d.Variables))
	v.HasReference = true
	d.Variables = append(d.Variables, v)
}

// program returns the model with inputs in the place of these sources. The cases of a sweep
// drive the same ones, and so share one compilation.
func (m *Model) program(replaced []string) (*sim.Program, error) {
	m.mu.Lock()
	defer m.mu.Unlock()

	key := strings.Join(replaced, " ")
	if program := m.programs[key]; program != nil {
		return program, nil
	}

	diagram, opts, err := m.read()
	if err != nil {
		return nil, err
	}
	opts.Inputs = replaced
	program, err := sim.Compile(diagram, opts)
	if err != nil {
		return nil, err
	}

	if m.programs == nil {
		m.programs = map[string]*sim.Program{}
	}
	m.programs[key] = program
	return program, nil
}
