package pvm

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

// plainArg is an Arg without its methods.
type plainArg Arg

// A specialFloat is how NaN and the infinities are written, which JSON lacks.
type specialFloat struct {
	Real string `json:"real"`
}

// MarshalJSON writes a whole float as 2.0, so that it does not come back as an integer.
// NaN and the infinities are {"real":"NaN"}, {"real":"+Inf"} and {"real":"-Inf"}.
func (a Arg) MarshalJSON() ([]byte, error) {
	a.Value = forJSON(a.Value)
	return json.Marshal(plainArg(a))
}

func forJSON(value any) any {
	switch v := value.(type) {
	case float64:
		if !textio.IsFinite(v) {
			return specialFloat{Real: strconv.FormatFloat(v, 'g', -1, 64)}
		}
		return json.Number(textio.AppendReal(nil, v))

	case []any:
		items := make([]any, len(v))
		for i, item := range v {
			items[i] = forJSON(item)
		}
		return items
	}
	return value
}

// UnmarshalJSON reads what [Arg.MarshalJSON] writes.
func (a *Arg) UnmarshalJSON(data []byte) error {
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	if err := d.Decode((*plainArg)(a)); err != nil {
		return err
	}

	var err error
	a.Value, err = fromJSON(a.Value)
	return err
}

func fromJSON(value any) (any, error) {
	switch v := value.(type) {
	case json.Number:
		return parseNumber(v.String())

	case map[string]any:
		text, _ := v["real"].(string)
		f, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, fmt.Errorf("pvm: %v is not the value of an argument", v)
		}
		return f, nil

	case []any:
		for i, item := range v {
			var err error
			v[i], err = fromJSON(item)
			if err != nil {
				return nil, err
			}
		}
	}
	return value, nil
}

func parseNumber(text string) (any, error) {
	if strings.ContainsAny(text, ".eE") {
		return strconv.ParseFloat(text, 64)
	}

	// The decoder has checked the digits.
	n, _ := new(big.Int).SetString(text, 10)
	if n.IsInt64() {
		return n.Int64(), nil
	}
	return n, nil
}

// GobEncode uses the JSON form, since gob cannot send a list that holds None.
func (a Arg) GobEncode() ([]byte, error) { return a.MarshalJSON() }

// GobDecode reads what [Arg.GobEncode] writes.
func (a *Arg) GobDecode(data []byte) error { return a.UnmarshalJSON(data) }
