package cases

import (
	"slices"

	"github.com/simformats/simformats/internal/json5"
)

// readCase returns a case as [Read] would.
func (e *Editor) readCase(v *json5.Value) Case {
	in := studyReader{document: newDocument(e.loader), Study: new(Study)}
	in.addCase(v)
	return in.Cases[0]
}

func assertionEntry(a Assertion) entry {
	return entry{key: a.Key, values: []Value{String(a.Expression), String(a.Description)}}
}

// setParts makes the settings, results and assertions those of c.
func (d *draft) setParts(c Case) error {
	for _, m := range c.Extra {
		if !slices.Contains(d.readCase(d.written()).Extra, m) {
			return d.errorf("bad-value", "the unknown member %q cannot be added or changed", m.Name)
		}
	}

	var settings, results, assertions []entry
	for _, s := range c.Spec {
		settings = append(settings, entry{key: s.Key, values: s.Values})
	}
	for _, r := range c.Results {
		results = append(results, entry{key: r.Key})
	}
	for _, a := range c.Assertions {
		assertions = append(assertions, assertionEntry(a))
	}

	if err := d.setOnly(specPart, settings); err != nil {
		return err
	}
	if err := d.setOnly(resultsPart, results); err != nil {
		return err
	}
	return d.setOnly(assertPart, assertions)
}

// SetSetting gives a key of a case's spec these values, one for each element, and adds
// the key if the case lacks it in any spelling: for a run that starts at 0, g and g@0 are one.
// It fails if the case would give an element two values, as with x[1] beside x, or if a
// setting and a record would replace each other.
func (e *Editor) SetSetting(caseName, key string, values ...Value) error {
	return e.change(caseName, func(d *draft) error {
		return d.setSetting(entry{key: key, values: values})
	})
}

func (d *draft) setSetting(wanted entry) error {
	written := specPart.entries(d.written())
	for _, w := range written {
		if w.key == wanted.key && w.asksForRecord() != wanted.asksForRecord() {
			return d.errorf("duplicate-name",
				"%q of the case %q cannot be both a setting and a record; "+
					"remove it first, or put the record among the results", w.key, d.caseName)
		}
	}

	isAlone := len(written) == 0 || len(written) == 1 && written[0].key == wanted.key
	if isAlone || wanted.asksForRecord() {
		return d.set(specPart, wanted)
	}

	before, err := d.compile()
	if err != nil {
		return err
	}
	if err := d.checkEntry(specPart, wanted); err != nil {
		return err
	}

	// Each spelling that the case has gets the values, or the two would contradict each other.
	var spellings []entry
	slot := slotOf(wanted.key, before.timing.start.value)
	for _, w := range written {
		if w.key == wanted.key ||
			!w.asksForRecord() && slotOf(w.key, before.timing.start.value) == slot {
			spellings = append(spellings, entry{key: w.key, values: wanted.values})
		}
	}
	if spellings == nil {
		spellings = []entry{wanted}
	}
	if err := d.set(specPart, spellings...); err != nil {
		return err
	}

	after, err := d.compile()
	if err != nil {
		return err
	}
	if found := contradictions(after); len(found) > len(contradictions(before)) {
		return d.errorf("two-values", "%s", found[len(found)-1])
	}
	return nil
}

// slotOf is like keyMeaning, and takes a key without a time to be at the start.
func slotOf(text string, start float64) string {
	k, err := parseKey(text)
	if err != nil || k.timed || k.periodic || isTimingKey(text) {
		return keyMeaning(text)
	}
	return keyMeaning(text + "@" + formatValue(Real(start)))
}

// compile gives the draft's case its meaning, for which its ancestors are enough.
func (d *draft) compile() (*compiled, error) {
	study := d.header
	study.Cases = []Case{d.readCase(d.written())}
	for ancestor := range d.lineage(d.from.parent) {
		other, err := d.open(ancestor, ancestor, ancestor.key)
		if err != nil {
			return nil, err
		}
		study.Cases = append(study.Cases, d.readCase(other.written()))
	}
	return newChecker(&study, &d.loader.Options).compile(0), nil
}

// contradictions returns a message for each element that a case gives two values at one time.
func contradictions(c *compiled) []string {
	var messages []string
	for _, problem := range c.problems.Sorted() {
		if problem.Code == "two-values" {
			messages = append(messages, problem.Message)
		}
	}
	return messages
}

// RemoveSetting removes a key from a case's spec.
func (e *Editor) RemoveSetting(caseName, key string) error {
	return e.change(caseName, func(d *draft) error { return d.remove(specPart, key) })
}

// SetResult adds a key such as "x@step" to a case's results, unless it is there.
func (e *Editor) SetResult(caseName, key string) error {
	return e.change(caseName, func(d *draft) error { return d.set(resultsPart, entry{key: key}) })
}

// RemoveResult removes a key from a case's results.
func (e *Editor) RemoveResult(caseName, key string) error {
	return e.change(caseName, func(d *draft) error { return d.remove(resultsPart, key) })
}

// SetAssertion adds an assertion to a case, or changes the one that has its key.
func (e *Editor) SetAssertion(caseName string, a Assertion) error {
	return e.change(caseName, func(d *draft) error { return d.set(assertPart, assertionEntry(a)) })
}

// RemoveAssertion removes the assertion that has this key from a case.
func (e *Editor) RemoveAssertion(caseName, key string) error {
	return e.change(caseName, func(d *draft) error { return d.remove(assertPart, key) })
}
