package simformats

import (
	"fmt"
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

// Severity says whether a [Diagnostic] stops a file from being used.
type Severity string

// The severities.
const (
	Error   Severity = "error"   // the file cannot be used as it is
	Warning Severity = "warning" // the file can be used, but may not mean what its author did
)

// A Position is a place in a file. Lines and columns count from 1, and columns
// count characters. They are 0 for data that was not read from a file.
type Position struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

// String returns "file:line:column", less the parts that are not known.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.File == "":
		return fmt.Sprintf("%d:%d", p.Line, p.Column)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// A Diagnostic is one problem in a file.
type Diagnostic struct {
	Severity Severity `json:"severity"`
	Code     string   `json:"code"` // stable, such as "fan-in"; the pages in docs/ list them
	Position
	Message string `json:"message"` // for a person; its wording may change

	// Subject is set on an error from reading that a change to the data can
	// mend. It tells a Validate method which part of the data to look at, so
	// that the error is dropped once that part is repaired or removed. Its form
	// is private to the package that set it.
	Subject string `json:"subject,omitempty"`
}

// Error returns "file:line:column: severity: message". Control characters are
// escaped, so the result is one line and is safe to print on a terminal.
func (d Diagnostic) Error() string {
	text := string(d.Severity) + ": " + d.Message
	if where := d.Position.String(); where != "" {
		text = where + ": " + text
	}
	return textio.Printable(text)
}

// String returns the same as [Diagnostic.Error].
func (d Diagnostic) String() string { return d.Error() }

// Diagnostics is a list of problems, in order of position.
type Diagnostics []Diagnostic

// Err returns the list as an error if it holds an [Error], and otherwise nil.
func (ds Diagnostics) Err() error {
	for _, d := range ds {
		if d.Severity == Error {
			return ds
		}
	}
	return nil
}

// Error returns the problems, one a line.
func (ds Diagnostics) Error() string {
	lines := make([]string, len(ds))
	for i, d := range ds {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns the errors and then the warnings, so that [errors.As] finds
// the first error.
func (ds Diagnostics) Unwrap() []error {
	var errs, warnings []error
	for _, d := range ds {
		if d.Severity == Error {
			errs = append(errs, d)
		} else {
			warnings = append(warnings, d)
		}
	}
	return append(errs, warnings...)
}
