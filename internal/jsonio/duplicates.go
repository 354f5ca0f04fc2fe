package jsonio

import (
	"cmp"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

const duplicateCode = "duplicate-member"

// IsDuplicate reports whether a decoder failed because an object has a name twice.
func IsDuplicate(err error) bool {
	problems := diag.From(err)
	return len(problems) > 0 && problems[0].Code == duplicateCode
}

// KeepLast returns a document in which only the last member of each name is left, as
// JavaScript reads it, and warns of the others. They become spaces, so that all
// positions stay the same.
func KeepLast(doc source.Document, maxDepth int, problems *diag.List) (source.Document, error) {
	f := duplicateFinder{Decoder: NewDecoder(doc, maxDepth), problems: problems}
	f.allowsDuplicates = true
	f.walk()
	if err := f.Finish(); err != nil {
		return doc, err
	}

	slices.SortFunc(f.dropped, func(a, b member) int { return cmp.Compare(a.start, b.start) })
	var text strings.Builder
	done := 0
	for _, m := range f.dropped {
		// One that was dropped may hold others.
		if m.start >= done {
			text.WriteString(doc.Text[done:m.start])
			text.WriteString(strings.Map(blank, doc.Text[m.start:m.end]))
			done = m.end
		}
	}
	text.WriteString(doc.Text[done:])

	doc.Text = text.String()
	return doc, nil
}

func blank(r rune) rune {
	if r == '\n' || r == '\r' {
		return r
	}
	return ' '
}

// A member is the bytes from a name up to and with the comma after its value.
type member struct {
	start, end int
	value      simformats.Position
}

type duplicateFinder struct {
	*Decoder
	problems *diag.List
	dropped  []member
}

func (f *duplicateFinder) walk() {
	switch f.Kind() {
	case Array:
		for range f.Elements {
			f.walk()
		}
	case Object:
		f.walkObject()
	default:
		f.skip()
	}
}

func (f *duplicateFinder) walkObject() {
	seen := map[string]member{}
	for name := range f.Members {
		m := member{start: f.memberStart, value: f.Position()}
		f.walk()
		m.end = f.pos + 1

		if earlier, isRepeated := seen[name]; isRepeated {
			f.dropped = append(f.dropped, earlier)
			f.problems.Warnf(m.value, duplicateCode,
				"%q also has a value at %d:%d; this later one is used, as in the editor",
				name, earlier.value.Line, earlier.value.Column)
		}
		seen[name] = m
	}
}
