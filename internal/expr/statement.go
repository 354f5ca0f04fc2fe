package expr

import (
	"slices"
	"strings"
)

// Statements are read as tokens, not parsed: all that matters of those which
// are not evaluated is which names they may bind or change.

// A place says when a statement runs.
type place uint8

const (
	topLevel    place = iota // once, in order
	conditional              // perhaps, or often
	deferred                 // in a function or a class, at any later time
)

// A statement is a simple statement, or the header of a compound one.
type statement struct {
	tokens []token
	line   int
	place  place
	header bool
	under  string // the keyword of the outermost compound statement around it

	scope *scope // that it runs in; nil for the module's
	body  *scope // that a def or a class starts
}

// A scope is the body of a function or a class.
type scope struct {
	parent  *scope
	indent  int // of its header
	isClass bool

	locals, globals map[string]bool
}

var compoundKeywords = set("if elif else for while try except finally with def class")

// A splitter turns lines into statements.
type splitter struct {
	all   []statement
	under string
	scope *scope
}

// statements splits code into statements.
func statements(s *scanner) []statement {
	split := splitter{under: "an indented block"}
	for l := s.nextLine(); l.tokens != nil; l = s.nextLine() {
		split.add(l)
	}
	return split.all
}

func (p *splitter) add(l line) {
	for p.scope != nil && l.indent <= p.scope.indent {
		p.scope = p.scope.parent
	}
	s := statement{line: l.number, under: p.under, scope: p.scope}
	switch {
	case p.scope != nil:
		s.place = deferred
	case l.indent > 0:
		s.place = conditional
	}

	tokens := l.tokens
	if tokens[0].text == "async" && len(tokens) > 1 {
		tokens = tokens[1:]
	}

	// What follows a header on its line is its body.
	if colon := headerEnd(tokens, l.indent); colon > 0 {
		s = p.addHeader(s, tokens[:colon], l.indent)
		tokens = tokens[colon+1:]
	}
	for _, simple := range split(tokens, ";") {
		if len(simple) > 0 {
			s.tokens = simple
			p.all = append(p.all, s)
		}
	}
}

// headerEnd returns the colon that ends the header of a compound statement, or -1.
func headerEnd(tokens []token, indent int) int {
	first, colon := tokens[0].text, find(tokens, ":")

	// These two are keywords only where nothing else fits.
	isMatch := first == "match" && colon == len(tokens)-1
	isCase := first == "case" && indent > 0 && colon > 1
	if compoundKeywords[first] || isMatch || isCase {
		return colon
	}
	return -1
}

// addHeader returns a statement without tokens that stands in the header's body.
func (p *splitter) addHeader(header statement, tokens []token, indent int) statement {
	keyword := tokens[0].text
	if indent == 0 {
		p.under = keyword
	}
	header.tokens = tokens
	header.header = true
	header.under = p.under

	// The body of an if or a loop may run. That of a def or a class has a scope of its own.
	inside := statement{line: header.line, place: max(header.place, conditional), under: p.under}
	if keyword == "def" || keyword == "class" {
		p.scope = &scope{parent: p.scope, indent: indent, isClass: keyword == "class"}
		header.body = p.scope
		inside.place = deferred
	}
	inside.scope = p.scope

	p.all = append(p.all, header)
	return inside
}

// find returns the first token outside brackets with this text, or -1. A
// lambda's own "=" and ":" are passed over.
func find(tokens []token, text string) int {
	lambdas := 0
	for i, t := range tokens {
		switch {
		case t.depth > 0:
		case t.text == "lambda":
			lambdas++
		case lambdas > 0 && t.text == ":":
			lambdas--
		case lambdas == 0 && t.text == text:
			return i
		}
	}
	return -1
}

func split(tokens []token, text string) [][]token {
	var parts [][]token
	for i := find(tokens, text); i >= 0; i = find(tokens, text) {
		parts = append(parts, tokens[:i])
		tokens = tokens[i+1:]
	}
	return append(parts, tokens)
}

var augmentedOperators = set("+= -= *= /= //= %= @= &= |= ^= >>= <<= **=")

