package expr

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/simformats/simformats"
)

// An Outline is where code uses and binds its global names. It is for editing the code.
type Outline struct {
	// References are in order. They leave out attributes, keywords of calls, and the
	// local names of functions, lambdas and comprehensions.
	References []Reference

	// Assignments are those at the top level, outside any if, for or try, in order.
	Assignments []Assignment

	// Future has the statements "from __future__ import …", which must come first in a file.
	Future []Span

	// IsReflective says that the code reaches names by their text, as eval and globals do.
	IsReflective bool
}

// A Span is the bytes of the code from Start up to End.
type Span struct{ Start, End int }

// A Reference is one occurrence of a global name.
type Reference struct {
	Name string
	Span
	Binds bool // it assigns, defines, imports or deletes the name

	// IsFixed says that other text here would not just be another name: the name is
	// imported as it is, is also a class's attribute, or is a word of a string.
	IsFixed  bool
	IsQuoted bool

	// Defines has the names that get their meaning from the statement around the
	// reference: those that it assigns, or the function that it is in.
	Defines []string
}

// An Assignment gives one name a value of its own, as both do in "a, b = 1, 2".
type Assignment struct {
	Name  string
	At    int // where the name is
	Value Span

	// IsShared says that the value is not the name's alone, as in "a = b = 1" and "a, b = pair".
	IsShared bool
	End      int // of the statement
}

// NewOutline reads statements, or an expression.
func NewOutline(code string, limits simformats.Limits) (*Outline, *Error) {
	var all []statement
	if err := try(func() { all = statements(newScanner(code, limits)) }); err != nil {
		return nil, err
	}

	o := outliner{code: code, maxDepth: limits.ExpressionDepth, outermost: map[*scope][]string{}}

	// The scanner sees "\r\n" as "\n". These places lead from its offsets back to the code's.
	for i := range len(code) {
		if strings.HasPrefix(code[i:], "\r\n") {
			o.joinedEnds = append(o.joinedEnds, i-len(o.joinedEnds))
		}
	}

	// A name is local to a function even above the line that assigns it, so this comes first.
	for _, s := range all {
		declare(s)
	}
	err := try(func() {
		for _, s := range all {
			o.add(s)
		}
	})
	slices.SortStableFunc(o.References, func(a, b Reference) int {
		return cmp.Compare(a.Start, b.Start)
	})
	return &o.Outline, err
}

type outliner struct {
	Outline
	code     string
	maxDepth int

	joinedEnds []int               // the offsets at which the scanner made one byte of "\r\n"
	outermost  map[*scope][]string // the name of the top-level function or class that has a scope
	controls   []int               // the references in the headers of the present compound statement
}

// original turns an offset of the scanner's into one of the code.
func (o *outliner) original(offset int) int { return offset + sort.SearchInts(o.joinedEnds, offset) }

func (o *outliner) spanOf(tokens []token) Span {
	last := tokens[len(tokens)-1]
	end := o.original(last.offset + len(last.text))

	// A name's text is normalized, and may have another length than it has in the code.
	if last.kind == nameToken {
		end = o.original(last.offset)
		end += nameLength(o.code[end:])
	}
	return Span{Start: o.original(tokens[0].offset), End: end}
}

// declare notes which names are local to the statement's function or class.
func declare(s statement) {
	if s.body != nil {
		s.body.locals = map[string]bool{}
		s.body.globals = map[string]bool{}
		for i := range s.tokens {
			if isParameter(s, i) {
				s.body.locals[s.tokens[i].text] = true
			}
		}
	}

	// Outside a function or a class, every name is global.
	if s.scope == nil {
		return
	}

	for _, name := range s.bound() {
		s.scope.locals[name.text] = true
	}
	for _, im := range s.imports() {
		s.scope.locals[im.name] = true
	}
	if s.tokens[0].text == "global" {
		for _, t := range s.tokens[1:] {
			s.scope.globals[t.text] = true
		}
	}
}

func isParameter(s statement, i int) bool {
	if s.tokens[0].text != "def" || s.tokens[i].kind != nameToken || s.tokens[i].depth != 1 {
		return false
	}
	before := textAt(s.tokens, i-1)
	return before == "(" || before == "," || isUnpacking(s.tokens, i-1)
}

// isLocal follows Python's rule, by which a function does not see the names of a class around it.
func (s *scope) isLocal(name string) bool {
	for outer := s; outer != nil; outer = outer.parent {
		switch {
		case outer.globals[name]:
			return false
		case outer.locals[name] && !outer.isClass:
			return true
		}
	}
	return false
}

