package textio

import "strings"

// InertCell disarms a formula at the start of a cell, and one after a semicolon
// or a tab, where a spreadsheet in many countries starts a new cell.
func InertCell(s string) string {
	var b strings.Builder
	starting := true
	for _, c := range s {
		if starting && strings.ContainsRune("=+-@\t\r＝＋－＠", c) {
			b.WriteByte('\'')
		}
		b.WriteRune(c)
		starting = strings.ContainsRune(";\t\r\n", c) || starting && (c == ' ' || c == '"')
	}
	return b.String()
}
