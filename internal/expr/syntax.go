package expr

import (
	"iter"
	"strings"

	"github.com/simformats/simformats"
)

type nodeKind uint8

const (
	literalNode   nodeKind = iota // value
	nameNode                      // text
	unaryNode                     // text kids[0]
	binaryNode                    // kids[0] ops[0] kids[1] ops[1] …, from the left
	compareNode                   // likewise, chained
	logicNode                     // likewise, with "and" or "or"
	conditionNode                 // kids[0] if kids[1] else kids[2]
	listNode                      // kids
	tupleNode                     // kids
	attributeNode                 // kids[0].text
	indexNode                     // kids[0][kids[1]]
	sliceNode                     // kids[0]:kids[1]:kids[2], each of which may be nil
	callNode                      // kids[0](kids[1:]), where ops has each argument's keyword or ""
	opaqueNode                    // valid Python that is not evaluated; text says what
)

type node struct {
	kind  nodeKind
	text  string
	value Value
	kids  []*node
	ops   []string
}

func opaque(what string, kids ...*node) *node { return &node{kind: opaqueNode, text: what, kids: kids} }

// An Expr is a parsed expression.
type Expr struct {
	root   *node
	tokens []token
	locals map[string]bool // bound by a lambda or a comprehension

	// NeedsParentheses says that the text cannot stand as an argument of a
	// call as it is: it has a comment, a line break or a bare comma.
	NeedsParentheses bool
}

// Parse parses an expression.
func Parse(text string, limits simformats.Limits) (*Expr, *Error) {
	var x *Expr
	err := try(func() {
		s := newScanner(text, limits)
		x = parseTokens(s.allTokens(), limits.ExpressionDepth)
		x.NeedsParentheses = x.NeedsParentheses || s.commented || strings.ContainsAny(text, "\r\n")
	})
	return x, err
}

// Names yields each use of a name that the expression does not bind itself,
// and whether an attribute or an element of it is taken there.
func (x *Expr) Names() iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) { x.walk(x.root, false, yield) }
}

func (x *Expr) walk(n *node, selected bool, yield func(string, bool) bool) bool {
	if n.kind == nameNode {
		return x.locals[n.text] || yield(n.text, selected)
	}

	selects := n.kind == attributeNode || n.kind == indexNode
	for i, kid := range n.kids {
		if kid != nil && !x.walk(kid, selects && i == 0, yield) {
			return false
		}
	}
	return true
}
