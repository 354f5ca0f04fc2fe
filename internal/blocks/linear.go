package blocks

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

// A stateSpace is x' = Ax + Bu and y = Cx + Du, with each matrix as its rows.
type stateSpace struct {
	a, b, c, d [][]*ir.Node
}

func linearBlocks() map[string]definition {
	residues := definition{"Poles; Residues; Const=0.0", func(b *block) {
		b.continuous(b.fromResidues(), nil)
	}}
	return map[string]definition{
		"StateSpace": {"A=-1.0; B=1.0; C=-1.0; D=1.0; initial_value=None", func(b *block) {
			b.continuous(b.fromMatrices(), b.optionalNumbers("initial_value"))
		}},
		"TransferFunctionNumDen": {"Num=[1]; Den=[1, 1]", func(b *block) {
			b.continuous(b.fromPolynomials(b.numbers("Num"), b.numbers("Den")), nil)
		}},
		"TransferFunctionZPG": {"Zeros=[]; Poles=[-1]; Gain=1.0", func(b *block) {
			numerator := b.convolve(b.fromRoots("Zeros"), []*ir.Node{b.number("Gain")})
			b.continuous(b.fromPolynomials(numerator, b.fromRoots("Poles")), nil)
		}},
		"TransferFunctionPRC": residues, "TransferFunction": residues,

		"PT1": {"K=1.0; T=1.0", func(b *block) {
			lag := b.nonzero("T")
			b.firstOrder(b.Div(b.Const(-1), lag), b.Div(b.number("K"), lag), b.Const(1), b.Const(0))
		}},
		"LeadLag": {"K=1.0; T1=1.0; T2=1.0", func(b *block) {
			gain, lead, lag := b.number("K"), b.number("T1"), b.nonzero("T2")
			b.firstOrder(b.Div(b.Const(-1), lag), b.Div(b.Const(1), lag),
				b.Div(b.Mul(gain, b.Sub(lag, lead)), lag), b.Div(b.Mul(gain, lead), lag))
		}},
		"PT2": {"K=1.0; T=1.0; d=1.0", func(b *block) {
			zero, one, lag := b.Const(0), b.Const(1), b.nonzero("T")
			square := b.Mul(lag, lag)
			b.continuous(stateSpace{
				a: [][]*ir.Node{
					{zero, one},
					{b.Div(b.Const(-1), square), b.Div(b.Mul(b.Const(-2), b.number("d")), lag)},
				},
				b: [][]*ir.Node{{zero}, {one}},
				c: [][]*ir.Node{{b.Div(b.number("K"), square), zero}},
				d: [][]*ir.Node{{zero}},
			}, nil)
		}},
	}
}

func (b *block) nonzero(param string) *ir.Node {
	b.Require(b.Truth(b.number(param)), "%s must not be 0", param)
	return b.number(param)
}

func (b *block) optionalNumbers(param string) []*ir.Node {
	if b.isNone(param) {
		return nil
	}
	return b.numbers(param)
}

func (b *block) firstOrder(a, input, c, d *ir.Node) {
	one := func(n *ir.Node) [][]*ir.Node { return [][]*ir.Node{{n}} }
	b.continuous(stateSpace{a: one(a), b: one(input), c: one(c), d: one(d)}, nil)
}

// startsOf fills in zeros if there are no start values.
func (b *block) startsOf(s stateSpace, starts []*ir.Node) []*ir.Node {
	if starts == nil {
		return b.zeros(len(s.a))
	}
	return b.spread(starts, len(s.a))
}

// apply returns Ax + Bu and Cx + Du.
func (b *block) apply(s stateSpace, x []*ir.Node) (change, y []*ir.Node) {
	u := b.firstInputs(len(s.d[0]))
	add := func(v ...*ir.Node) *ir.Node { return b.Add(v[0], v[1]) }
	return b.each(add, b.times(s.a, x), b.times(s.b, u)), b.each(add, b.times(s.c, x), b.times(s.d, u))
}

func (b *block) continuous(s stateSpace, starts []*ir.Node) {
	slopes, y := b.apply(s, b.state(b.startsOf(s, starts)...))
	b.derive(slopes...)
	b.output(y...)
}

