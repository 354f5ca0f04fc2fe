package cases

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// ReadResults reads one of sim-explorer's .js5 files, of the present form or an
// older one. A null stands for a value that was not recorded.
func ReadResults(r io.Reader, opts *Options) (*Results, error) {
	return fromReader(r, opts, readResults)
}

// ReadResultsFile calls [ReadResults] on the named file.
func ReadResultsFile(name string, opts *Options) (*Results, error) {
	return fromFile(name, opts, readResults)
}

func (r *Results) headerTexts() []textMember {
	return []textMember{
		{"case", &r.Case},
		{"dateTime", &r.Date},
		{"cases", &r.Study},
		{"file", &r.StudyFile},
		{"casesDate", &r.StudyDate},
		{"timeUnit", &r.TimeUnit},
	}
}

type resultsReader struct {
	*document
	*Results
	hasHeader bool
	others    []simformats.Member // the members that are no time
	firstTime simformats.Position
	columns   map[columnKey]int
	units     map[string]string
	seen      map[float64]bool // all times, once they have come out of order
	pattern   samplePattern    // of the last sample that was parsed
}

type columnKey struct {
	component, variable string
	index               int
}

func (c *Column) key() columnKey {
	return columnKey{component: c.Component, variable: c.Variable, index: c.Index}
}

func readResults(l loader, r io.Reader) (*Results, error) {
	results := &Results{File: l.Name}
	in := resultsReader{document: newDocument(l), Results: results, columns: map[columnKey]int{}}
	in.skim = in.readRepeats
	if err := in.read(r, in.member); err != nil {
		return nil, err
	}

	if !in.hasHeader {
		return nil, source.Mismatch(diag.Start(l.Name), "a results file", "header", in.others)
	}

	// A study has a header too, so the other members decide.
	if _, found := source.KindOf(in.others); found != "" {
		return nil, diag.Errorf(diag.Start(l.Name), "wrong-kind",
			"this is %s, not a results file", found)
	}
	if err := in.problems.Err(); err != nil {
		return nil, err
	}

	// The set of times is kept only once a time has come out of order.
	if in.seen != nil {
		in.mendFirstTime()
		in.sortByTime()
	}
	slices.SortFunc(results.Columns, compareColumns)
	for i := range results.Columns {
		c := &results.Columns[i]
		c.Unit = in.units[c.unitKey()]
	}
	results.Commented = in.commented
	results.Diagnostics = in.problems.Sorted()
	return results, nil
}

func (in *resultsReader) member(v *json5.Value) {
	if v.Key == "header" || v.Key == "Header" {
		in.header(v)
		return
	}

	t, ok := parseFinite(v.Key)
	if !ok {
		in.others = append(in.others, simformats.Member{Name: v.Key})
		in.problems.Errorf(in.at(v.KeyAt), "bad-key", "%q is neither the header nor a time", v.Key)
		return
	}
	if in.Times == nil {
		in.firstTime = in.at(v.KeyAt)
	}
	if !in.addTime(t) {
		in.problems.Errorf(in.at(v.KeyAt), "duplicate-member", "the time %v comes twice", t)
		return
	}

	// Each sample that is parsed becomes the pattern for those after it.
	if in.is(v, jsonio.Object) {
		in.pattern.begin(in.source, v)
		in.sample(t, v)
		in.pattern.end(v)
	}
}

func (in *resultsReader) sample(t float64, sample *json5.Value) {
	for i := range sample.Kids {
		component := &sample.Kids[i]
		if !in.is(component, jsonio.Object) {
			continue
		}
		for k := range component.Kids {
			in.variable(t, component.Key, &component.Kids[k])
		}
	}
}

func (in *resultsReader) header(header *json5.Value) {
	in.hasHeader = in.is(header, jsonio.Object)
	for i := range header.Kids {
		v := &header.Kids[i]
		field := fieldOf(in.headerTexts(), v.Key)
		switch {
		case field != nil:
			*field = in.text(v)
		case v.Key == "timeFactor":
			in.TimeFactor = in.number(v)
		case v.Key == settingsMember:
			in.settings(v)
		case v.Key == unitsMember:
			in.readUnits(v)
		default:
			in.Extra = append(in.Extra, memberOf(v))
		}
	}
}

// These members of the header are our own. sim-explorer passes them over.
const (
	settingsMember = "caseSettings"
	unitsMember    = "variableUnits"
)

func (in *resultsReader) readUnits(object *json5.Value) {
	if !in.is(object, jsonio.Object) {
		return
	}
	in.units = map[string]string{}
	for i := range object.Kids {
		in.units[strings.Clone(object.Kids[i].Key)] = in.text(&object.Kids[i])
	}
}

