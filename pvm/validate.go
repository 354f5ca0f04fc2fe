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

// Validate returns all the errors and warnings that the model has now: those from reading
// that have not been repaired, and all that [Model.Write] would refuse. Use
// [simformats.Diagnostics.Err] to tell whether the model can be used.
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
	*namer
}

func (r *resolver) addWarnings(names *namer) {
	l := linter{namer: names}
	l.checkCode()
	l.checkHiddenClasses()
	l.checkSettings()
	l.checkTopLevelMembers()

	for _, s := range r.scopes {
		for i := range s.vertices {
			if v := &s.vertices[i]; v.role == blockRole {
				l.checkBlock(v)
			}
		}
	}
	for _, e := range r.flat.Events {
		l.checkEvent(e)
	}

	l.checkOrderOfMaking()

	loops := l.flat.Loops()
	l.checkLoops(loops)
	l.checkAfterLoops(loops)
	l.checkSubsystems()
	l.checkSchedules()
	l.checkForEditor()
}

func (l linter) checkCode() {
	at := l.model.CodeContext.Source
	for _, p := range l.code.Problems {
		if p.Limit {
			l.warnf(at, "limit", "line %d of the code context is not evaluated: %s", p.Line, p.Reason)
		} else {
			l.warnf(at, "python-syntax",
				"line %d of the code context is not valid Python: %s", p.Line, p.Reason)
		}
	}
}

// checkHiddenClasses finds "Adder = 3" in a model that has an Adder. What is not a constant
// may be a class that is meant to take the other's place.
func (l linter) checkHiddenClasses() {
	for name := range l.code.Assigned() {
		if !l.imported[name] || !l.needsClass(name) {
			continue
		}
		if _, err := l.code.Variable(name); err == nil {
			l.warnf(l.model.CodeContext.Source, "hidden-class",
				"the code context assigns %s, which hides the class that the script needs; "+
					"rename the constant", name)
		}
	}
}

// needsClass is for a name that the script keeps for itself.
func (l linter) needsClass(name string) bool {
	switch name {
	case "np", "plt", "sim", "eval":
		return false
	case TypeSubsystem, TypeInterface:
		return len(l.scopes) > 1
	}
	return true
}

type settingsOwner struct{}

func (settingsOwner) String() string { return "the settings" }

func (l linter) checkSettings() {
	for _, s := range l.settings() {
		l.checkExpr(s.written.Source, s.resolved.Python, s.name, settingsOwner{})
	}

	solver, known := l.flat.Settings.Solver, l.Registry.Solvers
	if !slices.Contains(known, solver) {
		hint := l.problems.Suggest(solver, slices.Values(known))
		l.warnf(l.model.Settings.Source, "unknown-solver", "the solver %q is unknown%s", solver, hint)
	}
}

func (l linter) checkLoops(loops [][]int) {
	for _, loop := range loops {
		l.warnf(l.flat.Blocks[loop[0]].Node.Source, "algebraic-loop",
			"algebraic loop through %v; PathSim must iterate it at each step, unless a block with state breaks it",
			blockList{flat: l.flat, blocks: loop})
	}
}

// A blockList prints the paths of its first blocks, and only if it is printed.
type blockList struct {
	flat   *Flat
	blocks []int
}

