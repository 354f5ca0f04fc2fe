package pvm

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
)

// Validate returns all the model's errors and warnings, those from reading
// included. Use [simformats.Diagnostics.Err] to tell whether it can be used.
func (m *Model) Validate(opts *Options) simformats.Diagnostics {
	r, err := resolve(m, opts)
	if err != nil {
		return diag.From(err)
	}
	r.addWarnings(r.nameVariables())
	return r.problems.Sorted()
}

// A linter finds what does not stop a model from being flattened.
type linter struct {
	*resolver
	names *namer
}

func (r *resolver) addWarnings(names *namer) {
	l := linter{r, names}
	for _, p := range r.code.Problems {
		if p.Limit {
			r.warnf(r.model.CodeContext.Source, "limit", "line %d of the code context is not evaluated: %s", p.Line, p.Reason)
		} else {
			r.warnf(r.model.CodeContext.Source, "python-syntax", "line %d of the code context is not valid Python: %s", p.Line, p.Reason)
		}
	}
	for _, s := range r.settings() {
		l.checkExpr(s.written.Source, s.resolved.Python, s.name, settingsOwner{})
	}
	if solver := r.flat.Settings.Solver; !slices.Contains(r.Registry.Solvers, solver) {
		r.warnf(r.model.Settings.Source, "unknown-solver", "the solver %q is unknown%s", solver, r.problems.Suggest(solver, slices.Values(r.Registry.Solvers)))
	}
	for _, s := range r.scopes {
		for i := range s.vertices {
			if v := &s.vertices[i]; v.role == blockRole {
				l.checkBlock(v)
			}
		}
	}
	for _, e := range r.flat.Events {
		owner := place{e.Subsystem, cmp.Or(e.Event.Name, e.Event.ID)}
		if e.Class == nil {
			r.warnf(e.Event.Source, "unknown-event", "event %v has the unknown type %q%s", owner, e.Event.Type,
				r.problems.Suggest(lastName(e.Event.Type), maps.Keys(r.Registry.Events)))
		}
		l.checkParams(owner, e.Event.Params, e.Class)
	}
	for _, loop := range r.flat.Loops() {
		r.warnf(r.flat.Blocks[loop[0]].Node.Source, "algebraic-loop",
			"algebraic loop through %v; PathSim must iterate it at each step, unless a block with state breaks it", blockList{r.flat, loop})
	}
}

type settingsOwner struct{}

func (settingsOwner) String() string { return "the settings" }

type blockList struct {
	flat   *Flat
	blocks []int
}

func (l blockList) String() string {
	const most = 8
	var paths []string
	for _, i := range l.blocks[:min(len(l.blocks), most)] {
		b := l.flat.Blocks[i]
		paths = append(paths, place{b.Subsystem, cmp.Or(b.Node.Name, b.Node.ID)}.String())
	}
	if more := len(l.blocks) - most; more > 0 {
		paths = append(paths, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(paths, ", ")
}

func (l linter) checkBlock(v *vertex) {
	b := &l.flat.Blocks[v.block]
	l.checkParams(v, v.Params, b.Class)
	if v.Graph != nil {
		l.warnf(v.Source, "ignored", "%v has a graph, which is ignored because its type is not Subsystem", v)
	}
	if b.Class == nil {
		l.warnf(v.Source, "unknown-block", "%v has the unknown type %q%s", v, v.Type, l.problems.Suggest(b.Type, maps.Keys(l.Registry.Blocks)))
		return
	}
	check := func(direction string, have, want int) {
		if want != AnyPorts && have != max(want, 0) {
			l.warnf(v.Source, "port-count", "%v has %d %s ports, but the type %s has %d", v, have, direction, b.Type, max(want, 0))
		}
	}
	check("input", len(v.inputs), b.Class.Inputs)
	check("output", len(v.outputs), b.Class.Outputs)
}

func (l linter) checkParams(owner fmt.Stringer, params []Param, class *Class) {
	for _, p := range params {
		switch {
		case !p.isSet():
		case !p.reaches(class):
			l.warnf(p.Value.Source, "unknown-param", "%v sets %q, which %s does not take, so it is left out%s",
				owner, p.Name, class.Name, l.problems.Suggest(p.Name, slices.Values(class.Params)))
		default:
			l.checkExpr(p.Value.Source, p.Value.Python(), p.Name, owner)
		}
	}
}

func (l linter) checkExpr(at Source, python, name string, owner fmt.Stringer) {
	e := l.evaluate(python)
	switch {
	case e.err == nil:
	case e.err.Limit:
		l.warnf(at, "limit", "%q of %v is not evaluated: %s", name, owner, e.err.Reason)
	case e.parsed == nil:
		l.warnf(at, "python-syntax", "%q of %v is not a Python expression, so the script will stop there: %s", name, owner, e.err.Reason)
	case !l.code.Open():
		var reported map[string]bool
		for used := range e.parsed.Names() {
			if reported[used] || l.code.Binds(used) || expr.IsBuiltin(used) || l.names.defines(used) {
				continue
			}
			if reported == nil {
				reported = map[string]bool{}
			}
			reported[used] = true
			hint := `; add "import math" to the code context`
			if used != "math" {
				hint = l.problems.Suggest(used, l.code.Assigned())
			}
			l.warnf(at, "undefined-name", "%q of %v uses the name %q, which nothing defines%s", name, owner, used, hint)
		}
	}
}
