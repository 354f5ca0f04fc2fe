package cases

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/textio"
)

// Write writes the results as a .js5 file in strict JSON5, with quoted keys.
// Unless a value is NaN or infinite, that is also JSON. To open the file,
// sim-explorer needs Date and StudyDate to be set.
func (r *Results) Write(w io.Writer) error {
	if err := r.check(); err != nil {
		return err
	}

	// Nothing is written until all of it is known to be right.
	var columns []*Column
	for i := range r.Columns {
		c := &r.Columns[i]
		for _, v := range c.Values {
			if text, ok := v.(String); ok && !utf8.ValidString(string(text)) {
				return cannotWrite("%q is not valid UTF-8", text)
			}
		}
		if len(c.Times) > 0 {
			columns = append(columns, c)
		}
	}
	out, err := newSampleWriter(w, r, columns)
	if err != nil {
		return err
	}

	next := make([]int, len(out.columns))
	for _, t := range r.Times {
		for i, c := range out.columns {
			out.values[i] = nil
			if k := next[i]; k < len(c.Times) && c.Times[k] == t {
				out.values[i] = c.Values[k]
				next[i]++
			}
		}
		if err := out.write(t); err != nil {
			return err
		}
	}
	return out.close()
}

func cannotWrite(format string, args ...any) error {
	return diag.Errorf(simformats.Position{}, "bad-value", format, args...)
}

// A sampleWriter writes a results file one time after another. It has the layout
// of [jsonio.Encoder], but quotes each name only once.
type sampleWriter struct {
	w   io.Writer
	buf []byte
	err error

	columns   []*Column // sorted
	values    []Value   // for each column, its value in the next sample, or nil
	variables []writtenVariable
}

// A writtenVariable is the columns of one variable of one component.
type writtenVariable struct {
	first, end        int // in sampleWriter.columns
	component, quoted string
}

// resultsEnding closes the file's object.
const resultsEnding = "\n}\n"

// newSampleWriter checks the columns' names, and writes the header.
func newSampleWriter(w io.Writer, header *Results, columns []*Column) (*sampleWriter, error) {
	out := &sampleWriter{w: w, values: make([]Value, len(columns))}
	out.columns = slices.SortedFunc(slices.Values(columns), func(a, b *Column) int {
		return compareColumns(*a, *b)
	})
	if err := out.groupColumns(); err != nil {
		return nil, err
	}

	var text bytes.Buffer
	if err := header.encodeHeader(out.columns).Flush(&text); err != nil {
		return nil, err
	}
	out.buf = bytes.TrimSuffix(text.Bytes(), []byte(resultsEnding))
	return out, out.flush()
}

func (r *Results) encodeHeader(columns []*Column) *jsonio.Encoder {
	e := new(jsonio.Encoder)
	e.Object()
	e.Name("header").Object()

	// The case is written even if it is empty, as it tells results from a study.
	e.Name("case").Text(r.Case)
	for _, m := range r.headerTexts()[1:] {
		e.Optional(m.name, *m.field)
	}
	if r.TimeFactor != 0 {
		e.Name("timeFactor").Real(r.TimeFactor)
	}
	if r.Settings != nil {
		e.Name(settingsMember).Object()
		for _, cell := range r.Settings {
			writeValue(e.Name(cell.Name), cell.Value)
		}
		e.End()
	}
	writeUnits(e, columns)
	writeExtra(e, r.Extra)

	e.End()
	e.End()
	return e
}

func writeUnits(e *jsonio.Encoder, columns []*Column) {
	hasUnit := func(c *Column) bool { return c.Unit != "" }
	if !slices.ContainsFunc(columns, hasUnit) {
		return
	}

	e.Name(unitsMember).Object()
	for _, c := range columns {
		e.Optional(c.unitKey(), c.Unit)
	}
	e.End()
}

// unitKey does not depend on whether a vector of one is read back as a vector.
func (c *Column) unitKey() string {
	if c.Index > 0 {
		return c.Name()
	}
	return c.Component + "." + c.Variable
}