func (o *outliner) add(s statement) {
	if imports := s.imports(); imports != nil {
		o.addImports(s, imports)
		return
	}

	first := len(o.References)
	defines := o.defines(s)
	o.addNames(s, defines)
	if s.place == topLevel {
		o.addAssignments(s.assignment())
	}

	// What is assigned under "if k > 0" depends on k too.
	isContinued := slices.Contains([]string{"elif", "else", "except", "finally"}, s.tokens[0].text)
	if s.place == topLevel && !isContinued {
		o.controls = nil
	}
	if s.scope == nil {
		for _, i := range o.controls {
			o.References[i].Defines = slices.Concat(o.References[i].Defines, defines)
		}
	}
	if s.header && s.scope == nil && s.body == nil {
		for i := first; i < len(o.References); i++ {
			o.controls = append(o.controls, i)
		}
	}
}

// defines returns the global names to which a statement gives their meaning.
func (o *outliner) defines(s statement) []string {
	names := slices.Clone(o.outermost[s.scope])
	for _, target := range s.targets() {
		bound, changed := targetNames(target)
		for _, name := range slices.Concat(bound, changed) {
			if !s.scope.isLocal(name.text) && (s.scope == nil || !s.scope.isClass) {
				names = append(names, name.text)
			}
		}
	}

	// A statement such as "a.append(k)" is there to change a.
	if len(names) == 0 && s.tokens[0].kind == nameToken && textAt(s.tokens, 1) == "." && !s.header {
		names = append(names, s.tokens[0].text)
	}
	if s.body != nil {
		o.outermost[s.body] = names
	}
	return names
}

func (o *outliner) addImports(s statement, imports []imported) {
	if textAt(s.tokens, 1) == "__future__" && s.place == topLevel {
		o.Future = append(o.Future, o.spanOf(s.tokens))
	}
	for _, im := range imports {
		if !s.scope.isLocal(im.name) {
			o.References = append(o.References, Reference{
				Name:    im.name,
				Span:    o.spanOf(s.tokens),
				Binds:   true,
				IsFixed: true,
			})
		}
	}
}

func (o *outliner) addNames(s statement, defines []string) {
	binds := map[int]bool{}
	for _, name := range s.bound() {
		binds[name.offset] = true
	}

	tokens := withFields(s.tokens)
	inner := o.innerNames(tokens)
	for i, t := range tokens {
		if t.kind == stringToken {
			o.addQuoted(t, defines)
		}
		if t.kind != nameToken {
			continue
		}

		before, after := textAt(tokens, i-1), textAt(tokens, i+1)
		o.IsReflective = o.IsReflective || isReflective(before, t.text, after)

		// These only look like the global: a.k, f(k=1), def f(k), lambda k: k, and a local k.
		isKeyword := t.depth > 0 && after == "=" && (before == "(" || before == ",")
		isOwnParameter := s.header && isParameter(statement{tokens: tokens}, i)
		if before == "." || isKeyword || isOwnParameter || inner[i] || s.scope.isLocal(t.text) {
			continue
		}

		// In the body of a class, a name that the class also binds may mean either.
		isAttribute := s.scope != nil && s.scope.isClass && s.scope.locals[t.text] && !s.scope.globals[t.text]
		if isAttribute && binds[t.offset] {
			continue
		}
		o.References = append(o.References, Reference{
			Name:    t.text,
			Span:    o.spanOf(tokens[i : i+1]),
			Binds:   binds[t.offset],
			IsFixed: isAttribute,
			Defines: defines,
		})
	}
}

// addQuoted adds each word of a string, which matters only to reflective code.
func (o *outliner) addQuoted(t token, defines []string) {
	for i := strings.IndexAny(t.text, `"'`); i < len(t.text); {
		n := nameLength(t.text[i:])
		if n > 0 && !isWordByte(t.text[i-1]) {
			span := Span{Start: o.original(t.offset + i), End: o.original(t.offset + i + n)}
			o.References = append(o.References, Reference{
				Name:     t.text[i : i+n],
				Span:     span,
				IsFixed:  true,
				IsQuoted: true,
				Defines:  defines,
			})
		}
		i += max(n, 1)
	}
}

