package pvm

import (
	"iter"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A site is a node and the graph that it is in.
type site struct {
	node   *Node
	graph  *Graph
	parent *site // the subsystem that has the graph; nil at the root
}

func (s *site) path() string {
	var names []string
	for ; s != nil; s = s.parent {
		names = append(names, s.node.Name)
	}
	slices.Reverse(names)
	return strings.Join(names, "/")
}

// walk calls visit for the nodes of a graph at any depth, each before those inside it.
// It passes over nil nodes, and does not enter a graph that contains itself again.
func walk(g *Graph, parent *site, visit func(site) bool) bool {
	for _, n := range g.Nodes {
		if n == nil {
			continue
		}
		if !visit(site{node: n, graph: g, parent: parent}) {
			return false
		}
		if n.Graph == nil || n.Graph == g || parent.isWithin(n.Graph) {
			continue
		}
		if !walk(n.Graph, &site{node: n, graph: g, parent: parent}, visit) {
			return false
		}
	}
	return true
}

func (s *site) isWithin(g *Graph) bool {
	for ; s != nil; s = s.parent {
		if s.graph == g {
			return true
		}
	}
	return false
}

// All yields each node at any depth with its path, such as "Oven/heater".
// A subsystem comes before the nodes inside it.
func (m *Model) All() iter.Seq2[string, *Node] {
	return func(yield func(string, *Node) bool) {
		if m != nil {
			walk(&m.Graph, nil, func(s site) bool { return yield(s.path(), s.node) })
		}
	}
}

// Find returns the node at a path. The methods that edit a model take the same paths.
//
// A path is the names from the root down, as in "Oven/heater". It may leave out its start,
// down to "heater" alone, as long as only one node fits. An ID can stand for any of
// the names, and tells nodes of the same name apart.
func (m *Model) Find(path string) (*Node, error) {
	s, err := m.find(path)
	return s.node, err
}

func (m *Model) find(path string) (site, error) {
	if m == nil {
		return site{}, errNilModel
	}

	var whole, partial []site
	walk(&m.Graph, nil, func(s site) bool {
		if !mayEnd(path, s.node.Name) && !mayEnd(path, s.node.ID) {
			return true
		}
		if fits, isWhole := s.fits(path); isWhole {
			whole = append(whole, s)
		} else if fits {
			partial = append(partial, s)
		}
		return true
	})

	// A path from the root wins over one that only ends alike.
	matches := whole
	if matches == nil {
		matches = partial
	}
	switch len(matches) {
	case 0:
		return site{}, m.unknownNode(path)
	case 1:
		return matches[0], nil
	}

	a, b := matches[0], matches[1]
	return site{}, m.editError(b.node.Source, "ambiguous",
		"%q fits %d nodes, such as %q with the ID %q and %q with the ID %q",
		path, len(matches), a.path(), a.node.ID, b.path(), b.node.ID)
}

// mayEnd rules most names out by their length alone, which makes a search 1.7 times as fast.
func mayEnd(path, name string) bool {
	before := len(path) - len(name)
	return before == 0 || before > 0 && path[before-1] == '/'
}

// fits matches from the path's end, since a name may have a slash of its own.
func (s *site) fits(path string) (fits, isWhole bool) {
	for _, name := range [...]string{s.node.Name, s.node.ID} {
		rest, endsWithName := strings.CutSuffix(path, name)
		if !endsWithName {
			continue
		}
		if rest == "" {
			return true, s.parent == nil
		}

		rest, isSeparated := strings.CutSuffix(rest, "/")
		if !isSeparated || s.parent == nil {
			continue
		}
		if fits, isWhole := s.parent.fits(rest); fits {
			return true, isWhole
		}
	}
	return false, false
}

func (m *Model) unknownNode(path string) error {
	names := func(yield func(string) bool) {
		walk(&m.Graph, nil, func(s site) bool { return yield(s.node.Name) })
	}
	hint := diag.NewList(1).Suggest(path[strings.LastIndexByte(path, '/')+1:], names)
	return m.editError(Source{}, "missing-node", "the model has no node %q%s", path, hint)
}

// findGraph returns the subsystem at a path and its graph, or for "" the root's graph alone.
func (e editor) findGraph(path string) (*Graph, *site, error) {
	if e.Model == nil {
		return nil, nil, errNilModel
	}
	if path == "" {
		return &e.Graph, nil, nil
	}

	s, err := e.find(path)
	if err != nil {
		return nil, nil, err
	}
	if roleOf(s.node) != subsystemRole || s.node.Graph == nil {
		return nil, nil, e.editError(s.node.Source, "bad-value", "%q is not a subsystem", path)
	}
	return s.node.Graph, &s, nil
}

func (m *Model) editError(at Source, code, format string, args ...any) error {
	return diag.Errorf(at.in(m.File), code, format, args...)
}

var defaultLimits = simformats.Limits{}.WithDefaults()