// fromMatrices reads a list as a column for B, and as a row for C and D.
func (b *block) fromMatrices() stateSpace {
	s := stateSpace{a: b.matrix("A"), b: b.matrix("B"), c: b.matrix("C"), d: b.matrix("D")}
	order := len(s.a)
	if len(b.AsArray(b.value("B")).Shape) < 2 {
		s.b = slices.Collect(slices.Chunk(b.spread(s.b[0], order), 1))
	}

	inputs, outputs := len(s.b[0]), len(s.c)
	if flat := slices.Concat(s.d...); len(b.AsArray(b.value("D")).Shape) < 2 {
		if len(flat) == inputs || len(flat) == 1 && flat[0].Is(0) {
			flat = slices.Repeat(flat, inputs*outputs/len(flat))
		}
		s.d = slices.Collect(slices.Chunk(flat, inputs))
	}

	fits := len(s.a[0]) == order && len(s.b) == order && len(s.c[0]) == order
	if !fits || len(s.d) != outputs || len(s.d[outputs-1]) != inputs {
		b.Refuse("the shapes of A, B, C and D do not fit")
	}
	return s
}

// withoutLeadingZeros leaves at least one coefficient.
func (b *block) withoutLeadingZeros(polynomial []*ir.Node, wanted int) []*ir.Node {
	for len(polynomial) > wanted && polynomial[0].IsKnown() && polynomial[0].Value == 0 {
		b.Fix(polynomial[0], "the order of a transfer function")
		polynomial = polynomial[1:]
	}
	return polynomial
}

// fromPolynomials returns the controller form, as SciPy's tf2ss does.
func (b *block) fromPolynomials(numerator, denominator []*ir.Node) stateSpace {
	denominator = b.withoutLeadingZeros(denominator, 1)
	numerator = b.withoutLeadingZeros(numerator, len(denominator))
	if len(numerator) > len(denominator) {
		b.Refuse("the transfer function has more zeros than poles")
	}
	leading := denominator[0]
	b.Require(b.Truth(leading), "the first coefficient of the denominator is 0")

	order := len(denominator) - 1
	b.Spend(order * order / 16)
	numerator = append(b.zeros(order+1-len(numerator)), numerator...)
	normal := func(n *ir.Node) *ir.Node {
		if n.Is(0) {
			return n
		}
		return b.Div(n, leading)
	}

	direct := normal(numerator[0])
	s := stateSpace{c: [][]*ir.Node{b.zeros(order)}, d: [][]*ir.Node{{direct}}}
	for i := range order {
		s.a = append(s.a, b.zeros(order))
		s.b = append(s.b, []*ir.Node{b.Const(ir.Truth(i == 0))})
		if i > 0 {
			s.a[i][i-1] = b.Const(1)
		}

		feedback := normal(denominator[1+i])
		s.a[0][i] = b.Neg(feedback)
		s.c[0][i] = b.Sub(normal(numerator[1+i]), b.Dot([]*ir.Node{direct}, []*ir.Node{feedback}))
	}
	return s
}

// convolve multiplies two polynomials.
func (b *block) convolve(p, q []*ir.Node) []*ir.Node {
	b.Spend(len(p) * len(q))
	product := b.zeros(len(p) + len(q) - 1)
	for i := range p {
		for j := range q {
			product[i+j] = b.Add(product[i+j], b.Dot(p[i:i+1], q[j:j+1]))
		}
	}
	return product
}

// itemsOf returns the items of a sequence, or a lone number as the only item.
func (b *block) itemsOf(v lower.Value) []lower.Value {
	if array, isComplex := v.(*lower.ComplexArray); isComplex {
		return array.Items
	}
	if lower.IsSequence(v) {
		return b.Items(v)
	}
	return []lower.Value{v}
}