func (in *resultsReader) settings(object *json5.Value) {
	if !in.is(object, jsonio.Object) {
		return
	}
	for i := range object.Kids {
		v := &object.Kids[i]
		value := valueOf(v)
		if value == nil {
			in.problems.Errorf(in.at(v.At), "wrong-type",
				"the setting %q must be a number, true, false or a string", v.Key)
		}
		in.Settings = append(in.Settings, Cell{Name: strings.Clone(v.Key), Value: value})
	}
}

// addTime reports whether the time is new.
func (in *resultsReader) addTime(t float64) bool {
	// As long as the times ascend, none can be a repeat, and no set is needed.
	if n := len(in.Times); in.seen == nil && n > 0 && t <= in.Times[n-1] {
		in.seen = map[float64]bool{}
		for _, earlier := range in.Times {
			in.seen[earlier] = true
		}
	}
	if in.seen[t] {
		return false
	}

	in.Times = push(in.Times, t)
	if in.seen != nil {
		in.seen[t] = true
	}
	return true
}

func (in *resultsReader) variable(t float64, component string, v *json5.Value) {
	values := elements(v)
	name := v.Key
	picked := selection{spans: []span{{end: len(values)}}}

	// Older files record single elements, under keys such as x[0].
	if strings.Contains(name, "[") {
		var err error
		name, picked, err = in.elementsOf(v.Key, len(values))
		if err != nil {
			in.problems.Errorf(in.at(v.KeyAt), "bad-key", "in %q, %v", v.Key, err)
			return
		}
	}

	for place, index := range picked.indices {
		item := &values[place]
		if value := valueOf(item); value != nil {
			key := columnKey{component: component, variable: name, index: index}
			in.add(key, t, value, v)
			in.pattern.addValue(item, in.columns[key], name == v.Key)
		} else if item.Kind != jsonio.Null {
			in.problems.Errorf(in.at(item.At), "wrong-type",
				"a value of %q must be a number of 64 bits, true, false or a string", v.Key)
		}
	}
}

// elementsOf returns the alias and the elements that a key such as x[0,2] has values for.
func (in *resultsReader) elementsOf(text string, values int) (string, selection, error) {
	k, err := parseKey(text)
	if err != nil {
		return "", selection{}, err
	}

	picked, fault := k.selection(unknownLength, values, in.Limits.RangeElements)
	switch {
	case fault != nil:
		err = errors.New(fault.message)
	case values == 0:
		err = errors.New("the list of values is empty")
	case picked.count != values:
		err = fmt.Errorf("the range has %s, but there are values for %d",
			counted(picked.count, "element"), values)
	}
	return k.alias, picked, err
}

func (in *resultsReader) add(k columnKey, t float64, value Value, from *json5.Value) {
	i, known := in.columns[k]
	if !known {
		// A column takes far more memory than the "1," that can start it.
		const columnBytes = 400
		if !in.budget.Spend(columnBytes) {
			in.problems.AddError(in.at(from.At), "limit", in.budget.Err(in.at(from.At)))
			return
		}

		// The names are copied, so that they do not keep the file's text in memory.
		i = len(in.Columns)
		in.columns[k] = i
		in.Columns = append(in.Columns, Column{
			Component: strings.Clone(k.component),
			Variable:  strings.Clone(k.variable),
			Index:     k.index,
		})
	}

	c := &in.Columns[i]
	c.Vector = c.Vector || from.Kind == jsonio.Array || from.Key != k.variable

	// One sample may have an element twice: in x, and as x[0].
	last := len(c.Times) - 1
	if last < 0 || c.Times[last] != t {
		c.add(t, value)
	} else if c.Values[last] != value {
		in.problems.Errorf(in.at(from.KeyAt), "duplicate-member",
			"%s has two values at the time %v", c.Name(), t)
	}
}

// mendFirstTime undoes a slip of sim-explorer, which keys its first record by
// startTime × timeFactor. The sign of it is a first key above the second one,
// which the factor brings down to not far below that.
func (in *resultsReader) mendFirstTime() {
	written, second := in.Times[0], in.Times[1]
	start := written / in.TimeFactor
	if !(written > second && start < second && start >= second/1e6 && start > 0) || in.seen[start] {
		return
	}

	in.Times[0] = start
	for _, c := range in.Columns {
		if c.Times[0] == written {
			c.Times[0] = start
		}
	}
	in.problems.Warnf(in.firstTime, "start-key",
		"the first time, %v, is read as %v: sim-explorer multiplies it by timeFactor", written, start)
}

func (in *resultsReader) sortByTime() {
	slices.Sort(in.Times)
	for i, c := range in.Columns {
		order := make([]int, len(c.Times))
		for k := range order {
			order[k] = k
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(c.Times[a], c.Times[b]) })

		sorted := &in.Columns[i]
		sorted.Times = make([]float64, len(order))
		sorted.Values = make([]Value, len(order))
		for place, k := range order {
			sorted.Times[place] = c.Times[k]
			sorted.Values[place] = c.Values[k]
		}
	}
}