// innerNames marks the tokens that are names of a lambda or a comprehension.
func (o *outliner) innerNames(tokens []token) []bool {
	isInner := make([]bool, len(tokens))
	hide := func(names map[string]bool, from, to int) {
		for i := from; i < to; i++ {
			isInner[i] = isInner[i] || tokens[i].kind == nameToken && names[tokens[i].text]
		}
	}

	// Each is scanned by itself, so the limit on nesting keeps the work linear.
	work := len(tokens) * o.maxDepth
	for i, t := range tokens {
		switch {
		case t.text == "lambda":
			colon, end := lambdaExtent(tokens, i)
			parameters := map[string]bool{}
			for k := i + 1; k < colon; k++ {
				before := tokens[k-1].text
				if tokens[k].depth == t.depth && (k == i+1 || before == "," || isUnpacking(tokens, k-1)) {
					parameters[tokens[k].text] = true
					isInner[k] = true
				}
			}
			hide(parameters, colon, end)
			work -= end - i

		case isOpener(t.text):
			end := closerOf(tokens, i)
			targets, firstIterable := comprehensionTargets(tokens, i, end)
			hide(targets, i, firstIterable.Start)
			hide(targets, firstIterable.End, end)
			work -= end - i
		}

		if work < 0 {
			panic(limitf("it is nested deeper than the limit of %d (Limits.ExpressionDepth)",
				o.maxDepth))
		}
	}
	return isInner
}

// lambdaExtent returns the colon of the lambda at start, and the first token after its body.
func lambdaExtent(tokens []token, start int) (colon, end int) {
	depth := tokens[start].depth
	colon = len(tokens)
	open := 0 // lambdas whose colon is yet to come

	for end = start; end < len(tokens) && tokens[end].depth >= depth; end++ {
		switch text := tokens[end].text; {
		case tokens[end].depth > depth:
		case text == "lambda":
			open++
		case text == ":" && open > 0:
			open--
			if open == 0 {
				colon = min(colon, end)
			}
		case open == 0 && (text == "," || text == "for" || text == ":"):
			// Outside any brackets of its own, the body ends at what separates expressions.
			return colon, end
		}
	}
	return min(colon, end), end
}

// comprehensionTargets returns the names that the for clauses between two brackets bind.
// It also returns the tokens of the first iterable, which is evaluated outside.
func comprehensionTargets(tokens []token, open, end int) (targets map[string]bool, firstIterable Span) {
	firstIterable = Span{Start: end, End: end}
	isTarget := false

	for i := open + 1; i < end; i++ {
		t := tokens[i]

		// In [x for x in a if x], the targets stand between "for" and "in". The first iterable
		// goes from there to the next "for" or "if".
		isOwn := t.depth == tokens[open].depth+1
		if isOwn && (t.text == "for" || t.text == "if") && firstIterable.Start < i {
			firstIterable.End = min(firstIterable.End, i)
		}

		switch {
		case isOwn && t.text == "for":
			isTarget = true
		case isOwn && t.text == "in" && isTarget:
			isTarget = false
			firstIterable.Start = min(firstIterable.Start, i)
		case isTarget && targets == nil:
			targets = map[string]bool{t.text: true}
		case isTarget:
			targets[t.text] = true
		}
	}
	return targets, firstIterable
}

func (o *outliner) addAssignments(a assignment) {
	if a.op != "" || len(a.value) == 0 {
		return
	}
	whole := o.spanOf(a.value)
	values := split(a.value, ",")

	for _, target := range a.targets {
		names := split(target, ",")

		// In a, b = 1, 2 each name has a value of its own. In a, b = pair they share one.
		isPaired := len(names) == len(values) && !hasStarred(values) && !hasStarred(names)

		bound, _ := targetNames(target)
		for _, name := range bound {
			added := Assignment{
				Name:  name.text,
				At:    o.original(name.offset),
				Value: whole,
				End:   whole.End,
			}
			added.IsShared = len(a.targets) > 1 || len(target) > 1

			alone := slices.IndexFunc(names, func(part []token) bool {
				return len(part) == 1 && part[0] == name
			})
			if isPaired && alone >= 0 && len(values[alone]) > 0 && len(a.targets) == 1 {
				added.Value = o.spanOf(values[alone])
				added.IsShared = false
			}
			o.Assignments = append(o.Assignments, added)
		}
	}
}

func hasStarred(items [][]token) bool {
	return slices.ContainsFunc(items, func(item []token) bool { return textAt(item, 0) == "*" })
}
