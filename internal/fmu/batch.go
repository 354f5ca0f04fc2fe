package fmu

import (
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/simformats/simformats/internal/fmi"
)

// A Direction says which way the values of a [Batch] go.
type Direction string

// The directions, as they are spelled in the names of FMI's functions.
const (
	Get Direction = "Get"
	Set Direction = "Set"
)

// A Batch is variables that are all read, or all set, with one call for each type.
type Batch struct {
	instance  *Instance
	direction Direction
	groups    []*group
	calls     []call // made afresh when the batch grows
	hasTexts  bool
	fetchedAt uint64 // the instance's count of changes
}

// A group is the variables of one type in a batch, with their values in the
// layout of C.
type group struct {
	*Batch
	kind
	function   uintptr
	members    []member
	references []uint32
	offsets    map[uint32]int // by reference, of the variable's first value
	count      int            // of the values

	words []uint64 // the memory for numbers, aligned for any of them
	texts []string // for a String or a Binary
}

type member struct {
	*fmi.Variable
	offset, count int
}

// NewBatch returns an empty batch.
func (in *Instance) NewBatch(direction Direction) *Batch {
	return &Batch{instance: in, direction: direction}
}

// An Element is one scalar of an instance: a variable, or part of an array.
type Element struct {
	*fmi.Variable
	index, count int
}

// Has reports whether the model has a variable of this name.
func (in *Instance) Has(name string) bool { return in.variables[name] != nil }

// Element finds a scalar by its name, such as "h" or "A[1,0]".
func (in *Instance) Element(name string) (Element, error) {
	// In FMI 1 and 2, "x[1]" is a whole name. Only if it is none do the brackets hold indices.
	v := in.variables[name]
	var indices []int
	if v == nil {
		var array string
		array, indices = fmi.CutIndex(name)
		v = in.variables[array]
	}
	if v == nil {
		return Element{}, fmt.Errorf("the model has no variable %q", name)
	}
	if !v.HasReference {
		return Element{}, fmt.Errorf("the variable %q has no valueReference", name)
	}

	if v.IsClocked || v.Element == "Clock" {
		return Element{}, fmt.Errorf("the variable %q needs event mode, which is not supported",
			name)
	}

	dimensions, count, err := in.shapeOf(v)
	if err != nil {
		return Element{}, err
	}
	index, ok := fmi.Offset(dimensions, indices)
	if !ok {
		return Element{}, fmt.Errorf("the model has no scalar %q: %s has the dimensions %v",
			name, v.Name, dimensions)
	}
	return Element{Variable: v, index: index, count: count}, nil
}

// Scalars returns the names of a variable's elements, or just the name of a scalar.
func (in *Instance) Scalars(name string) ([]string, error) {
	v := in.variables[name]
	if v == nil {
		return []string{name}, nil // it may be an element, which Element checks
	}

	dimensions, count, err := in.shapeOf(v)
	names := make([]string, count)
	for i := range names {
		names[i] = name + fmi.Subscript(dimensions, i)
	}
	return names, err
}

func (in *Instance) shapeOf(v *fmi.Variable) (dimensions []int, count int, err error) {
	// A structural parameter that was set wins over the description's length.
	for _, axis := range v.Dimensions {
		length, isResized := in.sizes[axis.SizedBy]
		if !isResized {
			length = axis.Length
		}
		dimensions = append(dimensions, length)
	}

	count, ok := fmi.Count(dimensions, in.setup.Limit)
	if !ok {
		return nil, 0, fmt.Errorf("the array %q has more elements than the limit of %d "+
			"(Limits.RangeElements)", v.Name, in.setup.Limit)
	}
	return dimensions, count, nil
}

// Add returns the cell of an element, whose variable it adds to the batch if
// need be. An array goes whole, so one that is to be set starts out with the
// values that the model has.
func (b *Batch) Add(e Element) (Cell, error) {
	g, err := b.groupFor(e.Variable)
	if err != nil {
		return Cell{}, err
	}

	offset, known := g.offsets[e.Reference]
	if !known {
		offset = g.grow(e)
	}
	if !known && b.direction == Set && e.count > 1 {
		if err := g.fillFromModel(e, offset); err != nil {
			return Cell{}, err
		}
	}

	cell := g.cell(offset + e.index)
	cell.negated = e.Negated
	return cell, nil
}

