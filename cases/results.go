package cases

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io/fs"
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
	Study      string // the name of the study
	StudyFile  string // in a file, relative to that file
	StudyDate  string
	TimeUnit   string
	TimeFactor float64             // 1e9 times the unit in seconds
	Extra      []simformats.Member // of the header

	// Settings has the timing and all that the run set, as [Row.Settings] does. It has
	// the variables that each alias stood for under "alias@model", and [Plan.SystemDigest]
	// under "@system". By them, [Plan.Judge] knows results from before an edit.
	// sim-explorer's results have none.
	Settings []Cell `json:",omitzero"`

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

	Unit string `json:",omitzero"` // if the header states it; sim-explorer's does not
}

// Name returns "component.variable", with "[index]" for a vector.
func (c Column) Name() string {
	if c.Vector {
		return fmt.Sprintf("%s.%s[%d]", c.Component, c.Variable, c.Index)
	}
	return c.Component + "." + c.Variable
}

// Floats returns the values as numbers, as [Float] does.
func (c Column) Floats() []float64 {
	floats := make([]float64, len(c.Values))
	for i, v := range c.Values {
		floats[i] = Float(v)
	}
	return floats
}

func (c *Column) add(t float64, v Value) {
	c.Times = push(c.Times, t)
	c.Values = push(c.Values, v)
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
	return cmp.Or(cmp.Compare(a.Component, b.Component), cmp.Compare(a.Variable, b.Variable),
		cmp.Compare(a.Index, b.Index))
}

// keepLastRecords cuts each column down to its last record, and makes Times fit.
func (r *Results) keepLastRecords() {
	var times []float64
	for i := range r.Columns {
		c := &r.Columns[i]
		c.Times = c.Times[len(c.Times)-1:]
		c.Values = c.Values[len(c.Values)-1:]
		times = append(times, c.Times[0])
	}
	slices.Sort(times)
	r.Times = slices.Compact(times)
}

// check holds results that were built by hand to what their type says.
func (r *Results) check() error {
	if r == nil {
		return errNil
	}

	at := simformats.Position{File: r.File}
	for i, t := range r.Times {
		if !textio.IsFinite(t) || i > 0 && t <= r.Times[i-1] {
			return diag.Errorf(at, "bad-value", "the times of the results must be finite and ascending")
		}
	}
	for i := range r.Columns {
		if c := &r.Columns[i]; !r.fits(c) {
			return diag.Errorf(at, "bad-value", "the column %q must have a value for each of its times, "+
				"and those must be ascending times of the results", c.Name())
		}
	}
	return nil
}

func (r *Results) fits(c *Column) bool {
	if c.Index < 0 || len(c.Times) != len(c.Values) {
		return false
	}

	later := r.Times
	for i, t := range c.Times {
		// A column most often has the very next time.
		row, found := 0, len(later) > 0 && later[0] == t
		if !found {
			row, found = slices.BinarySearch(later, t)
		}
		if !found || !isValue(c.Values[i]) {
			return false
		}
		later = later[row+1:]
	}
	return true
}

// FindStudy reads the study that the results name. If its path leads nowhere,
// as one from another machine does, the last part of that path is looked for
// beside the results, and then the study's name with ".cases", as in sim-explorer.
// The error for a study that is not found matches [fs.ErrNotExist].
func (r *Results) FindStudy(opts *Options) (*Study, error) {
	if r == nil {
		return nil, errNil
	}

	tree := folder.Tree{FS: opts.withDefaults().FS}
	lastPart := path.Base(strings.ReplaceAll(r.StudyFile, `\`, "/"))
	for _, reference := range []string{r.StudyFile, lastPart, r.Study + ".cases"} {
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
	// Windows takes these names for devices, whatever their extension.
	stem, _, _ := strings.Cut(strings.ToUpper(r.Case), ".")
	devices := []string{"CON", "PRN", "AUX", "NUL", "COM", "LPT"}
	isDevice := slices.Contains(devices, strings.TrimRight(stem, "0123456789¹²³ "))

	var b strings.Builder
	for i, c := range r.Case {
		isPlain := c == '_' || unicode.In(c, unicode.Letter, unicode.Mark, unicode.Digit)
		if i == 0 {
			isPlain = isPlain && !isDevice
		} else {
			isPlain = isPlain || strings.ContainsRune("-+=,. ", c)
		}

		if isPlain {
			b.WriteRune(c)
			continue
		}
		for _, part := range []byte(string(c)) {
			fmt.Fprintf(&b, "%%%02X", part)
		}
	}

	// A hash keeps long names apart after they are cut.
	const longest = 200
	name := cmp.Or(b.String(), "%")
	if len(name) > longest {
		hash := sha256.Sum256([]byte(r.Case))
		name = fmt.Sprintf("%s~%.8x", strings.ToValidUTF8(name[:longest], ""), hash)
	}
	return name + ".js5"
}
