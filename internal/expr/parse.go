package expr

import "github.com/simformats/simformats/internal/textio"

type parser struct {
	tokens          []token
	depth, maxDepth int
	locals          map[string]bool
}

func parseTokens(tokens []token, maxDepth int) *Expr {
	p := parser{tokens: tokens, maxDepth: maxDepth}
	root, bareTuple := p.test(), p.at(",")
	if bareTuple {
		root = &node{kind: tupleNode, kids: p.moreItems(root, "", p.starred)}
	}
	if len(p.tokens) > 0 {
		panic(p.unexpected())
	}
	return &Expr{root: root, locals: p.locals, length: len(tokens), NeedsParentheses: bareTuple}
}

func (p *parser) peek(ahead int) token {
	if ahead < len(p.tokens) {
		return p.tokens[ahead]
	}
	return token{}
}

func (p *parser) next() token {
	t := p.tokens[0]
	p.tokens = p.tokens[1:]
	return t
}

func (p *parser) at(text string) bool { return p.peek(0).text == text }

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		panic(p.unexpected())
	}
}

func (p *parser) name() string {
	if p.peek(0).kind != nameToken {
		panic(p.unexpected())
	}
	return p.next().text
}

func (p *parser) unexpected() *Error {
	if len(p.tokens) == 0 {
		return failf("it ends too early")
	}
	return failf("%q is out of place", textio.Short(p.peek(0).text, 40))
}

// deepen counts a level of nesting, and returns the depth to restore.
func (p *parser) deepen() int {
	if p.depth++; p.depth > p.maxDepth {
		panic(limitf("it is nested deeper than the limit of %d (Limits.ExpressionDepth)", p.maxDepth))
	}
	return p.depth - 1
}

func (p *parser) restore(depth int) { p.depth = depth }

func (p *parser) bind(name string) {
	if p.locals == nil {
		p.locals = map[string]bool{}
	}
	p.locals[name] = true
}

// test = lambda | binary ["if" binary "else" test]
func (p *parser) test() *node {
	defer p.restore(p.deepen())
	if p.accept("lambda") {
		return p.lambda()
	}
	n := p.binary(orLevel)
	if !p.accept("if") {
		return n
	}
	condition := p.binary(orLevel)
	p.expect("else")
	return &node{kind: conditionNode, kids: []*node{n, condition, p.test()}}
}

// lambda = [parameter {"," parameter} [","]] ":" test
func (p *parser) lambda() *node {
	n := opaque("a function")
	for !p.accept(":") {
		if starred := p.accept("*") || p.accept("**") || p.accept("/"); !starred || p.peek(0).kind == nameToken {
			if p.bind(p.name()); p.accept("=") {
				n.kids = append(n.kids, p.test())
			}
		}
		if !p.at(":") {
			p.expect(",")
		}
	}
	n.kids = append(n.kids, p.test())
	return n
}

// The levels of precedence, loosest first.
const (
	orLevel = iota + 1
	andLevel
	notLevel
	compareLevel
	bitOrLevel
	bitXorLevel
	bitAndLevel
	shiftLevel
	sumLevel
	productLevel
)

// operator returns the binary operator that is next, with its level, or 0.
func (p *parser) operator() (op string, level int) {
	switch op = p.peek(0).text; op {
	case "or":
		level = orLevel
	case "and":
		level = andLevel
	case "<", ">", "<=", ">=", "==", "!=", "in", "is", "not":
		if pair := op + " " + p.peek(1).text; pair == "not in" || pair == "is not" {
			op = pair
		}
		if op != "not" {
			level = compareLevel
		}
	case "|":
		level = bitOrLevel
	case "^":
		level = bitXorLevel
	case "&":
		level = bitAndLevel
	case "<<", ">>":
		level = shiftLevel
	case "+", "-":
		level = sumLevel
	case "*", "/", "//", "%", "@":
		level = productLevel
	}
	return op, level
}

// binary parses operators of at least the given level. A run at one level is
// one node, so that a long sum is not deep.
func (p *parser) binary(lowest int) *node {
	var n *node
	if lowest <= notLevel && p.accept("not") {
		depth := p.deepen()
		n = &node{kind: unaryNode, text: "not", kids: []*node{p.binary(notLevel)}}
		p.restore(depth)
	} else {
		n = p.factor()
	}
	for op, level := p.operator(); level >= lowest; {
		n = &node{kind: binaryNode, kids: append(make([]*node, 0, 2), n)}
		if level == compareLevel {
			n.kind = compareNode
		} else if level < compareLevel {
			n.kind = logicNode
		}
		for run := level; level == run; op, level = p.operator() {
			if p.next().text != op { // a pair of words
				p.next()
			}
			n.ops, n.kids = append(n.ops, op), append(n.kids, p.binary(level+1))
		}
	}
	return n
}

// factor = ("+" | "-" | "~") factor | primary ["**" factor]
func (p *parser) factor() *node {
	defer p.restore(p.depth)
	if p.at("+") || p.at("-") || p.at("~") {
		p.deepen()
		op := p.next().text
		return &node{kind: unaryNode, text: op, kids: []*node{p.factor()}}
	}
	n := p.primary()
	if !p.accept("**") {
		return n
	}
	p.deepen()
	return &node{kind: binaryNode, ops: []string{"**"}, kids: []*node{n, p.factor()}}
}

