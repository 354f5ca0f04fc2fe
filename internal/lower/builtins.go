package lower

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

// builtinFunctions is filled in by init, since its functions lead back to it.
var builtinFunctions map[string]native

func init() {
	builtinFunctions = map[string]native{
		"abs":   {"x", (*Compiler).absolute},
		"round": {"number ndigits?", (*Compiler).round},
		"sum":   {"iterable start?", (*Compiler).sum},
		"range": {"start stop? step?", (*Compiler).newSpan},
		"any":   {"iterable", func(c *Compiler, a []Value) Value { return c.anyOrAll(a[0], ir.Or) }},
		"all":   {"iterable", func(c *Compiler, a []Value) Value { return c.anyOrAll(a[0], ir.And) }},
		"len":   {"obj", func(c *Compiler, a []Value) Value { return c.integer(len(c.Items(a[0]))) }},
		"pow":   {"base exp", func(c *Compiler, a []Value) Value { return c.binary("**", a[0], a[1]) }},
		"bool":  {"x", func(c *Compiler, a []Value) Value { return Boolean(c.IsTrue(a[0])) }},
		"float": {"x", (*Compiler).toFloat},
		"int":   {"x", func(c *Compiler, a []Value) Value { return c.whole(ir.Trunc, a[0]) }},
		"str":   {"object", func(c *Compiler, a []Value) Value { return c.format(a[0], "") }},
		"tuple": {"iterable?", func(c *Compiler, a []Value) Value {
			return &Tuple{Items: c.itemsOrNone(a[0])}
		}},
		"list": {"iterable?", func(c *Compiler, a []Value) Value {
			return c.newList(c.itemsOrNone(a[0]))
		}},

		"sorted":    {"iterable", (*Compiler).sorted},
		"reversed":  {"sequence", (*Compiler).reversed},
		"map":       {"function iterable", (*Compiler).mapped},
		"enumerate": {"iterable start?", (*Compiler).enumerate},
		"complex": {"real imag", func(c *Compiler, a []Value) Value {
			return Complex{Re: c.Number(a[0]).Node, Im: c.Number(a[1]).Node}
		}},
		"divmod": {"x y", func(c *Compiler, a []Value) Value {
			return &Tuple{Items: []Value{c.binary("//", a[0], a[1]), c.binary("%", a[0], a[1])}}
		}},
	}
}

// builtin returns nil for a name that is none, or is not supported.
func (c *Compiler) builtin(name string) Value {
	if n, isKnown := builtinFunctions[name]; isKnown {
		return c.bound(name, n)
	}

	// These take any number of arguments.
	call := map[string]func(*Arguments) Value{
		"min":   func(args *Arguments) Value { return c.extreme("<", args) },
		"max":   func(args *Arguments) Value { return c.extreme(">", args) },
		"zip":   c.zip,
		"dict":  c.dictOf,
		"print": c.print,
	}[name]
	if call == nil {
		return nil
	}
	return &Builtin{Name: name, Call: call}
}

func (c *Compiler) print(*Arguments) Value {
	c.Warn("print prints nothing here")
	return None{}
}

func (c *Compiler) positional(args *Arguments) []Value {
	if args.names != nil {
		c.Refuse("the argument %s of %s is not supported", args.names[0], args.callee)
	}
	return args.Positional
}

func (c *Compiler) itemsOrNone(v Value) []Value {
	if v == nil {
		return nil
	}
	return c.Items(v)
}

func (c *Compiler) absolute(args []Value) Value {
	if z, isComplex := args[0].(Complex); isComplex {
		return float(c.Binary(ir.Hypot, z.Re, z.Im))
	}
	if isList(args[0]) || isTuple(args[0]) {
		c.Refuse("abs cannot take %s", args[0].Describe())
	}

	return c.mapNumbers(func(n ...Number) Number {
		x := n[0]
		if x.Kind != Bool || !x.Numpy {
			x.Node = c.Unary(ir.Abs, x.Node)
			x.Kind = max(x.Kind, Int)
		}
		return x
	}, args[0])
}

func (c *Compiler) toFloat(args []Value) Value {
	text, isString := args[0].(String)
	if !isString {
		return float(c.Number(args[0]).Node)
	}

	f, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	if err != nil || strings.ContainsAny(string(text), "xX") {
		c.Refuse("%q is no number", text)
	}
	return float(c.Const(f))
}

