package lower

import (
	"cmp"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

func (c *Compiler) attribute(owner Value, name string) Value {
	var found Value
	switch owner := c.present(owner).(type) {
	case module:
		return c.member(owner, name)
	case Object:
		found = owner.Attribute(name)
	case *Array:
		found = c.arrayAttribute(owner, name)
	case Number, Complex:
		found = c.numberAttribute(owner, name)
	case *List:
		found = c.listMethod(owner, name)
	case *dict:
		found = c.dictMethod(owner, name)
	case String:
		if name == "format" {
			found = &Builtin{Name: name, Call: func(*Arguments) Value { return unknownText }}
		}
	}

	if found == nil {
		c.Refuse("the attribute %s of %s is not supported", name, owner.Describe())
	}
	return found
}

// A native is a function of a library, with a signature as [Compiler.Unpack] takes it.
type native struct {
	signature string
	call      func(c *Compiler, args []Value) Value
}

// bound returns a native as a value. Some first arguments may be given already.
func (c *Compiler) bound(name string, n native, first ...Value) *Builtin {
	return &Builtin{Name: name, Call: func(args *Arguments) Value {
		args.Positional = slices.Concat(first, args.Positional)
		return n.call(c, c.Unpack(args, n.signature))
	}}
}

// member returns an unusable value for what the module does not have here.
func (c *Compiler) member(m module, name string) Value {
	var found Value
	switch m {
	case "math":
		found = c.mathMember(name)
	case "numpy":
		found = c.numpyMember(name)
	case "numpy.linalg":
		if n, isKnown := linalgFunctions[name]; isKnown {
			found = c.bound("np.linalg."+name, n)
		}
	case "numpy.random":
		found = c.randomMember(name)
	}

	if found == nil {
		return unusable{reason: string(m) + "." + name + " is not supported"}
	}
	return found
}

func (c *Compiler) numberAttribute(v Value, name string) Value {
	switch z := c.Complex(v); name {
	case "real":
		return float(z.Re)
	case "imag":
		return float(z.Im)
	case "conjugate":
		conjugate := Complex{Re: z.Re, Im: c.Neg(z.Im)}
		return c.bound(name, native{"", func(*Compiler, []Value) Value { return conjugate }})
	}
	if n, isNumber := v.(Number); isNumber && n.Numpy {
		return c.arrayAttribute(c.AsArray(n), name)
	}
	return nil
}

// arrayMethods are those that are also functions of NumPy.
var arrayMethods = strings.Fields("all any argmax argmin clip copy cumsum dot max mean min prod " +
	"ravel round squeeze std sum trace transpose")

func (c *Compiler) arrayAttribute(a *Array, name string) Value {
	method := func(signature string, call func(args []Value) Value) Value {
		return c.bound(name,
			native{signature, func(_ *Compiler, args []Value) Value { return call(args) }})
	}

	switch name {
	case "T":
		return c.valueOf(c.transposed(a))
	case "shape":
		return c.shapeTuple(a)
	case "size":
		return c.integer(len(a.cells))
	case "ndim":
		return c.integer(len(a.Shape))
	case "item":
		return method("", func([]Value) Value { return c.toList(c.Number(c.valueOf(a))) })
	case "tolist":
		return method("", func([]Value) Value { return c.toList(c.valueOf(a)) })
	case "flatten":
		return method("", func([]Value) Value { return c.copyOf(flat(a)) })
	case "astype":
		return method("dtype", func(args []Value) Value { return c.valueOf(c.converted(a, args[0])) })
	case "fill":
		return method("value", func(args []Value) Value {
			c.copyInto(a, c.AsArray(c.Number(args[0])))
			return None{}
		})
	case "reshape":
		return method("shape second? third?", func(args []Value) Value {
			if args[1] != nil {
				args[0] = &Tuple{
					Items: slices.DeleteFunc(slices.Clone(args), func(v Value) bool { return v == nil }),
				}
			}
			return c.reshaped(a, args[0])
		})
	}

	if slices.Contains(arrayMethods, name) {
		return c.bound(name, numpyFunctions[name], c.valueOf(a))
	}
	return nil
}

func (c *Compiler) shapeTuple(a *Array) Value {
	shape := new(Tuple)
	for _, length := range a.Shape {
		shape.Items = append(shape.Items, c.integer(length))
	}
	return shape
}

// toList turns NumPy's values into Python's.
func (c *Compiler) toList(v Value) Value {
	if n, isNumber := v.(Number); isNumber {
		n.Numpy = false
		return n
	}

	var items []Value
	for _, item := range c.Items(v) {
		items = append(items, c.toList(item))
	}
	return c.newList(items)
}

func (c *Compiler) listMethod(list *List, name string) Value {
	// The cells move, so that a list that shifts by one keeps its form.
	replace := func(items []Value) { c.write(list.content, &elements{cells: c.newCells(items)}) }

	methods := map[string]native{
		"append": {"item", func(_ *Compiler, args []Value) Value {
			c.extend(list, args)
			return None{}
		}},
		"extend": {"items", func(_ *Compiler, args []Value) Value {
			c.extend(list, c.Items(args[0]))
			return None{}
		}},
		"copy": {"", func(*Compiler, []Value) Value { return c.newList(c.Items(list)) }},
		"insert": {"index item", func(_ *Compiler, args []Value) Value {
			items := c.Items(list)
			before := c.indices(&slice{low: None{}, high: args[0], step: None{}}, len(items))
			replace(slices.Insert(items, len(before), args[1]))
			return None{}
		}},
		"pop": {"index?", func(_ *Compiler, args []Value) Value {
			items := c.Items(list)
			index := c.position(cmp.Or[Value](args[0], c.integer(-1)), len(items))
			i := ir.ClampIndex(c.Fix(index, "an index"), len(items))
			popped := items[i]
			replace(slices.Delete(items, i, i+1))
			return popped
		}},
	}

	if method, isKnown := methods[name]; isKnown {
		return c.bound(name, method)
	}
	return nil
}

func (c *Compiler) dictMethod(d *dict, name string) Value {
	each := func(item func(key Value) Value) Value {
		return c.bound(name, native{"", func(*Compiler, []Value) Value {
			return &iterator{open: func() cursor { return c.iterate(d).through(item) }}
		}})
	}

	switch name {
	case "keys":
		return each(func(key Value) Value { return key })
	case "values":
		return each(func(key Value) Value { return c.lookUp(d, key) })
	case "items":
		return each(func(key Value) Value { return &Tuple{Items: []Value{key, c.lookUp(d, key)}} })
	case "get":
		return c.bound(name, native{"key default?", func(_ *Compiler, args []Value) Value {
			return c.choose(c.contains(d, args[0]),
				func() Value { return c.lookUp(d, args[0]) },
				func() Value { return cmp.Or[Value](args[1], None{}) })
		}})
	}
	return nil
}
