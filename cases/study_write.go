package cases

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/ranges"
	"github.com/simformats/simformats/internal/textio"
)

// Write writes the study in its clean form: strict JSON5 with quoted keys,
// which is also JSON unless a value is NaN or infinite. Comments are not kept;
// an [Editor] keeps them.
//
// The clean form means the same to sim-explorer as it does here. So a parent
// comes before its children, '1' and 'false' lose their quotes where the variable
// is no String, and keys are respelled: x[0…2] as x[0..2], and @FINALLY as @F.
//
// Write refuses a study with an error from reading that has not been repaired,
// because part of that file is missing from it.
func (s *Study) Write(w io.Writer) error {
	if s == nil {
		return errNil
	}

	c := newChecker(s, nil)
	if err := c.unreadParts(); err != nil {
		return err
	}
	return c.encodeWith(c.parentsFirst()).Flush(w)
}

// unreadParts returns the standing errors from reading the study's own file.
func (c *checker) unreadParts() error {
	standing := slices.Clone(c.general)
	for _, i := range slices.Sorted(maps.Keys(c.byCase)) {
		standing = append(standing, c.byCase[i]...)
	}

	elsewhere := func(d simformats.Diagnostic) bool { return d.File != c.study.File }
	return slices.DeleteFunc(standing, elsewhere).Err()
}

// encode returns an encoder that fails if Write would, for a study without other errors. It
// leaves out the cases that cannot be the cause, which saves Validate half its time.
func (c *checker) encode() *jsonio.Encoder {
	// A member that is no case could have the name of one.
	hasExtra := len(c.study.Extra) > 0

	var doubtful []int
	for i := range c.study.Cases {
		if hasExtra || !c.study.Cases[i].isPlainText() {
			doubtful = append(doubtful, i)
		}
	}
	return c.encodeWith(doubtful)
}

// isPlainText reports whether all the texts of a case are UTF-8, and it has no unknown members.
func (c *Case) isPlainText() bool {
	isPlain := len(c.Extra) == 0
	check := func(texts ...string) {
		for _, text := range texts {
			isPlain = isPlain && utf8.ValidString(text)
		}
	}

	check(c.Name, c.Description, c.Parent)
	for _, s := range c.Spec {
		check(s.Key)
		for _, v := range s.Values {
			text, _ := v.(String)
			check(string(text))
		}
	}
	for _, r := range c.Results {
		check(r.Key)
	}
	for _, a := range c.Assertions {
		check(a.Key, a.Expression, a.Description)
	}
	return isPlain
}

// encodeWith writes the header, and the cases with these indices.
func (c *checker) encodeWith(cases []int) *jsonio.Encoder {
	s := c.study
	e := new(jsonio.Encoder)
	e.Object()

	e.Name("header").Object()
	for _, m := range s.headerTexts() {
		e.Optional(m.name, *m.field)
	}
	writeExtra(e, s.HeaderExtra)
	e.Name("variables").Object()
	for _, v := range s.Variables {
		writeVariable(e, v)
	}
	e.End()
	e.End()

	for _, i := range cases {
		c.writeCase(e, &s.Cases[i])
	}
	writeExtra(e, s.Extra)
	e.End()
	return e
}

// parentsFirst returns the indices of the cases in their order, but with each
// parent moved up before its first child.
func (c *checker) parentsFirst() []int {
	var order []int
	placed := make([]bool, len(c.study.Cases))
	for i := range c.study.Cases {
		first := len(order)
		for next := i; next >= 0 && !placed[next]; next = c.parentOf(next) {
			order = append(order, next)
			placed[next] = true
		}
		slices.Reverse(order[first:])
	}
	return order
}

// writeRow writes one item bare, and any other number of them as a list.
func writeRow[T any](e *jsonio.Encoder, items []T, write func(*jsonio.Encoder, T)) {
	if len(items) == 1 {
		write(e, items[0])
		return
	}
	writeList(e, items, write)
}

func writeList[T any](e *jsonio.Encoder, items []T, write func(*jsonio.Encoder, T)) {
	e.Row()
	for _, item := range items {
		write(e, item)
	}
	e.End()
}

func writeVariable(e *jsonio.Encoder, v Variable) {
	if len(v.Components) == 0 || len(v.Names) == 0 {
		e.Failf(badVariable, v.Alias)
	}

	e.Name(v.Alias).Row()
	writeRow(e, v.Components, (*jsonio.Encoder).Text)
	writeRow(e, v.Names, (*jsonio.Encoder).Text)
	if v.Description != "" {
		e.Text(v.Description)
	}
	e.End()
}

