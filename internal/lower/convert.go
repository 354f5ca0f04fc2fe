package lower

// This file turns values into what an operation needs, or refuses them.

import (
	"math"

	"github.com/simformats/simformats/internal/ir"
)

// usable refuses a value that cannot be compiled.
func (c *Compiler) usable(v Value) Value {
	switch v := v.(type) {
	case spoilt:
		c.Abandon()
	case unusable:
		if v.question != nil {
			c.decideInNextPass(v.question, v.place)
		}
		c.Refuse("%s", v.reason)
	}
	return v
}

// present returns a value that must not be None where the code now is.
func (c *Compiler) present(v Value) Value {
	if o, isOptional := v.(optional); isOptional {
		if o.when.Rate == ir.Tunable && !c.isFrozen {
			c.decideInNextPass(o.when, c.place())
		}
		c.Require(o.when, "the value is None, as when a function ends without a return")
		return c.present(o.value)
	}
	return c.usable(v)
}

// Number returns a number, or the one element of an array.
func (c *Compiler) Number(v Value) Number {
	switch v := c.present(v).(type) {
	case Number:
		return v
	case *Array:
		if len(v.cells) == 1 {
			return c.element(v, 0)
		}
	}
	c.Refuse("a number is needed here, not %s", v.Describe())
	return Number{}
}

// Optional returns a number that may be None, and whether it is there.
func (c *Compiler) Optional(v Value) (value, isThere *ir.Node) {
	switch v := v.(type) {
	case None:
		return c.Const(0), c.Const(0)
	case optional:
		return c.Number(v.value).Node, v.when
	}
	return c.Number(v).Node, c.Const(1)
}

// Int returns a whole number that must be known while compiling.
func (c *Compiler) Int(v Value, what string) int {
	n := c.Number(v)
	f := c.Fix(n.Node, what)
	if n.Kind == Float || f != math.Trunc(f) {
		c.Refuse("%s must be an int, not the float %v", what, f)
	}
	return int(max(-math.MaxInt32, min(f, math.MaxInt32)))
}

// Text returns a string.
func (c *Compiler) Text(v Value) string {
	s, isString := c.present(v).(String)
	if !isString {
		c.Refuse("a string is needed here, not %s", v.Describe())
	}
	return string(s)
}

// IsTrue returns what Python's bool does, as a truth value.
func (c *Compiler) IsTrue(v Value) *ir.Node {
	switch v := c.usable(v).(type) {
	case Number:
		if v.Kind == Bool {
			return v.Node
		}
		return c.Truth(v.Node)
	case optional:
		return c.And(v.when, c.IsTrue(v.value))
	case None:
		return c.Const(0)
	case symbol:
		return c.Not(c.Equal(v.code, c.symbolOf("").code))
	case String, *Tuple, *List, *dict:
		return c.Const(ir.Truth(len(c.Items(v)) > 0))
	case *Array:
		if len(v.cells) != 1 {
			c.Refuse("%s is neither true nor false; use any or all", v.Describe())
		}
		return c.IsTrue(c.element(v, 0))
	case *function, *Builtin:
		return c.Const(1)
	}
	c.Refuse("the truth of %s is not supported", v.Describe())
	return nil
}

// Items returns what a for loop over the value yields.
func (c *Compiler) Items(v Value) []Value {
	var items []Value
	switch v := c.present(v).(type) {
	case *Tuple:
		return v.Items
	case *iterator:
		return c.drain(c.iterate(v))
	case *span:
		return c.spell(v)
	case *dict:
		return c.contentOf(v.content).keys
	case *List:
		for _, cell := range c.contentOf(v.content).cells {
			items = append(items, c.usable(cell.value))
		}
	case *Array:
		for i := range v.Shape[0] {
			items = append(items, c.row(v, i))
		}
	case String:
		for _, r := range v {
			items = append(items, String(r))
		}
	default:
		c.Refuse("a sequence is needed here, not %s", v.Describe())
	}
	c.Spend(len(items))
	return items
}

func (c *Compiler) contentOf(cell *Cell) *elements { return c.usable(cell.value).(*elements) }

// IsSequence reports whether a value is a tuple, a list or an array.
func IsSequence(v Value) bool {
	switch v.(type) {
	case *Tuple, *List, *Array, *span:
		return true
	}
	return false
}

// Flatten returns all the numbers in a number, or in sequences of any depth.
func (c *Compiler) Flatten(v Value) []*ir.Node { return c.flatten(v, 0) }

func (c *Compiler) flatten(v Value, depth int) []*ir.Node {
	v = c.present(v)
	if !IsSequence(v) {
		return []*ir.Node{c.Number(v).Node}
	}
	c.checkDepth(depth)

	var nodes []*ir.Node
	for _, item := range c.Items(v) {
		nodes = append(nodes, c.flatten(item, depth+1)...)
	}
	return nodes
}

// checkDepth ends the walk through a list that contains itself.
func (c *Compiler) checkDepth(depth int) {
	if limit := c.options.Limits.ExpressionDepth; depth > limit {
		c.exceed("values or calls are nested deeper than the limit of %d (Limits.ExpressionDepth)", limit)
	}
}

// A span is a range.
type span struct {
	start, stop *ir.Node
	step        int
}

func (*span) Describe() string { return "a range" }

func (c *Compiler) spell(s *span) []Value {
	const what = "the length of a range"
	start, stop := c.Fix(s.start, what), c.Fix(s.stop, what)
	if start != math.Trunc(start) || stop != math.Trunc(stop) {
		c.Refuse("the ends of a range must be ints")
	}

	count := max(0, math.Ceil((stop-start)/float64(s.step)))
	items := make([]Value, c.checkSize(count))
	for i := range items {
		items[i] = Number{Node: c.Const(start + float64(i)*float64(s.step)), Kind: Int}
	}
	return items
}

// checkSize returns the number of a value's elements, if the limits allow so many.
func (c *Compiler) checkSize(count float64) int {
	if limit := c.options.Limits.ValueSize; !(count <= float64(limit)) {
		c.exceed("a value has more elements than the limit of %d (Limits.ValueSize)", limit)
	}
	c.Spend(int(count))
	return int(count)
}

func (c *Compiler) symbolOf(s String) symbol {
	if _, isKnown := c.symbols[s]; !isKnown {
		c.symbols[s] = len(c.symbols)
	}
	return symbol{code: c.Const(float64(c.symbols[s]))}
}

// asSymbol is for a string of either kind.
func (c *Compiler) asSymbol(v Value) (s symbol, ok bool) {
	if text, isString := v.(String); isString {
		return c.symbolOf(text), true
	}
	s, ok = v.(symbol)
	return s, ok
}

func (c *Compiler) newList(items []Value) *List {
	return &List{content: c.newCell(&elements{cells: c.newCells(items)})}
}
