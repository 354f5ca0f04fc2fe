package lower

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

// A merger makes one value of two, of which the first holds if a question does.
type merger struct {
	*Compiler
	question *ir.Node
	a, b     snapshot // in which the cells of each are read
	merged   map[[2]Value]Value
	depth    int

	// isForm is set if only the form of the result matters, and no code will use it.
	isForm bool
}

func (c *Compiler) newMerger(question *ir.Node, a, b snapshot) *merger {
	return &merger{Compiler: c, question: question, a: a, b: b}
}

func (m *merger) pick(a, b *ir.Node) *ir.Node { return m.Select(m.question, a, b) }

func (m *merger) merge(a, b Value) Value {
	if a == b {
		return a
	}
	for _, v := range []Value{a, b} {
		switch v.(type) {
		case spoilt, unusable:
			return v
		}
	}
	for _, orNone := range []bool{false, true} {
		if isOptional(a, orNone) || isOptional(b, orNone) {
			return m.mergeOptionals(a, b, orNone)
		}
	}

	// Two names for one list stay two names for one list.
	pair := [2]Value{a, b}
	if m.merged[pair] == nil {
		m.depth++
		m.checkDepth(m.depth)
		merged := m.mergeAlike(a, b)
		m.depth--

		if merged == nil {
			return unusable{
				reason: fmt.Sprintf("depending on the branch in %s, the value is %s or %s",
					cmp.Or(m.place(), "an action"), a.Describe(), b.Describe()),
				question: m.question,
				place:    m.place(),
			}
		}
		if m.merged == nil {
			m.merged = map[[2]Value]Value{}
		}
		m.merged[pair] = merged
	}
	return m.merged[pair]
}

func isOptional(v Value, orNone bool) bool {
	if o, isWrapped := v.(optional); isWrapped {
		return o.orNone == orNone
	}
	return orNone && v == None{} || !orNone && v == nil
}

// unwrap returns the value within an optional, which may be nil, and when it is there.
func (c *Compiler) unwrap(v Value, orNone bool) (inner Value, when *ir.Node) {
	if !isOptional(v, orNone) {
		return v, c.Const(1)
	}
	if o, isWrapped := v.(optional); isWrapped {
		return o.value, o.when
	}
	return nil, c.Const(0)
}

func (m *merger) mergeOptionals(a, b Value, orNone bool) Value {
	innerA, whenA := m.unwrap(a, orNone)
	innerB, whenB := m.unwrap(b, orNone)

	merged := optional{when: m.pick(whenA, whenB), orNone: orNone}
	switch {
	case innerA == nil:
		merged.value = innerB
	case innerB == nil:
		merged.value = innerA
	default:
		merged.value = m.merge(innerA, innerB)
	}
	return merged
}

func mergedKind(a, b Kind) Kind {
	if a != b && max(a, b) == Float {
		return IntOrFloat
	}
	return max(a, b)
}

// mergeAlike returns nil if the values are of different forms.
func (m *merger) mergeAlike(a, b Value) Value {
	switch a := a.(type) {
	case Number:
		if b, ok := b.(Number); ok {
			return Number{
				Node:  m.pick(a.Node, b.Node),
				Kind:  mergedKind(a.Kind, b.Kind),
				Numpy: a.Numpy || b.Numpy,
			}
		}
	case String, symbol:
		first, _ := m.asSymbol(a)
		if second, ok := m.asSymbol(b); ok && (m.isFrozen || m.isForm) {
			return symbol{code: m.pick(first.code, second.code)}
		}
	case *Tuple:
		if b, ok := b.(*Tuple); ok && len(a.Items) == len(b.Items) {
			merged := &Tuple{Items: make([]Value, len(a.Items))}
			for i := range a.Items {
				merged.Items[i] = m.merge(a.Items[i], b.Items[i])
			}
			return merged
		}
	case *elements:
		if b, ok := b.(*elements); ok && len(a.cells) == len(b.cells) && slices.Equal(a.keys, b.keys) {
			return &elements{keys: a.keys, cells: m.mergeCells(a.cells, b.cells)}
		}
	case *List:
		if b, ok := b.(*List); ok {
			return &List{content: m.mergeCell(a.content, b.content)}
		}
	case *dict:
		if b, ok := b.(*dict); ok {
			return &dict{content: m.mergeCell(a.content, b.content)}
		}
	case *Array:
		if b, ok := b.(*Array); ok && slices.Equal(a.Shape, b.Shape) {
			return &Array{
				Shape: a.Shape,
				Kind:  mergedKind(a.Kind, b.Kind),
				cells: m.mergeCells(a.cells, b.cells),
			}
		}
	}
	return nil
}

func (m *merger) mergeCells(a, b []*Cell) []*Cell {
	m.Spend(len(a))
	cells := make([]*Cell, len(a))
	for i := range a {
		cells[i] = m.mergeCell(a[i], b[i])
	}
	return cells
}

func (m *merger) mergeCell(a, b *Cell) *Cell {
	if a == b {
		return a
	}

	cell := m.newCell(m.merge(m.a.read(a), m.b.read(b)))
	if !m.isForm {
		cell.sources = []*Cell{a, b}
		a.standIns = append(a.standIns, cell)
		b.standIns = append(b.standIns, cell)
	}
	return cell
}
