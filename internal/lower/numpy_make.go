package lower

// This file has NumPy's functions that make arrays, and that rearrange them.

import (
	"cmp"
	"math"
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

func makers() map[string]native {
	constant := func(value float64) native {
		return native{"shape dtype?", func(c *Compiler, a []Value) Value {
			return c.full(c.shapeOf(a[0]), float(c.Const(value)), c.kindOf(a[1], Float))
		}}
	}
	like := func(value float64) native {
		return native{"a dtype?", func(c *Compiler, a []Value) Value {
			model := c.AsArray(a[0])
			return c.full(model.Shape, float(c.Const(value)), c.kindOf(a[1], model.Kind))
		}}
	}

	// What np.empty leaves unset is NaN here, so that using it shows.
	return map[string]native{
		"zeros":      constant(0),
		"ones":       constant(1),
		"empty":      constant(math.NaN()),
		"zeros_like": like(0),
		"ones_like":  like(1),
		"empty_like": like(math.NaN()),

		"array": {"object dtype?", (*Compiler).array},
		"copy": {"a", func(c *Compiler, a []Value) Value {
			return c.valueOf(c.copyOf(c.AsArray(a[0])))
		}},
		"arange":   {"start stop? step? dtype?", (*Compiler).arange},
		"linspace": {"start stop num? endpoint?", (*Compiler).linspace},
		"diag":     {"v", (*Compiler).diag},
		"eye":      {"N M?", (*Compiler).eye},
		"identity": {"n", func(c *Compiler, a []Value) Value { return c.eye([]Value{a[0], nil}) }},

		"asarray": {"a dtype?", func(c *Compiler, a []Value) Value {
			if array, isArray := a[0].(*Array); isArray && c.kindOf(a[1], array.Kind) == array.Kind {
				return array
			}
			return c.array(a)
		}},
		"full": {"shape fill_value dtype?", func(c *Compiler, a []Value) Value {
			value := c.Number(a[1])
			return c.full(c.shapeOf(a[0]), value, c.kindOf(a[2], value.Kind))
		}},
		"full_like": {"a fill_value dtype?", func(c *Compiler, a []Value) Value {
			model := c.AsArray(a[0])
			value := c.Number(a[1])
			c.relyOnInts(model.Kind, value.Kind)
			return c.full(model.Shape, value, c.kindOf(a[2], model.Kind))
		}},
		"logspace": {"start stop num? endpoint? base?", func(c *Compiler, a []Value) Value {
			return c.binary("**", float(c.numberOr(a[4], 10)), c.linspace(a))
		}},
	}
}

func (c *Compiler) shapeOf(v Value) []int {
	lengths := []Value{v}
	if IsSequence(v) {
		lengths = c.Items(v)
	}

	shape := make([]int, len(lengths))
	for axis, length := range lengths {
		shape[axis] = c.Int(length, "the size of an array")
	}
	return shape
}

// kindOf reads a dtype.
func (c *Compiler) kindOf(dtype Value, otherwise Kind) Kind {
	name := ""
	switch dtype := dtype.(type) {
	case nil:
		return otherwise
	case *Builtin:
		name = dtype.Name
	case String:
		name = string(dtype)
	}

	switch name {
	case "float", "float64", "np.float64", "np.double":
		return Float
	case "int":
		return Int
	case "bool":
		return Bool
	}
	c.Refuse("the dtype must be float, int or bool")
	return 0
}

func (c *Compiler) full(shape []int, value Number, kind Kind) Value {
	if value.Node.Is(0) || value.Node.Is(1) {
		value.Kind = Bool // any array can hold it
	}
	node := c.cast(value, kind)
	return c.valueOf(c.fill(shape, kind, func(int) *ir.Node { return node }))
}

func (c *Compiler) converted(a *Array, dtype Value) *Array {
	kind := c.kindOf(dtype, a.Kind)
	if dtype == nil {
		return c.copyOf(a)
	}
	return c.fill(a.Shape, kind, func(i int) *ir.Node {
		n := c.element(a, i)
		if kind == Int {
			n.Kind = Float // a parameter that is an int may be set to a float
		}
		return c.cast(n, kind)
	})
}

// ComplexArray is an array of complex numbers, which only a block's parameter can take.
type ComplexArray struct{ Items []Value }

// Describe implements [Value].
func (*ComplexArray) Describe() string { return "an array of complex numbers" }

func (c *Compiler) array(args []Value) Value {
	if isList(args[0]) || isTuple(args[0]) {
		items := c.Items(args[0])
		if slices.ContainsFunc(items, func(v Value) bool { _, ok := v.(Complex); return ok }) {
			return &ComplexArray{Items: items}
		}
	}
	return c.valueOf(c.converted(c.AsArray(args[0]), args[1]))
}

func (c *Compiler) arange(args []Value) Value {
	start, stop, step := c.integer(0), c.Number(args[0]), c.integer(1)
	if args[1] != nil {
		start, stop = stop, c.Number(args[1])
	}
	if args[2] != nil {
		step = c.Number(args[2])
	}

	count := math.Ceil(c.Fix(c.Div(c.Sub(stop.Node, start.Node), step.Node), "the size of an array"))
	kind := max(start.Kind, stop.Kind, step.Kind, Int)

	// NumPy steps by the difference of the first two elements.
	stride := c.Sub(c.Add(start.Node, step.Node), start.Node)
	return c.converted(c.fill([]int{c.checkSize(max(count, 0))}, kind, func(i int) *ir.Node {
		return c.Add(start.Node, c.Mul(c.Const(float64(i)), stride))
	}), args[3])
}

func (c *Compiler) linspace(args []Value) Value {
	start, stop := c.Number(args[0]).Node, c.Number(args[1]).Node
	count := c.Int(cmp.Or[Value](args[2], c.integer(50)), "the size of an array")
	hasEnd := args[3] == nil || c.Fix(c.IsTrue(args[3]), "the end of an array") != 0

	gaps := count
	if hasEnd {
		gaps = max(count-1, 1)
	}
	step := c.Div(c.Sub(stop, start), c.Const(float64(gaps)))
	return c.fill([]int{count}, Float, func(i int) *ir.Node {
		if i == gaps {
			return stop
		}
		return c.Add(c.Mul(c.Const(float64(i)), step), start)
	})
}

func (c *Compiler) eye(args []Value) Value {
	shape := c.shapeOf(&Tuple{Items: []Value{args[0], cmp.Or(args[1], args[0])}})
	return c.fill(shape, Float, func(i int) *ir.Node {
		return c.Const(ir.Truth(i/shape[1] == i%shape[1]))
	})
}

func (c *Compiler) diag(args []Value) Value {
	a := c.AsArray(args[0])
	if len(a.Shape) == 2 {
		return c.view(a, []int{slices.Min(a.Shape)}, func(index []int, _ int) int { return index[0] })
	}
	if len(a.Shape) != 1 {
		c.Refuse("np.diag cannot take %s", args[0].Describe())
	}

	n := a.Shape[0]
	return c.fill([]int{n, n}, a.Kind, func(i int) *ir.Node {
		if i/n != i%n {
			return c.Const(0)
		}
		return c.element(a, i/n).Node
	})
}

func shapers() map[string]native {
	of := func(f func(c *Compiler, a *Array) Value) native {
		return native{"a", func(c *Compiler, args []Value) Value { return f(c, c.AsArray(args[0])) }}
	}
	joining := func(axis int, prepare func(*Array) *Array) native {
		return native{"tup", func(c *Compiler, a []Value) Value {
			return c.concatenate(c.Items(a[0]), axis, prepare)
		}}
	}
	asItIs := func(a *Array) *Array { return a }

	return map[string]native{
		"shape":      of(func(c *Compiler, a *Array) Value { return c.shapeTuple(a) }),
		"size":       of(func(c *Compiler, a *Array) Value { return c.integer(len(a.cells)) }),
		"ndim":       of(func(c *Compiler, a *Array) Value { return c.integer(len(a.Shape)) }),
		"transpose":  of(func(c *Compiler, a *Array) Value { return c.valueOf(c.transposed(a)) }),
		"ravel":      of(func(c *Compiler, a *Array) Value { return flat(c.viewOrCopy(a)) }),
		"atleast_1d": of(func(_ *Compiler, a *Array) Value { return AtLeast(1, a) }),
		"atleast_2d": of(func(_ *Compiler, a *Array) Value { return AtLeast(2, a) }),
		"squeeze": of(func(c *Compiler, a *Array) Value {
			shape := slices.DeleteFunc(slices.Clone(a.Shape), func(length int) bool {
				return length == 1
			})
			return c.valueOf(&Array{Shape: shape, Kind: a.Kind, cells: a.cells})
		}),
		"flip": of(func(c *Compiler, a *Array) Value {
			return c.valueOf(c.view(a, a.Shape, func(index []int, axis int) int {
				return a.Shape[axis] - 1 - index[axis]
			}))
		}),

		"reshape": {"a newshape", func(c *Compiler, a []Value) Value {
			return c.reshaped(c.AsArray(a[0]), a[1])
		}},
		"roll":   {"a shift", (*Compiler).roll},
		"vstack": joining(0, func(a *Array) *Array { return AtLeast(2, a) }),
		"stack":  joining(0, func(a *Array) *Array { return AtLeast(len(a.Shape)+1, a) }),
		"hstack": joining(-1, func(a *Array) *Array { return AtLeast(1, a) }),
		"append": {"arr values", func(c *Compiler, a []Value) Value {
			return c.concatenate(a, 0, flat)
		}},
		"concatenate": {"arrays axis?", func(c *Compiler, a []Value) Value {
			axis := c.Int(cmp.Or[Value](a[1], c.integer(0)), "an axis")
			return c.concatenate(c.Items(a[0]), axis, asItIs)
		}},
	}
}

func flat(a *Array) *Array { return &Array{Shape: []int{len(a.cells)}, Kind: a.Kind, cells: a.cells} }

// AtLeast returns a view of an array with further axes in front, until it has so many.
func AtLeast(axes int, a *Array) *Array {
	shape := append(slices.Repeat([]int{1}, max(0, axes-len(a.Shape))), a.Shape...)
	return &Array{Shape: shape, Kind: a.Kind, cells: a.cells}
}

func (c *Compiler) reshaped(a *Array, newShape Value) Value {
	shape := c.shapeOf(newShape)
	if open := slices.Index(shape, -1); open >= 0 {
		shape[open] = 1
		shape[open] = len(a.cells) / max(1, c.sizeOf(shape))
	}
	if c.sizeOf(shape) != len(a.cells) {
		c.Refuse("%s cannot take the shape %v", a.Describe(), shape)
	}
	return c.valueOf(&Array{Shape: shape, Kind: a.Kind, cells: c.viewOrCopy(a).cells})
}

// viewOrCopy is for giving an array another shape. If its elements do not lie in order, NumPy
// may copy them, so after a change to either array the other one is unknown.
func (c *Compiler) viewOrCopy(a *Array) *Array {
	isInOrder := true
	for i, cell := range a.cells {
		isInOrder = isInOrder && cell.number == a.cells[0].number+i
	}
	if isInOrder {
		return a
	}

	twin := c.copyOf(a)
	for i, cell := range a.cells {
		twin.cells[i].sources = []*Cell{cell}
		cell.standIns = append(cell.standIns, twin.cells[i])
	}
	return twin
}

func (c *Compiler) roll(args []Value) Value {
	a := c.AsArray(args[0])
	shift, size := c.Int(args[1], "the shift of np.roll"), len(a.cells)
	return c.valueOf(c.fill(a.Shape, a.Kind, func(i int) *ir.Node {
		return c.element(a, (i-shift%size+size)%size).Node
	}))
}

func (c *Compiler) axisOf(a *Array, axis int) int {
	if axis < -len(a.Shape) || axis >= len(a.Shape) {
		c.Refuse("%s has no axis %d", c.valueOf(a).Describe(), axis)
	}
	return (axis + len(a.Shape)) % len(a.Shape)
}

func (c *Compiler) concatenate(parts []Value, axis int, prepare func(*Array) *Array) Value {
	if len(parts) == 0 {
		c.Refuse("there are no arrays to join")
	}
	arrays := make([]*Array, len(parts))
	for i, part := range parts {
		arrays[i] = prepare(c.AsArray(part))
	}
	axis = c.axisOf(arrays[0], axis)

	shape := slices.Clone(arrays[0].Shape)
	shape[axis] = 0
	kind := Bool
	for _, a := range arrays {
		fits := len(a.Shape) == len(shape) && slices.Equal(a.Shape[:axis], shape[:axis]) &&
			slices.Equal(a.Shape[axis+1:], shape[axis+1:])
		if !fits {
			c.Refuse("the shapes %v and %v do not fit", arrays[0].Shape, a.Shape)
		}
		shape[axis] += a.Shape[axis]
		kind = max(kind, a.Kind)
	}

	// For each index before the axis, each array gives a run of its elements.
	var cells []*Cell
	runs := c.sizeOf(shape[:axis])
	for run := range runs {
		for _, a := range arrays {
			length := len(a.cells) / runs
			cells = append(cells, a.cells[run*length:][:length]...)
		}
	}
	return c.copyOf(&Array{Shape: shape, Kind: kind, cells: cells})
}
