package pvm

import (
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

func (x Expr) isDefault() bool { return strings.TrimSpace(x.Text) == "" || x.JSON && x.Text == "null" }

// Python returns the expression as Python source, so the JSON [true, null] is
// [True, None]. It is empty if the default is meant.
func (x Expr) Python() string {
	switch {
	case x.isDefault():
		return ""
	case x.JSON:
		return jsonToPython(x.Text)
	}
	return strings.TrimSpace(x.Text)
}

var pythonWords = map[jsontext.Kind]string{'t': "True", 'f': "False", 'n': "None"}

// jsonToPython returns text that is no JSON as it is.
func jsonToPython(text string) string {
	var python strings.Builder
	d := jsontext.NewDecoder(strings.NewReader(text))
	for {
		container, before := d.StackIndex(d.StackDepth())
		token, err := d.ReadToken()
		if errors.Is(err, io.EOF) {
			return python.String()
		}
		if err != nil {
			return text
		}

		// In an object, names and values count alike.
		kind := token.Kind()
		if container == '{' && before%2 == 1 {
			python.WriteString(": ")
		} else if before > 0 && kind != ']' && kind != '}' {
			python.WriteString(", ")
		}

		switch word := pythonWords[kind]; {
		case word != "":
			python.WriteString(word)
		case kind == '"':
			python.WriteString(strconv.Quote(token.String())) // Go's escapes are all Python's too
		default:
			python.WriteString(token.String())
		}
	}
}
