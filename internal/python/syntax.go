package python

// A Span is the bytes of a text from Start up to End. That of an expression leaves out the
// parentheses around it, unless it is a tuple or a generator.
type Span struct{ Start, End int }

// Extent returns the span itself, which makes a [Node] of what embeds it.
func (s Span) Extent() Span { return s }

// A Node is a part of a syntax tree.
type Node interface{ Extent() Span }

// An Expr is an expression, or the target of an assignment.
type Expr interface {
	Node
	expr()
}

// A Role says what is done with a name where it stands.
type Role uint8

// The roles of a name. The target of "x += 1" has the role Store, and is read too.
const (
	Load Role = iota
	Store
	Delete
	Declare // by global or nonlocal, or by an annotation without a value
)

// An Ident is the name of a variable. The names of attributes, keywords and modules are
// plain strings.
type Ident struct {
	Span
	Name    string // normalized, since Python reads µ and μ as one name
	Role    Role
	Binding *Binding
}

// A Literal is a number, a string, or one of the constants that are keywords.
type Literal struct {
	Span

	// Value is nil for None, or a bool, *big.Int, float64, complex128, string, [Bytes] or
	// [Ellipsis]. A string with a lone surrogate is not valid UTF-8.
	Value any
}

// Bytes is the value of a literal such as b"abc".
type Bytes string

// Ellipsis is the value of "...".
type Ellipsis struct{}

// An FString is a formatted string, joined with the strings beside it.
type FString struct {
	Span
	Parts []Expr // each a *Literal of a string, or a *Field
}

// A Field is "{X!Conversion:Format}" in a formatted string.
type Field struct {
	Span
	X          Expr
	Conversion byte     // 's', 'r', 'a' or 0
	Format     *FString // or nil

	// Echoes says that the field is "{X=}". The text of X is then in the part before it.
	Echoes bool
}

// A UnaryExpr is "Op X", where Op is "+", "-", "~" or "not".
type UnaryExpr struct {
	Span
	Op string
	X  Expr
}

// A BinaryExpr is a run of arithmetic operators of one precedence, which apply from the
// left: "X + Y - Z". A power has one operation, since it groups from the right.
type BinaryExpr struct {
	Span
	X    Expr
	Rest []Operation
}

// A CompareExpr is a chain of comparisons: "X < Y <= Z". Among its operators are "in",
// "not in", "is" and "is not".
type CompareExpr struct {
	Span
	X    Expr
	Rest []Operation
}

// A LogicExpr is a run of "and", or a run of "or".
type LogicExpr struct {
	Span
	X    Expr
	Rest []Operation
}

// An Operation is an operator with the operand on its right.
type Operation struct {
	Op string
	Y  Expr
}

// A CondExpr is "True if Cond else False".
type CondExpr struct {
	Span
	Cond, True, False Expr
}

// A NamedExpr is "Name := Value".
type NamedExpr struct {
	Span
	Name  *Ident
	Value Expr
}

// A LambdaExpr is "lambda Params: Body".
type LambdaExpr struct {
	Span
	Params []*Param
	Body   Expr
	Scope  *Scope
}

// A ParamKind says how a parameter gets its argument.
type ParamKind uint8

// The kinds of parameter, in the order in which they stand.
const (
	PositionalOnly ParamKind = iota // before "/"
	Ordinary
	ExtraPositional // *args
	KeywordOnly
	ExtraKeywords // **kwargs
)

// A Param is "Name: Annotation = Default". The last two may be nil.
type Param struct {
	Span
	Kind                ParamKind
	Name                *Ident
	Annotation, Default Expr
}

// A ListExpr is "[Items]".
type ListExpr struct {
	Span
	Items []Expr
}

// A TupleExpr is items with commas, in parentheses or not.
type TupleExpr struct {
	Span
	Items []Expr
}

// A SetExpr is "{Items}".
type SetExpr struct {
	Span
	Items []Expr
}

// A DictExpr is "{Entries}".
type DictExpr struct {
	Span
	Entries []Entry
}

// An Entry is "Key: Value", or "**Value" if Key is nil.
type Entry struct{ Key, Value Expr }

// A ComprehensionKind says what a comprehension makes.
type ComprehensionKind uint8

// The kinds of comprehension.
const (
	Generator ComprehensionKind = iota
	ListComprehension
	SetComprehension
	DictComprehension
)

// A Comprehension is "Element Clauses" in brackets, or "{Key: Element Clauses}".
type Comprehension struct {
	Span
	Kind         ComprehensionKind
	Key, Element Expr
	Clauses      []*ForClause
	Scope        *Scope // of all but the first clause's iterable
}

// A ForClause is "for Target in Iterable if Conds[0] if Conds[1]".
type ForClause struct {
	Span
	IsAsync          bool
	Target, Iterable Expr
	Conds            []Expr
}

// A DotExpr is "X.Name".
type DotExpr struct {
	Span
	X    Expr
	Name string
}

// An IndexExpr is "X[Index]". Several indices are a tuple.
type IndexExpr struct {
	Span
	X, Index Expr
}

// A SliceExpr is "Low:High:Step" in an index. Each may be nil.
type SliceExpr struct {
	Span
	Low, High, Step Expr
}

// A CallExpr is "Func(Args)".
type CallExpr struct {
	Span
	Func Expr
	Args []Argument
}

// An Argument is "Keyword=Value". The keyword is "" for a positional argument, whose value
// may be a [StarExpr], and "**" for "**Value".
type Argument struct {
	Keyword string
	Value   Expr
}

// A StarExpr is "*X".
type StarExpr struct {
	Span
	X Expr
}

// An AwaitExpr is "await X".
type AwaitExpr struct {
	Span
	X Expr
}

// A YieldExpr is "yield X" or "yield from X". X may be nil.
type YieldExpr struct {
	Span
	IsFrom bool
	X      Expr
}

func (*Ident) expr()         {}
func (*Literal) expr()       {}
func (*FString) expr()       {}
func (*Field) expr()         {}
func (*UnaryExpr) expr()     {}
func (*BinaryExpr) expr()    {}
func (*CompareExpr) expr()   {}
func (*LogicExpr) expr()     {}
func (*CondExpr) expr()      {}
func (*NamedExpr) expr()     {}
func (*LambdaExpr) expr()    {}
func (*ListExpr) expr()      {}
func (*TupleExpr) expr()     {}
func (*SetExpr) expr()       {}
func (*DictExpr) expr()      {}
func (*Comprehension) expr() {}
func (*DotExpr) expr()       {}
func (*IndexExpr) expr()     {}
func (*SliceExpr) expr()     {}
func (*CallExpr) expr()      {}
func (*StarExpr) expr()      {}
func (*AwaitExpr) expr()     {}
func (*YieldExpr) expr()     {}
