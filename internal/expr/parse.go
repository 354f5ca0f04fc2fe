package expr

import "github.com/simformats/simformats/internal/textio"

type parser struct {
	tokens          []token
	depth, maxDepth int
	locals          map[string]bool
}

func parseTokens(tokens []token, maxDepth int) *Expr {
	p := parser{tokens: tokens, maxDepth: maxDepth}
	root := p.test()

	isBareTuple := p.at(",")
	if isBareTuple {
		root = &node{kind: tupleNode, kids: p.moreItems(root, "", p.starred)}
	}
	if len(p.tokens) > 0 {
		panic(p.unexpected())
	}
	return &Expr{root: root, tokens: tokens, locals: p.locals, NeedsParentheses: isBareTuple}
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
	p.depth++
	if p.depth > p.maxDepth {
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
		// A star or a slash may stand without a name.
		isMarked := p.accept("*") || p.accept("**") || p.accept("/")
		if !isMarked || p.peek(0).kind == nameToken {
			p.bind(p.name())
		}
		if p.accept("=") {
			n.kids = append(n.kids, p.test())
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
	op = p.peek(0).text
	switch op {
	case "or":
		return op, orLevel
	case "and":
		return op, andLevel
	case "not":
		if p.peek(1).text == "in" {
			return "not in", compareLevel
		}
	case "is":
		if p.peek(1).text == "not" {
			return "is not", compareLevel
		}
		return op, compareLevel
	case "<", ">", "<=", ">=", "==", "!=", "in":
		return op, compareLevel
	case "|":
		return op, bitOrLevel
	case "^":
		return op, bitXorLevel
	case "&":
		return op, bitAndLevel
	case "<<", ">>":
		return op, shiftLevel
	case "+", "-":
		return op, sumLevel
	case "*", "/", "//", "%", "@":
		return op, productLevel
	}
	return "", 0
}

// binary parses operators of at least the given level.
func (p *parser) binary(lowest int) *node {
	var n *node
	if lowest <= notLevel && p.accept("not") {
		depth := p.deepen()
		n = &node{kind: unaryNode, text: "not", kids: []*node{p.binary(notLevel)}}
		p.restore(depth)
	} else {
		n = p.factor()
	}

	for {
		_, level := p.operator()
		if level < lowest {
			return n
		}
		n = p.run(n, level)
	}
}

// run parses all the operators of one level that follow an operand. They make one node,
// so that a long sum is not deep.
func (p *parser) run(first *node, level int) *node {
	n := &node{kind: binaryNode, kids: append(make([]*node, 0, 2), first)}
	if level == compareLevel {
		n.kind = compareNode
	} else if level < compareLevel {
		n.kind = logicNode
	}

	for {
		op, nextLevel := p.operator()
		if nextLevel != level {
			return n
		}

		p.next()

		// These two are two tokens each.
		if op == "not in" || op == "is not" {
			p.next()
		}
		n.ops = append(n.ops, op)
		n.kids = append(n.kids, p.binary(level+1))
	}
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

	// Each suffix nests the node one level deeper, and counts against the limit.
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

// arguments = {argument ","} | starred comprehension
func (p *parser) call(function *node) *node {
	n := &node{kind: callNode, kids: []*node{function}}
	named := map[string]bool{}

	for !p.accept(")") {
		keyword, argument := p.argument(named)

		// A comprehension needs no parentheses of its own if it is the only argument.
		if keyword == "" && len(n.ops) == 0 && p.at("for") {
			argument = p.comprehension(argument)
			if !p.at(")") {
				panic(p.unexpected())
			}
		}

		n.ops = append(n.ops, keyword)
		n.kids = append(n.kids, argument)
		if !p.at(")") {
			p.expect(",")
		}
	}
	return n
}

// argument = name "=" test | "**" test | starred
func (p *parser) argument(named map[string]bool) (keyword string, value *node) {
	switch {
	case p.peek(1).text == "=":
		keyword = p.name()
		if named[keyword] {
			panic(failf("the argument %s is repeated", keyword))
		}
		named[keyword] = true
		p.expect("=")
		return keyword, p.test()

	case p.accept("**"):
		named["**"] = true
		return "**", opaque("an unpacked argument", p.test())

	case len(named) > 0 && !p.at("*"):
		panic(failf("a positional argument follows a named one"))
	}
	return "", p.starred()
}

// subscript = test | [test] ":" [test] [":" [test]]
func (p *parser) subscript() *node {
	parts := make([]*node, 3)
	if !p.at(":") {
		parts[0] = p.test()
	}
	if !p.at(":") {
		return parts[0]
	}

	for i := 1; i < len(parts) && p.accept(":"); i++ {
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
		p.targetPart()
		for !p.accept("in") {
			p.targetPart()
		}

		n.kids = append(n.kids, p.binary(orLevel))
		for p.accept("if") {
			n.kids = append(n.kids, p.binary(orLevel))
		}
	}
	return n
}

// targetPart takes a name or a mark of a target such as "a, (b, *c)".
func (p *parser) targetPart() {
	switch p.peek(0).text {
	case ",", "(", ")", "[", "]", "*":
		p.next()
	default:
		p.bind(p.name())
	}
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
