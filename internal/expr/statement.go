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
}

var compoundKeywords = set("if elif else for while try except finally with def class")

// statements splits code into statements.
func statements(s *scanner) []statement {
	var all []statement
	under, functionIndent := "an indented block", -1
	for l := s.nextLine(); l.tokens != nil; l = s.nextLine() {
		tokens := l.tokens
		if tokens[0].text == "async" && len(tokens) > 1 {
			tokens = tokens[1:]
		}
		where := topLevel
		if functionIndent >= 0 && l.indent > functionIndent {
			where = deferred
		} else if functionIndent = -1; l.indent > 0 {
			where = conditional
		}
		first, colon := tokens[0].text, find(tokens, ":")
		isMatch := first == "match" && colon == len(tokens)-1 || first == "case" && l.indent > 0 && colon > 1
		if colon > 0 && (compoundKeywords[first] || isMatch) {
			if l.indent == 0 {
				under = first
			}
			all = append(all, statement{tokens[:colon], l.number, where, true, under})
			tokens, where = tokens[colon+1:], max(where, conditional)
			if where != deferred && (first == "def" || first == "class") {
				where, functionIndent = deferred, l.indent
			}
		}
		for _, simple := range split(tokens, ";") {
			if len(simple) > 0 {
				all = append(all, statement{simple, l.number, where, false, under})
			}
		}
	}
	return all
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
		parts, tokens = append(parts, tokens[:i]), tokens[i+1:]
	}
	return append(parts, tokens)
}

func textAt(tokens []token, i int) string {
	if i < 0 || i >= len(tokens) {
		return ""
	}
	return tokens[i].text
}

func isAugmented(t token) bool {
	return t.kind == operatorToken && len(t.text) > 1 && strings.HasSuffix(t.text, "=") &&
		!slices.Contains([]string{"==", "!=", "<=", ">=", ":="}, t.text)
}

// assignment splits an assignment. op is its operator, such as "+", if it is
// augmented. Any other statement has no targets.
func (s statement) assignment() (targets [][]token, op string, value []token) {
	if s.header {
		return nil, "", nil
	}
	if i := slices.IndexFunc(s.tokens, isAugmented); i > 0 {
		return [][]token{s.tokens[:i]}, strings.TrimSuffix(s.tokens[i].text, "="), s.tokens[i+1:]
	}
	parts := split(s.tokens, "=")
	if annotation := find(parts[0], ":"); annotation >= 0 {
		parts[0] = parts[0][:annotation]
	}
	return parts[:len(parts)-1], "", parts[len(parts)-1]
}

// targets returns the parts of the statement that are assigned to or deleted.
func (s statement) targets() [][]token {
	targets, _, _ := s.assignment()
	switch tokens := s.tokens; tokens[0].text {
	case "del":
		return [][]token{tokens[1:]}
	case "def", "class":
		return [][]token{tokens[1:min(2, len(tokens))]}
	case "for":
		targets = append(targets, tokens[1:max(find(tokens, "in"), 1)])
	case "case":
		if s.header {
			for i := 1; i < len(tokens); i++ {
				targets = append(targets, tokens[i:i+1])
			}
		}
	}
	for i := 0; i < len(s.tokens); i++ {
		switch t := s.tokens[i]; {
		case t.text == ":=" && i > 0:
			targets = append(targets, s.tokens[i-1:i])
		case t.text == "as" && s.header:
			start := i + 1
			for i+1 < len(s.tokens) && (s.tokens[i+1].text != "," || s.tokens[i+1].depth > t.depth) {
				i++
			}
			targets = append(targets, s.tokens[start:i+1])
		}
	}
	return targets
}

// targetNames returns the names that a target binds, and those whose element
// or attribute it sets.
func targetNames(target []token) (bound, changed []string) {
	inside := int32(-1) // the depth of a subscript or call being skipped
	for i, t := range target {
		before, after := textAt(target, i-1), textAt(target, i+1)
		switch {
		case inside >= 0:
			if t.depth == inside {
				inside = -1
			}
		case (t.text == "[" || t.text == "(") && i > 0 && (target[i-1].kind == nameToken || before == "]" || before == ")"):
			inside = t.depth
		case t.kind != nameToken || before == ".":
		case after == "." || after == "[" || after == "(":
			changed = append(changed, t.text)
		default:
			bound = append(bound, t.text)
		}
	}
	return bound, changed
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
	join := func(tokens []token) string {
		var b strings.Builder
		for _, t := range tokens {
			b.WriteString(t.text + " ")
		}
		return strings.NewReplacer(" . ", ".", "(", "", ")", "").Replace(b.String())
	}
	from := strings.TrimSpace(join(s.tokens[min(1, keyword):keyword]))
	var all []imported
	for item := range strings.SplitSeq(join(s.tokens[keyword+1:]), ",") {
		words := strings.Fields(item)
		if len(words) == 0 {
			continue
		}
		name, path := words[len(words)-1], words[0]
		switch {
		case name == "*":
			path = from
		case keyword > 0:
			path = from + "." + path
		case len(words) == 1:
			name, _, _ = strings.Cut(name, ".")
			path = name
		}
		all = append(all, imported{name, path, keyword > 0})
	}
	return all
}
