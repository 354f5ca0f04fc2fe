package lower

import (
	"cmp"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/python"
)

// Arguments are those of a call.
type Arguments struct {
	Positional []Value
	names      []string
	named      []Value

	callee string
}

func (c *Compiler) define(stmt *python.DefStmt) {
	if stmt.IsAsync {
		c.write(c.cellOf(stmt.Name), unusable{reason: "async is not supported"})
		return
	}

	var decorators []Value
	for _, decorator := range stmt.Decorators {
		decorators = append(decorators, c.expression(decorator))
	}
	f := c.newFunction(stmt.Name.Name, stmt.Params, stmt.Scope)
	f.body = stmt.Body

	var value Value = f
	for _, decorator := range slices.Backward(decorators) {
		value = c.call(decorator, &Arguments{Positional: []Value{value}})
	}
	c.write(c.cellOf(stmt.Name), value)
}

// newFunction evaluates the defaults, which Python does once.
func (c *Compiler) newFunction(name string, params []*python.Param, scope *python.Scope) *function {
	f := &function{name: name, params: params, scope: scope, outer: c.frame}
	f.defaults = make([]Value, len(params))
	for i, param := range params {
		if param.Default != nil {
			f.defaults[i] = c.expression(param.Default)
		}
	}
	return f
}

func (c *Compiler) callExpression(x *python.CallExpr) Value {
	callee := c.expression(x.Func)

	// print takes what nothing else can, such as a string with a signal in it.
	evaluate := c.expression
	if b, isBuiltin := callee.(*Builtin); isBuiltin && b.Name == "print" {
		evaluate = c.lenient
	}

	args := new(Arguments)
	for _, arg := range x.Args {
		star, isStar := arg.Value.(*python.StarExpr)
		switch {
		case isStar:
			args.Positional = append(args.Positional, c.Items(c.expression(star.X))...)
		case arg.Keyword == "**":
			mapping := c.expression(arg.Value)
			for _, key := range c.Items(mapping) {
				args.add(c.Text(key), c.item(mapping, key))
			}
		case arg.Keyword != "":
			args.add(arg.Keyword, evaluate(arg.Value))
		default:
			args.Positional = append(args.Positional, evaluate(arg.Value))
		}
	}

	c.node = x
	return c.call(callee, args)
}

func (a *Arguments) add(name string, v Value) {
	a.names = append(a.names, name)
	a.named = append(a.named, v)
}

func (c *Compiler) call(callee Value, args *Arguments) Value {
	switch f := c.present(callee).(type) {
	case *Builtin:
		args.callee = f.Name
		return f.Call(args)
	case *function:
		return c.inline(f, args)
	case Object:
		if method := f.Attribute("__call__"); method != nil {
			return c.call(method, args)
		}
	}
	c.Refuse("%s cannot be called", callee.Describe())
	return nil
}

func (c *Compiler) newFrame(scope *python.Scope, outer *frame) *frame {
	f := &frame{source: outer.source, outer: outer, cells: map[*python.Binding]*Cell{}}
	if c.frame != nil {
		f.depth = c.frame.depth + 1
	}
	c.checkDepth(f.depth)

	for _, binding := range scope.Bindings {
		f.cells[binding] = c.newCell(nil)
	}
	return f
}

func (c *Compiler) inline(f *function, args *Arguments) Value {
	if f.scope.IsGenerator {
		c.Refuse("%s has a yield, which is not supported", f.Describe())
	}
	inner := c.newFrame(f.scope, f.outer)
	for i, value := range c.match(f, args) {
		inner.cells[f.params[i].Name.Binding].value = value
	}

	caller, node, saved, failures := c.frame, c.node, c.flow, c.failures
	c.frame = inner
	returns := c.newJunction()
	c.returns = returns
	c.repeating = nil

	var result Value = None{}
	if f.result != nil {
		result = c.expression(f.result)
	} else {
		c.block(f.body)
	}
	result = c.meet(returns, result)

	// A path that has raised ends the run, so the caller's path is as it was.
	hasRaised := c.left
	c.frame, c.node, c.flow = caller, node, saved
	switch {
	case c.failures > failures:
		panic(refused{})
	case hasRaised:
		panic(raised{})
	}
	return c.usable(result)
}

// match returns a value for each of a function's parameters.
func (c *Compiler) match(f *function, args *Arguments) []Value {
	values := make([]Value, len(f.params))
	rest := args.Positional
	var extra *elements

	for i, param := range f.params {
		switch {
		case param.Kind == python.ExtraPositional:
			values[i] = &Tuple{Items: rest}
			rest = nil
		case param.Kind == python.ExtraKeywords:
			extra = new(elements)
			values[i] = &dict{content: c.newCell(extra)}
		case param.Kind != python.KeywordOnly && len(rest) > 0:
			values[i] = rest[0]
			rest = rest[1:]
		}
	}
	if len(rest) > 0 {
		c.Refuse("%s gets too many arguments: %d, where it takes %d",
			f.Describe(), len(args.Positional), len(args.Positional)-len(rest))
	}

	for k, name := range args.names {
		i := slices.IndexFunc(f.params, func(p *python.Param) bool {
			return p.Name.Name == name && (p.Kind == python.Ordinary || p.Kind == python.KeywordOnly)
		})
		switch {
		case i >= 0 && values[i] == nil:
			values[i] = args.named[k]
		case i < 0 && extra != nil:
			extra.keys = append(extra.keys, String(name))
			extra.cells = append(extra.cells, c.newCell(args.named[k]))
		default:
			c.Refuse("%s cannot take the argument %s", f.Describe(), name)
		}
	}

	for i, param := range f.params {
		values[i] = cmp.Or(values[i], f.defaults[i])
		if values[i] == nil {
			c.Refuse("%s gets no value for %s", f.Describe(), param.Name.Name)
		}
	}
	return values
}

// Unpack returns the arguments of a built-in in the order of a signature such as "a b axis?".
// An optional one that is left out, or is None, is nil. Any other argument is refused.
func (c *Compiler) Unpack(args *Arguments, signature string) []Value {
	params := strings.Fields(signature)
	if len(args.Positional) > len(params) {
		c.Refuse("%s gets too many arguments: %d, where it takes %d here",
			args.callee, len(args.Positional), len(params))
	}
	values := make([]Value, len(params))
	copy(values, args.Positional)

	for k, name := range args.names {
		i := slices.IndexFunc(params, func(param string) bool {
			return strings.TrimSuffix(param, "?") == name
		})
		if i < 0 || values[i] != nil {
			c.Refuse("the argument %s of %s is not supported", name, args.callee)
		}
		values[i] = args.named[k]
	}

	for i, param := range params {
		isOptional := strings.HasSuffix(param, "?")
		if values[i] == nil && !isOptional {
			c.Refuse("%s gets no value for %s", args.callee, param)
		}
		if isOptional && values[i] == (None{}) {
			values[i] = nil
		}
	}
	return values
}
