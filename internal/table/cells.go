package table

import (
	"bytes"
	"slices"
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
	for i := 0; ; i++ {
		for i < len(line) && (line[i] == ' ' || line[i] == '\t' && separator != '\t') {
			i++
		}
		if i == len(line) && separator == ' ' {
			return cells, true
		}

		length, closed := cellLength(line[i:], separator)
		cells = append(cells, cell{text: unquote(line[i : i+length]), offset: i})
		i += length
		if i == len(line) {
			return cells, closed
		}
	}
}

// cellLength minds quotes only in a cell that starts with one.
func cellLength(text []byte, separator byte) (length int, closed bool) {
	quoted := len(text) > 0 && text[0] == '"'
	inside := false
	for i, c := range text {
		if !inside && (c == separator || separator == ' ' && c == '\t') {
			return i, true
		}
		if quoted && c == '"' {
			inside = !inside
		}
	}
	return len(text), !inside
}

func unquote(text []byte) []byte {
	text = bytes.TrimFunc(text, isPadding)
	last := len(text) - 1
	if last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		return bytes.TrimFunc(text[1:last], isPadding)
	}
	return text
}

// dropEmptyTail drops the empty cells at the end, but keeps the first least.
func dropEmptyTail(cells []cell, least int) []cell {
	for len(cells) > least && len(cells[len(cells)-1].text) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// isBlank holds of a row of empty cells too, and of DOS's mark for the end of a file.
func isBlank(line []byte) bool {
	isFiller := func(r rune) bool { return isPadding(r) || strings.ContainsRune(",;\"\x1a", r) }
	return len(bytes.TrimLeftFunc(line, isFiller)) == 0
}

// comment returns what follows the "#" of a comment line.
func comment(line []byte) ([]byte, bool) {
	text, hasMark := bytes.CutPrefix(bytes.TrimLeftFunc(line, isPadding), []byte("#"))
	isError := func(name string) bool { return bytes.HasPrefix(text, []byte(name)) }
	return text, hasMark && !slices.ContainsFunc(spreadsheetErrors, isError)
}

// spreadsheetErrors follow a "#" in a cell whose formula failed. A row that starts with
// one is a bad row, and must not be skipped as a comment.
var spreadsheetErrors = []string{"N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"}
