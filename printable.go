package simformats

import "github.com/simformats/simformats/internal/textio"

// Printable returns text from a file in a form that is safe to show on a terminal. Control
// characters, and those that change the direction of text, become Go escapes such as \x1b.
// The messages of diagnostics are in this form already.
func Printable(text string) string { return textio.Printable(text) }
