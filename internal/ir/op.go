package ir

import "math"

// An Op says what a node computes from its arguments a, b and c.
type Op uint8

// These have no arguments.
const (
	Const   Op = iota
	Load       // the value in a slot
	Carried    // a variable of a loop
	Unknown    // a value that an algebraic loop is solved for
)

// These are functions of their arguments alone.
const (
	Add Op = iota + Unknown + 1
	Sub
	Mul
	Div
	Neg
	Mod      // with the sign of b, as in Python
	FloorDiv // as in Python
	Fmod     // with the sign of a, as in C
	Pow
	Min // NaN if either is
	Max
	Abs
	Copysign
	Floor
	Ceil
	Trunc
	Round   // half to even
	RoundTo // to a multiple of 1/b, as Python's round does it
	Sqrt
	Cbrt
	Hypot
	Exp
	Expm1
	Log
	Log1p
	Log2
	Log10
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Atan2
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Erf
	Erfc
	Gamma
	Less
	LessEq
	Equal
	And // of two truth values
	Or
	Not // 1 if a is 0
	BitAnd
	BitOr
	BitXor
	Select // b if a is not 0, else c
)

// These have a meaning of their own.
const (
	Wire   Op = iota + Select + 1 // stands for a, which may be given later
	After                         // is a, once the other arguments have been computed
	Check                         // ends the run with a message if a is not 0
	Table                         // lays its arguments side by side
	Pick                          // element b of the table a
	Search                        // how many elements of the ascending table a are at most b
	Past                          // the input of a delay at the time a
	Random                        // a uniform draw if a is not 0
	Normal                        // a normal draw, likewise
	Repeat                        // runs a loop, which reads the arguments
	Result                        // a variable of the loop a, at its end
	Solve                         // solves an algebraic loop, which reads the arguments
)

// An operation has the name of an op, which for a function of C's math.h is that one's.
type operation struct {
	name   string
	unary  func(a float64) float64
	binary func(a, b float64) float64
}

var operations = [...]operation{
	Const:   {name: "const"},
	Load:    {name: "load"},
	Carried: {name: "carried"},
	Unknown: {name: "unknown"},

	Add:      {name: "add", binary: func(a, b float64) float64 { return a + b }},
	Sub:      {name: "sub", binary: func(a, b float64) float64 { return a - b }},
	Mul:      {name: "mul", binary: func(a, b float64) float64 { return a * b }},
	Div:      {name: "div", binary: func(a, b float64) float64 { return a / b }},
	Neg:      {name: "neg", unary: func(a float64) float64 { return -a }},
	Mod:      {name: "modulo", binary: modulo},
	FloorDiv: {name: "floor_divide", binary: floorDivide},
	Fmod:     {name: "fmod", binary: math.Mod},
	Pow:      {name: "pow", binary: math.Pow},
	Min:      {name: "minimum", binary: func(a, b float64) float64 { return min(a, b) }},
	Max:      {name: "maximum", binary: func(a, b float64) float64 { return max(a, b) }},
	Abs:      {name: "fabs", unary: math.Abs},
	Copysign: {name: "copysign", binary: math.Copysign},
	Floor:    {name: "floor", unary: math.Floor},
	Ceil:     {name: "ceil", unary: math.Ceil},
	Trunc:    {name: "trunc", unary: math.Trunc},
	Round:    {name: "nearbyint", unary: math.RoundToEven},
	RoundTo:  {name: "round_to", binary: roundTo},
	Sqrt:     {name: "sqrt", unary: math.Sqrt},
	Cbrt:     {name: "cbrt", unary: math.Cbrt},
	Hypot:    {name: "hypot", binary: math.Hypot},
	Exp:      {name: "exp", unary: math.Exp},
	Expm1:    {name: "expm1", unary: math.Expm1},
	Log:      {name: "log", unary: math.Log},
	Log1p:    {name: "log1p", unary: math.Log1p},
	Log2:     {name: "log2", unary: log2},
	Log10:    {name: "log10", unary: log10},
	Sin:      {name: "sin", unary: math.Sin},
	Cos:      {name: "cos", unary: math.Cos},
	Tan:      {name: "tan", unary: math.Tan},
	Asin:     {name: "asin", unary: math.Asin},
	Acos:     {name: "acos", unary: acos},
	Atan:     {name: "atan", unary: math.Atan},
	Atan2:    {name: "atan2", binary: math.Atan2},
	Sinh:     {name: "sinh", unary: math.Sinh},
	Cosh:     {name: "cosh", unary: math.Cosh},
	Tanh:     {name: "tanh", unary: math.Tanh},
	Asinh:    {name: "asinh", unary: math.Asinh},
	Acosh:    {name: "acosh", unary: math.Acosh},
	Atanh:    {name: "atanh", unary: math.Atanh},
	Erf:      {name: "erf", unary: math.Erf},
	Erfc:     {name: "erfc", unary: math.Erfc},
	Gamma:    {name: "tgamma", unary: math.Gamma},
	Less:     {name: "less", binary: func(a, b float64) float64 { return Truth(a < b) }},
	LessEq:   {name: "less_eq", binary: func(a, b float64) float64 { return Truth(a <= b) }},
	Equal:    {name: "equal", binary: func(a, b float64) float64 { return Truth(a == b) }},
	And:      {name: "and", binary: func(a, b float64) float64 { return Truth(a != 0 && b != 0) }},
	Or:       {name: "or", binary: func(a, b float64) float64 { return Truth(a != 0 || b != 0) }},
	Not:      {name: "not", unary: func(a float64) float64 { return Truth(a == 0) }},
	BitAnd: {
		name:   "bit_and",
		binary: func(a, b float64) float64 { return float64(int64(a) & int64(b)) },
	},
	BitOr: {
		name:   "bit_or",
		binary: func(a, b float64) float64 { return float64(int64(a) | int64(b)) },
	},
	BitXor: {
		name:   "bit_xor",
		binary: func(a, b float64) float64 { return float64(int64(a) ^ int64(b)) },
	},
	Select: {name: "select"},

	Wire:   {name: "wire"},
	After:  {name: "after"},
	Check:  {name: "check"},
	Table:  {name: "table"},
	Pick:   {name: "pick"},
	Search: {name: "search"},
	Past:   {name: "past"},
	Random: {name: "random"},
	Normal: {name: "normal"},
	Repeat: {name: "repeat"},
	Result: {name: "result"},
	Solve:  {name: "solve"},
}

