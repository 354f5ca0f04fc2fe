package pvm

import (
	"slices"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
)

// A Use is a parameter of a node or an event, or one of the solver's settings.
type Use struct {
	Path  string // of the node or the event; empty for a setting
	Param string
}

// Names returns the global names that the expression uses, in order of first use.
// Those of "lambda t: np.sin(w * t)" are np and w.
func (x Expr) Names() ([]string, error) {
	python := x.Python()
	if python == "" {
		return nil, nil
	}
	if _, err := expr.Parse(python, defaultLimits); err != nil {
		return nil, diag.Errorf(x.Source.in(""), "python-syntax",
			"%q is not a Python expression: %s", python, err.Reason)
	}

	var names []string
	seen := map[string]bool{}
	for _, name := range globalNames("(" + python + "\n)") {
		if !seen[name] {
			seen[name] = true
			names = append(names, name)
		}
	}
	return names, nil
}

// usedNames returns the references by which Python reads a name.
func usedNames(outline *expr.Outline, isReflective bool) []expr.Reference {
	isNoUse := func(ref expr.Reference) bool { return ref.Binds || ref.IsQuoted && !isReflective }
	return slices.DeleteFunc(slices.Clone(outline.References), isNoUse)
}

// usesOf returns the names that each parameter and setting reads.
func (m *Model) usesOf(code *expr.Outline, visit func(use Use, names []expr.Reference)) {
	for _, s := range m.snippets()[1:] {
		// What is not Python stops the script before it reads anything.
		if outline, err := expr.NewOutline(*s.text, defaultLimits); err == nil {
			visit(s.Use, usedNames(outline, code.IsReflective || outline.IsReflective))
		}
	}
}

// Dependents returns the settings and parameters that depend on a constant of the code
// context: directly, through other constants, or through functions.
func (m *Model) Dependents(constant string) ([]Use, error) {
	code, err := m.outlineWith(constant)
	if err != nil {
		return nil, err
	}

	feeds := map[string][]string{}
	for _, ref := range usedNames(code, code.IsReflective) {
		feeds[ref.Name] = append(feeds[ref.Name], ref.Defines...)
	}
	affected := reachable([]string{constant}, func(name string) []string { return feeds[name] })
	affected[constant] = true

	var dependents []Use
	m.usesOf(code, func(use Use, names []expr.Reference) {
		if slices.ContainsFunc(names, func(ref expr.Reference) bool { return affected[ref.Name] }) {
			dependents = append(dependents, use)
		}
	})
	return dependents, nil
}

// reachable returns all that can be reached from the starts in one step or more.
func reachable[T comparable](starts []T, next func(T) []T) map[T]bool {
	found := map[T]bool{}
	pending := slices.Clone(starts)
	for len(pending) > 0 {
		last := pending[len(pending)-1]
		pending = pending[:len(pending)-1]

		for _, item := range next(last) {
			if !found[item] {
				found[item] = true
				pending = append(pending, item)
			}
		}
	}
	return found
}

// UnusedConstants returns the names that the code context assigns, and that no
// parameter, setting or other code uses.
func (m *Model) UnusedConstants() ([]string, error) {
	code, err := m.codeOutline()
	if err != nil {
		return nil, err
	}

	used := map[string]bool{}
	note := func(_ Use, names []expr.Reference) {
		for _, ref := range names {
			used[ref.Name] = true
		}
	}
	note(Use{}, usedNames(code, code.IsReflective))
	m.usesOf(code, note)

	return slices.DeleteFunc(constantsOf(code), func(name string) bool { return used[name] }), nil
}

// Upstream returns the paths of the blocks from which wires lead to the block at a path,
// through any number of others, in file order. A block in a feedback loop is upstream of
// itself. For a subsystem it starts from all the blocks inside.
func (m *Model) Upstream(path string) ([]string, error) {
	return m.connected(path, func(w Wire) (from, to int) { return w.To, w.From })
}

// Downstream is like [Model.Upstream], in the direction of the wires.
func (m *Model) Downstream(path string) ([]string, error) {
	return m.connected(path, func(w Wire) (from, to int) { return w.From, w.To })
}

func (m *Model) connected(path string, step func(Wire) (from, to int)) ([]string, error) {
	s, err := m.find(path)
	if err != nil {
		return nil, err
	}
	if role := roleOf(s.node); role != blockRole && role != subsystemRole {
		return nil, m.editError(s.node.Source, "bad-value",
			"%q is neither a block nor a subsystem", path)
	}
	flat, err := m.Flatten(nil)
	if err != nil {
		return nil, err
	}

	// A subsystem stands for all the blocks within it.
	isStart := map[*Node]bool{}
	walk(&Graph{Nodes: []*Node{s.node}}, nil, func(inner site) bool {
		isStart[inner.node] = true
		return true
	})
	starts := slices.DeleteFunc(flat.inFileOrder(), func(block int) bool {
		return !isStart[flat.Blocks[block].Node]
	})

	// The step says which way a wire is followed: downstream or upstream.
	next := make([][]int, len(flat.Blocks))
	for _, w := range flat.Wires {
		from, to := step(w)
		next[from] = append(next[from], to)
	}
	found := reachable(starts, func(block int) []int { return next[block] })

	var paths []string
	for i, b := range flat.Blocks {
		if found[i] {
			paths = append(paths, b.Path())
		}
	}
	return paths, nil
}