// fromRoots returns the polynomial that has the roots of a parameter.
func (b *block) fromRoots(param string) []*ir.Node {
	polynomial := []lower.Complex{{Re: b.Const(1), Im: b.Const(0)}}
	for _, item := range b.itemsOf(b.value(param)) {
		b.Spend(len(polynomial))
		root := b.Complex(item)
		polynomial = append(polynomial, lower.Complex{Re: b.Const(0), Im: b.Const(0)})
		for i := len(polynomial) - 1; i > 0; i-- {
			term := b.Times(root, polynomial[i-1])
			polynomial[i] = lower.Complex{
				Re: b.Sub(polynomial[i].Re, term.Re),
				Im: b.Sub(polynomial[i].Im, term.Im),
			}
		}
	}

	var coefficients []*ir.Node
	isReal := b.Const(1)
	for _, z := range polynomial {
		coefficients = append(coefficients, z.Re)
		if !z.Im.Is(0) {
			allowed := b.Mul(b.Const(1e-9), b.Binary(ir.Max, b.Unary(ir.Abs, z.Re), b.Const(1e-3)))
			isReal = b.And(isReal, b.LessEq(b.Unary(ir.Abs, z.Im), allowed))
		}
	}
	b.Require(isReal, "each complex value of %s needs its conjugate", param)
	return coefficients
}

// residue returns the matrix of one pole. A list is a column, with a row for each output.
func (b *block) residue(v lower.Value) [][]lower.Complex {
	var rows [][]lower.Complex
	for _, row := range b.itemsOf(v) {
		rows = append(rows, nil)
		for _, item := range b.itemsOf(row) {
			rows[len(rows)-1] = append(rows[len(rows)-1], b.Complex(item))
		}
		if len(rows[0]) == 0 || len(rows[len(rows)-1]) != len(rows[0]) {
			b.Refuse("the residues differ in their shapes")
		}
	}
	return rows
}

// fromResidues gives each pole a state for each input, and a complex one two, which then
// stand for its conjugate too.
func (b *block) fromResidues() stateSpace {
	poles, residues := b.itemsOf(b.value("Poles")), b.itemsOf(b.value("Residues"))
	if len(poles) == 0 || len(poles) != len(residues) || len(b.residue(residues[0])) == 0 {
		b.Refuse("Poles and Residues must have as many values, and at least one")
	}
	outputs, inputs := len(b.residue(residues[0])), len(b.residue(residues[0])[0])

	var modes []mode
	for i, item := range poles {
		m := mode{pole: b.Complex(item), residue: b.residue(residues[i])}
		if len(m.residue) != outputs || len(m.residue[0]) != inputs {
			b.Refuse("the residues differ in their shapes")
		}

		isTwin := func(other mode) bool {
			sameSize := b.Equal(b.Unary(ir.Abs, other.pole.Im), b.Unary(ir.Abs, m.pole.Im))
			return b.Fix(b.And(b.Equal(other.pole.Re, m.pole.Re), sameSize),
				"which poles are conjugates") != 0
		}
		if b.Fix(b.Truth(m.pole.Im), "whether a pole is real") == 0 {
			m.isReal = true
		} else if slices.ContainsFunc(modes, isTwin) {
			continue
		}
		modes = append(modes, m)
	}

	s := b.fromModes(modes, outputs, inputs)
	s.d = slices.Collect(slices.Chunk(b.spread(b.numbers("Const"), outputs*inputs), inputs))
	return s
}

type mode struct {
	pole    lower.Complex
	residue [][]lower.Complex
	isReal  bool
}

func (b *block) fromModes(modes []mode, outputs, inputs int) stateSpace {
	order := 0
	for _, m := range modes {
		order += inputs * (2 - int(ir.Truth(m.isReal)))
	}
	b.Spend(order * order / 16)

	s := stateSpace{c: make([][]*ir.Node, outputs)}
	for input := range inputs {
		for _, m := range modes {
			k := len(s.a)
			s.a = append(s.a, b.zeros(order))
			s.b = append(s.b, b.zeros(inputs))
			s.a[k][k] = m.pole.Re
			s.b[k][input] = b.Const(1)
			for i := range s.c {
				s.c[i] = append(s.c[i], m.residue[i][input].Re)
			}
			if m.isReal {
				continue
			}

			// The two states are the parts of z, with z' = pole·z + 2u and y = Re(residue·z).
			s.a = append(s.a, b.zeros(order))
			s.b = append(s.b, b.zeros(inputs))
			s.b[k][input] = b.Const(2)
			s.a[k][k+1] = b.Neg(m.pole.Im)
			s.a[k+1][k] = m.pole.Im
			s.a[k+1][k+1] = m.pole.Re
			for i := range s.c {
				s.c[i] = append(s.c[i], b.Neg(m.residue[i][input].Im))
			}
		}
	}
	return s
}