// whole returns the int that a way of rounding gives.
func (c *Compiler) whole(rounding ir.Op, v Value) Number {
	n := c.Number(v)
	c.Require(c.IsFinite(n.Node), "NaN and infinity cannot become an int")
	return Number{Node: c.Unary(rounding, n.Node), Kind: Int}
}

func (c *Compiler) round(args []Value) Value {
	if args[1] == nil {
		return c.whole(ir.Round, args[0])
	}
	return c.roundTo(c.Number(args[0]), c.Int(args[1], "a number of digits"))
}

// roundTo is exact for Python's floats. NumPy scales, rounds and scales back.
func (c *Compiler) roundTo(n Number, digits int) Number {
	const mostDigits = 22 // a larger power of ten is no float64
	if digits > mostDigits || digits < -mostDigits {
		c.Refuse("rounding to %d digits is not supported", digits)
	}

	scale := c.Const(math.Pow10(max(digits, -digits)))
	switch {
	case digits < 0:
		n.Node = c.Mul(c.Unary(ir.Round, c.Div(n.Node, scale)), scale)
	case n.Numpy:
		n.Node = c.Div(c.Unary(ir.Round, c.Mul(n.Node, scale)), scale)
	default:
		n.Node = c.Binary(ir.RoundTo, n.Node, scale)
	}
	n.Kind = max(n.Kind, Int)
	return n
}

func (c *Compiler) sum(args []Value) Value {
	total := cmp.Or[Value](args[1], c.integer(0))
	for _, item := range c.Items(args[0]) {
		total = c.binary("+", total, item)
	}
	return total
}

func (c *Compiler) anyOrAll(iterable Value, op ir.Op) Value {
	result := c.Const(ir.Truth(op == ir.And))
	for _, item := range c.Items(iterable) {
		result = c.Binary(op, result, c.IsTrue(item))
	}
	return Boolean(result)
}

// extreme keeps the first of equals, and so a NaN only if it comes first.
func (c *Compiler) extreme(op string, args *Arguments) Value {
	items := c.positional(args)
	if len(items) == 1 {
		items = c.Items(items[0])
	}
	if len(items) == 0 {
		c.Refuse("%s gets no values", args.callee)
	}

	// An array of one element, as a block's state or input is, counts as that element.
	best := c.Number(items[0])
	isArray := false
	for _, item := range items {
		_, isWrapped := item.(*Array)
		isArray = isArray || isWrapped
		best, _ = c.ordered(op, c.Number(item), best)
	}
	if isArray && !slices.ContainsFunc(items, isPlainNumber) {
		return c.fill([]int{1}, best.Kind, func(int) *ir.Node { return best.Node })
	}
	return best
}

// ordered returns a and b if a comes before b, and otherwise b and a.
func (c *Compiler) ordered(op string, a, b Number) (first, second Number) {
	if a == b {
		return a, b
	}

	isBefore := c.compareNumbers(op, a, b).Node
	switch {
	case isBefore.Is(1):
		return a, b
	case isBefore.Is(0):
		return b, a
	}
	m := c.newMerger(isBefore, snapshot{}, snapshot{})
	return m.merge(a, b).(Number), m.merge(b, a).(Number)
}

func (c *Compiler) sorted(args []Value) Value {
	items := slices.Clone(c.Items(args[0]))
	for i := range items {
		c.Spend(i)
		for k := i; k > 0; k-- {
			items[k-1], items[k] = c.ordered("<", c.Number(items[k]), c.Number(items[k-1]))
		}
	}
	return c.newList(items)
}

func (c *Compiler) newSpan(args []Value) Value {
	end := func(v Value) *ir.Node { return c.exactInt(c.Number(v)) }
	if args[1] == nil {
		return &span{start: c.Const(0), stop: end(args[0]), step: 1}
	}

	s := &span{start: end(args[0]), stop: end(args[1]), step: 1}
	if args[2] != nil {
		s.step = c.Int(args[2], "the step of a range")
	}
	if s.step == 0 {
		c.Refuse("the step of a range is 0")
	}
	return s
}

func (c *Compiler) dictOf(args *Arguments) Value {
	if args.Positional != nil {
		c.Refuse("dict takes only keyword arguments here")
	}
	d := c.newDict()
	for i, name := range args.names {
		c.setEntry(d, String(name), args.named[i])
	}
	return d
}
