package visimpl

import (
	"io"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/source"
)

// Subsets is the content of a subsets and events file, in file order.
type Subsets struct {
	Subsets    []Subset
	Timeframes []Timeframe
	Extra      []simformats.Member

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // warnings from reading
}

// A Subset is a named set of neurons.
type Subset struct {
	Name string
	GIDs GIDSet
	Pos  simformats.Position
}

// A Timeframe is a named event, with the times at which it is active.
type Timeframe struct {
	Name  string
	Spans []Span
	Pos   simformats.Position
}

// ReadSubsets reads a subsets and events file. A range includes its end, unless
// [Options.ExclusiveEnd] is set.
func ReadSubsets(r io.Reader, opts *Options) (*Subsets, error) {
	s := &Subsets{}
	var err error
	s.File, s.Diagnostics, err = readDocument(r, opts, "a subsets file", &s.Extra, []string{"subsets", "timeframes"}, func(d *decoder, member string) bool {
		switch member {
		case "subsets":
			gids := func(list string) (GIDSet, error) { return parseGIDs(list, d.ExclusiveEnd) }
			d.namedEntries(member, func(name string, pos simformats.Position) {
				s.Subsets = append(s.Subsets, Subset{name, packed(d, name, "bad-range", gids), pos})
			})
		case "timeframes":
			d.namedEntries(member, func(name string, pos simformats.Position) {
				s.Timeframes = append(s.Timeframes, Timeframe{name, packed(d, name, "bad-range", parseSpans), pos})
			})
		default:
			return false
		}
		return true
	})
	return unless(err, s)
}

// ReadSubsetsFile calls [ReadSubsets] on the named file.
func ReadSubsetsFile(name string, opts *Options) (*Subsets, error) {
	return source.FromFile(name, opts, ReadSubsets)
}

// namedEntries has read read each member of each object in the list that is next.
func (d *decoder) namedEntries(list string, read func(name string, pos simformats.Position)) {
	seen := map[string]simformats.Position{}
	for range d.objects(list) {
		for name := range d.Members {
			pos := d.Position()
			if first, repeated := seen[name]; repeated {
				d.problems.Warnf(pos, "duplicate-name", "%q is also at %d:%d in %q; both are kept", name, first.Line, first.Column, list)
			} else {
				seen[name] = pos
			}
			read(name, pos)
		}
	}
}

// Write writes a subsets and events file. It writes a range as "a:b,b", which is
// the same set whether or not a reader includes the end of a:b.
func (s *Subsets) Write(w io.Writer) error {
	if s == nil {
		return errNil
	}
	var e encoder
	entry := func(name, list string) {
		e.Object()
		e.Name(name).Text(list)
		e.End()
	}
	e.Object()
	e.Name("subsets").List()
	for _, subset := range s.Subsets {
		entry(subset.Name, e.gids(subset.GIDs, true))
	}
	e.End()
	e.Name("timeframes").List()
	for _, frame := range s.Timeframes {
		spans := make([]string, len(frame.Spans))
		for i, span := range frame.Spans {
			if spans[i] = e.numbers(":", span.Start, span.End); span.End < span.Start {
				e.Failf("the span %s of %q is reversed", spans[i], frame.Name)
			}
		}
		entry(frame.Name, strings.Join(spans, ";"))
	}
	e.End()
	e.end(s.Extra)
	return e.Flush(w)
}
