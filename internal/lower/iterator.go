package lower

// Python works out each item of an iterator when its turn comes, so the item shows what has
// been changed until then.

import (
	"cmp"
	"slices"

	"github.com/simformats/simformats/internal/python"
)

// A cursor returns the next item, or nil after the last.
type cursor func() Value

// An iterator is what a generator, zip or map gives, or a view of a dict.
type iterator struct {
	open func() cursor

	// unused holds None until the items are taken. A view has no such cell, and can be used again.
	unused *Cell
}

func (*iterator) Describe() string { return "an iterator" }

func (c *Compiler) newIterator(open func() cursor) *iterator {
	return &iterator{open: open, unused: c.newCell(None{})}
}

func (c *Compiler) iterate(v Value) cursor {
	switch v := c.present(v).(type) {
	case *iterator:
		if v.unused != nil {
			c.usable(v.unused.value)
			c.write(v.unused, unusable{reason: "the iterator has been used before; make a list of it"})
		}

		// An iterator opens those that it draws from.
		c.opening++
		defer func() { c.opening-- }()
		c.checkDepth(c.opening)
		return v.open()
	case *List:
		return byIndex(
			func() int { return len(c.contentOf(v.content).cells) },
			func(i int) Value { return c.usable(c.contentOf(v.content).cells[i].value) })
	case *Array:
		return byIndex(func() int { return v.Shape[0] }, func(i int) Value { return c.row(v, i) })
	}

	items := c.Items(v)
	return byIndex(func() int { return len(items) }, func(i int) Value { return items[i] })
}

func byIndex(length func() int, at func(i int) Value) cursor {
	taken := 0
	return func() Value {
		if taken >= length() {
			return nil
		}
		taken++
		return at(taken - 1)
	}
}

// through returns a cursor that gives what a function makes of each item.
func (next cursor) through(f func(item Value) Value) cursor {
	return func() Value {
		if item := next(); item != nil {
			return f(item)
		}
		return nil
	}
}

func (c *Compiler) drain(next cursor) []Value {
	var items []Value
	for item := next(); item != nil; item = next() {
		c.Spend(1)
		items = append(items, item)
	}
	return items
}

func (c *Compiler) mapped(args []Value) Value {
	return c.newIterator(func() cursor {
		return c.iterate(args[1]).through(func(item Value) Value {
			return c.call(args[0], &Arguments{Positional: []Value{item}})
		})
	})
}

func (c *Compiler) enumerate(args []Value) Value {
	start := cmp.Or[Value](args[1], c.integer(0))
	return c.newIterator(func() cursor {
		count := 0
		return c.iterate(args[0]).through(func(item Value) Value {
			number := c.binary("+", start, c.integer(count))
			count++
			return &Tuple{Items: []Value{number, item}}
		})
	})
}

func (c *Compiler) reversed(args []Value) Value {
	sequence := c.present(args[0])
	items := c.Items(sequence)
	at := func(i int) Value { return items[i] }
	if _, isArray := sequence.(*Array); isArray || isList(sequence) {
		at = func(i int) Value { return c.item(sequence, c.integer(i)) }
	}

	return c.newIterator(func() cursor {
		last := len(items) - 1
		return byIndex(func() int { return len(items) }, func(i int) Value { return at(last - i) })
	})
}

func (c *Compiler) zip(args *Arguments) Value {
	iterables := c.positional(args)
	return c.newIterator(func() cursor {
		var columns []cursor
		for _, iterable := range iterables {
			columns = append(columns, c.iterate(iterable))
		}
		return func() Value { return nextRow(columns) }
	})
}

func nextRow(columns []cursor) Value {
	if len(columns) == 0 {
		return nil
	}

	row := new(Tuple)
	for _, next := range columns {
		item := next()
		if item == nil {
			return nil
		}
		row.Items = append(row.Items, item)
	}
	return row
}

func (c *Compiler) comprehension(x *python.Comprehension) Value {
	if x.Kind == python.SetComprehension {
		c.Refuse("sets are not supported")
	}

	// Only the first iterable is evaluated at once, and outside the comprehension's scope.
	first, outer := c.expression(x.Clauses[0].Iterable), c.frame
	open := func() cursor { return c.generate(x, first, outer) }

	switch x.Kind {
	case python.Generator:
		return c.newIterator(open)
	case python.DictComprehension:
		d := c.newDict()
		for _, entry := range c.drain(open()) {
			pair := c.Items(entry)
			c.setItem(d, pair[0], pair[1])
		}
		return d
	}
	return c.newList(c.drain(open()))
}

// generate gives the elements of a comprehension, or for a dict its keys and values in pairs.
func (c *Compiler) generate(x *python.Comprehension, first Value, outer *frame) cursor {
	inner := c.newFrame(x.Scope, outer)
	loops := []cursor{c.iterate(first)} // one for each clause that has been entered

	return func() Value {
		user, node := c.frame, c.node
		c.frame, c.node = inner, x
		defer func() { c.frame, c.node = user, node }()

		for len(loops) > 0 {
			switch item := loops[len(loops)-1](); {
			case item == nil:
				loops = loops[:len(loops)-1]
			case !c.admits(x.Clauses[len(loops)-1], item):
			case len(loops) < len(x.Clauses):
				loops = append(loops, c.iterate(c.expression(x.Clauses[len(loops)].Iterable)))
			case x.Kind == python.DictComprehension:
				return &Tuple{Items: []Value{c.expression(x.Key), c.expression(x.Element)}}
			default:
				return c.expression(x.Element)
			}
		}
		return nil
	}
}

// admits assigns an item to the target of a clause, and reports whether its conditions hold.
func (c *Compiler) admits(clause *python.ForClause, item Value) bool {
	c.assign(clause.Target, item)
	return !slices.ContainsFunc(clause.Conds, func(cond python.Expr) bool {
		return c.Fix(c.IsTrue(c.expression(cond)), "the length of a list") == 0
	})
}
