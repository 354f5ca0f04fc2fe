package cases

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/internal/ticks"
)

// Validate returns all the system's errors and warnings, those from reading
// included. It checks initial values, connections, functions and power bonds
// against the models' descriptions, and loads no code.
func (s *System) Validate(opts *Options) simformats.Diagnostics {
	if s == nil {
		return diag.From(errNil)
	}

	limits := opts.withDefaults().Limits
	problems := diag.NewList(limits.Diagnostics)
	problems.Add(s.standingDiagnostics()...)
	newSystemIndex(s).check(limits, problems)
	return problems.Sorted()
}

// check reports what is wrong with the system's present data, and returns its wires.
func (x *systemIndex) check(limits simformats.Limits, problems *diag.List) []Wire {
	x.checkForm(problems)
	x.checkSteps(problems)
	x.checkRunnable(problems)

	w := newWirer(x, limits, problems)
	w.checkInitialValues()
	w.connectAll()
	if x.Algorithm == ECCO {
		w.checkBonds()
	}
	return w.wires
}

// modelSubject, with a file's name after it, marks an error in an FMU.
const modelSubject = "model "

// standingDiagnostics returns those from reading that are still true, less the
// ones that [systemIndex.check] finds again.
func (s *System) standingDiagnostics() simformats.Diagnostics {
	return slices.DeleteFunc(slices.Clone(s.Diagnostics), func(d simformats.Diagnostic) bool {
		return !s.stands(d)
	})
}

func (s *System) stands(d simformats.Diagnostic) bool {
	// A model's problem stands while a component has its file, unless a model has
	// been supplied for a file that could not be read.
	if file, ok := strings.CutPrefix(d.Subject, modelSubject); ok {
		return slices.ContainsFunc(s.Components, func(c Component) bool {
			return c.File == file && (c.Model == nil || d.Code != "unreadable")
		})
	}
	if d.Code == "missing-fmu" {
		return slices.ContainsFunc(s.Components, func(c Component) bool { return c.Model == nil })
	}

	switch d.Subject {
	case "":
		return true
	case recheckedSubject:
		return false
	}

	// Any other subject is a number that could not be read, and was left at 0.
	for _, n := range s.numbers() {
		sameOwner := n.pos == d.Position || n.pos.Line == 0
		if n.name == d.Subject && sameOwner {
			return n.value == 0
		}
	}
	return false
}

// A systemNumber is a number of a system, with the position of its owner.
type systemNumber struct {
	name  string
	value float64
	pos   simformats.Position
}

func (s *System) numbers() []systemNumber {
	file := simformats.Position{File: s.File}
	numbers := []systemNumber{
		{name: "StartTime", value: s.StartTime, pos: file},
		{name: "EndTime", value: s.EndTime, pos: file},
		{name: "BaseStepSize", value: s.StepSize, pos: file},
	}

	for _, c := range s.Components {
		numbers = append(numbers, systemNumber{name: "stepSize", value: c.StepSize, pos: c.Pos})
	}
	for _, f := range s.Functions {
		numbers = append(numbers,
			systemNumber{name: "factor", value: f.Factor, pos: f.Pos},
			systemNumber{name: "offset", value: f.Offset, pos: f.Pos},
			systemNumber{name: "inputCount", value: float64(f.Inputs), pos: f.Pos},
			systemNumber{name: "dimension", value: float64(f.Dimension), pos: f.Pos})
	}
	if s.ECCO != nil {
		for _, n := range s.ECCO.numbers() {
			numbers = append(numbers, systemNumber{name: n.Name, value: *n.Value, pos: s.ECCO.Pos})
		}
	}
	return numbers
}

const needsNameAndSource = "a Simulator must have a name and a source"

