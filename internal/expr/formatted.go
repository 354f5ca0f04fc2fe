package expr

import (
	"slices"
	"strings"
)

// A formatted string, such as f"{a.pop():5}", holds code. It is never evaluated, but
// what it uses and changes counts like anything else.

func isFormatted(t token) bool {
	return t.kind == stringToken && strings.ContainsAny(t.text[:strings.IndexAny(t.text, `"'`)], "fFtT")
}

// fields returns the tokens of each expression in a formatted string.
func fields(t token) [][]token {
	var all [][]token
	for i := 0; i < len(t.text); i++ {
		if t.text[i] != '{' {
			continue
		}
		if strings.HasPrefix(t.text[i:], "{{") {
			i++
			continue
		}

		// The format after the expression may have fields of its own, so the loop goes on there.
		s := &scanner{rest: t.text[i+1:], offset: t.offset + i + 1}
		all = append(all, s.field())
		i = s.offset - t.offset - 1
	}
	return all
}

// field takes an expression up to its format or its closing brace.
func (s *scanner) field() []token {
	var tokens []token

	// What does not scan is left for Python to refuse, or is beyond the string's end.
	_ = try(func() {
		for s.rest != "" {
			c := s.rest[0]
			isEnd := c == '}' || c == ':' || c == '!' && !strings.HasPrefix(s.rest, "!=")
			switch {
			case isEnd && len(s.brackets) == 0:
				return
			case c == ' ' || c == '\t' || c == '\n':
				s.skip(1)
			default:
				tokens = append(tokens, s.token())
			}
		}
	})

	// f"{x=}" prints the name too.
	if textAt(tokens, len(tokens)-1) == "=" {
		tokens = tokens[:len(tokens)-1]
	}
	return tokens
}

// formatCall stands for the formatting of a field. No code can have this name.
const formatCall = "<format>"

// withFields returns the tokens with each formatted string followed by its fields, as
// if they were the arguments of calls.
func withFields(tokens []token) []token {
	if !slices.ContainsFunc(tokens, isFormatted) {
		return tokens
	}

	var all []token
	for _, t := range tokens {
		all = append(all, t)
		if !isFormatted(t) {
			continue
		}

		mark := func(text string) token {
			return token{kind: operatorToken, depth: t.depth, text: text}
		}
		for _, field := range fields(t) {
			all = append(all, mark(formatCall), mark("("))
			for _, inner := range withFields(field) {
				inner.depth += t.depth + 1
				all = append(all, inner)
			}
			all = append(all, mark(")"))
		}
	}
	return all
}
