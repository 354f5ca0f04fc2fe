package pvm

import (
	"slices"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

// A checker finds the problems of a model as a JSON document: what could not be written,
// and the members that are missing or of the wrong type. It looks at the present data,
// so a problem is gone once a caller has repaired it.
type checker struct {
	file     string
	problems *diag.List
	at       *Source // the innermost object that was read

	// whenRead has the exact positions of the problems from reading, by their subjects.
	whenRead map[string]simformats.Position
}

// newChecker passes on the problems from reading that the data cannot show, such as its encoding.
func newChecker(file string, fromReading simformats.Diagnostics, limit int) *checker {
	c := &checker{
		file:     file,
		problems: diag.NewList(limit),
		at:       new(Source),
		whenRead: map[string]simformats.Position{},
	}
	for _, d := range fromReading {
		switch {
		case d.Subject != "":
			c.whenRead[d.Subject] = d.Position
		case d.Code != "limit": // the problems past the limit are counted afresh
			c.problems.Add(d)
		}
	}
	return c
}

func (c *checker) position() simformats.Position { return c.at.in(c.file) }

func (c *checker) report(problem simformats.Diagnostic, subject string) {
	if pos, wasRead := c.whenRead[subject]; wasRead {
		problem.Position = pos
	}
	c.problems.Add(problem)
}

func (c *checker) text(s string) {
	if !utf8.ValidString(s) {
		c.problems.Errorf(c.position(), "bad-value", "%q is not valid UTF-8", s)
	}
}

func (c *checker) number(f float64) {
	if !textio.IsFinite(f) {
		c.problems.Errorf(c.position(), "bad-value", "JSON cannot hold the number %v", f)
	}
}

func (c *checker) json(text string) (isValid bool) {
	isValid = jsontext.Value(text).IsValid()
	if !isValid {
		c.problems.Errorf(c.position(), "bad-value", "%q is not valid JSON", text)
	}
	return isValid
}

// checkNames makes sure that the items can be the members of one object.
func checkNames[T any](c *checker, items []T, nameOf func(T) string) {
	// Most objects have so few that these stay on the stack.
	names := make([]string, 0, 8)
	for _, item := range items {
		c.text(nameOf(item))
		names = append(names, nameOf(item))
	}

	slices.Sort(names)
	for i := 1; i < len(names); i++ {
		if names[i] == names[i-1] {
			c.problems.Errorf(c.position(), "bad-value", "duplicate member %q", names[i])
		}
	}
}
