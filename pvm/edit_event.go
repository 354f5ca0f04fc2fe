package pvm

import (
	"maps"
	"slices"

	"github.com/simformats/simformats/internal/diag"
)

// AddEvent adds an event to the subsystem at a path, or to the root for "". Its type is one
// of PathSim's, such as "Schedule", and its parameters are Python expressions.
func (m *Model) AddEvent(subsystem, eventType, name string, params map[string]string) error {
	g, _, err := editor{Model: m}.findGraph(subsystem)
	if err != nil {
		return err
	}

	e := Event{Type: fullEventType(eventType), Name: name, Position: m.canvasOf(g).below()}

	// A toolbox may bring types of its own, so only a model without one can rule a type out.
	class, isKnown := sharedRegistry().Event(eventType)
	if !isKnown && len(m.Toolboxes) == 0 {
		hint := diag.NewList(1).Suggest(eventType, maps.Keys(sharedRegistry().Events))
		return m.editError(Source{}, "unknown-event", "the type %q is unknown%s", eventType, hint)
	}

	// The parameters are sorted, so that the same call gives the same file.
	texts := []string{eventType, name}
	for _, param := range slices.Sorted(maps.Keys(params)) {
		if isKnown && !slices.Contains(class.Params, param) {
			return m.editError(Source{}, "unknown-param",
				"%s does not take %q; it takes %q", class.Name, param, class.Params)
		}
		if _, err := m.parse(params[param]); err != nil {
			return err
		}
		e.Params = append(e.Params, Param{Name: param, Value: Expr{Text: params[param]}})
		texts = append(texts, param)
	}

	return m.edit(change{names: []string{name}, texts: texts, apply: func() {
		events := m.eventsOf(g)
		id := derivedID("event", len(*events), name)
		e.ID = unusedID(id, *events, func(e Event) string { return e.ID })
		*events = append(*events, e)
	}})
}

// eventsOf returns where the editor keeps the events of a graph.
func (m *Model) eventsOf(g *Graph) *[]Event {
	if g == &m.Graph {
		return &m.Events
	}
	return &g.Events
}

// unusedID returns id, or one derived from it if an item has it already.
func unusedID[T any](id string, items []T, idOf func(T) string) string {
	for slices.ContainsFunc(items, func(item T) bool { return idOf(item) == id }) {
		id = derivedID(id)
	}
	return id
}

// RemoveEvent removes the event that has this name, ID or path. It fails if Python that
// stays refers to the event.
func (m *Model) RemoveEvent(name string) error {
	if m == nil {
		return errNilModel
	}
	s, err := m.findEvent(name,
		m.editError(Source{}, "missing-node", "the model has no event %q", name))
	if err != nil {
		return err
	}

	return m.edit(change{
		names: []string{s.event().Name},
		apply: func() { *s.list = slices.Delete(*s.list, s.index, s.index+1) },
	})
}

// An eventSite is the place of an event.
type eventSite struct {
	list      *[]Event
	index     int
	subsystem *site // nil at the root
}

func (s eventSite) event() *Event { return &(*s.list)[s.index] }

// findEvent returns the event that has this name, ID or path, or else notFound.
func (m *Model) findEvent(name string, notFound error) (eventSite, error) {
	var matches []eventSite
	m.eachEvent(func(s eventSite) {
		e := s.event()
		if e.Name == name || e.ID == name ||
			s.subsystem != nil && s.subsystem.path()+"/"+e.Name == name {
			matches = append(matches, s)
		}
	})

	switch len(matches) {
	case 0:
		return eventSite{}, notFound
	case 1:
		return matches[0], nil
	}
	return eventSite{}, m.editError(matches[1].event().Source, "ambiguous",
		"%q fits %d events; name one by its ID", name, len(matches))
}

// findEventInstead is for a path at which the search for a node gave an error.
func (m *Model) findEventInstead(path string, noNode error) (*Event, error) {
	if m == nil || diag.From(noNode)[0].Code != "missing-node" {
		return nil, noNode
	}
	s, err := m.findEvent(path, noNode)
	if err != nil {
		return nil, err
	}
	return s.event(), nil
}

// eachEvent calls visit for the events at any depth.
func (m *Model) eachEvent(visit func(eventSite)) {
	visitAll := func(list *[]Event, subsystem *site) {
		for i := range *list {
			visit(eventSite{list: list, index: i, subsystem: subsystem})
		}
	}

	visitAll(&m.Events, nil)
	visitAll(&m.Graph.Events, nil)
	walk(&m.Graph, nil, func(s site) bool {
		if s.node.Graph != nil {
			visitAll(&s.node.Graph.Events, new(s))
		}
		return true
	})
}
