package cases

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/folder"
	"github.com/simformats/simformats/internal/textio"
)

// Results are what one run of one case recorded.
type Results struct {
	Case       string
	Date       string // of the run, in ISO 8601; Run leaves it to the caller
	Study      string // its name
	StudyFile  string // in a file, relative to that file
	StudyDate  string
	TimeUnit   string
	TimeFactor float64             // 1e9 times the unit in seconds
	Extra      []simformats.Member // of the header

	Times   []float64 // of the samples, ascending
	Columns []Column  // by component, variable and index

	File        string                 // the name that diagnostics give
	Commented   bool                   // the file has comments, which Write does not keep
	Diagnostics simformats.Diagnostics // warnings from reading
}

// A Column is the records of one element of one variable.
type Column struct {
	Component string
	Variable  string // the alias
	Index     int
	Vector    bool      // the variable is a list, perhaps of one
	Times     []float64 // those of the results at which it was recorded
	Values    []Value   // one for each time
}

// Name returns "component.variable", with "[index]" for a vector.
func (c Column) Name() string {
	if c.Vector {
		return fmt.Sprintf("%s.%s[%d]", c.Component, c.Variable, c.Index)
	}
	return c.Component + "." + c.Variable
}

// Floats returns the values as numbers: 0 or 1 for a Boolean, and NaN for a
// String.
func (c Column) Floats() []float64 {
	floats := make([]float64, len(c.Values))
	for i, v := range c.Values {
		if _, isBoolean := v.(Boolean); isBoolean {
			v = convert(v, TypeInteger)
		}
		var ok bool
		if floats[i], ok = toFloat(v); !ok {
			floats[i] = math.NaN()
		}
	}
	return floats
}

func (c *Column) add(t float64, v Value) { c.Times, c.Values = push(c.Times, t), push(c.Values, v) }

// push is append, but always doubles, which copies less of a long list.
func push[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, item)
}

// Series returns the columns of a variable, one for each recorded element.
func (r *Results) Series(component, variable string) []Column {
	var series []Column
	for _, c := range r.Columns {
		if c.Component == component && c.Variable == variable {
			series = append(series, c)
		}
	}
	return series
}

func compareColumns(a, b Column) int {
	return cmp.Or(cmp.Compare(a.Component, b.Component), cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Index, b.Index))
}

func (r *Results) sortColumns() { slices.SortFunc(r.Columns, compareColumns) }

// check holds results that were built by hand to what their type says.
func (r *Results) check() error {
	if r == nil {
		return errNil
	}
	ascending := func(times []float64) bool {
		for i, t := range times {
			if !textio.IsFinite(t) || i > 0 && t <= times[i-1] {
				return false
			}
		}
		return true
	}
	if !ascending(r.Times) {
		return diag.Errorf(simformats.Position{File: r.File}, "bad-value", "the times of the results must be finite and ascending")
	}
	for _, c := range r.Columns {
		ok := c.Index >= 0 && len(c.Times) == len(c.Values) && ascending(c.Times)
		for i, row := 0, 0; ok && i < len(c.Times); i++ {
			row, ok = r.rowOf(c.Times[i], row)
			ok = ok && isValue(c.Values[i])
		}
		if !ok {
			return diag.Errorf(simformats.Position{File: r.File}, "bad-value",
				"the column %q must have a value for each of its times, and those must be ascending times of the results", c.Name())
		}
	}
	return nil
}

// rowOf finds a time, which is most often in the row after the last one found.
func (r *Results) rowOf(t float64, last int) (row int, ok bool) {
	if last+1 < len(r.Times) && r.Times[last+1] == t {
		return last + 1, true
	}
	return slices.BinarySearch(r.Times, t)
}

// FindStudy reads the study that the results name. If its path leads nowhere,
// as one from another machine does, its last part is looked for beside the
// results. The error for a study that is not found matches [fs.ErrNotExist].
func (r *Results) FindStudy(opts *Options) (*Study, error) {
	if r == nil {
		return nil, errNil
	}
	tree := folder.Tree{FS: opts.withDefaults().FS}
	for _, reference := range []string{r.StudyFile, path.Base(strings.ReplaceAll(r.StudyFile, `\`, "/"))} {
		if name := tree.Find(r.File, reference); name != "" {
			return ReadFile(name, opts)
		}
	}
	return nil, &fs.PathError{Op: "find study", Path: r.StudyFile, Err: fs.ErrNotExist}
}

// FileName returns the name of a file for the results: the case's, with ".js5".
// Whatever could lead out of a folder, or is special on some system, is escaped
// with "%", so different cases get different names.
func (r *Results) FileName() string {
	stem, _, _ := strings.Cut(strings.ToUpper(r.Case), ".")
	device := slices.Contains([]string{"CON", "PRN", "AUX", "NUL", "COM", "LPT"}, strings.TrimRight(stem, "0123456789¹²³ "))
	var b strings.Builder
	for i, c := range r.Case {
		plain := unicode.In(c, unicode.Letter, unicode.Mark, unicode.Digit) || c == '_' || i > 0 && strings.ContainsRune("-+=,. ", c)
		if plain && (i > 0 || !device) {
			b.WriteRune(c)
			continue
		}
		for _, part := range []byte(string(c)) {
			fmt.Fprintf(&b, "%%%02X", part)
		}
	}
	const longest = 200
	name := cmp.Or(b.String(), "%")
	if len(name) > longest {
		name = fmt.Sprintf("%s~%.8x", strings.ToValidUTF8(name[:longest], ""), sha256.Sum256([]byte(r.Case)))
	}
	return name + ".js5"
}
