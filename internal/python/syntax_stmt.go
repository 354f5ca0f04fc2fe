package python

// A Stmt is a statement.
type Stmt interface {
	Node
	stmt()
}

// An ExprStmt is an expression that is evaluated for its effect.
type ExprStmt struct {
	Span
	X Expr
}

// An AssignStmt is "Targets[0] = Targets[1] = Value", or "Targets[0]: Annotation = Value".
type AssignStmt struct {
	Span
	Targets    []Expr
	Annotation Expr // or nil
	Value      Expr // nil for an annotation alone, which assigns nothing
	ValueStart int  // of the value's text, with any parentheses; that ends with the statement
}

// An AugAssignStmt is "Target Op= Value".
type AugAssignStmt struct {
	Span
	Target Expr
	Op     string // without the "="
	Value  Expr
}

// A BranchStmt is "pass", "break" or "continue".
type BranchStmt struct {
	Span
	Keyword string
}

// A ReturnStmt is "return Result". The result may be nil.
type ReturnStmt struct {
	Span
	Result Expr
}

// A RaiseStmt is "raise Exception from Cause". Both may be nil.
type RaiseStmt struct {
	Span
	Exception, Cause Expr
}

// An AssertStmt is "assert Cond, Message". The message may be nil.
type AssertStmt struct {
	Span
	Cond, Message Expr
}

// A DelStmt is "del Targets".
type DelStmt struct {
	Span
	Targets []Expr
}

// A GlobalStmt is "global Names" or "nonlocal Names".
type GlobalStmt struct {
	Span
	IsNonlocal bool
	Names      []*Ident
}

// An ImportStmt is "import Items" or "from From import Items".
type ImportStmt struct {
	Span
	From  string // with its leading dots; "" for a plain import
	Items []*ImportItem
}

// An ImportItem is "Path as Name", or a path alone. In "import a.b" the name is a.
type ImportItem struct {
	Span
	Path     string // dotted, or "*"
	Name     *Ident // nil for "*"
	HasAlias bool
}

// An IfStmt is an if, each elif after it, and an else.
type IfStmt struct {
	Span
	Branches []*Branch
	Else     []Stmt
}

// A Branch is "if Cond: Body" or "elif Cond: Body".
type Branch struct {
	Span
	Cond Expr
	Body []Stmt
}

// A WhileStmt is "while Cond: Body else: Else".
type WhileStmt struct {
	Span
	Cond       Expr
	Body, Else []Stmt
}

// A ForStmt is "for Target in Iterable: Body else: Else".
type ForStmt struct {
	Span
	IsAsync          bool
	Target, Iterable Expr
	Body, Else       []Stmt
}

// A TryStmt is "try: Body Handlers else: Else finally: Finally".
type TryStmt struct {
	Span
	Body          []Stmt
	Handlers      []*Handler
	Else, Finally []Stmt
}

// A Handler is "except Type as Name: Body". The type and the name may be nil.
type Handler struct {
	Span
	IsStar bool // except*
	Type   Expr
	Name   *Ident
	Body   []Stmt
}

// A WithStmt is "with Items: Body".
type WithStmt struct {
	Span
	IsAsync bool
	Items   []WithItem
	Body    []Stmt
}

// A WithItem is "Manager as Target". The target may be nil.
type WithItem struct{ Manager, Target Expr }

// A DefStmt is "def Name(Params) -> Returns: Body". Its span starts after the decorators.
type DefStmt struct {
	Span
	Decorators []Expr
	IsAsync    bool
	Name       *Ident
	Params     []*Param
	Returns    Expr // or nil
	Body       []Stmt
	Scope      *Scope
}

// A ClassStmt is "class Name(Bases): Body". Its span starts after the decorators.
type ClassStmt struct {
	Span
	Decorators []Expr
	Name       *Ident
	Bases      []Argument
	Body       []Stmt
	Scope      *Scope
}

// A MatchStmt is "match Subject: Cases".
type MatchStmt struct {
	Span
	Subject Expr
	Cases   []*Case
}

// A Case is "case Pattern if Guard: Body". The guard may be nil.
type Case struct {
	Span
	Pattern Pattern
	Guard   Expr
	Body    []Stmt
}

func (*ExprStmt) stmt()      {}
func (*AssignStmt) stmt()    {}
func (*AugAssignStmt) stmt() {}
func (*BranchStmt) stmt()    {}
func (*ReturnStmt) stmt()    {}
func (*RaiseStmt) stmt()     {}
func (*AssertStmt) stmt()    {}
func (*DelStmt) stmt()       {}
func (*GlobalStmt) stmt()    {}
func (*ImportStmt) stmt()    {}
func (*IfStmt) stmt()        {}
func (*WhileStmt) stmt()     {}
func (*ForStmt) stmt()       {}
func (*TryStmt) stmt()       {}
func (*WithStmt) stmt()      {}
func (*DefStmt) stmt()       {}
func (*ClassStmt) stmt()     {}
func (*MatchStmt) stmt()     {}

// A Pattern is what a case matches.
type Pattern interface {
	Node
	pattern()
}

// A ValuePattern is a literal or a dotted name.
type ValuePattern struct {
	Span
	X Expr
}

// A CapturePattern is "Pattern as Name", a name alone, or with neither the wildcard "_".
type CapturePattern struct {
	Span
	Pattern Pattern
	Name    *Ident
}

// A StarPattern is "*Name" in a sequence. The name is nil for "*_".
type StarPattern struct {
	Span
	Name *Ident
}

// A SequencePattern is "[Items]", or the same as a tuple.
type SequencePattern struct {
	Span
	Items []Pattern
}

// A MappingPattern is "{Keys[0]: Values[0], **Rest}". The rest may be nil.
type MappingPattern struct {
	Span
	Keys   []Expr
	Values []Pattern
	Rest   *Ident
}

// A ClassPattern is "Class(Keywords[0]=Args[0])". A positional argument has the keyword "".
type ClassPattern struct {
	Span
	Class    Expr
	Keywords []string
	Args     []Pattern
}

// An OrPattern is "Alternatives[0] | Alternatives[1]".
type OrPattern struct {
	Span
	Alternatives []Pattern
}

func (*ValuePattern) pattern()    {}
func (*CapturePattern) pattern()  {}
func (*StarPattern) pattern()     {}
func (*SequencePattern) pattern() {}
func (*MappingPattern) pattern()  {}
func (*ClassPattern) pattern()    {}
func (*OrPattern) pattern()       {}
