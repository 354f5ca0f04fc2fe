package table

import (
	"bytes"
	"strings"
	"unicode"
)

// A cell is a trimmed, unquoted part of a line.
type cell struct {
	text   []byte
	offset int
}

// cutLine splits text after its first line, which ends in LF, CRLF or CR.
func cutLine(text []byte) (line, rest []byte) {
	for i, c := range text {
		if c == '\n' || c == '\r' {
			if c == '\r' && i+1 < len(text) && text[i+1] == '\n' {
				return text[:i], text[i+2:]
			}
			return text[:i], text[i+1:]
		}
	}
	return text, nil
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' }

// split appends the cells of a line. The separator ' ' is any run of spaces and
// tabs. It is not ok if a quote is left open.
func split(cells []cell, line []byte, separator byte) (_ []cell, ok bool) {
	separates := func(c byte) bool { return c == separator || separator == ' ' && c == '\t' }
	for i := 0; ; i++ {
		for i < len(line) && (line[i] == ' ' || line[i] == '\t' && separator != '\t') {
			i++
		}
		if i == len(line) && separator == ' ' {
			return cells, true
		}
		start, quoted := i, i < len(line) && line[i] == '"'
		inside := false
		for ; i < len(line) && (inside || !separates(line[i])); i++ {
			inside = inside != (quoted && line[i] == '"')
		}
		text := bytes.TrimFunc(line[start:i], isPadding)
		if n := len(text); n > 1 && text[0] == text[n-1] && (text[0] == '"' || text[0] == '\'') {
			text = bytes.TrimFunc(text[1:n-1], isPadding)
		}
		if cells = append(cells, cell{text, start}); i == len(line) {
			return cells, !inside
		}
	}
}

// dropEmptyTail drops the empty cells at the end, but keeps the first least.
func dropEmptyTail(cells []cell, least int) []cell {
	for len(cells) > least && len(cells[len(cells)-1].text) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// isBlank holds of a row of empty cells too.
func isBlank(line []byte) bool {
	return len(bytes.TrimLeftFunc(line, func(r rune) bool { return isPadding(r) || strings.ContainsRune(",;\"\x1a", r) })) == 0
}

// comment returns what follows the "#" of a comment line.
func comment(line []byte) ([]byte, bool) {
	return bytes.CutPrefix(bytes.TrimLeftFunc(line, isPadding), []byte("#"))
}
