package lower

import (
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

func (c *Compiler) compare(op string, a, b Value) Value {
	_, aIsArray := a.(*Array)
	_, bIsArray := b.(*Array)

	switch {
	case op == "is not" || op == "not in":
		positive := map[string]string{"is not": "is", "not in": "in"}[op]
		return Boolean(c.Not(c.IsTrue(c.compare(positive, a, b))))
	case op == "is":
		return Boolean(c.isSame(a, b))
	case op == "in":
		return Boolean(c.contains(b, a))
	case aIsArray || bIsArray:
		return c.mapNumbers(func(n ...Number) Number { return c.compareNumbers(op, n[0], n[1]) }, a, b)
	case op == "==" || op == "!=":
		if _, isNumber := a.(Number); !isNumber || !isPlainNumber(b) {
			return Boolean(c.Equal(c.isEqual(a, b, 0), c.Const(ir.Truth(op == "=="))))
		}
	}
	return c.compareNumbers(op, c.Number(a), c.Number(b))
}

func isPlainNumber(v Value) bool {
	_, isNumber := v.(Number)
	return isNumber
}

func (c *Compiler) compareNumbers(op string, a, b Number) Number {
	result := Number{Kind: Bool, Numpy: a.Numpy || b.Numpy}
	switch op {
	case "<":
		result.Node = c.Less(a.Node, b.Node)
	case "<=":
		result.Node = c.LessEq(a.Node, b.Node)
	case ">":
		result.Node = c.Less(b.Node, a.Node)
	case ">=":
		result.Node = c.LessEq(b.Node, a.Node)
	case "==":
		result.Node = c.Equal(a.Node, b.Node)
	default:
		result.Node = c.Not(c.Equal(a.Node, b.Node))
	}
	return result
}

// isSame is only for None and for Python's bools, since the identity of others is an accident.
func (c *Compiler) isSame(a, b Value) *ir.Node {
	if a == (None{}) {
		a, b = b, a
	}
	if b == (None{}) {
		_, isThere := c.unwrap(a, true)
		return c.Not(isThere)
	}

	x, _ := a.(Number)
	y, _ := b.(Number)
	if x.Node == nil || y.Node == nil || x.Kind != Bool || y.Kind != Bool || x.Numpy || y.Numpy {
		c.Refuse("is can only compare with None, or two bools of Python; use ==")
	}
	return c.Equal(x.Node, y.Node)
}

func (c *Compiler) contains(container, v Value) *ir.Node {
	if text, isString := container.(String); isString {
		return c.Const(ir.Truth(strings.Contains(string(text), c.Text(v))))
	}

	found := c.Const(0)
	for _, item := range c.Items(container) {
		found = c.Or(found, c.isEqual(item, v, 0))
	}
	return found
}

func (c *Compiler) isEqual(a, b Value, depth int) *ir.Node {
	c.checkDepth(depth)
	if isOptional(a, true) || isOptional(b, true) {
		x, hasX := c.unwrap(a, true)
		y, hasY := c.unwrap(b, true)
		neither := c.Not(c.Or(hasX, hasY))
		if x == nil || y == nil {
			return neither
		}
		return c.Or(neither, c.And(c.And(hasX, hasY), c.isEqual(x, y, depth+1)))
	}

	first, aIsString := c.asSymbol(a)
	second, bIsString := c.asSymbol(b)
	switch {
	case aIsString && bIsString:
		return c.Equal(first.code, second.code)
	case isPlainNumber(a) && isPlainNumber(b):
		return c.Equal(c.Number(a).Node, c.Number(b).Node)
	case aIsString && isPlainNumber(b) || bIsString && isPlainNumber(a):
		return c.Const(0)
	case isList(a) && isList(b) || isTuple(a) && isTuple(b):
		return c.areEqual(c.Items(a), c.Items(b), depth)
	}
	c.Refuse("comparing %s with %s is not supported", a.Describe(), b.Describe())
	return nil
}

func (c *Compiler) areEqual(a, b []Value, depth int) *ir.Node {
	equal := c.Const(ir.Truth(len(a) == len(b)))
	for i := range min(len(a), len(b)) {
		equal = c.And(equal, c.isEqual(a[i], b[i], depth+1))
	}
	return equal
}

func isList(v Value) bool {
	_, ok := v.(*List)
	return ok
}

func isTuple(v Value) bool {
	_, ok := v.(*Tuple)
	return ok
}
