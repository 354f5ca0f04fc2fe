package circuit

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
)

// A rule is one member of a node set, such as "layer": [2, 3].
type rule struct {
	*json5.Value
	holds func(value) bool

	// These say whether any node had the attribute, and in a form that the rule can match.
	wantsText, wantsNumber bool
	isKnown, isComparable  bool

	// passedOver has the populations that are left out only for lacking the attribute.
	passedOver []string
}

// checkRule warns of a rule that selects nothing because of a slip, or that tools read differently.
func (s nodeSelector) checkRule(r *rule) {
	at := s.config.Position(r.Value)
	switch {
	case !r.wantsText && !r.wantsNumber: // an empty list
	case !r.isKnown && (r.Key == "population" || r.Key == "populations"):
		s.problems.Warnf(at, "population",
			"the circuit has no such population, so the node set is empty")
	case !r.isKnown:
		s.problems.Warnf(at, "unknown-name",
			"no node has the attribute %q, so the node set is empty", r.Key)
	case !r.isComparable:
		s.problems.Warnf(at, "wrong-type",
			"the rule compares text with numbers in %q, so the node set is empty", r.Key)
	case s.isBMTK && r.Key == "gids":
		s.problems.Warnf(at, "ambiguous",
			`"gids" is read as "node_id", in each population; BMTK would ignore the rule`)
	case s.isBMTK && r.passedOver != nil:
		s.problems.Warnf(at, "ambiguous",
			"the populations %q lack %q, and are not in the node set; BMTK would ignore the rule "+
				`for them, so name a "population"`, r.passedOver, r.Key)
	}
}

// test returns whether the rule holds for each node of a population, or nil if the
// population lacks the attribute.
func (r *rule) test(t *nodeTable) (holds func(node int) bool, err error) {
	switch r.Key {
	case "population", "populations": // BMTK takes both
		isIt := r.holds(value{text: t.list.population, isText: true})
		r.isKnown = r.isKnown || isIt
		r.isComparable = true
		return func(int) bool { return isIt }, nil

	case "node_id", "node_ids", "gids": // BMTK takes the second; an Allen example has the third
		r.isKnown = true
		r.isComparable = r.wantsNumber
		return func(i int) bool {
			return r.holds(value{number: float64(t.nodes[i].id), isNumber: true})
		}, nil
	}

	a, err := t.attribute(r.Key)
	if a == nil {
		return nil, err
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
	wideNumbers := map[int64]bool{}

	for i := range choices {
		choice := &choices[i]
		switch choice.Kind {
		case jsonio.String:
			texts[choice.Text] = true
		case jsonio.Number:
			number, _ := json5.Float(choice.Text)
			numbers[number] = true
			narrowNumbers[float64(float32(number))] = true

			// A number such as 1e18 is written out, so that it too matches its integer.
			digits := strconv.FormatFloat(number, 'f', 0, 64)
			wideNumbers[cmp.Or(wideIn(choice.Text), wideIn(digits))] = true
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
			return s.config.WrongType(choice, "the value of a rule",
				"text, a number, true or false")
		}
	}

	r.wantsText = len(texts) > 0
	r.wantsNumber = len(numbers) > 0
	r.holds = func(v value) bool {
		if v.isNarrow {
			return narrowNumbers[v.number]
		}
		if v.wide != 0 {
			return v.isText && texts[v.text] || wideNumbers[v.wide]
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
	if operand.Key == "$regex" {
		if operand.Kind != jsonio.String {
			return nil, diag.Errorf(at, "bad-value", `the value of "$regex" must be text`)
		}
		pattern, err := regexp.Compile(operand.Text)
		if err != nil {
			return nil, diag.Errorf(at, "bad-value",
				"%v; patterns are read as RE2, which has no lookaround and no back references", err)
		}
		r.wantsText = true
		return func(v value) bool { return v.isText && pattern.MatchString(v.text) }, nil
	}

	compare := comparisons[operand.Key]
	if compare == nil {
		return nil, diag.Errorf(at, "bad-value",
			"%q is no operator; the operators are $regex, $gt, $gte, $lt and $lte", operand.Key)
	}
	bound, isNumber := json5.Float(operand.Text)
	if operand.Kind != jsonio.Number || !isNumber || math.IsNaN(bound) {
		return nil, diag.Errorf(at, "bad-value", "the value of %q must be a number", operand.Key)
	}
	r.wantsNumber = true
	wideBound := wideIn(operand.Text)

	return func(v value) bool {
		if v.wide != 0 && wideBound != 0 {
			return compare(float64(cmp.Compare(v.wide, wideBound)), 0)
		}

		// A 32-bit 0.1 is above the 64-bit one, so the bound is narrowed too.
		if v.isNarrow {
			return compare(v.number, float64(float32(bound)))
		}
		return v.isNumber && compare(v.number, bound)
	}, nil
}
