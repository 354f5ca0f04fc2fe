package pvm

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats/internal/expr"
)

const defaultSolver = "SSPRK22"

func (x Expr) isDefault() bool { return strings.TrimSpace(x.Text) == "" || x.JSON && x.Text == "null" }

// Python returns the expression as Python source, so the JSON [true, null] is
// [True, None]. It is empty if the default is meant.
func (x Expr) Python() string {
	switch {
	case x.isDefault():
		return ""
	case !x.JSON:
		return strings.TrimSpace(x.Text)
	}
	var b strings.Builder
	d := jsontext.NewDecoder(strings.NewReader(x.Text))
	for {
		container, length := d.StackIndex(d.StackDepth())
		token, err := d.ReadToken()
		if errors.Is(err, io.EOF) {
			return b.String()
		} else if err != nil {
			return x.Text
		}
		kind := token.Kind()
		if container == '{' && length%2 == 1 {
			b.WriteString(": ")
		} else if length > 0 && kind != ']' && kind != '}' {
			b.WriteString(", ")
		}
		switch kind {
		case '"':
			b.WriteString(strconv.Quote(token.String())) // Go's escapes are all Python's too
		case 't':
			b.WriteString("True")
		case 'f':
			b.WriteString("False")
		case 'n':
			b.WriteString("None")
		default:
			b.WriteString(token.String())
		}
	}
}

// An evaluation is what is known of one expression, wherever it stands.
type evaluation struct {
	parsed *expr.Expr // nil if it is not an expression
	value  any
	err    *expr.Error
}

func (r *resolver) evaluate(python string) *evaluation {
	e := r.exprs[python]
	if e == nil {
		e = &evaluation{}
		if e.parsed, e.err = expr.Parse(python, r.Limits); e.err == nil {
			e.value, e.err = r.code.Eval(e.parsed)
			r.parsed = append(r.parsed, e.parsed)
		}
		r.exprs[python] = e
	}
	return e
}

func (r *resolver) arg(name, python string) Arg {
	e := r.evaluate(python)
	a := Arg{Name: name, Python: python, Value: e.value}
	if e.parsed == nil && !e.err.Limit {
		a.NotConstant = "it is not a Python expression: " + e.err.Reason
	} else if e.err != nil {
		a.NotConstant = e.err.Reason
	}
	return a
}

func (r *resolver) resolveArgs() {
	for i := range r.flat.Blocks {
		b := &r.flat.Blocks[i]
		b.Args = r.args(b.Node.Params, b.Class)
		b.Feedthrough = feedthrough(b.Class, b.Args)
	}
	for i := range r.flat.Events {
		e := &r.flat.Events[i]
		e.Args = r.args(e.Event.Params, e.Class)
	}
}

// args returns the parameters that reach a class, which may be unknown.
func (r *resolver) args(params []Param, class *Class) []Arg {
	var args []Arg
	for i, p := range params {
		if p.reaches(class) {
			args = append(slices.Grow(args, len(params)-i), r.arg(p.Name, p.Value.Python()))
		}
	}
	return args
}

// A setting is one of the solver's expressions.
type setting struct {
	name     string
	written  *Expr
	resolved *Arg
	fallback string
}

func (r *resolver) settings() []setting {
	in, out := &r.model.Settings, &r.flat.Settings
	return []setting{
		{"duration", &in.Duration, &out.Duration, "10.0"},
		{"dt", &in.Dt, &out.Dt, "0.01"},
		{"dt_min", &in.DtMin, &out.DtMin, "1e-12"},
		{"dt_max", &in.DtMax, &out.DtMax, "None"},
		{"rtol", &in.Rtol, &out.Rtol, "1e-3"},
		{"atol", &in.Atol, &out.Atol, "1e-6"},
		{"ftol", &in.Ftol, &out.Ftol, "1e-12"},
	}
}

func (r *resolver) resolveSettings() {
	for _, s := range r.settings() {
		*s.resolved = r.arg(s.name, cmp.Or(s.written.Python(), s.fallback))
	}
	in, out := &r.model.Settings, &r.flat.Settings
	out.Solver = cmp.Or(strings.TrimSpace(in.Solver), defaultSolver)
	var err error
	if out.Adaptive, err = strconv.ParseBool(cmp.Or(in.Adaptive.Python(), "true")); err != nil {
		r.errorf(in.Adaptive.Source, "wrong-type", `"adaptive" must be true or false, not %q`, in.Adaptive.Text)
	}
}
