package lower

// This file has np.random. The code context and the parameters draw while compiling. Actions
// go on with the same generator during the run, as they do in Python.

import (
	"math"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/random"
)

func (c *Compiler) randomMember(name string) Value {
	// These take the shape as their arguments.
	if op, isKnown := map[string]ir.Op{"rand": ir.Random, "randn": ir.Normal}[name]; isKnown {
		return &Builtin{Name: "np.random." + name, Call: func(args *Arguments) Value {
			return c.draws(&Tuple{Items: c.positional(args)}, func() *ir.Node { return c.draw(op) })
		}}
	}

	plain := func(op ir.Op) native {
		return native{"size?", func(c *Compiler, a []Value) Value {
			return c.draws(a[0], func() *ir.Node { return c.draw(op) })
		}}
	}
	n, isKnown := map[string]native{
		"random":          plain(ir.Random),
		"random_sample":   plain(ir.Random),
		"standard_normal": plain(ir.Normal),
		"seed":            {"seed", (*Compiler).seed},
		"randint":         {"low high? size?", (*Compiler).randomInts},
		"uniform": {"low? high? size?", func(c *Compiler, a []Value) Value {
			low, high := c.numberOr(a[0], 0), c.numberOr(a[1], 1)
			return c.draws(a[2], func() *ir.Node { return c.Add(low, c.Mul(c.Sub(high, low), c.draw(ir.Random))) })
		}},
		"normal": {"loc? scale? size?", func(c *Compiler, a []Value) Value {
			mean, deviation := c.numberOr(a[0], 0), c.numberOr(a[1], 1)
			return c.draws(a[2], func() *ir.Node { return c.Add(mean, c.Mul(deviation, c.draw(ir.Normal))) })
		}},
		"exponential": {"scale? size?", func(c *Compiler, a []Value) Value {
			return c.draws(a[1], func() *ir.Node {
				return c.Mul(c.numberOr(a[0], 1), c.Neg(c.Unary(ir.Log, c.Sub(c.Const(1), c.draw(ir.Random)))))
			})
		}},
	}[name]

	if !isKnown {
		return nil
	}
	return c.bound("np.random."+name, n)
}

// draws returns a float of Python without a size, and otherwise an array.
func (c *Compiler) draws(size Value, next func() *ir.Node) Value {
	if size == nil || isTuple(size) && len(c.Items(size)) == 0 {
		return float(next())
	}
	return c.fill(c.shapeOf(size), Float, func(int) *ir.Node { return next() })
}

// beforeTheRun is for a use of the generator while compiling, which cannot depend on a branch.
func (c *Compiler) beforeTheRun(what string) {
	if c.isFrozen {
		c.Refuse("%s is supported only in the code context and in parameters", what)
	}
	c.decideInNextPass(c.guardFrom(0), c.place())
}

func (c *Compiler) draw(op ir.Op) *ir.Node {
	switch {
	case !c.isFrozen:
		c.beforeTheRun("")
		if op == ir.Normal {
			return c.Const(c.generator.Normal())
		}
		return c.Const(c.generator.Uniform())
	case !c.activity.isAction:
		c.Refuse("the function draws a random number, and a solver calls it any number of times; " +
			"use a noise block, or draw in an event")
	case c.IsInLoop():
		c.Refuse("a random number cannot be drawn in a loop whose length changes during the run")
	}

	drawn := c.Draw(op, c.SharedGenerator(), c.guardFrom(0))
	c.checks = append(c.checks, drawn)
	return drawn
}

// SharedGenerator returns the number of np.random's generator, after [Compiler.Freeze].
func (c *Compiler) SharedGenerator() int {
	if c.generatorIndex < 0 {
		c.generatorIndex = c.AddGenerator(c.generator)
	}
	return c.generatorIndex
}

// Seed reads a seed, which fixes the parameters that it depends on.
func (c *Compiler) Seed(v Value) uint32 {
	n := c.Number(v)
	seed := c.Fix(n.Node, "a seed")
	if n.Kind == Float || seed != math.Trunc(seed) || seed < 0 || seed > math.MaxUint32 {
		c.Refuse("a seed must be an int from 0 to 2**32 - 1")
	}
	return uint32(seed)
}

func (c *Compiler) seed(args []Value) Value {
	c.beforeTheRun("np.random.seed")
	if args[0] != (None{}) {
		c.generator = random.New(c.Seed(args[0]))
	}
	return None{}
}

func (c *Compiler) randomInts(args []Value) Value {
	const what = "the range of np.random.randint"
	c.beforeTheRun("np.random.randint")
	low, high := 0.0, c.Fix(c.exactInt(c.Number(args[0])), what)
	if args[1] != nil {
		low, high = high, c.Fix(c.exactInt(c.Number(args[1])), what)
	}
	if !(low < high && high-low <= math.MaxUint32) {
		c.Refuse("%s must have 1 to 2**32 - 1 numbers", what)
	}

	next := func(int) *ir.Node { return c.Const(low + float64(c.generator.UpTo(uint32(high-low-1)))) }
	if args[2] == nil {
		return Number{Node: next(0), Kind: Int}
	}
	return c.valueOf(c.fill(c.shapeOf(args[2]), Int, next))
}
