package ir

import (
	"math"
	"slices"
)

// A Rate says how often a value can change.
type Rate uint8

// The rates, from the slowest.
const (
	Constant Rate = iota
	Tunable       // when a parameter is set
	Held          // at an event
	Timed         // with the time, but not with any state
	Moving
)

// A Node is one operation, and stands for its value.
type Node struct {
	Op   Op
	Rate Rate
	Args []*Node

	// Value is that of a node whose rate is at most Tunable, with the default parameters.
	Value float64

	// Index is the number of a slot, a message, a delay, a generator or a loop's variable.
	Index int

	Owner int // the block or the event that first needed the node; an index into Owners
	ID    int // nodes are numbered as they are made

	Name string // of a slot
	Loop *Loop  // of Repeat and Solve

	depth      int   // of the innermost loop whose variables it depends on
	solvedBy   *Node // the Solve whose body it is part of
	isResidual bool  // a Wire whose argument is to be 0, not to be its value
}

// Is reports whether the node is this constant.
func (n *Node) Is(value float64) bool { return n.Op == Const && n.Value == value }

// ThroughChecks returns the node whose value an After has.
func (n *Node) ThroughChecks() *Node {
	for n.Op == After {
		n = n.Args[0]
	}
	return n
}

// IsKnown reports whether the value is known before the run, in Value.
func (n *Node) IsKnown() bool { return n.Rate <= Tunable }

// A Loop is a part of the graph that is computed again and again.
//
// For Repeat, the variables begin as Starts. After each pass through the body they become
// Nexts, and another pass follows if Again is not 0. For Solve, the variables are sought
// for which all Nexts are 0.
type Loop struct {
	Variables []*Node
	Starts    []*Node
	Nexts     []*Node
	Again     *Node
	Body      []*Node // in order

	Message int // for a loop that does not end
}

// A Message says why a check has failed.
type Message struct {
	Text  string
	Owner int
}

// A Graph makes nodes. It folds constants, and makes each operation only once.
type Graph struct {
	Owner    int // of the nodes that are made from now on
	Messages []Message

	made     map[signature]*Node
	messages map[Message]int
	count    int
	depth    int
}

type signature struct {
	op      Op
	a, b, c *Node
	detail  uint64
}

// Size returns how many nodes have been made.
func (g *Graph) Size() int { return g.count }

// newNode derives the rate and the depth from the arguments.
func (g *Graph) newNode(op Op, args ...*Node) *Node {
	g.count++
	n := &Node{Op: op, Args: args, Owner: g.Owner, ID: g.count}
	for _, arg := range args {
		n.Rate = max(n.Rate, arg.Rate)
		n.depth = max(n.depth, arg.depth)
	}
	return n
}

// shared returns the node with up to three arguments, and whether it is new.
func (g *Graph) shared(op Op, detail uint64, args ...*Node) (n *Node, isNew bool) {
	var padded [3]*Node
	copy(padded[:], args)
	key := signature{op: op, a: padded[0], b: padded[1], c: padded[2], detail: detail}
	if known := g.made[key]; known != nil {
		return known, false
	}

	if g.made == nil {
		g.made = map[signature]*Node{}
	}
	n = g.newNode(op, slices.Clone(args)...)
	g.made[key] = n
	return n, true
}

// Const returns a constant.
func (g *Graph) Const(value float64) *Node {
	n, _ := g.shared(Const, math.Float64bits(value))
	n.Value = value
	return n
}

// Unary applies a function of one argument.
func (g *Graph) Unary(op Op, a *Node) *Node {
	switch {
	case a.Op == Const:
		return g.Const(op.Apply(a.Value, 0))
	case op == Neg && a.Op == Neg, op == Not && a.Op == Not && a.Args[0].isTruth():
		return a.Args[0]
	}

	n, _ := g.shared(op, 0, a)
	n.Value = op.Apply(a.Value, 0)
	return n
}

func (n *Node) isTruth() bool { return Less <= n.Op && n.Op <= Not }

// Binary applies a function of two arguments.
func (g *Graph) Binary(op Op, a, b *Node) *Node {
	if a.Op == Const && b.Op == Const {
		return g.Const(op.Apply(a.Value, b.Value))
	}
	if simpler := g.simplify(op, a, b); simpler != nil {
		return simpler
	}

	n, _ := g.shared(op, 0, a, b)
	if n.IsKnown() {
		n.Value = op.Apply(a.Value, b.Value)
	}
	return n
}

