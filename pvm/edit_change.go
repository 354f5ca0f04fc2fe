package pvm

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/simformats/simformats"
)

// A change is an edit whose arguments have been checked.
//
// Most changes cannot fail after that, and are simply applied. One that could affect the
// model's Python or its buses is applied on trial: the model is resolved before and after,
// and restored if anything broke. That takes a hundred times as long in a large model.
type change struct {
	apply func()

	names     []string // of the nodes and events whose variables it may change
	texts     []string // that it puts into the model
	rewires   bool     // it changes connections, on which a bus may depend
	mustCheck bool
}

func (m *Model) edit(c change) error {
	for _, text := range c.texts {
		if !utf8.ValidString(text) {
			return m.editError(Source{}, "bad-value", "%q is not valid UTF-8", text)
		}
	}

	risks, err := m.survey(c)
	if err != nil {
		return err
	}
	if !c.mustCheck && !risks {
		c.apply()
		return nil
	}

	restore := m.snapshot()
	if err := m.tryOut(c); err != nil {
		restore()
		return err
	}
	return nil
}

// survey reports whether a change could affect the model's Python or its buses.
func (m *Model) survey(c change) (risks bool, err error) {
	// Variables get these words where a name is empty or repeated.
	words := wordSet{"block": true, "subsystem": true, "event": true, "interface": true}
	for _, name := range c.names {
		words.addLongestOf(sanitize(name))
	}

	// Python takes the name ｔank for tank.
	mentions := func(python string) bool { return c.names != nil && words.isIn(norm.NFKC.String(python)) }

	risks = mentions(m.CodeContext.Code)
	for _, s := range settingsOf(&m.Settings, new(FlatSettings)) {
		risks = risks || mentions(s.written.Text)
	}
	surveyParams := func(params []Param) {
		for i := range params {
			risks = risks || mentions(params[i].Value.Text)
		}
	}
	surveyGraph := func(g *Graph) {
		if slices.Contains(g.Nodes, nil) {
			err = m.editError(g.Source, "bad-value", "a node of a graph is nil")
		}
		for i := range g.Events {
			surveyParams(g.Events[i].Params)
		}
	}

	surveyGraph(&m.Graph)
	surveyGraph(&Graph{Events: m.Events})
	walk(&m.Graph, nil, func(s site) bool {
		if c.names != nil {
			surveyParams(s.node.Params)
		}
		if s.node.Graph != nil {
			surveyGraph(s.node.Graph)
		}
		risks = risks || c.rewires && s.node.hasSeveralSignals()
		return true
	})
	return risks, err
}

// hasSeveralSignals reports whether the node makes or takes a bus, or has a carrier.
func (n *Node) hasSeveralSignals() bool {
	for i := range n.Outputs {
		if len(n.Outputs[i].Bus) > 0 {
			return true
		}
	}
	return roleOf(n).isBusBlock()
}

// A wordSet has runs of letters and digits. A variable such as oven_heater has the words of all
// the names that it is made of, so Python without any of these words does not have the variable.
type wordSet map[string]bool

func isSeparator(r rune) bool {
	isLetter := 'a' <= r && r <= 'z'
	isDigit := '0' <= r && r <= '9'
	return !isLetter && !isDigit
}

func (s wordSet) addLongestOf(variable string) {
	longest := ""
	for word := range strings.FieldsFuncSeq(variable, isSeparator) {
		if len(word) > len(longest) {
			longest = word
		}
	}
	s[longest] = true
}

func (s wordSet) isIn(python string) bool {
	// A name of underscores alone has no word to go by.
	if s[""] && strings.Contains(python, "_") {
		return true
	}

	for word := range strings.FieldsFuncSeq(python, isSeparator) {
		if s[word] {
			return true
		}
	}
	return false
}

// snapshot returns a function that puts the model back as it is now. Its nodes keep their addresses.
func (m *Model) snapshot() (restore func()) {
	savedModel := *m
	savedModel.Graph = m.Graph.cloned()
	savedModel.Events = cloneEvents(m.Events)

	// The copies are kept by address, since the caller may hold pointers into the model.
	nodes := map[*Node]Node{}
	graphs := map[*Graph]Graph{}

	walk(&m.Graph, nil, func(s site) bool {
		saved := *s.node
		saved.Params = slices.Clone(saved.Params)
		nodes[s.node] = saved
		if saved.Graph != nil {
			graphs[saved.Graph] = saved.Graph.cloned()
		}
		return true
	})

	return func() {
		*m = savedModel
		for n, saved := range nodes {
			*n = saved
		}
		for g, saved := range graphs {
			*g = saved
		}
	}
}

// cloned returns a graph with lists of its own, and the same nodes.
func (g *Graph) cloned() Graph {
	c := *g
	c.Nodes = slices.Clone(g.Nodes)
	c.Connections = slices.Clone(g.Connections)
	c.Events = cloneEvents(g.Events)
	return c
}

func cloneEvents(events []Event) []Event {
	events = slices.Clone(events)
	for i := range events {
		events[i].Params = slices.Clone(events[i].Params)
	}
	return events
}

// tryOut applies a change, makes the Python follow, and returns what went wrong.
func (m *Model) tryOut(c change) error {
	before, err := m.stateNow()
	if err != nil {
		return err
	}

	c.apply()
	after, err := m.stateNow()
	if err != nil {
		return err
	}
	if after.errorCount > before.errorCount {
		return slices.DeleteFunc(after.problems, func(d simformats.Diagnostic) bool {
			return d.Severity != simformats.Error
		})
	}
	return m.followVariables(before, after)
}

// A state is what an edit must not spoil.
type state struct {
	problems   simformats.Diagnostics
	errorCount int

	// variables has that of each node, by its address, and of each event, by its eventKey.
	variables map[any]string
}

// An eventKey tells an event from the others although it moves, or is renamed.
type eventKey struct {
	id     string
	source Source
	repeat int
}

func (m *Model) stateNow() (*state, error) {
	r, err := resolve(m, nil)
	if err != nil {
		return nil, err
	}
	s := &state{
		problems:   r.problems.Sorted(),
		errorCount: r.problems.Errors(),
		variables:  map[any]string{},
	}

	names := r.nameVariables()
	for _, sc := range r.scopes {
		for i := range sc.vertices {
			if v := &sc.vertices[i]; v.variable != "" {
				s.variables[v.Node] = v.variable
			}
		}
	}

	// Events have no lasting address, and their IDs may repeat. So the key counts the repeats.
	repeats := map[eventKey]int{}
	for i, e := range r.flat.Events {
		key := eventKey{id: e.Event.ID, source: e.Event.Source}
		repeats[key]++
		key.repeat = repeats[key]
		s.variables[key] = names.events[i]
	}
	return s, nil
}