// checkNames checks that connections can tell components and functions apart.
func (s *System) checkNames(problems *diag.List) {
	seen := map[string]bool{}
	for _, c := range s.Components {
		if seen[c.Name] {
			problems.Errorf(c.Pos, "duplicate-name", "two components are named %q", c.Name)
		}
		seen[c.Name] = true

		if c.Model == nil && (c.Name == "" || c.Source == "" && c.Pos.Line > 0) {
			problems.Errorf(c.Pos, "missing-member", needsNameAndSource)
		}
	}

	for _, f := range s.Functions {
		if seen[f.Name] {
			problems.Errorf(f.Pos, "duplicate-name", "the name of the function %q is taken", f.Name)
		}
		seen[f.Name] = true
	}
}

// checkForm checks all that can be checked without the models.
func (s *System) checkForm(problems *diag.List) {
	s.checkNames(problems)
	for _, n := range s.numbers() {
		if !textio.IsFinite(n.value) {
			problems.Errorf(n.pos, "wrong-type", "%s must be a finite number", n.name)
		}
	}

	components := map[string]bool{}
	for _, c := range s.Components {
		components[c.Name] = true
	}
	for _, v := range s.InitialValues {
		if !components[v.Component] {
			problems.Errorf(v.Pos, "unknown-component", "the system has no component %q%s",
				v.Component, problems.Suggest(v.Component, maps.Keys(components)))
		}
		if !isValue(v.Value) {
			problems.Errorf(v.Pos, "wrong-type",
				"the initial value of %s.%s must be one Real, Integer, Boolean or String",
				v.Component, v.Variable)
		}
	}

	for _, f := range s.Functions {
		f.checkForm(problems)
	}
	for _, c := range s.Connections {
		if !c.isWellFormed() {
			problems.Errorf(c.Pos, "bad-connection",
				"a connection must be of a known kind, "+
					"and have two ends, each with an owner and a name")
		}
	}
}

func (f Function) checkForm(problems *diag.List) {
	switch {
	case f.Name == "":
		problems.Errorf(f.Pos, "missing-member", "a function must have a name")
	case f.Kind == LinearTransformation:
	case f.Kind != Sum && f.Kind != VectorSum:
		problems.Errorf(f.Pos, "bad-value",
			"the function %q is of the unknown kind %q", f.Name, f.Kind)
	case f.Inputs < 1:
		problems.Errorf(f.Pos, "bad-value",
			"the function %q must have an inputCount of 1 or more", f.Name)
	case f.Kind == VectorSum && f.Dimension < 1:
		problems.Errorf(f.Pos, "bad-value",
			"the function %q must have a dimension of 1 or more", f.Name)
	}
}

func (c Connection) isWellFormed() bool {
	kinds := []ConnectionKind{
		VariableConnection, VariableGroupConnection, SignalConnection, SignalGroupConnection,
	}
	names := []string{c.A.Owner, c.A.Name, c.B.Owner, c.B.Name}
	return slices.Contains(kinds, c.Kind) && !slices.Contains(names, "")
}

func (s *System) checkSteps(problems *diag.List) {
	start := diag.Start(s.File)
	if s.StepSize < 0 {
		problems.Errorf(start, "timing", "BaseStepSize must be above 0, not %v", s.StepSize)
	}

	switch s.Algorithm {
	case "", FixedStep:
		s.checkComponentSteps(problems)
	case ECCO:
		s.checkECCO(problems)
	default:
		problems.Errorf(start, "bad-value",
			"the algorithm %q is unknown; use fixedStep or ecco", s.Algorithm)
	}
}

func (s *System) checkComponentSteps(problems *diag.List) {
	base := s.StepSize
	if base == 0 && s.Algorithm != ECCO {
		base = ticks.Seconds(ticks.DefaultBase)
	}

	for _, c := range s.Components {
		if c.StepSize < 0 {
			problems.Errorf(c.Pos, "timing",
				"the stepSize of %q must be above 0, not %v", c.Name, c.StepSize)
		}
		if c.StepSize <= 0 || base <= 0 {
			continue
		}

		steps := c.StepSize / base
		if math.Abs(steps-math.Round(steps)) > 1e-6*steps {
			problems.Warnf(c.Pos, "step-size",
				"the stepSize %v of %q is no multiple of the BaseStepSize %v, "+
					"so it takes %v base steps at once",
				c.StepSize, c.Name, base, max(1, math.Floor(steps)))
		}
	}
}

