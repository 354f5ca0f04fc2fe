package lower

import (
	"math"
	"math/big"

	"github.com/simformats/simformats/internal/python"
)

func (c *Compiler) expression(x python.Expr) Value { return c.usable(c.lenient(x)) }

func (c *Compiler) expressionOrNone(x python.Expr) Value {
	if x == nil {
		return None{}
	}
	return c.expression(x)
}

// lenient may return a value that cannot be used.
func (c *Compiler) lenient(x python.Expr) Value {
	c.node = x
	c.Spend(1)

	switch x := x.(type) {
	case *python.Literal:
		return c.literal(x.Value)
	case *python.Ident:
		return c.load(x)
	case *python.UnaryExpr:
		return c.unary(x.Op, c.expression(x.X))
	case *python.BinaryExpr:
		return c.arithmetic(x)
	case *python.CompareExpr:
		return c.comparisons(c.expression(x.X), x.Rest)
	case *python.LogicExpr:
		return c.logic(c.expression(x.X), x.Rest)
	case *python.CondExpr:
		return c.choose(c.IsTrue(c.expression(x.Cond)),
			func() Value { return c.expression(x.True) },
			func() Value { return c.expression(x.False) })
	case *python.CallExpr:
		return c.callExpression(x)
	case *python.DotExpr:
		return c.attribute(c.expression(x.X), x.Name)
	case *python.IndexExpr:
		return c.item(c.expression(x.X), c.expression(x.Index))
	case *python.SliceExpr:
		return &slice{
			low:  c.expressionOrNone(x.Low),
			high: c.expressionOrNone(x.High),
			step: c.expressionOrNone(x.Step),
		}
	case *python.TupleExpr:
		return &Tuple{Items: c.expressions(x.Items)}
	case *python.ListExpr:
		return c.newList(c.expressions(x.Items))
	case *python.DictExpr:
		return c.dictDisplay(x)
	case *python.Comprehension:
		return c.comprehension(x)
	case *python.LambdaExpr:
		f := c.newFunction("lambda", x.Params, x.Scope)
		f.result = x.Body
		return f
	case *python.NamedExpr:
		value := c.expression(x.Value)
		c.assign(x.Name, value)
		return value
	case *python.FString:
		return c.formatted(x)
	}
	c.Refuse("%s is not supported", c.excerpt(x))
	return nil
}

func (c *Compiler) expressions(items []python.Expr) []Value {
	var values []Value
	for _, item := range items {
		if star, isStar := item.(*python.StarExpr); isStar {
			values = append(values, c.Items(c.expression(star.X))...)
		} else {
			values = append(values, c.expression(item))
		}
	}
	return values
}

func (c *Compiler) literal(value any) Value {
	switch value := value.(type) {
	case nil:
		return None{}
	case bool:
		return c.constantBool(value)
	case *big.Int:
		f, _ := new(big.Float).SetInt(value).Float64()
		if math.IsInf(f, 0) {
			c.Refuse("the int is too large")
		}
		return Number{Node: c.Const(f), Kind: Int}
	case float64:
		return float(c.Const(value))
	case complex128:
		return Complex{Re: c.Const(real(value)), Im: c.Const(imag(value))}
	case string:
		return String(value)
	}
	return unusable{reason: "bytes and ... are not supported"}
}

func (c *Compiler) load(name *python.Ident) Value {
	value := c.cellOf(name).value
	if o, isOptional := value.(optional); isOptional && !o.orNone {
		c.Require(o.when, "%s has no value on this path", name.Name)
		return o.value
	}
	if value != nil {
		return value
	}

	if builtin := c.builtin(name.Name); builtin != nil && name.Binding.IsGlobal() {
		return builtin
	}
	if c.isBroken {
		return spoilt{}
	}
	c.Refuse("%s is not defined, or is a built-in or a class that is not supported", name.Name)
	return nil
}

func (c *Compiler) arithmetic(x *python.BinaryExpr) Value {
	value := c.expression(x.X)
	for _, operation := range x.Rest {
		// A string with a signal in it can still be printed.
		if _, isString := value.(String); isString && operation.Op != "*" {
			return c.joinStrings(value.(String), x.Rest)
		}
		operand := c.expression(operation.Y)
		c.node = x
		value = c.binary(operation.Op, value, operand)
	}
	return value
}

// comparisons evaluates each operand once, and only if the comparisons before it hold.
func (c *Compiler) comparisons(left Value, rest []python.Operation) Value {
	right := c.expression(rest[0].Y)
	result := c.compare(rest[0].Op, left, right)
	if len(rest) == 1 {
		return result
	}
	return c.choose(c.IsTrue(result),
		func() Value { return c.comparisons(right, rest[1:]) },
		func() Value { return c.constantBool(false) })
}

// logic gives one of its operands, not a bool.
func (c *Compiler) logic(left Value, rest []python.Operation) Value {
	if len(rest) == 0 {
		return left
	}

	// An array of one element stands for that element, which a number can be joined with.
	holds := c.IsTrue(left)
	if array, isArray := left.(*Array); isArray {
		left = c.element(array, 0)
	}

	goOn := func() Value {
		right := c.expression(rest[0].Y)
		if array, isArray := right.(*Array); isArray && array.Kind == Bool && len(array.cells) == 1 {
			right = c.element(array, 0)
		}
		return c.logic(right, rest[1:])
	}
	if rest[0].Op == "and" {
		return c.choose(holds, goOn, func() Value { return c.whenFalse(left) })
	}
	return c.choose(holds, func() Value { return left }, goOn)
}

// whenFalse lets the graph see that "a < b and c < d" is a truth value.
func (c *Compiler) whenFalse(v Value) Value {
	if n, isNumber := v.(Number); isNumber && n.Kind == Bool {
		n.Node = c.Const(0)
		return n
	}
	return v
}

func (c *Compiler) dictDisplay(x *python.DictExpr) Value {
	d := c.newDict()
	for _, entry := range x.Entries {
		if entry.Key != nil {
			c.setItem(d, c.expression(entry.Key), c.expression(entry.Value))
			continue
		}
		other := c.expression(entry.Value)
		for _, key := range c.Items(other) {
			c.setItem(d, key, c.item(other, key))
		}
	}
	return d
}
