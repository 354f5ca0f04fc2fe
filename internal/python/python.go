// Package python parses Python into a syntax tree, and finds the variable that each name
// stands for. It runs nothing.
//
// The grammar is that of Python 3.11, with the formatted strings of 3.12. Text that CPython
// would not compile is an error, also where only its scopes are at fault.
//
// Each node has a [Span] of byte offsets into the text as it was given. A tree is no deeper
// than Limits.ExpressionDepth allows, so a recursive walk is safe: a long sum, like a long
// chain of elif, is one node. A tree is not changed once it is returned.
package python

import (
	"fmt"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/source"
)

// A File is a block of statements, such as a model's code context.
type File struct {
	Stmts   []Stmt
	Globals *Scope
}

// An Expression is a text that is one expression, such as a block's parameter.
type Expression struct {
	Text    string
	Root    Expr
	Tokens  int // how many it has
	Globals *Scope

	// NeedsParentheses says that the text cannot stand as an argument of a call as it is:
	// it has a comment, a line break or a bare comma.
	NeedsParentheses bool
}

// Parse parses statements, and resolves their names.
func Parse(text string, limits simformats.Limits) (*File, *Error) {
	file := new(File)
	err := try(func() {
		file.Stmts = newParser(text, limits).file()
		file.Globals = resolveFile(file.Stmts)
	})
	if err != nil {
		return nil, err.locatedIn(text)
	}
	return file, nil
}

// ParseExpr parses an expression, and resolves its names. As within parentheses, a line
// break is only space.
func ParseExpr(text string, limits simformats.Limits) (*Expression, *Error) {
	x := &Expression{Text: text}
	err := try(func() {
		p := newParser(text, limits)
		root, isBareTuple := p.wholeExpression()
		x.Root = root
		x.Tokens = len(p.scanner.tokens) - 1
		x.NeedsParentheses = isBareTuple || p.scanner.hasComment ||
			strings.ContainsAny(text, "\r\n")
		x.Globals = resolveExpr(root)
	})
	if err != nil {
		return nil, err.locatedIn(text)
	}
	return x, nil
}

// An Error is the first place at which a text is not Python, or passes a limit.
type Error struct {
	Offset       int
	Line, Column int
	Reason       string
	Limit        bool // a limit was passed; the text itself may be right
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Reason) }

func (e *Error) locatedIn(text string) *Error {
	e.Line, e.Column = Position(text, e.Offset)
	return e
}

// Position returns the line and the column of a byte offset in a text. Both count from 1,
// and the column is in characters.
func Position(text string, offset int) (line, column int) {
	at := source.Document{Text: text}.Position(offset)
	return at.Line, at.Column
}

// The parser is deeply recursive, so it unwinds with a panic that try turns back into an error.

func errorAt(offset int, format string, args ...any) *Error {
	return &Error{Offset: offset, Reason: fmt.Sprintf(format, args...)}
}

func limitAt(offset int, format string, args ...any) *Error {
	return &Error{Offset: offset, Reason: fmt.Sprintf(format, args...), Limit: true}
}

func tooDeep(offset, limit int) *Error {
	return limitAt(offset, "it is nested deeper than the limit of %d (Limits.ExpressionDepth)",
		limit)
}

// try runs f, and returns the error that it unwinds with.
func try(f func()) (err *Error) {
	defer func() {
		r := recover()
		if r == nil {
			return
		}
		failure, isOurs := r.(*Error)
		if !isOurs {
			panic(r)
		}
		err = failure
	}()

	f()
	return nil
}
