package cases

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
)

// set changes the entries that the case has, and appends the others.
func (d *draft) set(pt part, wanted ...entry) error {
	for _, e := range wanted {
		if err := d.checkEntry(pt, e); err != nil {
			return err
		}
	}
	c := d.written()
	if len(wanted) > 0 && pt.containers(c) == nil && c.Member(pt.name) != nil {
		return d.errorf("wrong-type", "%q of the case %q must be %s", pt.name, c.Key, pt.kind)
	}

	written := pt.entries(c)
	return d.patch(func(p *json5.Patch) {
		var added []entry
		for k, i := range pt.match(written, wanted) {
			if i < 0 {
				added = append(added, wanted[k])
			} else {
				pt.replace(p, written[i], wanted[k].values)
			}
		}
		if added != nil {
			d.add(p, pt, added)
		}
	})
}

func (d *draft) checkEntry(pt part, e entry) error {
	texts := []string{e.key}
	for _, v := range e.values {
		if text, isString := v.(String); isString {
			texts = append(texts, string(text))
		}
	}
	if err := d.checkTexts(texts...); err != nil {
		return err
	}

	if pt.name == assertPart.name {
		if _, ok := parseAssertionKey(e.key); !ok {
			return d.errorf("bad-key", "%q is not id, id@ALWAYS, id@FINALLY or id@time", e.key)
		}
		return nil
	}
	if _, err := parseKey(e.key); err != nil {
		return d.errorf("bad-key", "%q is not a key: %v", e.key, err)
	}

	isFaulty := func(v Value) bool { return !isValue(v) }
	if pt.name == specPart.name && (len(e.values) == 0 || slices.ContainsFunc(e.values, isFaulty)) {
		return d.errorf("bad-value",
			"%q needs values, each a Real, an Integer, a Boolean or a String", e.key)
	}
	return nil
}

func (pt part) replace(p *json5.Patch, old writtenEntry, values []Value) {
	// An assertion that was written without a description stays so.
	if pt.name == assertPart.name && values[1] == String("") && len(old.values) == 1 {
		values = values[:1]
	}
	if pt.kind == jsonio.Object {
		replaceItems(p, old.value(), values)
	}
}

// add appends entries, and the part itself if the case lacks it.
func (d *draft) add(p *json5.Patch, pt part, added []entry) {
	c := d.written()
	containers := pt.containers(c)

	// A key is quoted like its neighbours, or else like the case's name.
	isBare := d.hasBareKeys
	if containers != nil && len(containers[0].Kids) > 0 {
		isBare = p.HasBareKeys(containers[0])
	}

	items := make([]string, len(added))
	for i, e := range added {
		if pt.kind == jsonio.Object {
			items[i] = p.KeyLike(isBare, e.key) + ": " + spell(p, e.values, false)
		} else {
			items[i] = p.Quote(e.key)
		}
	}

	switch all := strings.Join(items, ", "); {
	case containers != nil:
		p.Append(containers[0], items...)
	case pt.kind == jsonio.Object:
		p.Append(c, p.Key(c, pt.name)+": {"+all+"}")
	default:
		p.Append(c, p.Key(c, pt.name)+": ["+all+"]")
	}
}

// removeAll takes out the entries with these indices, which rise.
func (d *draft) removeAll(pt part, indices []int) error {
	// Neighbours share a comma and space, so of two of them only one goes in each round.
	for len(indices) > 0 {
		written := pt.entries(d.written())
		var later []int
		err := d.patch(func(p *json5.Patch) {
			removed, last := 0, -2
			for _, i := range indices {
				if i == last+1 {
					later = append(later, i-removed)
					continue
				}
				p.Remove(written[i].container, written[i].index)
				removed++
				last = i
			}
		})
		if err != nil {
			return err
		}
		indices = later
	}
	return nil
}

// remove takes out the entry with this key, and any other spellings of the same.
func (d *draft) remove(pt part, key string) error {
	written := pt.entries(d.written())

	// A key that is not spelled as in the file means a setting rather than a record.
	found := pt.match(written, []entry{{key: key}})[0]
	if found < 0 {
		found = pt.match(written, []entry{{key: key, values: []Value{String("result")}}})[0]
	}
	if found < 0 || key == "" {
		return d.errorf("bad-key", "the case %q has no %q in its %q", d.caseName, key, pt.name)
	}

	var indices []int
	for i, w := range written {
		if pt.identity(w.entry) == pt.identity(written[found].entry) {
			indices = append(indices, i)
		}
	}
	return d.removeAll(pt, indices)
}

// setOnly makes a part have just these entries. Those that stay keep their comments.
func (d *draft) setOnly(pt part, wanted []entry) error {
	isSeen := map[string]bool{}
	for _, e := range wanted {
		if isSeen[e.key] && pt.kind == jsonio.Object {
			return d.errorf("duplicate-name",
				"the case %q has %q twice in its %q", d.caseName, e.key, pt.name)
		}
		isSeen[e.key] = true
	}

	written := pt.entries(d.written())
	isKept := map[int]bool{}
	for _, i := range pt.match(written, wanted) {
		isKept[i] = true
	}
	var unwanted []int
	for i := range written {
		if !isKept[i] {
			unwanted = append(unwanted, i)
		}
	}

	if err := d.removeAll(pt, unwanted); err != nil {
		return err
	}
	return d.set(pt, wanted...)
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