// An assignment is "targets[0] = targets[1] = value", or "targets[0] op= value".
type assignment struct {
	targets [][]token
	op      string
	value   []token
}

// assignment returns one without targets for any other statement.
func (s statement) assignment() assignment {
	if s.header {
		return assignment{}
	}

	isAugmented := func(t token) bool { return augmentedOperators[t.text] }
	if i := slices.IndexFunc(s.tokens, isAugmented); i > 0 {
		op := strings.TrimSuffix(s.tokens[i].text, "=")
		return assignment{targets: [][]token{s.tokens[:i]}, op: op, value: s.tokens[i+1:]}
	}

	parts := split(s.tokens, "=")
	if annotation := find(parts[0], ":"); annotation >= 0 {
		parts[0] = parts[0][:annotation]
	}
	last := len(parts) - 1
	return assignment{targets: parts[:last], value: parts[last]}
}

// targets returns the parts of the statement that are assigned to or deleted.
func (s statement) targets() [][]token {
	targets := s.assignment().targets
	switch tokens := s.tokens; tokens[0].text {
	case "del":
		targets = append(targets, tokens[1:])
	case "def", "class":
		targets = append(targets, tokens[1:min(2, len(tokens))])
	case "for":
		targets = append(targets, tokens[1:max(find(tokens, "in"), 1)])
	case "case":
		// Any name of a pattern may capture.
		if s.header {
			targets = slices.AppendSeq(targets, slices.Chunk(tokens[1:], 1))
		}
	}

	tokens := withFields(s.tokens)
	for i := 0; i < len(tokens); i++ {
		switch {
		case tokens[i].text == ":=" && i > 0:
			targets = append(targets, tokens[i-1:i])
		case tokens[i].text == "as" && s.header:
			end := i + 1
			for end < len(tokens) && (tokens[end].text != "," || tokens[end].depth > tokens[i].depth) {
				end++
			}
			targets = append(targets, tokens[i+1:end])
			i = end - 1
		}
	}
	return targets
}

// targetNames returns the names that a target binds, and those whose element
// or attribute it sets.
func targetNames(target []token) (bound, changed []token) {
	for i := 0; i < len(target); i++ {
		t := target[i]
		before, after := textAt(target, i-1), textAt(target, i+1)
		followsValue := i > 0 && (target[i-1].kind == nameToken || before == "]" || before == ")")

		switch {
		case isOpener(t.text) && followsValue:
			i = closerOf(target, i) // a subscript or a call binds nothing
		case t.kind != nameToken || before == ".":
		case after == "." || isOpener(after):
			changed = append(changed, t)
		default:
			bound = append(bound, t)
		}
	}
	return bound, changed
}

// bound returns the names that the statement binds or deletes, other than by an import.
func (s statement) bound() []token {
	var all []token
	for _, target := range s.targets() {
		bound, _ := targetNames(target)
		all = append(all, bound...)
	}
	return all
}

// An imported is one name of an import statement. The name is "*" for all of
// the module at path.
type imported struct {
	name, path string
	from       bool
}

func (s statement) imports() []imported {
	keyword := find(s.tokens, "import")
	if keyword < 0 {
		return nil
	}
	isFrom := keyword > 0
	from := strings.TrimSpace(spelled(s.tokens[min(1, keyword):keyword]))

	// Each item is "a.b" or "a.b as c".
	var all []imported
	for item := range strings.SplitSeq(spelled(s.tokens[keyword+1:]), ",") {
		words := strings.Fields(item)
		if len(words) == 0 {
			continue
		}

		im := imported{name: words[len(words)-1], path: words[0], from: isFrom}
		switch {
		case im.name == "*":
			im.path = from
		case isFrom:
			im.path = from + "." + im.path
		case len(words) == 1: // "import a.b" binds a
			im.name, _, _ = strings.Cut(im.name, ".")
			im.path = im.name
		}
		all = append(all, im)
	}
	return all
}

// spelled returns the tokens as words, with dotted names whole and without parentheses.
func spelled(tokens []token) string {
	var b strings.Builder
	for _, t := range tokens {
		b.WriteString(t.text + " ")
	}
	return strings.NewReplacer(" . ", ".", "(", "", ")", "").Replace(b.String())
}