func (s *System) checkECCO(problems *diag.List) {
	e := s.ECCO
	switch {
	case e == nil:
		problems.Errorf(diag.Start(s.File), "missing-member",
			"the algorithm ecco needs an EccoConfiguration")
	case e.StepSize <= 0 || e.MinimumStepSize <= 0 || e.MaximumStepSize < e.MinimumStepSize:
		problems.Errorf(e.Pos, "timing",
			"ECCO's step sizes must be above 0, and the minimum not above the maximum")
	case e.MinimumChangeRate <= 0 || e.MaximumChangeRate < e.MinimumChangeRate:
		problems.Errorf(e.Pos, "timing",
			"ECCO's change rates must be above 0, and the minimum not above the maximum")
	}
}

func (w *wirer) checkInitialValues() {
	seen := map[target]Value{}
	for _, initial := range w.InitialValues {
		c := w.components[initial.Component]

		// checkForm reports a wrong component or value, and without a model nothing can be checked.
		if c == nil || c.Model == nil || !isValue(initial.Value) {
			continue
		}
		elements := w.variable(c, initial.Variable, initial.Pos)
		if elements == nil {
			continue
		}

		e := elements[0]
		w.warnOfClocked(initial.Pos, e)
		name := c.Name + "." + initial.Variable
		value := convert(initial.Value, e.Type)

		// The canonical name finds a value that was given under another name of the variable.
		earlier := seen[target{component: c.Name, name: e.canonical}]
		seen[target{component: c.Name, name: e.canonical}] = value

		switch {
		case e.Dimensions != nil && !strings.HasSuffix(initial.Variable, "]"):
			w.problems.Errorf(initial.Pos, "value-count",
				"%s is an array; give a value to each element, such as %s", name, e.name)
		case value == nil:
			w.problems.Errorf(initial.Pos, "wrong-type",
				"%s is of type %s, and cannot be the %s %q",
				name, e.Type, initial.Value.Type(), formatValue(initial.Value))
		case e.Variability == Constant:
			w.problems.Errorf(initial.Pos, "not-settable",
				"%s is a constant, and cannot be set", name)
		case e.refuses(value) != "":
			w.problems.Errorf(initial.Pos, "out-of-range",
				"%s cannot be %v: %s", name, value, e.refuses(value))
		case earlier != nil && earlier != value:
			w.problems.Errorf(initial.Pos, "two-values",
				"%s is given both %v and %v", name, earlier, value)
		case !e.settable(true):
			w.problems.Warnf(initial.Pos, "not-settable",
				"the model computes the first value of %s, so this one may have no effect", name)
		}
	}
}

// checkBonds checks that each power bond has an effort and a flow.
func (w *wirer) checkBonds() {
	bonds := map[string][]Wire{}
	for _, wire := range w.wires {
		if wire.PowerBond != "" {
			bonds[wire.PowerBond] = append(bonds[wire.PowerBond], wire)
		}
	}

	// With wires missing, any bond could look wrong.
	if w.incomplete {
		return
	}

	if len(bonds) == 0 {
		w.problems.Errorf(diag.Start(w.File), "power-bond",
			"the algorithm ecco needs a power bond: two connections with the same powerBond")
	}
	for _, name := range slices.Sorted(maps.Keys(bonds)) {
		wires := bonds[name]
		if len(wires) != 2 {
			w.problems.Errorf(wires[0].From.Pos, "power-bond",
				"the power bond %q must join two pairs of variables, not %d", name, len(wires))
		}
		for _, wire := range wires {
			roles := wire.From.Role + " " + wire.To.Role
			if roles != " " && roles != "input output" && roles != "output input" {
				w.problems.Errorf(wire.From.Pos, "power-bond",
					`in the power bond %q, one end must have the causality "input" `+
						`and the other "output"`, name)
			}
		}
	}
}
