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
	model    *Model
	problems *diag.List
	flat     *Flat
	scopes   []*scope // the root first, and each before those inside it
	wired    []*link  // the last connection of each of flat.Wires
	classes  map[string]*Class
	code     *expr.Context
	exprs    map[string]*evaluation
	parsed   []*expr.Expr // those of exprs that are expressions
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

// A vertex is a node in a scope.
type vertex struct {
	*Node
	scope           *scope
	role            role
	inputs, outputs []Port
	drivers         []*link  // for each input
	block           int      // a block's index in flat.Blocks
	inner           *scope   // a subsystem's
	bus             *signal  // what a creator makes, once known
	paths           []string // what a selector picks
	variable        string   // in Python
}

// A link is a connection whose ends exist.
type link struct {
	*Connection
	from, to *vertex
	state    linkState
	signal   signal
}

// resolve fails only if the model cannot be walked.
func resolve(m *Model, opts *Options) (*resolver, error) {
	if m == nil {
		return nil, errNilModel
	}
	r := &resolver{Options: opts.withDefaults(), model: m, flat: &Flat{}, classes: map[string]*Class{}, exprs: make(map[string]*evaluation, len(m.Graph.Nodes))}
	if err := checkShape(&m.Graph, m.File, r.Limits); err != nil {
		return nil, err
	}
	r.problems = diag.NewList(r.Limits.Diagnostics)
	r.problems.Add(m.Diagnostics...)
	r.code = expr.NewContext(m.CodeContext.Code, r.Limits)
	r.checkVersion()
	r.resolveSettings()
	r.flat.Blocks = make([]Block, 0, len(m.Graph.Nodes))
	r.addScope(&scope{graph: &m.Graph}, m.Events)

	// Arguments and wiring take about as long, and share nothing that changes.
	var evaluating sync.WaitGroup
	evaluating.Go(r.resolveArgs)
	for _, s := range r.scopes {
		r.addLinks(s, r.indexVertices(s))
	}
	r.resolveSignals()
	evaluating.Wait()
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

func (v *vertex) String() string { return place{v.scope.subsystem, cmp.Or(v.Name, v.ID)}.String() }

func (s *scope) String() string {
	if s.owner == nil {
		return "the root graph"
	}
	return s.owner.String()
}

// firstAt words the position of the earlier of two things that clash.
func firstAt(s Source) string {
	if s.Line == 0 {
		return ""
	}
	return fmt.Sprintf(" (at %d:%d)", s.Line, s.Column)
}

func (r *resolver) checkVersion() {
	m := r.model
	at := m.Source
	if v := m.Source.version; v[0] != 0 {
		at = Source{Line: int(v[0]), Column: int(v[1])}
	}
	switch major, _, _ := strings.Cut(strings.TrimSpace(m.Version), "."); major {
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
		v.Node, v.scope, v.inputs, v.outputs = n, s, n.Inputs, n.Outputs
		r.addVertex(v)
		inputs += len(v.inputs)
	}
	if s.owner != nil && s.inside == nil {
		r.errorf(s.owner.Source, "interface", "subsystem %v has no Interface node, and must have exactly one", s.owner)
	}
	drivers := make([]*link, inputs)
	for i := range s.vertices {
		v := &s.vertices[i]
		v.drivers, drivers = drivers[:len(v.inputs)], drivers[len(v.inputs):]
	}
	r.addEvents(s, rootEvents, s.graph.Events)
}

func (r *resolver) addVertex(v *vertex) {
	s := v.scope
	switch nodeType := shortType(v.Type); nodeType {
	case TypeSubsystem:
		v.role = subsystemRole
		if v.Graph == nil {
			r.errorf(v.Source, "interface", "subsystem %v has no graph, and must have one with exactly one Interface node", v)
			return
		}
		v.inner = &scope{graph: v.Graph, owner: v, subsystem: &Subsystem{v.ID, v.Name, s.subsystem}}
		r.flat.Subsystems = append(r.flat.Subsystems, v.inner.subsystem)
		r.addScope(v.inner, nil)
	case TypeInterface:
		v.role = interfaceRole
		if s.owner == nil {
			r.errorf(v.Source, "interface", "the Interface %v is in the root graph; it belongs in a subsystem", v)
			return
		}
		v.inputs, v.outputs = s.owner.outputs, s.owner.inputs
		if s.inside != nil {
			r.errorf(v.Source, "interface", "subsystem %v has a second Interface node, and must have exactly one", s.owner)
			v.inputs, v.outputs = nil, nil
			return
		}
		s.inside = v
	case TypeBusCreator:
		v.role = creatorRole
	case TypeBusSelector:
		v.role = selectorRole
		r.readPaths(v)
	default:
		class, seen := r.classes[v.Type]
		if !seen {
			if c, ok := r.Registry.Block(v.Type); ok {
				class = &c
			}
			r.classes[v.Type] = class
		}
		b := Block{Node: v.Node, Subsystem: s.subsystem, Type: nodeType, Class: class}
		v.block = len(r.flat.Blocks)
		r.flat.Blocks = append(r.flat.Blocks, b)
	}
}

func (r *resolver) addEvents(s *scope, lists ...[]Event) {
	ids := map[string]bool{}
	for _, events := range lists {
		for i := range events {
			e := FlatEvent{Event: &events[i], Subsystem: s.subsystem}
			if id := e.Event.ID; ids[id] && id != "" {
				r.errorf(e.Event.Source, "duplicate-id", "event %v has the id %q, which another has already; ids must differ within a graph",
					place{s.subsystem, e.Event.Name}, id)
			}
			ids[e.Event.ID] = true
			if class, ok := r.Registry.Event(e.Event.Type); ok {
				e.Class = &class
			}
			s.events = append(s.events, len(r.flat.Events))
			r.flat.Events = append(r.flat.Events, e)
		}
	}
}
