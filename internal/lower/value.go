package lower

import (
	"fmt"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/python"
)

// A Value is what a name or an expression stands for. Two values are equal in Go if they
// are the same object in Python. A variable without a value holds nil.
type Value interface {
	// Describe returns words such as "a list".
	Describe() string
}

// A Kind is the type of a number, or of an array's elements.
type Kind uint8

// The kinds, from the narrowest.
const (
	Bool Kind = iota
	Int
	IntOrFloat // which of the two depends on a branch
	Float
)

// A Number is a bool, an int or a float.
type Number struct {
	Node *ir.Node
	Kind Kind

	// Numpy is set for NumPy's scalars, which give inf or NaN where Python's raise an exception.
	Numpy bool
}

// A Complex is a complex number, as for the poles of a transfer function.
type Complex struct{ Re, Im *ir.Node }

// A String is text that is known while compiling.
type String string

// A symbol is one of several strings, such as the mode of a controller.
type symbol struct{ code *ir.Node }

// None is Python's None.
type None struct{}

// A Tuple is a tuple, or what range, zip and the like give.
type Tuple struct{ Items []Value }

// A List has its items in a cell, as an elements, so that its length can change.
type List struct{ content *Cell }

// A dict has known keys.
type dict struct{ content *Cell }

// elements are the content of a list, or with keys of a dict. They are never changed.
type elements struct {
	keys  []Value
	cells []*Cell
}

// An Array is an array of NumPy. A view shares cells with the array that it is taken from.
type Array struct {
	Shape []int
	Kind  Kind
	cells []*Cell // row by row
}

// A function is a def or a lambda.
type function struct {
	name     string
	params   []*python.Param
	defaults []Value // for each parameter, or nil
	body     []python.Stmt
	result   python.Expr // of a lambda
	scope    *python.Scope
	outer    *frame
}

// A Builtin is a function that is written in Go.
type Builtin struct {
	Name string
	Call func(*Arguments) Value
}

// A module is known by its dotted name, even if nothing in it can be compiled.
type module string

// An Object is a block, an event or the simulation, as an action sees it.
type Object interface {
	Value

	// Attribute returns nil if the object has no such attribute.
	Attribute(name string) Value

	// SetAttribute reports whether the attribute can be set.
	SetAttribute(name string, value Value) bool
}

// A Register is an object that takes any index from 0 on, as a block's inputs do.
type Register interface {
	Object
	Port(i int) Value
}

// An optional is a value on some paths. On the others it is None, or there is no value.
type optional struct {
	value  Value
	when   *ir.Node
	orNone bool
}

// An unusable is a value that cannot be compiled. That is a problem only if it is used.
type unusable struct {
	reason string

	// question is the branch that gave it two forms, at this place.
	question *ir.Node
	place    string
}

// spoilt is the value of a name whose statement had a problem.
type spoilt struct{}

// Describe implements [Value].
func (n Number) Describe() string {
	return [...]string{Bool: "a bool", Int: "an int", IntOrFloat: "a number", Float: "a float"}[n.Kind]
}

// Describe implements [Value].
func (Complex) Describe() string { return "a complex number" }

// Describe implements [Value].
func (String) Describe() string { return "a string" }

// Describe implements [Value].
func (None) Describe() string { return "None" }

// Describe implements [Value].
func (t *Tuple) Describe() string { return fmt.Sprintf("a tuple of %d", len(t.Items)) }

// Describe implements [Value].
func (*List) Describe() string { return "a list" }

// Describe implements [Value].
func (a *Array) Describe() string { return fmt.Sprint("an array of the shape ", a.Shape) }

// Describe implements [Value].
func (b *Builtin) Describe() string { return "the function " + b.Name }

func (symbol) Describe() string      { return "a string that changes during the run" }
func (*dict) Describe() string       { return "a dict" }
func (f *function) Describe() string { return "the function " + f.name }
func (m module) Describe() string    { return "the module " + string(m) }
func (o optional) Describe() string  { return o.value.Describe() + " or None" }
func (unusable) Describe() string    { return "a value that cannot be compiled" }
func (spoilt) Describe() string      { return "a value that cannot be compiled" }

func (e *elements) Describe() string {
	if e.keys != nil {
		return fmt.Sprintf("a dict of %d", len(e.cells))
	}
	return fmt.Sprintf("a list of %d", len(e.cells))
}

// Signal returns a number as a block's port has it.
func Signal(n *ir.Node) Number { return Number{Node: n, Kind: Float, Numpy: true} }

func float(n *ir.Node) Number { return Number{Node: n, Kind: Float} }

// Boolean returns a truth value as a bool.
func Boolean(n *ir.Node) Number { return Number{Node: n, Kind: Bool} }

func (c *Compiler) integer(i int) Number { return Number{Node: c.Const(float64(i)), Kind: Int} }

func (c *Compiler) constantBool(b bool) Number { return Boolean(c.Const(ir.Truth(b))) }
