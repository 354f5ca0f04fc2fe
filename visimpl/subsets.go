package visimpl

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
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
	s := new(Subsets)
	addSubset := func(d *decoder, name string, pos simformats.Position) {
		parse := func(list string) (GIDSet, error) { return parseGIDs(list, d.ExclusiveEnd) }
		s.Subsets = append(s.Subsets, Subset{
			Name: name,
			GIDs: packed(d, name, "bad-range", parse),
			Pos:  pos,
		})
	}
	addTimeframe := func(d *decoder, name string, pos simformats.Position) {
		s.Timeframes = append(s.Timeframes, Timeframe{
			Name:  name,
			Spans: packed(d, name, "bad-range", parseSpans),
			Pos:   pos,
		})
	}

	doc, err := format{
		name:  "a subsets file",
		lists: []list{namedList("subsets", addSubset), namedList("timeframes", addTimeframe)},
	}.read(r, opts)
	if err != nil {
		return nil, err
	}

	s.File, s.Extra, s.Diagnostics = doc.file, doc.extra, doc.warnings
	return s, nil
}

// namedList returns a list such as [{"a": "1:3"}, {"b": "5", "c": "7"}]. It calls
// add for a, b and c, which must read the member's value.
func namedList(listName string, add func(d *decoder, name string, pos simformats.Position)) list {
	seen := map[string]simformats.Position{}
	read := func(d *decoder, _ simformats.Position) {
		for name := range d.Members {
			pos := d.Position()
			if first, repeated := seen[name]; repeated {
				d.problems.Warnf(pos, "duplicate-name",
					"%q is also at %d:%d in %q; both are kept",
					name, first.Line, first.Column, listName)
			} else {
				seen[name] = pos
			}
			add(d, name, pos)
		}
	}
	return list{name: listName, read: read}
}

// Find returns the GIDs of the subset with this name, or of all that have it. The
// error for an unknown name lists the known ones.
func (s *Subsets) Find(name string) (GIDSet, error) {
	if s == nil {
		return nil, errNil
	}

	var gids GIDSet
	var names []string
	for _, subset := range s.Subsets {
		names = append(names, subset.Name)
		if subset.Name == name {
			gids = gids.Union(subset.GIDs)
		}
	}
	if !slices.Contains(names, name) {
		return nil, diag.Errorf(simformats.Position{File: s.File}, "unknown-subset",
			"there is no subset %q; the subsets are %s", name, fmt.Sprintf("%q", names))
	}
	return gids, nil
}

// ReadSubsetsFile calls [ReadSubsets] on the named file.
func ReadSubsetsFile(name string, opts *Options) (*Subsets, error) {
	return source.FromFile(name, opts, ReadSubsets)
}

// Write writes a subsets and events file. It writes a range as "a:b,b", which is
// the same set whether or not a reader includes the end of a:b.
func (s *Subsets) Write(w io.Writer) error {
	if s == nil {
		return errNil
	}

	var e encoder
	e.Object()
	e.Name("subsets").List()
	for _, subset := range s.Subsets {
		e.entry(subset.Name, e.gids(subset.GIDs, true))
	}
	e.End()

	e.Name("timeframes").List()
	for _, frame := range s.Timeframes {
		e.entry(frame.Name, e.spans(frame))
	}
	e.End()
	e.end(s.Extra)
	return e.Flush(w)
}

func (e *encoder) entry(name, list string) {
	e.Object()
	e.Name(name).Text(list)
	e.End()
}

func (e *encoder) spans(frame Timeframe) string {
	texts := make([]string, len(frame.Spans))
	for i, span := range frame.Spans {
		texts[i] = e.numbers(":", span.Start, span.End)
		if span.End < span.Start {
			e.Failf("the span %s of %q is reversed", texts[i], frame.Name)
		}
	}
	return strings.Join(texts, ";")
}