func (l blockList) String() string {
	const most = 8
	var paths []string
	for _, i := range l.blocks[:min(len(l.blocks), most)] {
		b := l.flat.Blocks[i]
		paths = append(paths, place{subsystem: b.Subsystem, name: cmp.Or(b.Node.Name, b.Node.ID)}.String())
	}

	if more := len(l.blocks) - most; more > 0 {
		paths = append(paths, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(paths, ", ")
}

func (l linter) checkBlock(v *vertex) {
	l.checkParams(v, v.Params, v.class)
	if v.Graph != nil {
		l.warnf(v.Source, "ignored",
			"%v has a graph, which is ignored because its type is not Subsystem", v)
	}
	if v.class == nil {
		l.checkUnknownBlock(v)
		return
	}
	l.checkNodeMembers(v)

	// A class that takes any number of ports has no count to compare.
	checkPorts := func(direction string, have, want int) {
		if want == AnyPorts || have == max(want, 0) {
			return
		}
		ports := "ports"
		if have == 1 {
			ports = "port"
		}
		l.warnf(v.Source, "port-count", "%v has %d %s %s, but the type %s has %d",
			v, have, direction, ports, shortType(v.Type), max(want, 0))
	}
	checkPorts("input", len(v.inputs), v.class.Inputs)
	checkPorts("output", len(v.outputs), v.class.Outputs)
}

func (l linter) checkUnknownBlock(v *vertex) {
	if v.Type == "" {
		l.warnf(v.Source, "unknown-block", "%v has no type", v)
		return
	}

	name := shortType(v.Type)
	if _, isInline := l.toolboxes.inlineOwner(name); isInline {
		return
	}

	if toolbox, found := l.toolboxes.owner(name); found && toolbox.blocksModule != "" {
		l.warnf(v.Source, "unknown-block",
			"%v has the type %q, which is taken from the toolbox %s, and is not checked",
			v, v.Type, toolbox.blocksModule)
		return
	}
	hint := l.problems.Suggest(name, maps.Keys(l.Registry.Blocks))
	l.warnf(v.Source, "unknown-block", "%v has the unknown type %q%s", v, v.Type, hint)
}

func (l linter) checkEvent(e FlatEvent) {
	switch {
	case e.Event.Type == "":
		l.warnf(e.Event.Source, "unknown-event", "event %v has no type", e.place())
	case e.Class == nil:
		hint := l.problems.Suggest(lastName(e.Event.Type), maps.Keys(l.Registry.Events))
		l.warnf(e.Event.Source, "unknown-event",
			"event %v has the unknown type %q%s", e.place(), e.Event.Type, hint)
	}
	l.checkParams(e.place(), e.Event.Params, e.Class)
}

func (l linter) checkParams(owner fmt.Stringer, params []Param, class *Class) {
	for _, p := range params {
		if !p.isSet() {
			continue
		}

		keyword := class.keyword(p, params)
		if keyword == "" {
			hint := l.problems.Suggest(p.Name, slices.Values(class.Params))
			l.warnf(p.Value.Source, "unknown-param",
				"%v sets %q, which %s does not take, so it is left out%s",
				owner, p.Name, class.Name, hint)
			continue
		}
		if keyword != p.Name {
			l.warnf(p.Value.Source, "old-name",
				"%v sets %q, which PathSim now calls %q; the script passes it on, but the editor would drop it",
				owner, p.Name, keyword)
		}
		l.checkExpr(p.Value.Source, p.Value.Python(), p.Name, owner)
	}
}

func (l linter) checkExpr(at Source, python, name string, owner fmt.Stringer) {
	switch e := l.evaluate(python); {
	case e.err == nil:
	case e.err.Limit:
		l.warnf(at, "limit", "%q of %v is not evaluated: %s", name, owner, e.err.Reason)
	case e.parsed == nil:
		l.warnf(at, "python-syntax",
			"%q of %v is not a Python expression, so the script will stop there: %s",
			name, owner, e.err.Reason)
	default:
		// Having no constant value is no fault. Using a name that nothing defines is.
		for _, undefined := range l.undefinedNames(e.parsed) {
			hint := `; add "import math" to the code context`
			if undefined != "math" {
				hint = l.problems.Suggest(undefined, l.code.Assigned())
			}
			l.warnf(at, "undefined-name",
				"%q of %v uses the name %q, which nothing defines%s", name, owner, undefined, hint)
		}
	}
}

// undefinedNames returns none if the code context could define any name unseen.
func (l linter) undefinedNames(x *expr.Expr) []string {
	if l.code.Open() {
		return nil
	}

	var undefined []string
	seen := map[string]bool{}
	for name := range x.Names() {
		if !seen[name] && !l.code.Binds(name) && !expr.IsBuiltin(name) && !l.defines(name) {
			seen[name] = true
			undefined = append(undefined, name)
		}
	}
	return undefined
}