func (b *Batch) groupFor(v *fmi.Variable) (*group, error) {
	k, ok := kindOf(v.Storage(), b.instance.version)
	if !ok {
		return nil, fmt.Errorf("the variable %q is of the type %q, which cannot be exchanged",
			v.Name, v.Element)
	}
	if i := slices.IndexFunc(b.groups, func(g *group) bool { return g.kind == k }); i >= 0 {
		return b.groups[i], nil
	}

	g := &group{Batch: b, kind: k, offsets: map[uint32]int{}}
	if b.instance.host == nil && b.instance.simulated == nil {
		var err error
		g.function, err = b.instance.symbol(string(b.direction) + k.suffix)
		if err != nil {
			return nil, err
		}
	}
	b.groups = append(b.groups, g)
	b.hasTexts = b.hasTexts || k.isText()
	return g, nil
}

// grow makes room for a variable, and returns the offset of its first value.
func (g *group) grow(e Element) int {
	offset := g.count
	g.members = append(g.members, member{Variable: e.Variable, offset: offset, count: e.count})
	g.references = append(g.references, e.Reference)
	g.offsets[e.Reference] = offset
	g.count += e.count

	if g.isText() {
		g.texts = append(g.texts, make([]string, e.count)...)
	} else {
		g.words = append(g.words, make([]uint64, e.count)...)
	}

	// The calls that were laid out point to the old memory.
	g.calls = nil
	g.fetchedAt = 0
	if g.Batch == g.instance.Inputs || g.Batch == g.instance.Outputs {
		g.instance.stepCalls = nil
	}
	return offset
}

func (g *group) fillFromModel(e Element, offset int) error {
	present := g.instance.NewBatch(Get)
	if _, err := present.Add(e); err != nil {
		return err
	}
	if err := present.Exchange(); err != nil {
		return err
	}

	for i := range e.count {
		if err := g.cell(offset + i).CopyFrom(present.groups[0].cell(i)); err != nil {
			return err
		}
	}
	return nil
}

// Exchange sends the batch's values to the model, or fetches them from it.
func (b *Batch) Exchange() error {
	if b.direction == Set {
		b.instance.changes++
	}

	switch in := b.instance; {
	case len(b.groups) == 0:
		return nil
	case in.simulated != nil:
		return b.exchangeWith(in.simulated)
	case in.host != nil && b.direction == Set:
		return in.ask(request{}, b, nil)
	case in.host != nil:
		return in.ask(request{}, nil, b)
	}

	calls := b.numberCalls()
	if len(calls) > 0 {
		if done := b.instance.caller.run(calls); done < len(calls) {
			return calls[done].group.failure(calls[done].status)
		}
		b.instance.noteWarnings(calls)
	}
	return b.exchangeTexts()
}

// Refresh fetches the batch's values, unless nothing can have changed them.
func (b *Batch) Refresh() error {
	if b.fetchedAt == b.instance.changes {
		return nil
	}
	if err := b.Exchange(); err != nil {
		return err
	}
	b.fetchedAt = b.instance.changes
	return nil
}

// numberCalls returns the calls for the groups that need no converting.
func (b *Batch) numberCalls() []call {
	if b.calls == nil {
		for _, g := range b.groups {
			if !g.isText() {
				b.calls = append(b.calls, g.call(unsafe.Pointer(&g.words[0])))
			}
		}
	}
	return b.calls
}

// call lays out the call that moves the group's values. FMI 1 and 2 ignore the
// last argument.
func (g *group) call(values unsafe.Pointer) call {
	return call{
		function: g.function,
		group:    g,
		args: [6]uintptr{
			g.instance.component,
			uintptr(unsafe.Pointer(&g.references[0])),
			uintptr(len(g.references)),
			uintptr(values),
			uintptr(g.count),
		},
	}
}

func (g *group) failure(s status) error {
	// A model does not say which value it refused, so the first few are shown.
	const mostNamed = 5

	var names []string
	for _, m := range g.members[:min(len(g.members), mostNamed)] {
		name := m.Name
		if g.direction == Set && m.Dimensions == nil {
			cell := g.cell(m.offset)
			cell.negated = m.Negated
			name += fmt.Sprint(" = ", cell.Value())
		}
		names = append(names, name)
	}
	if len(g.members) > mostNamed {
		names = append(names, "…")
	}

	action := "cannot give"
	if g.direction == Set {
		action = "refused"
	}
	err := g.instance.check(string(g.direction)+g.suffix, s)
	return fmt.Errorf("the model %s %s: %w", action, strings.Join(names, ", "), err)
}
