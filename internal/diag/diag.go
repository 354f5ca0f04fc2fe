// Package diag collects diagnostics, up to a limit.
package diag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/textio"
)

// New returns a diagnostic. Long strings among args are shortened, as they
// come from the file.
func New(
	severity simformats.Severity, pos simformats.Position, code, format string, args ...any,
) simformats.Diagnostic {
	short := slices.Clone(args)
	for i, arg := range short {
		if s, ok := arg.(string); ok {
			short[i] = textio.Short(s, 400)
		}
	}
	return simformats.Diagnostic{
		Severity: severity,
		Code:     code,
		Position: pos,
		Message:  fmt.Sprintf(format, short...),
	}
}

// Errorf returns an error that is a list of one diagnostic.
func Errorf(pos simformats.Position, code, format string, args ...any) error {
	return simformats.Diagnostics{New(simformats.Error, pos, code, format, args...)}
}

// From returns the diagnostics in an error from [Errorf].
func From(err error) simformats.Diagnostics {
	ds, _ := errors.AsType[simformats.Diagnostics](err)
	return ds
}

// Start returns the position of a file's first character.
func Start(file string) simformats.Position {
	return simformats.Position{File: file, Line: 1, Column: 1}
}

// A List collects diagnostics. Past its limit it only counts them, and keeps
// errors in preference to warnings.
type List struct {
	limit            int
	errors, warnings tally
	compared         int // work done by Suggest
}

type tally struct {
	kept  simformats.Diagnostics
	total int
}

// NewList returns a list that keeps at most limit diagnostics.
func NewList(limit int) *List { return &List{limit: limit} }

func (l *List) tally(severity simformats.Severity) *tally {
	if severity == simformats.Error {
		return &l.errors
	}
	return &l.warnings
}

// Addf adds a diagnostic. Its message is formatted only if it is kept.
func (l *List) Addf(
	severity simformats.Severity, pos simformats.Position, code, format string, args ...any,
) {
	t := l.tally(severity)
	t.total++
	if len(t.kept) < l.limit {
		t.kept = append(t.kept, New(severity, pos, code, format, args...))
	}
}

// Errorf adds an error.
func (l *List) Errorf(pos simformats.Position, code, format string, args ...any) {
	l.Addf(simformats.Error, pos, code, format, args...)
}

// ErrorAboutf adds an error with a subject: see [simformats.Diagnostic.Subject].
func (l *List) ErrorAboutf(
	subject string, pos simformats.Position, code, format string, args ...any,
) {
	kept := len(l.errors.kept)
	l.Errorf(pos, code, format, args...)
	l.SetSubject(kept, subject)
}

// About calls read, and gives a subject to each error that read adds without one.
func (l *List) About(subject string, read func()) {
	kept := len(l.errors.kept)
	read()
	l.SetSubject(kept, subject)
}

// SetSubject gives a subject to each error without one, from the error with the
// number first on.
func (l *List) SetSubject(first int, subject string) {
	for i := first; i < len(l.errors.kept); i++ {
		d := &l.errors.kept[i]
		d.Subject = cmp.Or(d.Subject, subject)
	}
}

// Warnf adds a warning.
func (l *List) Warnf(pos simformats.Position, code, format string, args ...any) {
	l.Addf(simformats.Warning, pos, code, format, args...)
}

// Add adds diagnostics that were made elsewhere.
func (l *List) Add(ds ...simformats.Diagnostic) {
	for _, d := range ds {
		t := l.tally(d.Severity)
		t.total++
		if len(t.kept) < l.limit {
			t.kept = append(t.kept, d)
		}
	}
}

// AddError adds the diagnostics in err, or else err itself as an error at pos.
func (l *List) AddError(pos simformats.Position, code string, err error) {
	if ds := From(err); ds != nil {
		l.Add(ds...)
	} else {
		l.Errorf(pos, code, "%v", err)
	}
}

// Merge adds all of another list.
func (l *List) Merge(other *List) {
	l.Add(other.errors.kept...)
	l.Add(other.warnings.kept...)
	l.errors.total += other.errors.total - len(other.errors.kept)
	l.CountWarnings(other.warnings.total - len(other.warnings.kept))
}

// CountWarnings counts n warnings that were not kept.
func (l *List) CountWarnings(n int) { l.warnings.total += n }

// Errors returns how many errors were added.
func (l *List) Errors() int { return l.errors.total }

// IsEmpty reports whether nothing was added.
func (l *List) IsEmpty() bool { return l.errors.total == 0 && l.warnings.total == 0 }

// Err returns the list as an error if it holds one, and otherwise nil.
func (l *List) Err() error {
	if l.errors.total == 0 {
		return nil
	}
	return l.Sorted()
}

// Sorted returns the diagnostics in order of position, and after them one
// that says how many were left out.
func (l *List) Sorted() simformats.Diagnostics {
	room := min(l.limit-len(l.errors.kept), len(l.warnings.kept))
	all := slices.Concat(l.errors.kept, l.warnings.kept[:room])
	slices.SortStableFunc(all, func(a, b simformats.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line),
			cmp.Compare(a.Column, b.Column))
	})
	if more := l.errors.total + l.warnings.total - len(all); more > 0 {
		severity := simformats.Warning
		if l.errors.total > len(l.errors.kept) {
			severity = simformats.Error
		}
		all = append(all, New(severity, all[len(all)-1].Position, "limit",
			"%d more problems are not listed: the limit is %d (Limits.Diagnostics)", more, l.limit))
	}
	return slices.Compact(all)
}