func (c *checker) writeCase(e *jsonio.Encoder, one *Case) {
	if isReservedName(one.Name) {
		e.Failf(reservedName, one.Name)
	}
	e.Name(one.Name).Object()
	e.Optional("description", one.Description)
	e.Optional("parent", one.Parent)

	// A case must have a spec, even an empty one. Its other parts may be left out.
	e.Name("spec").Object()
	keys := cleanKeys(one.Spec, func(s Setting) string { return s.Key }, cleanKey)
	for i, s := range one.Spec {
		writeRow(e.Name(keys[i]), c.cleanValues(s), writeValue)
	}
	e.End()

	if len(one.Results) > 0 {
		writeList(e.Name("results"), one.Results, func(e *jsonio.Encoder, r Request) {
			e.Text(cleanKey(r.Key))
		})
	}
	if len(one.Assertions) > 0 {
		e.Name("assert").Object()
		keys := cleanKeys(one.Assertions, func(a Assertion) string { return a.Key }, cleanAssertionKey)
		for i, a := range one.Assertions {
			writeList(e.Name(keys[i]), []string{a.Expression, a.Description}, (*jsonio.Encoder).Text)
		}
		e.End()
	}

	writeExtra(e, one.Extra)
	e.End()
}

// cleanKeys respells the keys of one object. A key stays as it is where the
// new spelling is taken.
func cleanKeys[T any](items []T, keyOf func(T) string, clean func(string) string) []string {
	keys := make([]string, len(items))
	taken := map[string]bool{}
	for i, item := range items {
		keys[i] = keyOf(item)
		taken[keys[i]] = true
	}

	for i, key := range keys {
		if respelled := clean(key); !taken[respelled] {
			keys[i] = respelled
			taken[respelled] = true
		}
	}
	return keys
}

// cleanKey respells what sim-explorer would refuse or misread in a key.
func cleanKey(text string) string {
	k, err := parseKey(text)
	if err != nil {
		return text
	}

	key := k.alias
	if k.items != nil {
		key += "[" + cleanRange(k.items) + "]"
	}
	if _, when, ok := strings.Cut(text, "@"); ok {
		key += "@" + strings.ToLower(strings.TrimSpace(when))
	}
	return key
}

// cleanRange spells out a slice that follows another item, because sim-explorer
// would forget the items before it.
func cleanRange(items []ranges.Item) string {
	const longestSpelledOut = 1000

	var parts []string
	for i, item := range items {
		switch {
		case !item.IsRange:
			parts = append(parts, fmt.Sprint(item.Start))
		case item.Open:
			parts = append(parts, fmt.Sprintf("%d..", item.Start))
		case i == 0 || item.Start == item.End || item.End-item.Start > longestSpelledOut:
			parts = append(parts, fmt.Sprintf("%d..%d", item.Start, item.End))
		default:
			for index := item.Start; index < item.End; index++ {
				parts = append(parts, fmt.Sprint(index))
			}
		}
	}
	return strings.Join(parts, ",")
}

// cleanAssertionKey respells what sim-explorer would misread. It goes by the
// last capital letter that it knows, so @FINALLY means @A there.
func cleanAssertionKey(text string) string {
	claim, ok := parseAssertionKey(text)
	_, when, hasWhen := strings.Cut(text, "@")

	switch {
	case !ok || !hasWhen || when == "A":
		return text
	case claim.When == Always:
		return claim.ID + "@ALWAYS"
	case claim.When == Finally:
		return claim.ID + "@F"
	}
	if _, err := strconv.ParseFloat(when, 64); err == nil {
		return text
	}
	return claim.ID + "@T" + textio.FormatFloat(claim.Time)
}

// cleanValues takes the quotes off numbers and Booleans, where the type is
// known. To sim-explorer, 'false' is true.
func (c *checker) cleanValues(s Setting) []Value {
	var wanted Type
	if k, err := parseKey(s.Key); err == nil && c.scope.aliases[k.alias] != nil {
		wanted = c.scope.aliases[k.alias].Type
	}

	values := slices.Clone(s.Values)
	for i, v := range values {
		text, isString := v.(String)
		switch {
		case !isString:
		case isTimingKey(s.Key):
			values[i] = cmp.Or(numberOf(strings.TrimSpace(string(text))), v)
		default:
			values[i] = cmp.Or(convert(v, wanted), v)
		}
	}
	return values
}