// simplify has only rules that change no bit but the sign of a zero. So 0 × a stays, since
// it must show a NaN.
func (g *Graph) simplify(op Op, a, b *Node) *Node {
	switch {
	case op == Add && a.Is(0), op == Mul && a.Is(1), op == And && a.Is(1), op == Or && a.Is(0):
		return b
	case (op == Add || op == Sub || op == Or) && b.Is(0):
		return a
	case (op == Mul || op == Div || op == Pow || op == And) && b.Is(1):
		return a
	case op == Add && b.Op == Neg:
		return g.Sub(a, b.Args[0])
	case op == Mul && a.Is(-1):
		return g.Neg(b)
	case op == Mul && b.Is(-1):
		return g.Neg(a)
	case op == Pow && b.Is(2):
		return g.Mul(a, a)
	case op == And && (a.Is(0) || b.Is(0)):
		return g.Const(0)
	case op == Or && (a.Is(1) || b.Is(1) || negates(a, b) || negates(b, a)):
		return g.Const(1)
	}
	return nil
}

func negates(a, b *Node) bool { return a.Op == Not && a.Args[0] == b }

// Add returns a + b.
func (g *Graph) Add(a, b *Node) *Node { return g.Binary(Add, a, b) }

// Sub returns a − b.
func (g *Graph) Sub(a, b *Node) *Node { return g.Binary(Sub, a, b) }

// Mul returns a × b.
func (g *Graph) Mul(a, b *Node) *Node { return g.Binary(Mul, a, b) }

// Div returns a / b.
func (g *Graph) Div(a, b *Node) *Node { return g.Binary(Div, a, b) }

// Neg returns −a.
func (g *Graph) Neg(a *Node) *Node { return g.Unary(Neg, a) }

// Less returns 1 if a < b.
func (g *Graph) Less(a, b *Node) *Node { return g.Binary(Less, a, b) }

// LessEq returns 1 if a ≤ b.
func (g *Graph) LessEq(a, b *Node) *Node { return g.Binary(LessEq, a, b) }

// Equal returns 1 if a = b.
func (g *Graph) Equal(a, b *Node) *Node { return g.Binary(Equal, a, b) }

// And returns 1 if both truth values are 1.
func (g *Graph) And(a, b *Node) *Node { return g.Binary(And, a, b) }

// Or returns 1 if either truth value is 1.
func (g *Graph) Or(a, b *Node) *Node { return g.Binary(Or, a, b) }

// Not returns 1 if a is 0.
func (g *Graph) Not(a *Node) *Node { return g.Unary(Not, a) }

// Truth returns 1 if a is not 0.
func (g *Graph) Truth(a *Node) *Node { return g.Not(g.Not(a)) }

// IsFinite returns 1 if a is neither infinite nor NaN.
func (g *Graph) IsFinite(a *Node) *Node { return g.Less(g.Unary(Abs, a), g.Const(math.Inf(1))) }

// Clip holds a value between two others.
func (g *Graph) Clip(a, low, high *Node) *Node { return g.Binary(Min, g.Binary(Max, a, low), high) }

// Sum adds from the left.
func (g *Graph) Sum(terms ...*Node) *Node {
	sum := g.Const(0)
	for _, term := range terms {
		sum = g.Add(sum, term)
	}
	return sum
}

// Product multiplies from the left.
func (g *Graph) Product(factors ...*Node) *Node {
	product := g.Const(1)
	for _, factor := range factors {
		product = g.Mul(product, factor)
	}
	return product
}

// Dot returns the sum of the products. A constant 0 takes its term out, so that an output
// does not seem to depend on an input, and close an algebraic loop, through a gain of 0.
func (g *Graph) Dot(a, b []*Node) *Node {
	sum := g.Const(0)
	for i := range a {
		if !a[i].Is(0) && !b[i].Is(0) {
			sum = g.Add(sum, g.Mul(a[i], b[i]))
		}
	}
	return sum
}

