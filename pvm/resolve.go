package pvm

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
	"github.com/simformats/simformats/internal/textio"
)

// A resolver holds a model in indexed form, and finds all of its errors.
// Flattening, validation and both generators start from it.
type resolver struct {
	Options
	model     *Model
	problems  *diag.List
	toolboxes toolboxSet

	flat    *Flat
	scopes  []*scope          // the root first, and each before those inside it
	wired   []*link           // the last connection of each of flat.Wires
	classes map[string]*Class // by node type

	code   *expr.Context
	exprs  map[string]*evaluation // by their Python
	parsed []*expr.Expr           // those of exprs that are expressions
}

// A scope is one graph in its place in the hierarchy.
type scope struct {
	graph     *Graph
	owner     *vertex // the Subsystem node; nil at the root
	inside    *vertex // the Interface node
	subsystem *Subsystem
	vertices  []vertex
	links     []link
	events    []int // indices into flat.Events
}

type role uint8

const (
	blockRole role = iota
	subsystemRole
	interfaceRole
	creatorRole
	selectorRole
)

func roleOf(n *Node) role {
	switch shortType(n.Type) {
	case TypeSubsystem:
		return subsystemRole
	case TypeInterface:
		return interfaceRole
	case TypeBusCreator:
		return creatorRole
	case TypeBusSelector:
		return selectorRole
	}
	return blockRole
}

func (r role) isBusBlock() bool { return r == creatorRole || r == selectorRole }

// A vertex is a node in a scope.
type vertex struct {
	*Node
	scope           *scope
	role            role
	inputs, outputs []Port
	drivers         []*link // for each input
	variable        string  // in Python

	// Each of these is for one role.
	block int      // a block's index in flat.Blocks
	class *Class   // a block's, if it is known
	inner *scope   // a subsystem's
	bus   *signal  // what a creator makes, once known
	paths []string // what a selector picks
}

// A link is a connection whose ends exist.
type link struct {
	*Connection
	from, to *vertex
	state    linkState
	signal   signal

	// targetKey is that of the input, if the signal is a carrier that arrives channel by channel.
	targetKey string
}

// resolve fails only if the model cannot be walked.
func resolve(m *Model, opts *Options) (*resolver, error) {
	if m == nil {
		return nil, errNilModel
	}
	r := &resolver{
		Options: opts.withDefaults(),
		model:   m,
		flat:    &Flat{Blocks: make([]Block, 0, len(m.Graph.Nodes))},
		classes: map[string]*Class{},
		exprs:   make(map[string]*evaluation, len(m.Graph.Nodes)),
	}
	if err := checkShape(&m.Graph, m.File, r.Limits); err != nil {
		return nil, err
	}

	// The document, the arguments and the wiring share nothing that changes, so
	// they are worked on at the same time.
	var work sync.WaitGroup
	document := newChecker(m.File, m.Diagnostics, r.Limits.Diagnostics)
	work.Go(func() { schema.model.check(document, m) })

	r.problems = diag.NewList(r.Limits.Diagnostics)
	r.code = expr.NewContext(m.CodeContext.Code, r.Limits)
	r.toolboxes = newToolboxSet(m.Toolboxes, r.Options)
	r.checkVersion()
	r.resolveSolver()
	r.addScope(&scope{graph: &m.Graph}, m.Events)

	work.Go(r.resolveArgs)
	for _, s := range r.scopes {
		r.addLinks(s)
	}
	r.resolveSignals()

	work.Wait()
	document.problems.Merge(r.problems)
	r.problems = document.problems
	return r, nil
}

func (r *resolver) errorf(at Source, code, format string, args ...any) {
	r.problems.Errorf(at.in(r.model.File), code, format, args...)
}

func (r *resolver) warnf(at Source, code, format string, args ...any) {
	r.problems.Warnf(at.in(r.model.File), code, format, args...)
}

// A place prints as a quoted path of names, and is worked out only if printed.
type place struct {
	subsystem *Subsystem
	name      string
}

func (p place) String() string { return strconv.Quote(textio.Short(p.subsystem.path(p.name), 300)) }

func (v *vertex) String() string {
	return place{subsystem: v.scope.subsystem, name: cmp.Or(v.Name, v.ID)}.String()
}

func (e FlatEvent) place() place {
	return place{subsystem: e.Subsystem, name: cmp.Or(e.Event.Name, e.Event.ID)}
}

func (s *scope) String() string {
	if s.owner == nil {
		return "the root graph"
	}
	return s.owner.String()
}

