package pvm

import "slices"

// An index finds nodes and connections during a batch, without a search.
//
// Nothing is taken out of a list until settle, as that would move all that follows. So the
// index has entries that are out of date, and checks each one that it finds. The methods
// that only take note of something do nothing on a nil index.
type index struct {
	root    *Graph
	named   map[nodeKey][]site
	wirings map[*Graph]*wiring

	isRemoved map[*Node]bool
	isShrunk  map[*Graph]bool // it has removed nodes

	classes map[string]*Class // by node type
}

// A nodeKey is a name or an ID, in one graph, or with a nil graph anywhere.
type nodeKey struct {
	graph *Graph
	name  string
}

func newIndex(root *Graph) *index {
	x := &index{
		root:      root,
		named:     make(map[nodeKey][]site, 2*len(root.Nodes)),
		wirings:   map[*Graph]*wiring{},
		isRemoved: map[*Node]bool{},
		isShrunk:  map[*Graph]bool{},
		classes:   map[string]*Class{},
	}
	walk(root, nil, x.noteNode)
	return x
}

func (x *index) noteNode(s site) bool {
	x.noteName(s, s.node.Name)
	x.noteName(s, s.node.ID)
	return true
}

// addNode takes note of a new node, and of those inside it.
func (x *index) addNode(s site) {
	if x == nil {
		return
	}
	x.noteNode(s)
	if s.node.Graph != nil {
		walk(s.node.Graph, &s, x.noteNode)
	}
}

func (x *index) noteName(s site, name string) {
	if x == nil {
		return
	}
	own := nodeKey{graph: s.graph, name: name}
	x.named[own] = append(x.named[own], s)

	// A path that starts at the root is tried first in any case.
	if s.parent != nil {
		anywhere := nodeKey{name: name}
		x.named[anywhere] = append(x.named[anywhere], s)
	}
}

// find returns the node at a path, if exactly one fits.
func (x *index) find(path string) (found site, isOnly bool) {
	matches := x.below(x.root, path, nil)
	if matches == nil {
		matches = x.below(nil, path, nil)
	}
	if matches == nil {
		return site{}, false
	}

	// A node is there twice if it got a name back, or if its name is its ID.
	isOther := func(s site) bool { return s.node != matches[0].node }
	return matches[0], !slices.ContainsFunc(matches, isOther)
}

// below appends the nodes at a path that starts in a graph, or for nil in any subsystem.
func (x *index) below(g *Graph, path string, matches []site) []site {
	// A name may have a slash of its own, so each slash may or may not end one.
	for i := range len(path) {
		if path[i] != '/' {
			continue
		}
		for _, s := range x.current(nodeKey{graph: g, name: path[:i]}) {
			if s.node.Graph != nil {
				matches = x.below(s.node.Graph, path[i+1:], matches)
			}
		}
	}
	return append(matches, x.current(nodeKey{graph: g, name: path})...)
}

// current returns the nodes that have a key now, and forgets the others.
func (x *index) current(key nodeKey) []site {
	sites := x.named[key]
	kept := slices.DeleteFunc(sites, func(s site) bool {
		return x.isRemoved[s.node] || s.node.Name != key.name && s.node.ID != key.name
	})
	if len(kept) < len(sites) {
		x.named[key] = kept
	}
	return kept
}

func (x *index) removeNode(s site) {
	x.isShrunk[s.graph] = true
	walk(&Graph{Nodes: []*Node{s.node}}, nil, func(inner site) bool {
		x.isRemoved[inner.node] = true
		return true
	})

	w, id := x.wiringOf(s.graph), s.node.ID
	for _, i := range w.touching[id] {
		if c := &s.graph.Connections[i]; c.From == id || c.To == id {
			w.isRemoved[i] = true
		}
	}
}

// settle takes what has been removed out of the model's lists.
func (x *index) settle() {
	for g := range x.isShrunk {
		g.Nodes = slices.DeleteFunc(g.Nodes, func(n *Node) bool { return x.isRemoved[n] })
	}
	clear(x.isShrunk)

	for g, w := range x.wirings {
		if len(w.isRemoved) == 0 {
			continue
		}
		i := -1
		g.removeConnections(func(*Connection) bool {
			i++
			return w.isRemoved[i]
		})
		delete(x.wirings, g)
	}
}

// A wiring has the connections of one graph, by their indices.
type wiring struct {
	into      map[inputID][]int
	touching  map[string][]int // by the ID of a node at either end
	isRemoved map[int]bool
}

// An inputID is an input as a connection names it.
type inputID struct {
	node string
	port int
}

func (x *index) wiringOf(g *Graph) *wiring {
	if w := x.wirings[g]; w != nil {
		return w
	}
	x.wirings[g] = &wiring{
		into:      make(map[inputID][]int, len(g.Connections)),
		touching:  make(map[string][]int, len(g.Nodes)),
		isRemoved: map[int]bool{},
	}
	for i := range g.Connections {
		x.noteConnection(g, i)
	}
	return x.wirings[g]
}

// noteConnection takes note of a connection that is new, or has a new source.
func (x *index) noteConnection(g *Graph, i int) {
	if x == nil {
		return
	}
	w, c := x.wiringOf(g), &g.Connections[i]
	w.touching[c.From] = append(w.touching[c.From], i)

	if input := (inputID{node: c.To, port: c.ToPort}); !slices.Contains(w.into[input], i) {
		w.into[input] = append(w.into[input], i)
		w.touching[c.To] = append(w.touching[c.To], i)
	}
}

// driverOf returns the index of the connection that goes into an input, or -1.
func (w *wiring) driverOf(node string, port int) int {
	input := inputID{node: node, port: port}
	drivers := slices.DeleteFunc(w.into[input], func(i int) bool { return w.isRemoved[i] })
	w.into[input] = drivers
	if len(drivers) == 0 {
		return -1
	}
	return drivers[0]
}