// Select returns one of two values.
func (g *Graph) Select(condition, then, otherwise *Node) *Node {
	switch {
	case condition.Is(0) || then == otherwise:
		return otherwise
	case condition.Op == Const:
		return then
	case condition.Op == Not:
		return g.Select(condition.Args[0], otherwise, then)
	case condition.isTruth() && then.Is(1) && otherwise.Is(0):
		return condition
	}

	n, _ := g.shared(Select, 0, condition, then, otherwise)
	n.Value = then.Value
	if condition.Value == 0 {
		n.Value = otherwise.Value
	}
	return n
}

// Table returns a table for [Graph.Pick] and [Graph.Search]. It must not be empty.
func (g *Graph) Table(elements []*Node) *Node { return g.newNode(Table, slices.Clone(elements)...) }

// Pick returns an element of a table. An index outside it gives the nearest.
func (g *Graph) Pick(table, index *Node) *Node {
	picked := table.Args[ClampIndex(index.Value, len(table.Args))]
	if index.Op == Const {
		return picked
	}

	n, _ := g.shared(Pick, 0, table, index)
	n.Value = picked.Value
	return n
}

// ClampIndex turns any number, also NaN, into an index.
func ClampIndex(index float64, length int) int {
	if !(index > 0) {
		return 0
	}
	return int(min(index, float64(length-1)))
}

// Search returns how many elements of an ascending table are at most a value.
func (g *Graph) Search(table, value *Node) *Node {
	count := 0
	for count < len(table.Args) && table.Args[count].Value <= value.Value {
		count++
	}
	if table.Rate == Constant && value.Op == Const {
		return g.Const(float64(count))
	}

	n, _ := g.shared(Search, 0, table, value)
	n.Value = float64(count)
	return n
}

// Check returns a node that ends the run if the condition is not 0. Like any node, it
// is computed only if something needs it, as [Graph.After] does.
func (g *Graph) Check(fails *Node, text string) *Node {
	index := g.message(text)
	n, _ := g.shared(Check, uint64(index), fails)
	n.Index = index
	return n
}

func (g *Graph) message(text string) int {
	m := Message{Text: text, Owner: g.Owner}
	if index, isKnown := g.messages[m]; isKnown {
		return index
	}

	if g.messages == nil {
		g.messages = map[Message]int{}
	}
	g.messages[m] = len(g.Messages)
	g.Messages = append(g.Messages, m)
	return len(g.Messages) - 1
}

// After returns a value that needs some checks to have passed.
func (g *Graph) After(value *Node, checks ...*Node) *Node {
	if len(checks) == 0 {
		return value
	}
	n := g.newNode(After, append([]*Node{value}, checks...)...)
	n.Value = value.Value
	return n
}

// Wire returns a stand-in for a value that [Node.Connect] gives later.
func (g *Graph) Wire() *Node {
	n := g.newNode(Wire)
	n.Rate = Moving
	return n
}

// Connect gives a wire its value.
func (n *Node) Connect(source *Node) { n.Args = []*Node{source} }

// OpenLoop begins a loop. Until it is closed, [Graph.Variable] makes its variables.
func (g *Graph) OpenLoop() { g.depth++ }

// AbandonLoop ends a loop that is not wanted.
func (g *Graph) AbandonLoop() { g.depth-- }

// Variable returns a variable of the innermost open loop.
func (g *Graph) Variable() *Node {
	n := g.newNode(Carried)
	n.Rate = Moving
	n.depth = g.depth
	return n
}

// CloseLoop finds the body of the innermost loop, and returns the last values of its
// variables. The checks are made in each pass.
func (g *Graph) CloseLoop(l *Loop, checks []*Node, endless string) []*Node {
	l.Again = g.After(l.Again, checks...)
	l.Message = g.message(endless)

	// What does not depend on the variables is computed once, before the loop.
	var outside []*Node
	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true

		if n.depth < g.depth {
			outside = append(outside, n)
			return
		}
		for _, arg := range n.Args {
			visit(arg)
		}
		if n.Op != Carried {
			l.Body = append(l.Body, n)
		}
	}
	for _, n := range slices.Concat(l.Starts, l.Nexts, []*Node{l.Again}) {
		visit(n)
	}
	g.depth--

	repeat := g.newNode(Repeat, outside...)
	repeat.Rate = Moving
	repeat.Loop = l

	results := make([]*Node, len(l.Variables))
	for i := range results {
		results[i] = g.newNode(Result, repeat)
		results[i].Index = i
	}
	return results
}

// IsInLoop reports whether a loop is open.
func (g *Graph) IsInLoop() bool { return g.depth > 0 }
