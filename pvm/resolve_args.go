package pvm

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/expr"
)

const defaultSolver = "SSPRK22"

// An evaluation is what is known of one expression, wherever it stands.
type evaluation struct {
	parsed *expr.Expr // nil if it is not an expression
	value  any
	err    *expr.Error
}

func (r *resolver) evaluate(python string) *evaluation {
	if e := r.exprs[python]; e != nil {
		return e
	}

	e := new(evaluation)
	r.exprs[python] = e
	e.parsed, e.err = expr.Parse(python, r.Limits)
	if e.err == nil {
		e.value, e.err = r.code.Eval(e.parsed)
		r.parsed = append(r.parsed, e.parsed)
	}
	return e
}

func (r *resolver) arg(name, python string) Arg {
	e := r.evaluate(python)
	a := Arg{Name: name, Python: python, Value: e.value}
	switch {
	case e.err == nil:
	case e.parsed == nil && !e.err.Limit:
		a.NotConstant = "it is not a Python expression: " + e.err.Reason
	default:
		a.NotConstant = e.err.Reason
	}
	return a
}

// resolveArgs evaluates the settings, and the parameters of blocks and events.
func (r *resolver) resolveArgs() {
	r.evaluateAll()

	// A parameter such as "queue.pop()" changes what the others see.
	isDisturbed := false
	for _, e := range r.exprs {
		if e.parsed != nil && e.err != nil && r.code.Disturb(e.parsed) {
			isDisturbed = true
		}
	}
	if isDisturbed {
		clear(r.exprs)
		r.parsed = nil
		r.evaluateAll()
	}
}

func (r *resolver) evaluateAll() {
	for _, s := range r.settings() {
		fallback := s.specified
		if r.EditorDefaults {
			fallback = s.pathSims
		}
		*s.resolved = r.arg(s.name, cmp.Or(s.written.Python(), fallback))
	}

	for i := range r.flat.Blocks {
		b := &r.flat.Blocks[i]
		b.Args = r.args(b.Node.Params, b.Class)
		b.Feedthrough = feedthrough(b.Class, b.Args)
	}
	for i := range r.flat.Events {
		e := &r.flat.Events[i]
		e.Args = r.args(e.Event.Params, e.Class)
	}
}

// args returns the parameters that reach a class, which may be unknown.
func (r *resolver) args(params []Param, class *Class) []Arg {
	var args []Arg
	for i, p := range params {
		if keyword := class.keyword(p, params); keyword != "" {
			args = append(slices.Grow(args, len(params)-i), r.arg(keyword, p.Value.Python()))
		}
	}
	return args
}

// A setting is one of the solver's expressions.
type setting struct {
	name     string
	keyword  string // of PathSim's Simulation
	written  *Expr
	resolved *Arg

	// An empty setting has the default of PathView's specification, or that of PathSim.
	specified, pathSims string
}

func (r *resolver) settings() []setting { return settingsOf(&r.model.Settings, &r.flat.Settings) }

func settingsOf(in *Settings, out *FlatSettings) []setting {
	return []setting{
		{
			name:    "duration",
			written: &in.Duration, resolved: &out.Duration,
			specified: "10.0", pathSims: "10.0",
		},
		{
			name: "dt", keyword: "dt",
			written: &in.Dt, resolved: &out.Dt,
			specified: "0.01", pathSims: "0.01",
		},
		{
			name: "dt_min", keyword: "dt_min",
			written: &in.DtMin, resolved: &out.DtMin,
			specified: "1e-12", pathSims: "1e-16",
		},
		{
			name: "dt_max", keyword: "dt_max",
			written: &in.DtMax, resolved: &out.DtMax,
			specified: "None", pathSims: "None",
		},
		{
			name: "rtol", keyword: "tolerance_lte_rel",
			written: &in.Rtol, resolved: &out.Rtol,
			specified: "1e-3", pathSims: "1e-4",
		},
		{
			name: "atol", keyword: "tolerance_lte_abs",
			written: &in.Atol, resolved: &out.Atol,
			specified: "1e-6", pathSims: "1e-8",
		},
		{
			name: "ftol", keyword: "tolerance_fpi",
			written: &in.Ftol, resolved: &out.Ftol,
			specified: "1e-12", pathSims: "1e-10",
		},
	}
}

func (r *resolver) resolveSolver() {
	in, out := &r.model.Settings, &r.flat.Settings
	out.Solver = cmp.Or(strings.TrimSpace(in.Solver), defaultSolver)

	var err error
	out.Adaptive, err = strconv.ParseBool(cmp.Or(in.Adaptive.Python(), "true"))
	if err != nil {
		r.errorf(in.Adaptive.Source, "wrong-type",
			`"adaptive" must be true or false, not %q`, in.Adaptive.Text)
	}
}
