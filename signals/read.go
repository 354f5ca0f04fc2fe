package signals

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// Options adjust [Read] and [ReadFile]. Nil, like a zero field, means the default.
type Options struct {
	Name   string // the file name that diagnostics give for an [io.Reader]
	Limits simformats.Limits
}

// Read reads a table. Its cells are numbers, or true and false for 1 and 0. If the header
// has semicolons or tabs between its names, so have the rows. Beside a semicolon, a comma
// is a decimal mark, and 1.500 is refused unless another number shows what the point means.
func Read(r io.Reader, opts *Options) (*Table, error) {
	if opts == nil {
		opts = new(Options)
	}
	limits := opts.Limits.WithDefaults()
	in := reader{
		table:    &Table{File: source.Name(r, opts.Name)},
		problems: diag.NewList(limits.Diagnostics),
	}

	doc, err := source.Read(r, in.table.File, limits.DocumentBytes, in.problems)
	if err != nil {
		return nil, err
	}
	in.readAll(source.NormalizeLines(doc.Text))
	if err := in.problems.Err(); err != nil {
		return nil, err
	}
	in.table.Diagnostics = in.problems.Sorted()
	return in.table, nil
}

// ReadFile calls [Read] on the named file.
func ReadFile(name string, opts *Options) (*Table, error) {
	return source.FromFile(name, opts, Read)
}

type reader struct {
	csv      *csv.Reader
	table    *Table
	problems *diag.List

	text  string
	lines []string // of the text, once a position is needed

	width      int // the cells of a row
	timeColumn int
	marks      string // the decimal marks that were seen

	// Beside semicolons, 1.500 is 1.5 only if another number, such as 0.25, shows that.
	grouped     string // the first number whose point may group thousands
	groupedAt   simformats.Position
	hasFraction bool
}

func (in *reader) readAll(text string) {
	in.text = text
	in.csv = csv.NewReader(strings.NewReader(text))
	in.csv.Comma = separatorOf(text)
	in.csv.FieldsPerRecord = -1
	in.csv.TrimLeadingSpace = in.csv.Comma != '\t'

	for in.problems.Errors() == 0 {
		cells, err := in.csv.Read()
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			at := in.position(malformed.Line, malformed.Column)
			in.problems.Errorf(at, "syntax", "%v", malformed.Err)
		}
		if err != nil {
			break
		}

		// A spreadsheet pads its rows with empty cells, and its table with empty rows.
		written := cells
		for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
			cells = cells[:len(cells)-1]
		}
		switch {
		case len(cells) == 0:
		case in.width == 0 && len(cells) == 1 && cells[0] == "sep=": // Excel's line sep=;
		case in.width == 0:
			in.readHeader(cells)
		default:
			in.readRow(written[:max(len(cells), min(len(written), in.width))])
		}
	}

	switch {
	case in.problems.Errors() > 0:
	case in.table.Times == nil:
		in.problems.Errorf(diag.Start(in.table.File), "empty", "the table has no rows")
	case in.grouped != "" && !in.hasFraction:
		in.problems.Errorf(in.groupedAt, "wrong-type", "the point in %q may group thousands; "+
			"leave it out if so, and else write a comma", in.grouped)
	}
}

// separatorOf goes by the header. The name of an array's element, as in A[0,1], has a comma.
func separatorOf(text string) rune {
	header, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	for _, separator := range ";\t" {
		if strings.ContainsRune(header, separator) {
			return separator
		}
	}
	return ','
}

func (in *reader) at(cell int) simformats.Position { return in.position(in.csv.FieldPos(cell)) }

// position converts a place from package csv, whose columns count bytes and not characters.
func (in *reader) position(line, byteColumn int) simformats.Position {
	if in.lines == nil {
		in.lines = strings.SplitAfter(in.text, "\n")
	}
	column := 1 + utf8.RuneCountInString(in.lines[line-1][:byteColumn-1])
	return simformats.Position{File: in.table.File, Line: line, Column: column}
}

func (in *reader) readHeader(names []string) {
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
		if names[i] == "" || slices.Contains(names[:i], names[i]) {
			in.problems.Errorf(in.at(i), "duplicate-name", "each column needs a name of its own")
		}
	}

	in.width = len(names)
	in.timeColumn = slices.IndexFunc(names, func(name string) bool {
		return strings.EqualFold(name, "time")
	})
	if in.timeColumn < 0 {
		in.problems.Errorf(in.at(0), "missing-member",
			`the first line must name the columns, and one of them "time"`)
		return
	}
	in.table.Names = slices.Delete(names, in.timeColumn, in.timeColumn+1)
	in.table.Columns = make([][]float64, len(in.table.Names))
}

func (in *reader) readRow(cells []string) {
	if len(cells) != in.width {
		in.problems.Errorf(in.at(0), "syntax",
			"the row has %d cells, and the header %d", len(cells), in.width)
		return
	}

	t := in.table
	values := make([]float64, len(cells))
	for i, cell := range cells {
		values[i] = in.number(i, strings.TrimSpace(cell))
	}
	time := values[in.timeColumn]
	if last := len(t.Times) - 1; last >= 0 && time < t.Times[last] && in.problems.Errors() == 0 {
		in.problems.Errorf(in.at(in.timeColumn), "timing",
			"the time falls from %v to %v; sort the rows", t.Times[last], time)
	}

	t.Times = append(t.Times, time)
	for i, value := range slices.Delete(values, in.timeColumn, in.timeColumn+1) {
		t.Columns[i] = append(t.Columns[i], value)
	}
}

var groupedNumber = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}\.\d{3}$`)

func (in *reader) number(cell int, text string) float64 {
	switch strings.ToLower(text) {
	case "":
		in.problems.Errorf(in.at(cell), "wrong-type",
			"the cell is empty; each row needs all its values")
		return 0
	case "true":
		return 1
	case "false":
		return 0
	}

	// In a table with both marks, one of them must group thousands, as in 1.234.
	written := text
	if mark := strings.IndexAny(text, ".,"); mark >= 0 && in.csv.Comma == ';' {
		if !strings.Contains(in.marks, text[mark:mark+1]) {
			in.marks += text[mark : mark+1]
		}
		if !groupedNumber.MatchString(text) {
			in.hasFraction = true
		} else if in.grouped == "" {
			in.grouped = text
			in.groupedAt = in.at(cell)
		}
		text = strings.Replace(text, ",", ".", 1)
	}
	text = strings.ReplaceAll(text, "−", "-")

	f, isNumber := textio.ParseFinite(text)
	if !isNumber {
		in.problems.Errorf(in.at(cell), "wrong-type",
			"%q is not a finite number, true or false", written)
	} else if len(in.marks) > 1 {
		in.problems.Errorf(in.at(cell), "wrong-type",
			"%q has another decimal mark than the numbers before it", written)
	}
	return f
}
