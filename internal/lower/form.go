package lower

// A variable of a loop, and a variable that actions change, has many values in turn. They
// all have one form, such as "a tuple of two floats", and differ in the numbers, which are
// the leaves. A form is held as any value of that form.

import (
	"fmt"
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

// widen returns a form that both values have, and whether that is wider than the first's.
func (c *Compiler) widen(form, v Value) (wider Value, isWider bool) {
	m := c.newMerger(c.Wire(), snapshot{}, snapshot{})
	m.isForm = true
	wider = c.rebuild(m.merge(form, v), func() *ir.Node { return c.Const(0) }, 0)
	return wider, spellForm(wider) != spellForm(c.rebuild(form, func() *ir.Node { return c.Const(0) }, 0))
}

func spellForm(v Value) string {
	var parts []Value
	head := ""
	switch v := v.(type) {
	case nil:
		return "nothing"
	case Number:
		head = fmt.Sprint(v.Kind, v.Numpy)
	case optional:
		head = fmt.Sprint("optional", v.orNone)
		parts = []Value{v.value}
	case *Tuple:
		parts = v.Items
	case *List:
		parts = []Value{v.content.value}
	case *dict:
		parts = []Value{v.content.value}
	case *elements:
		for _, cell := range v.cells {
			parts = append(parts, cell.value)
		}
	case *Array:
		head = fmt.Sprint(v.Shape, v.Kind)
	}

	spelt := []string{fmt.Sprintf("%T%s(", v, head)}
	for _, part := range parts {
		spelt = append(spelt, spellForm(part))
	}
	return strings.Join(spelt, " ") + ")"
}

// rebuild returns a new value of a form, with leaves from a function.
func (c *Compiler) rebuild(form Value, leaf func() *ir.Node, depth int) Value {
	c.checkDepth(depth)
	rebuildCells := func(cells []*Cell) []*Cell {
		values := make([]Value, len(cells))
		for i, cell := range cells {
			values[i] = c.rebuild(cell.value, leaf, depth+1)
		}
		return c.newCells(values)
	}

	switch form := form.(type) {
	case Number:
		form.Node = leaf()
		return form
	case symbol:
		return symbol{code: leaf()}
	case optional:
		form.when = leaf()
		form.value = c.rebuild(form.value, leaf, depth+1)
		return form
	case *Tuple:
		rebuilt := &Tuple{Items: make([]Value, len(form.Items))}
		for i, item := range form.Items {
			rebuilt.Items[i] = c.rebuild(item, leaf, depth+1)
		}
		return rebuilt
	case *List:
		return &List{content: rebuildCells([]*Cell{form.content})[0]}
	case *dict:
		return &dict{content: rebuildCells([]*Cell{form.content})[0]}
	case *elements:
		return &elements{keys: form.keys, cells: rebuildCells(form.cells)}
	case *Array:
		return c.fill(form.Shape, form.Kind, func(int) *ir.Node { return leaf() })
	case unusable:
		form.question = nil
		return form
	}
	return form
}

// leaves returns those of a value in the order of rebuild. The value's form must be no wider
// than the given one. A value that is not there has zeros.
func (c *Compiler) leaves(form, v Value) []*ir.Node {
	var leaves []*ir.Node
	inner := func(form, v Value) { leaves = append(leaves, c.leaves(form, v)...) }
	innerCells := func(forms, cells []*Cell) {
		for i, form := range forms {
			if cells == nil {
				inner(form.value, nil)
			} else {
				inner(form.value, c.usable(cells[i].value))
			}
		}
	}

	switch form := form.(type) {
	case Number:
		if n, ok := v.(Number); ok {
			return []*ir.Node{n.Node}
		}
		return []*ir.Node{c.Const(0)}
	case symbol:
		if s, ok := c.asSymbol(v); ok {
			return []*ir.Node{s.code}
		}
		return []*ir.Node{c.Const(0)}
	case optional:
		value, when := c.unwrap(v, form.orNone)
		leaves = append(leaves, when)
		inner(form.value, value)
	case *Tuple:
		for i, item := range form.Items {
			if t, ok := v.(*Tuple); ok {
				inner(item, t.Items[i])
			} else {
				inner(item, nil)
			}
		}
	case *List:
		inner(form.content.value, contentIn(v))
	case *dict:
		inner(form.content.value, contentIn(v))
	case *elements:
		innerCells(form.cells, cellsIn(v))
	case *Array:
		innerCells(form.cells, cellsIn(v))
	}
	return leaves
}

func contentIn(v Value) Value {
	switch v := v.(type) {
	case *List:
		return v.content.value
	case *dict:
		return v.content.value
	}
	return nil
}

// cellsIn returns the cells directly within a value.
func cellsIn(v Value) []*Cell {
	switch v := v.(type) {
	case *List:
		return []*Cell{v.content}
	case *dict:
		return []*Cell{v.content}
	case *elements:
		return v.cells
	case *Array:
		return v.cells
	}
	return nil
}

// eachCell visits all the cells within a value that rebuild has made.
func eachCell(v Value, visit func(*Cell)) {
	switch v := v.(type) {
	case optional:
		eachCell(v.value, visit)
	case *Tuple:
		for _, item := range v.Items {
			eachCell(item, visit)
		}
	}
	for _, cell := range cellsIn(v) {
		visit(cell)
		eachCell(cell.value, visit)
	}
}

// link makes the cells of a rebuilt value stand in for those of the value that it began as.
func link(rebuilt, original Value) {
	first, isTuple := rebuilt.(*Tuple)
	if second, ok := original.(*Tuple); ok && isTuple && len(first.Items) == len(second.Items) {
		for i := range first.Items {
			link(first.Items[i], second.Items[i])
		}
	}

	cells, sources := cellsIn(rebuilt), cellsIn(original)
	for i := range min(len(cells), len(sources)) {
		cells[i].sources = append(cells[i].sources, sources[i])
		sources[i].standIns = append(sources[i].standIns, cells[i])
		link(cells[i].value, sources[i].value)
	}
}
