package expr

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/python"
)

// An Expr is a parsed expression.
type Expr python.Expression

// Parse parses an expression.
func Parse(text string, limits simformats.Limits) (*Expr, *Error) {
	x, err := python.ParseExpr(text, limits)
	if err != nil {
		return nil, &Error{Reason: err.Reason, Limit: err.Limit}
	}
	return (*Expr)(x), nil
}

// ParseCode parses a code context as a script has it: without the space around it, so that
// its first line may be indented. The tree's offsets are those of the code as it is given.
func ParseCode(code string, limits simformats.Limits) (*python.File, *python.Error) {
	code = strings.TrimRightFunc(code, unicode.IsSpace)
	rest := strings.TrimLeftFunc(code, unicode.IsSpace)
	if len(rest) == len(code) {
		return python.Parse(code, limits)
	}

	// A form feed is space that does not indent.
	lead := []byte(code[:len(code)-len(rest)])
	for i, c := range lead {
		if c != '\n' && c != '\r' {
			lead[i] = '\f'
		}
	}
	return python.Parse(string(lead)+rest, limits)
}

// Names yields each use of a global name, and whether an attribute or an element of it is
// taken there.
func (x *Expr) Names() iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		if x.Globals.Bindings == nil {
			return
		}
		goesOn := true
		eachMention(x.Root, func(name *python.Ident, isSelected bool) {
			if goesOn && !name.Binding.IsBound {
				goesOn = yield(name.Name, isSelected)
			}
		})
	}
}

// Unsupported names the first construct of the expression that is never
// evaluated, such as a lambda, or returns "".
func (x *Expr) Unsupported() string {
	found := ""
	python.Walk(x.Root, func(n python.Node) bool {
		if found == "" {
			found = unsupported(n)
		}
		return found == ""
	})
	return found
}

// unsupported names a node that is never evaluated, and returns "" for any other.
func unsupported(n python.Node) string {
	switch n := n.(type) {
	case *python.Literal:
		return unsupportedLiteral(n.Value)
	case *python.CallExpr:
		for _, arg := range n.Args {
			if arg.Keyword == "**" {
				return "an unpacked argument"
			}
		}
	case *python.FString:
		return "a formatted string"
	case *python.LambdaExpr:
		return "a function"
	case *python.NamedExpr:
		return "an assignment expression"
	case *python.Comprehension:
		return "a comprehension"
	case *python.DictExpr, *python.SetExpr:
		return "a dictionary or a set"
	case *python.StarExpr:
		return "an unpacked sequence"
	}
	return ""
}

func unsupportedLiteral(value any) string {
	switch value := value.(type) {
	case complex128:
		return "a complex number"
	case python.Bytes:
		return "a bytes literal"
	case python.Ellipsis:
		return "an ellipsis"
	case string:
		if !utf8.ValidString(value) {
			return "a surrogate character"
		}
	}
	return ""
}

// IsIdentifier reports whether s is an ASCII name that Python code may use.
func IsIdentifier(s string) bool {
	isBeyondASCII := func(r rune) bool { return r >= utf8.RuneSelf }
	if s == "" || strings.ContainsFunc(s, isBeyondASCII) {
		return false
	}
	return python.NameLength(s) == len(s) && !python.IsKeyword(s) && s != "__debug__"
}

func set(words string) map[string]bool {
	m := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		m[word] = true
	}
	return m
}
