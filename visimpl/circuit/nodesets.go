package circuit

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/visimpl"
)

// A nodeSelector applies the rules of a node sets file to a circuit.
type nodeSelector struct {
	*loader
	config  *circuitfile.Config
	tables  []*nodeTable      // of all the circuit's populations
	offsets map[string]uint32 // of those that are read
}

// resolveNodeSets returns the node sets, with the GIDs that the members were given.
func (l *loader) resolveNodeSets(
	config *circuitfile.Config, circuit []*nodeList, members []*member,
) ([]visimpl.Subset, error) {
	s := nodeSelector{loader: l, config: config, offsets: map[string]uint32{}}
	for _, list := range circuit {
		s.tables = append(s.tables, &nodeTable{loader: l, list: list})
	}

	sets := newSetResolver(l, "node set")
	for _, m := range members {
		s.offsets[m.Name] = m.Offset
	}
	for i := range config.Root.Kids {
		if err := s.define(sets, &config.Root.Kids[i]); err != nil {
			return nil, err
		}
	}

	// A population's name is a set too, which only others can refer to.
	for _, list := range circuit {
		if sets.byName[list.population] == nil {
			sets.byName[list.population] = &namedSet{state: resolved}
		}
	}
	for _, m := range members {
		if set := sets.byName[m.Name]; set != nil && set.state == resolved {
			set.gids = m.Nodes
		}
	}
	return sets.resolveAll()
}

func (s nodeSelector) define(sets *setResolver, definition *json5.Value) error {
	name := circuitfile.Word{Text: definition.Key, Pos: s.config.Position(definition)}

	// An object has rules. A list has the names of other sets, which may come later.
	if definition.Kind == jsonio.Object {
		gids, err := s.selectNodes(definition.Kids)
		sets.define(name, gids, nil)
		return err
	}
	if definition.Kind != jsonio.Array {
		return s.config.WrongType(definition, "a node set", "an object or a list")
	}

	var others []circuitfile.Word
	for i := range definition.Kids {
		entry := &definition.Kids[i]
		if entry.Kind != jsonio.String {
			return s.config.WrongType(entry, "each entry of a compound node set", jsonio.String)
		}
		others = append(others, circuitfile.Word{Text: entry.Text, Pos: s.config.Position(entry)})
	}
	sets.define(name, nil, others)
	return nil
}

// A rule is one member of a node set, such as "layer": [2, 3].
type rule struct {
	*json5.Value
	holds func(value) bool

	// These say whether any node had the attribute, and in a form that the rule can match.
	wantsText, wantsNumber bool
	isKnown, isComparable  bool
}

// selectNodes returns the GIDs of the nodes for which all the rules hold.
func (s nodeSelector) selectNodes(members []json5.Value) (visimpl.GIDSet, error) {
	var rules []*rule
	for i := range members {
		r, err := s.parseRule(&members[i])
		if err != nil {
			return nil, err
		}
		rules = append(rules, r)
	}

	var gids []uint32

	// The rules are tried on populations that are not read too, to learn whether they fit any.
	for _, t := range s.tables {
		selected, err := s.selectIn(t, rules)
		if err != nil {
			return nil, err
		}

		offset, isRead := s.offsets[t.list.population]
		for i, n := range t.nodes {
			if isRead && selected[i] {
				gids = append(gids, n.id+offset)
			}
		}
	}

	for _, r := range rules {
		s.checkRule(r)
	}
	return setOf(gids), s.ctx.Err()
}

// checkRule warns of a rule that selects nothing because of a slip.
func (s nodeSelector) checkRule(r *rule) {
	at := s.config.Position(r.Value)
	switch {
	case !r.wantsText && !r.wantsNumber: // an empty list
	case !r.isKnown && r.Key == "population":
		s.problems.Warnf(at, "population",
			"the circuit has no such population, so the node set is empty")
	case !r.isKnown:
		s.problems.Warnf(at, "unknown-name",
			"no node has the attribute %q, so the node set is empty", r.Key)
	case !r.isComparable:
		s.problems.Warnf(at, "wrong-type",
			"the rule compares text with numbers in %q, so the node set is empty", r.Key)
	}
}

func (s nodeSelector) selectIn(t *nodeTable, rules []*rule) ([]bool, error) {
	if err := t.load(); err != nil {
		return nil, err
	}
	selected := slices.Repeat([]bool{true}, len(t.nodes))

	for _, r := range rules {
		holds, err := r.test(t)
		if err != nil {
			return nil, err
		}
		for i := range selected {
			selected[i] = selected[i] && holds(i)
		}
	}
	return selected, nil
}