func (op Op) String() string { return operations[op].name }

// Apply computes a function of one argument or two.
func (op Op) Apply(a, b float64) float64 {
	o := &operations[op]
	if o.unary != nil {
		return o.unary(a)
	}
	return o.binary(a, b)
}

// Truth returns 1 for true, and 0 for false.
func Truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func modulo(a, b float64) float64 {
	rest := math.Mod(a, b)
	switch {
	case rest == 0:
		return math.Copysign(0, b)
	case (rest < 0) != (b < 0):
		return rest + b
	}
	return rest
}

// floorDivide is consistent with modulo, where the floor of a/b is not: 1 // 0.1 is 9.
func floorDivide(a, b float64) float64 {
	if b == 0 {
		return a / b
	}
	return math.RoundToEven((a - modulo(a, b)) / b)
}

// roundTo looks at the exact product where the rounded one is a tie: 2.675 is below 2.675.
func roundTo(a, scale float64) float64 {
	scaled := float64(a * scale)
	if !(math.Abs(scaled) < 1<<52) {
		return a
	}

	rounded := math.RoundToEven(scaled)
	if lost := math.FMA(a, scale, -scaled); math.Abs(scaled-rounded) == 0.5 && lost != 0 {
		rounded = scaled + math.Copysign(0.5, lost)
	}
	return rounded / scale
}

// log10 is exact for a power of ten, where math.Log10(1000) is below 3.
func log10(a float64) float64 {
	power := math.Log(a) / math.Ln10
	if whole := math.Round(power); math.Abs(whole) < 300 && math.Pow10(int(whole)) == a {
		return whole
	}
	return power
}

// log2 keeps its digits just above 1, where math.Log2 loses them.
func log2(a float64) float64 {
	if fraction, exponent := math.Frexp(a); fraction == 0.5 {
		return float64(exponent - 1)
	}
	return math.Log(a) / math.Ln2
}

// acos keeps its digits near 1, where math.Acos loses them.
func acos(a float64) float64 { return 2 * math.Atan2(math.Sqrt(1-a), math.Sqrt(1+a)) }
