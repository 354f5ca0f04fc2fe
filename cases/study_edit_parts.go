package cases

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
)

// sameKey reports whether two keys are spellings of the same, as x[0..2]@1 and x[0…2]@1.0 are.
func sameKey(a, b string) bool {
	first, firstErr := parseKey(a)
	second, secondErr := parseKey(b)
	if firstErr != nil || secondErr != nil {
		return a == b
	}

	sameElements := first.alias == second.alias && slices.Equal(first.items, second.items)
	sameKind := first.timed == second.timed && first.periodic == second.periodic
	return sameElements && sameKind && first.time == second.time
}

func sameAssertionKey(a, b string) bool {
	first, firstOK := parseAssertionKey(a)
	second, secondOK := parseAssertionKey(b)
	return a == b || firstOK && secondOK && first == second
}

// A part is one of a case's three lists: "spec", "results" or "assert".
type part struct {
	name  string
	kind  jsonio.Kind
	keyOf func(item *json5.Value) string
	same  func(a, b string) bool
}

var (
	specPart    = part{name: "spec", kind: jsonio.Object, keyOf: settingKey, same: sameKey}
	resultsPart = part{
		name:  "results",
		kind:  jsonio.Array,
		keyOf: func(v *json5.Value) string { return v.Text },
		same:  sameKey,
	}
	assertPart = part{
		name:  "assert",
		kind:  jsonio.Object,
		keyOf: func(v *json5.Value) string { return v.Key },
		same:  sameAssertionKey,
	}
)

func settingKey(v *json5.Value) string {
	if specMemberKind(v) != "setting" {
		return ""
	}
	return v.Key
}

// containers returns where a case has the part. Results and assertions may also be in its spec.
func (pt part) containers(c *json5.Value) []*json5.Value {
	var found []*json5.Value
	if own := c.Member(pt.name); own != nil && own.Kind == pt.kind {
		found = append(found, own)
	}
	if spec := c.Member("spec"); spec != nil {
		if inner := spec.Member(pt.name); inner != nil && specMemberKind(inner) == pt.name {
			found = append(found, inner)
		}
	}
	return found
}

// find returns the container that has the key, and the item's index in it.
func (pt part) find(c *json5.Value, key string) (container *json5.Value, index int) {
	for _, container := range pt.containers(c) {
		for i := range container.Kids {
			if pt.same(pt.keyOf(&container.Kids[i]), key) {
				return container, i
			}
		}
	}
	return nil, -1
}

// add appends an item, and the part itself if the case lacks it. An element has no key.
func (e *Editor) add(p *json5.Patch, c *json5.Value, pt part, key, value string) error {
	containers := pt.containers(c)
	if containers == nil && c.Member(pt.name) != nil {
		return e.errorf("wrong-type", "%q of the case %q must be %s", pt.name, c.Key, pt.kind)
	}

	// A key is quoted like its neighbours, or else like the case's name.
	item := value
	if pt.kind == jsonio.Object {
		neighbours := &e.root
		if containers != nil && len(containers[0].Kids) > 0 {
			neighbours = containers[0]
		}
		item = p.Key(neighbours, key) + ": " + value
	}

	switch {
	case containers != nil:
		p.Append(containers[0], item)
	case pt.kind == jsonio.Object:
		p.Append(c, p.Key(c, pt.name)+": {"+item+"}")
	default:
		p.Append(c, p.Key(c, pt.name)+": ["+item+"]")
	}
	return nil
}

func (e *Editor) remove(caseName string, pt part, key string) error {
	return e.patch(caseName, nil, func(p *json5.Patch, c *json5.Value) error {
		container, i := pt.find(c, key)
		if container == nil || key == "" {
			return e.errorf("bad-key", "the case %q has no %q in its %q", caseName, key, pt.name)
		}
		p.Remove(container, i)
		return nil
	})
}

// replaceItems makes a scalar or a list hold the values. Of a list of the right length, only the
// elements that differ are written anew.
func replaceItems(p *json5.Patch, old *json5.Value, values []Value) {
	items := elements(old)
	if len(items) != len(values) {
		p.Replace(old, spell(p, values, old.Kind == jsonio.Array))
		return
	}

	for i, v := range values {
		if valueOf(&items[i]) != v {
			p.Replace(&items[i], spell(p, values[i:i+1], false))
		}
	}
}

func spell(p *json5.Patch, values []Value, asList bool) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = formatValue(v)
		if text, isString := v.(String); isString {
			texts[i] = p.Quote(string(text))
		}
	}

	if len(values) == 1 && !asList {
		return texts[0]
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// SetSetting gives a key of a case's spec these values, one for each element, and adds
// the key if the case lacks it.
func (e *Editor) SetSetting(caseName, key string, values ...Value) error {
	texts := []string{key}
	for _, v := range values {
		texts = append(texts, formatValue(v))
	}

	return e.patch(caseName, texts, func(p *json5.Patch, c *json5.Value) error {
		if _, err := parseKey(key); err != nil {
			return e.errorf("bad-key", "%q is not a key: %v", key, err)
		}
		if len(values) == 0 || slices.ContainsFunc(values, func(v Value) bool { return !isValue(v) }) {
			return e.errorf("bad-value",
				"%q needs values, each a Real, an Integer, a Boolean or a String", key)
		}

		container, i := specPart.find(c, key)
		if container == nil {
			return e.add(p, c, specPart, key, spell(p, values, false))
		}
		replaceItems(p, &container.Kids[i], values)
		return nil
	})
}

// RemoveSetting removes a key from a case's spec.
func (e *Editor) RemoveSetting(caseName, key string) error { return e.remove(caseName, specPart, key) }

// SetResult adds a key such as "x@step" to a case's results, unless it is there.
func (e *Editor) SetResult(caseName, key string) error {
	return e.patch(caseName, []string{key}, func(p *json5.Patch, c *json5.Value) error {
		if _, err := parseKey(key); err != nil {
			return e.errorf("bad-key", "%q is not a key: %v", key, err)
		}
		if container, _ := resultsPart.find(c, key); container != nil {
			return nil
		}
		return e.add(p, c, resultsPart, "", p.Quote(key))
	})
}

// RemoveResult removes a key from a case's results.
func (e *Editor) RemoveResult(caseName, key string) error {
	return e.remove(caseName, resultsPart, key)
}

// SetAssertion adds an assertion to a case, or changes the one that has its key.
func (e *Editor) SetAssertion(caseName string, a Assertion) error {
	texts := []string{a.Key, a.Expression, a.Description}
	return e.patch(caseName, texts, func(p *json5.Patch, c *json5.Value) error {
		if _, ok := parseAssertionKey(a.Key); !ok {
			return e.errorf("bad-key", "%q is not id, id@ALWAYS, id@FINALLY or id@time", a.Key)
		}

		parts := []Value{String(a.Expression), String(a.Description)}
		container, i := assertPart.find(c, a.Key)
		if container == nil {
			return e.add(p, c, assertPart, a.Key, spell(p, parts, true))
		}

		// One that was written without a description stays so.
		old := &container.Kids[i]
		if a.Description == "" && len(elements(old)) == 1 {
			parts = parts[:1]
		}
		replaceItems(p, old, parts)
		return nil
	})
}

// RemoveAssertion removes the assertion that has this key from a case.
func (e *Editor) RemoveAssertion(caseName, key string) error {
	return e.remove(caseName, assertPart, key)
}
