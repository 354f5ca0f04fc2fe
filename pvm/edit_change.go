package pvm

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/simformats/simformats/internal/expr"
)

// A change is an edit whose arguments have been checked.
//
// Most changes cannot fail after that, and are simply applied. One that could affect the
// model's Python or its buses is applied on trial: the model is resolved before and after,
// and restored if anything broke. That takes fifty times as long in a large model.
type change struct {
	apply func()

	names     []string // of the nodes and events whose variables it may change
	texts     []string // that it puts into the model
	rewires   bool     // it changes connections, on which a bus may depend
	mustCheck bool

	// These say what the change is meant to do, and what not.
	mayAddErrors bool // it brings in a component, whose faults are for Validate to report
	keepsInputs  bool // each block must keep as many inputs as it has
}

// An editor makes the edits that a Model and a Batch share.
type editor struct {
	*Model
	index *index // nil for a single edit, which searches the model
}

func (e editor) find(path string) (site, error) {
	if e.index == nil {
		return e.Model.find(path)
	}
	if s, isOnly := e.index.find(path); isOnly {
		return s, nil
	}

	// The search words the error.
	e.index.settle()
	return e.Model.find(path)
}

// edit leaves the checks to the end of the batch, if there is one.
func (e editor) edit(c change) error {
	if e.index == nil {
		return e.Model.edit(c)
	}
	if err := e.checkTexts(c.texts); err != nil {
		return err
	}
	c.apply()
	return nil
}

func (m *Model) checkTexts(texts []string) error {
	for _, text := range texts {
		if !utf8.ValidString(text) {
			return m.editError(Source{}, "bad-value", "%q is not valid UTF-8", text)
		}
	}
	return nil
}

func (m *Model) edit(c change) error {
	if err := m.checkTexts(c.texts); err != nil {
		return err
	}
	risks, err := m.survey(c)
	if err != nil {
		return err
	}

	apply := func() error {
		c.apply()
		return nil
	}
	if !c.mustCheck && !risks {
		return apply()
	}
	return m.tryOut(c, apply)
}

// survey reports whether a change could affect the model's Python or its buses.
func (m *Model) survey(c change) (risks bool, err error) {
	// Variables get these words where a name is empty or repeated.
	words := wordSet{"block": true, "subsystem": true, "event": true, "interface": true}
	stems := make([]string, len(c.names))
	for i, name := range c.names {
		stems[i] = sanitize(name)
		words.addLongestOf(stems[i])
		risks = risks || breaksPathView(stems[i])
	}

	mentions := func(python string) bool {
		if mayIndexList(python) {
			return true
		}
		if c.names == nil {
			return false
		}
		python = normalized(python)
		return words.isIn(python) || strings.ContainsAny(python, "([") && expr.MayReflect(python)
	}

	risks = risks || mentions(m.CodeContext.Code)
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
		if c.names != nil || c.rewires {
			surveyParams(s.node.Params)
		}
		if s.node.Graph != nil {
			surveyGraph(s.node.Graph)
			risks = risks || mayShareVariable(s.node, stems)
		}
		risks = risks || c.rewires && s.node.hasSeveralSignals()
		return true
	})
	return risks, err
}

// normalized returns Python as its parser sees the names in it, where ｔank is tank.
func normalized(python string) string {
	for i := range len(python) {
		if python[i] >= utf8.RuneSelf {
			return norm.NFKC.String(python)
		}
	}
	return python
}

// mayShareVariable reports whether a name could give something the variable of a subsystem,
// or the subsystem that of something else.
func mayShareVariable(subsystem *Node, stems []string) bool {
	if len(stems) == 0 {
		return false
	}
	own := sanitize(subsystem.Name)
	return slices.ContainsFunc(stems, func(stem string) bool {
		return strings.HasSuffix(own, stem)
	})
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