// test returns whether the rule holds for each node of a population.
func (r *rule) test(t *nodeTable) (holds func(node int) bool, err error) {
	switch r.Key {
	case "population":
		isIt := r.holds(value{text: t.list.population, isText: true})
		r.isKnown = r.isKnown || isIt
		r.isComparable = true
		return func(int) bool { return isIt }, nil

	case "node_id", "gids": // the second is in one of the Allen Institute's examples
		r.isKnown = true
		r.isComparable = r.wantsNumber
		return func(i int) bool { return r.holds(value{number: float64(t.nodes[i].id), isNumber: true}) }, nil
	}

	a, err := t.attribute(r.Key)
	if a == nil {
		return func(int) bool { return false }, err
	}
	r.isKnown = true

	// Many nodes share a value, so each value is tested once.
	matches := make([]bool, len(a.values))
	for i, v := range a.values {
		matches[i] = r.holds(v)
		r.isComparable = r.isComparable || r.wantsText && v.isText || r.wantsNumber && v.isNumber
	}
	return func(i int) bool { return a.ofNode[i] >= 0 && matches[a.ofNode[i]] }, nil
}

func (s nodeSelector) parseRule(v *json5.Value) (*rule, error) {
	r := &rule{Value: v}
	switch v.Kind {
	case jsonio.Object:
		return r, s.parseOperators(r)
	case jsonio.Array:
		return r, s.parseChoices(r, v.Kids)
	}
	return r, s.parseChoices(r, []json5.Value{*v})
}

// parseChoices makes a rule that holds for any of the values.
func (s nodeSelector) parseChoices(r *rule, choices []json5.Value) error {
	texts := map[string]bool{}
	numbers := map[float64]bool{}
	narrowNumbers := map[float64]bool{}

	for i := range choices {
		choice := &choices[i]
		switch choice.Kind {
		case jsonio.String:
			texts[choice.Text] = true
		case jsonio.Number:
			number, _ := json5.Float(choice.Text)
			numbers[number] = true
			narrowNumbers[float64(float32(number))] = true
		case jsonio.Boolean:
			// HDF5 has 0 and 1, and a node types file has Python's words.
			number := 0.0
			if choice.Text == "true" {
				number = 1
			}
			numbers[number] = true
			texts[choice.Text] = true
			texts[strings.ToUpper(choice.Text[:1])+choice.Text[1:]] = true
		default:
			return s.config.WrongType(choice, "the value of a rule", "text, a number, true or false")
		}
	}

	r.wantsText = len(texts) > 0
	r.wantsNumber = len(numbers) > 0
	r.holds = func(v value) bool {
		if v.isNarrow {
			return narrowNumbers[v.number]
		}
		return v.isText && texts[v.text] || v.isNumber && numbers[v.number]
	}
	return nil
}

var comparisons = map[string]func(number, bound float64) bool{
	"$gt":  func(number, bound float64) bool { return number > bound },
	"$gte": func(number, bound float64) bool { return number >= bound },
	"$lt":  func(number, bound float64) bool { return number < bound },
	"$lte": func(number, bound float64) bool { return number <= bound },
}

// parseOperators makes a rule such as {"$gte": 2, "$lt": 5}, which libsonata adds to SONATA.
func (s nodeSelector) parseOperators(r *rule) error {
	var tests []func(value) bool
	for i := range r.Kids {
		test, err := s.parseOperator(r, &r.Kids[i])
		if err != nil {
			return err
		}
		tests = append(tests, test)
	}
	if tests == nil {
		return diag.Errorf(s.config.Position(r.Value), "bad-value",
			"the rule for %q has no operator", r.Key)
	}

	r.holds = func(v value) bool {
		return !slices.ContainsFunc(tests, func(test func(value) bool) bool { return !test(v) })
	}
	return nil
}

func (s nodeSelector) parseOperator(r *rule, operand *json5.Value) (func(value) bool, error) {
	at := s.config.Position(operand)
	if operand.Key == "$regex" && operand.Kind == jsonio.String {
		pattern, err := regexp.Compile(operand.Text)
		if err != nil {
			return nil, diag.Errorf(at, "bad-value", "%v", err)
		}
		r.wantsText = true
		return func(v value) bool { return v.isText && pattern.MatchString(v.text) }, nil
	}

	compare := comparisons[operand.Key]
	bound, isNumber := json5.Float(operand.Text)
	if compare == nil || operand.Kind != jsonio.Number || !isNumber || math.IsNaN(bound) {
		return nil, diag.Errorf(at, "bad-value",
			"%q must be $regex with text, or $gt, $gte, $lt or $lte with a number", operand.Key)
	}
	r.wantsNumber = true

	return func(v value) bool {
		// A 32-bit 0.1 is above the 64-bit one, so the bound is narrowed too.
		if v.isNarrow {
			return compare(v.number, float64(float32(bound)))
		}
		return v.isNumber && compare(v.number, bound)
	}, nil
}