// primary = atom {"." name | "(" arguments ")" | "[" subscripts "]"}
func (p *parser) primary() *node {
	defer p.restore(p.depth)
	for n := p.atom(); ; p.deepen() {
		switch {
		case p.accept("."):
			n = &node{kind: attributeNode, text: p.name(), kids: []*node{n}}
		case p.accept("("):
			n = p.call(n)
		case p.accept("["):
			index := p.subscript()
			if p.at(",") {
				index = &node{kind: tupleNode, kids: p.moreItems(index, "]", p.subscript)}
			}
			p.expect("]")
			n = &node{kind: indexNode, kids: []*node{n, index}}
		default:
			return n
		}
	}
}

// arguments = {(name "=" test | "**" test | starred) ","} | starred comprehension
func (p *parser) call(function *node) *node {
	n := &node{kind: callNode, kids: []*node{function}}
	var named map[string]bool
	for !p.accept(")") {
		var keyword string
		var argument *node
		switch {
		case p.peek(1).text == "=":
			if keyword = p.name(); named[keyword] {
				panic(failf("the argument %s is repeated", keyword))
			}
			p.next()
			argument = p.test()
		case p.accept("**"):
			keyword, argument = "**", opaque("an unpacked argument", p.test())
		case named != nil && !p.at("*"):
			panic(failf("a positional argument follows a named one"))
		default:
			if argument = p.starred(); len(n.ops) == 0 && p.at("for") {
				if argument = p.comprehension(argument); !p.at(")") {
					panic(p.unexpected())
				}
			}
		}
		if keyword != "" {
			if named == nil {
				named = map[string]bool{}
			}
			named[keyword] = true
		}
		if n.ops, n.kids = append(n.ops, keyword), append(n.kids, argument); !p.at(")") {
			p.expect(",")
		}
	}
	return n
}

// subscript = test | [test] ":" [test] [":" [test]]
func (p *parser) subscript() *node {
	parts := make([]*node, 3)
	if !p.at(":") {
		if parts[0] = p.test(); !p.at(":") {
			return parts[0]
		}
	}
	for i := 1; i < 3 && p.accept(":"); i++ {
		if !p.at(":") && !p.at(",") && !p.at("]") {
			parts[i] = p.test()
		}
	}
	return &node{kind: sliceNode, kids: parts}
}

// starred = "*" binary | name ":=" test | test
func (p *parser) starred() *node {
	if p.accept("*") {
		defer p.restore(p.deepen())
		return opaque(unpacked, p.binary(bitOrLevel))
	}
	if p.peek(1).text == ":=" {
		p.bind(p.name())
		p.next()
		return opaque("an assignment expression", p.test())
	}
	return p.test()
}

const unpacked = "an unpacked sequence"

// moreItems = {"," item} [","]
func (p *parser) moreItems(first *node, closer string, item func() *node) []*node {
	items := []*node{first}
	for p.accept(",") && !p.at(closer) {
		items = append(items, item())
	}
	return items
}

// comprehension = {"for" targets "in" binary {"if" binary}}
func (p *parser) comprehension(element *node) *node {
	defer p.restore(p.deepen())
	n := opaque("a comprehension", element)
	for p.accept("for") {
		for first := true; first || !p.accept("in"); first = false {
			if p.peek(0).kind == nameToken {
				p.bind(p.name())
			} else if !p.accept(",") && !p.accept("(") && !p.accept(")") && !p.accept("[") && !p.accept("]") && !p.accept("*") {
				panic(p.unexpected())
			}
		}
		for more := true; more; more = p.accept("if") {
			n.kids = append(n.kids, p.binary(orLevel))
		}
	}
	return n
}

func (p *parser) atom() *node {
	switch t := p.peek(0); {
	case t.kind == nameToken:
		return &node{kind: nameNode, text: p.name()}
	case t.kind == numberToken:
		return numberNode(p.next().text)
	case t.kind == stringToken:
		var parts []token
		for p.peek(0).kind == stringToken {
			parts = append(parts, p.next())
		}
		return stringNode(parts)
	case p.accept("True"), p.accept("False"):
		return &node{kind: literalNode, value: t.text == "True"}
	case p.accept("None"):
		return &node{kind: literalNode, value: none{}}
	case p.accept("..."):
		return opaque("an ellipsis")
	case p.accept("("):
		return p.display(tupleNode, ")", p.starred)
	case p.accept("["):
		return p.display(listNode, "]", p.starred)
	case p.accept("{"):
		return opaque("a dictionary or a set", p.display(listNode, "}", p.entry))
	}
	panic(p.unexpected())
}

// display = [item (comprehension | moreItems)] closer
func (p *parser) display(kind nodeKind, closer string, item func() *node) *node {
	if p.accept(closer) {
		return &node{kind: kind}
	}
	n := item()
	switch {
	case p.at("for"):
		n = p.comprehension(n)
	case kind == listNode || p.at(","):
		n = &node{kind: kind, kids: p.moreItems(n, closer, item)}
	case n.kind == opaqueNode && n.text == unpacked:
		panic(p.unexpected())
	}
	p.expect(closer)
	return n
}

// entry = "**" test | starred [":" test]
func (p *parser) entry() *node {
	if p.accept("**") {
		return p.test()
	}
	n := p.starred()
	if p.accept(":") {
		n = opaque("an entry", n, p.test())
	}
	return n
}
