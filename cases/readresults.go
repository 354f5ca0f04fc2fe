package cases

import (
	"cmp"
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
		{"case", &r.Case}, {"dateTime", &r.Date}, {"cases", &r.Study},
		{"file", &r.StudyFile}, {"casesDate", &r.StudyDate}, {"timeUnit", &r.TimeUnit},
	}
}

type resultsReader struct {
	*document
	*Results
	hasHeader bool
	others    []simformats.Member
	columns   map[columnKey]int
	seen      map[float64]bool // all times, once they have come out of order
}

type columnKey struct {
	component, variable string
	index               int
}

func readResults(l loader, r io.Reader) (*Results, error) {
	results := &Results{File: l.Name}
	in := resultsReader{document: newDocument(l), Results: results, columns: map[columnKey]int{}}
	if err := in.read(r, in.member); err != nil {
		return nil, err
	}
	if kind, _ := source.KindOf(in.others); kind != "" || !in.hasHeader {
		missing := "header"
		if in.hasHeader {
			missing = "times"
		}
		return nil, source.Mismatch(diag.Start(l.Name), "a results file", missing, in.others)
	}
	if err := in.problems.Err(); err != nil {
		return nil, err
	}
	if in.seen != nil {
		in.sortByTime()
	}
	results.sortColumns()
	results.Commented, results.Diagnostics = in.commented, in.problems.Sorted()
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
	if !in.addTime(t) {
		in.problems.Errorf(in.at(v.KeyAt), "duplicate-member", "the time %v comes twice", t)
	} else if in.is(v, jsonio.Object) {
		for i := range v.Kids {
			if component := &v.Kids[i]; in.is(component, jsonio.Object) {
				for k := range component.Kids {
					in.variable(t, component.Key, &component.Kids[k])
				}
			}
		}
	}
}

func (in *resultsReader) header(header *json5.Value) {
	in.hasHeader = in.is(header, jsonio.Object)
	for i := range header.Kids {
		if v := &header.Kids[i]; v.Key == "timeFactor" {
			in.TimeFactor = in.number(v)
		} else if !in.fill(in.headerTexts(), v) {
			in.Extra = append(in.Extra, memberOf(v))
		}
	}
}

// addTime reports whether the time is new.
func (in *resultsReader) addTime(t float64) bool {
	if n := len(in.Times); in.seen == nil && n > 0 && t <= in.Times[n-1] {
		in.seen = map[float64]bool{}
		for _, earlier := range in.Times {
			in.seen[earlier] = true
		}
	}
	if in.seen[t] {
		return false
	}
	if in.Times = push(in.Times, t); in.seen != nil {
		in.seen[t] = true
	}
	return true
}

func (in *resultsReader) variable(t float64, component string, v *json5.Value) {
	values := elements(v)
	name, spans := v.Key, []span{{0, len(values)}}
	if strings.Contains(name, "[") { // older files record single elements
		k, err := parseKey(name)
		var count int
		if err == nil {
			spans, count, _ = k.spans(unknownLength, len(values), in.Limits.RangeElements)
		}
		if name = k.alias; count != len(values) || count == 0 {
			in.problems.Errorf(in.at(v.KeyAt), "bad-key", "%q is not a variable and a range of %d elements within Limits.RangeElements", v.Key, len(values))
			return
		}
	}
	for _, sp := range spans {
		for index := sp.start; index < sp.end; index, values = index+1, values[1:] {
			value := valueOf(&values[0])
			if value != nil {
				in.add(columnKey{component, name, index}, t, value, v)
			} else if values[0].Kind != jsonio.Null {
				in.problems.Errorf(in.at(values[0].At), "wrong-type", "a value of %q must be a number of 64 bits, true, false or a string", v.Key)
			}
		}
	}
}

func (in *resultsReader) add(k columnKey, t float64, value Value, from *json5.Value) {
	i, known := in.columns[k]
	if !known {
		i, in.columns[k] = len(in.Columns), len(in.Columns)
		in.Columns = append(in.Columns, Column{Component: strings.Clone(k.component), Variable: strings.Clone(k.variable), Index: k.index})
	}
	c := &in.Columns[i]
	c.Vector = c.Vector || from.Kind == jsonio.Array || from.Key != k.variable
	if n := len(c.Times); n == 0 || c.Times[n-1] != t {
		c.add(t, value)
	} else if c.Values[n-1] != value { // as x and as x[0]
		in.problems.Errorf(in.at(from.KeyAt), "duplicate-member", "%s has two values at the time %v", c.Name(), t)
	}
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
		sorted.Times, sorted.Values = nil, nil
		for _, k := range order {
			sorted.add(c.Times[k], c.Values[k])
		}
	}
}