// firstAt words the position of the earlier of two things that clash.
func firstAt(s Source) string {
	if s.isBuilt() {
		return ""
	}
	return fmt.Sprintf(" (at %d:%d)", s.Line, s.Column)
}

func (r *resolver) checkVersion() {
	m := r.model
	at := m.Source
	if place := m.Source.VersionAt; place[0] != 0 {
		at = Source{Line: int(place[0]), Column: int(place[1])}
	}

	major, _, _ := strings.Cut(strings.TrimSpace(m.Version), ".")
	switch major {
	case "1":
	case "":
		r.warnf(at, "version", "the model has no version, and is read as 1.0.0")
	default:
		r.errorf(at, "version", "version %q is not supported; only major version 1 is", m.Version)
	}
}

func (r *resolver) addScope(s *scope, rootEvents []Event) {
	r.scopes = append(r.scopes, s)
	s.vertices = make([]vertex, len(s.graph.Nodes))

	inputs := 0
	for i, n := range s.graph.Nodes {
		v := &s.vertices[i]
		*v = vertex{Node: n, scope: s, role: roleOf(n), inputs: n.Inputs, outputs: n.Outputs}
		r.addVertex(v)
		inputs += len(v.inputs)
	}
	if s.owner != nil && s.inside == nil {
		r.errorf(s.owner.Source, "interface",
			"subsystem %v has no Interface node, and must have exactly one", s.owner)
	}

	// All the vertices share one allocation.
	drivers := make([]*link, inputs)
	for i := range s.vertices {
		v := &s.vertices[i]
		v.drivers = drivers[:len(v.inputs)]
		drivers = drivers[len(v.inputs):]
	}
	r.addEvents(s, rootEvents, s.graph.Events)
}

func (r *resolver) addVertex(v *vertex) {
	switch v.role {
	case subsystemRole:
		r.addSubsystem(v)
	case interfaceRole:
		r.addInterface(v)
	case selectorRole:
		r.readPaths(v)
	case blockRole:
		r.addBlock(v)
	}
}

func (r *resolver) addSubsystem(v *vertex) {
	if v.Graph == nil {
		r.errorf(v.Source, "interface",
			"subsystem %v has no graph, and must have one with exactly one Interface node", v)
		return
	}
	v.inputs, v.outputs = v.subsystemPorts()

	subsystem := &Subsystem{ID: v.ID, Name: v.Name, Parent: v.scope.subsystem}
	r.flat.Subsystems = append(r.flat.Subsystems, subsystem)
	v.inner = &scope{graph: v.Graph, owner: v, subsystem: subsystem}
	r.addScope(v.inner, nil)
}

func (r *resolver) addInterface(v *vertex) {
	switch s := v.scope; {
	case s.owner == nil:
		r.errorf(v.Source, "interface",
			"the Interface %v is in the root graph; it belongs in a subsystem", v)
	case s.inside != nil:
		r.errorf(v.Source, "interface",
			"subsystem %v has a second Interface node, and must have exactly one", s.owner)
	default:
		// What goes into the subsystem comes out of its Interface.
		v.inputs, v.outputs = s.owner.outputs, s.owner.inputs
		s.inside = v
	}
}

func (r *resolver) addBlock(v *vertex) {
	class, isLookedUp := r.classes[v.Type]
	if !isLookedUp {
		class = r.toolboxes.blockClass(r.Registry, v.Type)
		r.classes[v.Type] = class
	}

	v.class = class
	v.block = len(r.flat.Blocks)
	r.flat.Blocks = append(r.flat.Blocks, Block{
		Node:      v.Node,
		Subsystem: v.scope.subsystem,
		Type:      shortType(v.Type),
		Class:     class,
	})
}

func (r *resolver) addEvents(s *scope, lists ...[]Event) {
	ids := map[string]bool{}
	for _, events := range lists {
		for i := range events {
			e := FlatEvent{Event: &events[i], Subsystem: s.subsystem}
			if id := e.Event.ID; ids[id] && id != "" {
				r.errorf(e.Event.Source, "duplicate-id",
					"event %v has the id %q, which another event has; ids must differ within a graph",
					e.place(), id)
			}
			ids[e.Event.ID] = true

			if class, ok := r.Registry.Event(e.Event.Type); ok {
				e.Class = class.detached()
			}
			s.events = append(s.events, len(r.flat.Events))
			r.flat.Events = append(r.flat.Events, e)
		}
	}
}