func (out *sampleWriter) groupColumns() error {
	for i, c := range out.columns {
		switch {
		case strings.ContainsAny(c.Variable, "[]"):
			return cannotWrite("the variable %q has brackets in its name", c.Variable)
		case !utf8.ValidString(c.Component) || !utf8.ValidString(c.Variable):
			return cannotWrite("%q is not valid UTF-8", c.Name())
		case i > 0 && compareColumns(*out.columns[i-1], *c) == 0:
			return cannotWrite("two columns are named %q", c.Name())
		}

		// The columns are sorted, so the elements of a variable follow each other.
		if i > 0 && out.columns[i-1].Component == c.Component && out.columns[i-1].Variable == c.Variable {
			out.variables[len(out.variables)-1].end++
			continue
		}
		out.variables = append(out.variables, writtenVariable{
			first:     i,
			end:       i + 1,
			component: string(appendValue(nil, String(c.Component))),
			quoted:    string(appendValue(nil, String(c.Variable))),
		})
	}
	return nil
}

// writeLatest writes the columns whose last record is at the time now.
func (out *sampleWriter) writeLatest(now float64) error {
	for i, c := range out.columns {
		out.values[i] = nil
		if last := len(c.Times) - 1; last >= 0 && c.Times[last] == now {
			out.values[i] = c.Values[last]
		}
	}
	return out.write(now)
}

// write writes out.values as the sample at time t.
func (out *sampleWriter) write(t float64) error {
	out.buf = append(out.buf, ",\n  \""...)
	out.buf = textio.AppendFloat(out.buf, t)
	out.buf = append(out.buf, "\": {"...)

	open := "" // the component whose object is open
	for _, v := range out.variables {
		count, last := out.recorded(v)
		switch {
		case count == 0:
			continue
		case open == v.component:
			out.buf = append(out.buf, ',')
		default:
			if open != "" {
				out.buf = append(out.buf, "\n    },"...)
			}
			open = v.component
			out.buf = append(out.buf, "\n    "...)
			out.buf = append(out.buf, open...)
			out.buf = append(out.buf, ": {"...)
		}

		// A list can hold only elements that run from 0 without a gap. Others go by name, as x[2].
		if out.columns[last].Index == count-1 {
			out.appendWhole(v.quoted, v.first, count)
		} else {
			out.appendElements(v)
		}
	}
	if open != "" {
		out.buf = append(out.buf, "\n    }\n  "...)
	}
	out.buf = append(out.buf, '}')

	// Flushing only here makes each write end with a whole sample.
	const enough = 64 << 10
	if len(out.buf) < enough {
		return nil
	}
	return out.flush()
}

// recorded counts the elements of v that have a value, and returns the last.
func (out *sampleWriter) recorded(v writtenVariable) (count, last int) {
	for i := v.first; i < v.end; i++ {
		if out.values[i] != nil {
			count++
			last = i
		}
	}
	return count, last
}

// appendWhole appends a variable whose elements from 0 on all have a value.
func (out *sampleWriter) appendWhole(quoted string, first, count int) {
	out.buf = append(out.buf, "\n      "...)
	out.buf = append(out.buf, quoted...)
	out.buf = append(out.buf, ": "...)
	if count == 1 && !out.columns[first].Vector {
		out.buf = appendValue(out.buf, out.values[first])
		return
	}

	out.buf = append(out.buf, '[')
	for i, v := range out.values[first : first+count] {
		if i > 0 {
			out.buf = append(out.buf, ", "...)
		}
		out.buf = appendValue(out.buf, v)
	}
	out.buf = append(out.buf, ']')
}

// appendElements appends a member such as "x[2]" for each element that has a value.
func (out *sampleWriter) appendElements(v writtenVariable) {
	separator := ""
	for i := v.first; i < v.end; i++ {
		if out.values[i] == nil {
			continue
		}
		name := strings.TrimSuffix(v.quoted, `"`)
		out.buf = fmt.Appendf(out.buf, "%s\n      %s[%d]\": ", separator, name, out.columns[i].Index)
		out.buf = appendValue(out.buf, out.values[i])
		separator = ","
	}
}

func appendValue(buf []byte, v Value) []byte {
	switch v := v.(type) {
	case Real:
		return textio.AppendReal(buf, float64(v))
	case Integer:
		return strconv.AppendInt(buf, int64(v), 10)
	case String:
		// Only a running model can give invalid UTF-8 here, which is then replaced.
		buf, _ = jsontext.AppendQuote(buf, string(v))
		return buf
	}
	return fmt.Append(buf, v)
}

func (out *sampleWriter) flush() error {
	if out.err == nil {
		out.err = textio.Write(out.w, out.buf)
	}
	out.buf = out.buf[:0]
	return out.err
}

func (out *sampleWriter) close() error {
	out.buf = append(out.buf, resultsEnding...)
	return out.flush()
}
