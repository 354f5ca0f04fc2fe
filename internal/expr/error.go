package expr

import "fmt"

// An Error says why text is not an expression, or has no value.
type Error struct {
	Reason string
	Limit  bool // a limit was passed; the text itself may be right
}

func (e *Error) Error() string { return e.Reason }

// The evaluator is deeply recursive, so it unwinds with a panic that each entry point
// turns back into an error.

func failf(format string, args ...any) *Error {
	return &Error{Reason: fmt.Sprintf(format, args...)}
}

func limitf(format string, args ...any) *Error {
	return &Error{Reason: fmt.Sprintf(format, args...), Limit: true}
}

// try runs f, and returns the error that it unwinds with.
func try(f func()) (err *Error) {
	defer func() {
		r := recover()
		err, _ = r.(*Error)
		if r != nil && err == nil {
			panic(r)
		}
	}()

	f()
	return nil
}
