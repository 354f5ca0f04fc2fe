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
	parsed, err := expr.Parse(python, defaultLimits)
	if err != nil {
		return nil, diag.Errorf(x.Source.in(""), "python-syntax",
			"%q is not a Python expression: %s", python, err.Reason)
	}

	var names []string
	seen := map[string]bool{}
	for _, ref := range parsed.Outline().References {
		if !seen[ref.Name] {
			seen[ref.Name] = true
			names = append(names, ref.Name)
		}
	}
	return names, nil
}

// An outlined is a snippet that has been read.
type outlined struct {
	snippet
	*expr.Outline
}

// outlinedExprs returns the settings and parameters. One that is not Python is left out,
// since it stops the script before it reads anything.
func (m *Model) outlinedExprs() []outlined {
	var all []outlined
	for _, s := range m.snippets()[1:] {
		if outline, err := s.outline(*s.text); err == nil {
			all = append(all, outlined{snippet: s, Outline: outline})
		}
	}
	return all
}

// checkTransparent fails if Python may use names in ways that are not seen.
func (m *Model) checkTransparent(all []outlined) error {
	for _, o := range all {
		if o.Reflections != nil {
			return m.reflectionError(o.snippet, o.Reflections[0])
		}
		for _, star := range o.StarImports {
			if !star.IsKnown() {
				return m.referenceError(o.snippet, star.At,
					"imports * from %s, which may define any name", star.Module)
			}
		}
	}
	return nil
}

// Dependents returns the settings and parameters that may depend on a constant of the code
// context: directly, through other constants, through functions, or through a list or an
// object that it is put into.
//
// If the model's Python uses eval, globals, an import of * or the like, there may be others.
// Dependents then returns those that it found, and an error that says where the doubt is.
func (m *Model) Dependents(constant string) ([]Use, error) {
	code, err := m.outlineWith(constant)
	if err != nil {
		return nil, err
	}
	exprs := m.outlinedExprs()

	outlines := make([]*expr.Outline, len(exprs))
	for i, x := range exprs {
		outlines[i] = x.Outline
	}
	flow := expr.NewFlow(code.Outline, outlines, defaultLimits)

	// A block holds its parameters, so what reads the block depends on them, as in src.value.
	readBlocks := m.blocksThatAreRead(slices.Insert(slices.Clone(outlines), 0, code.Outline))
	isDependent := make([]bool, len(exprs))
	for names := []string{constant}; len(names) > 0; names = names[1:] {
		isAffected := flow.Affected(names[0])
		for i, x := range exprs {
			if isDependent[i] || !isAffected(x.Outline) {
				continue
			}
			isDependent[i] = true
			names = append(names, readBlocks[x.Path]...)
			delete(readBlocks, x.Path)
		}
	}

	var dependents []Use
	for i, x := range exprs {
		if isDependent[i] {
			dependents = append(dependents, x.Use)
		}
	}
	return dependents, m.checkTransparent(slices.Insert(exprs, 0, code))
}

// blocksThatAreRead returns the variables of the blocks that some Python names, by their paths.
func (m *Model) blocksThatAreRead(outlines []*expr.Outline) map[string][]string {
	resolved, err := m.Resolve(nil)
	if err != nil {
		return nil // a model with errors has no variables
	}

	isRead := map[string]bool{}
	for _, outline := range outlines {
		for _, reference := range outline.References {
			isRead[reference.Name] = true
		}
	}

	variables := map[string][]string{}
	names, _ := resolved.PythonNames()
	for i, name := range names {
		if path := resolved.Flat.Blocks[i].Path(); isRead[name] {
			variables[path] = append(variables[path], name)
		}
	}
	return variables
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
// parameter, setting or other code uses. It fails if the model's Python uses eval, globals,
// an import of * or the like, since it cannot then be sure of any.
func (m *Model) UnusedConstants() ([]string, error) {
	code, err := m.codeOutline()
	if err != nil {
		return nil, err
	}
	all := slices.Insert(m.outlinedExprs(), 0, code)
	if err := m.checkTransparent(all); err != nil {
		return nil, err
	}

	// Even "del a" stops the script if there is no a.
	used := map[string]bool{}
	for _, o := range all {
		for _, ref := range o.References {
			used[ref.Name] = used[ref.Name] || ref.Reads || ref.Deletes
		}
	}

	isUsed := func(name string) bool { return used[name] }
	return slices.DeleteFunc(constantsOf(code.Outline), isUsed), nil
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
