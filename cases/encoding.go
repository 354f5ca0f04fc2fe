package cases

// This file lets the package's data go through encoding/json and encoding/gob
// and come back the same. Neither can fill in a Value unaided.

import (
	"encoding/gob"
	"encoding/json"
	"fmt"

	"github.com/simformats/simformats/internal/textio"
)

func init() {
	for _, v := range []Value{Real(0), Integer(0), Unsigned(0), Boolean(false), String("")} {
		gob.Register(v)
	}
}

// MarshalJSON writes a whole number as 2.0, so that it does not come back as an
// [Integer]. JSON has no NaN or infinity, so those are written as {"real":"NaN"},
// {"real":"Infinity"} and {"real":"-Infinity"}.
func (r Real) MarshalJSON() ([]byte, error) {
	text := textio.AppendReal(nil, float64(r))
	if textio.IsFinite(float64(r)) {
		return text, nil
	}
	return json.Marshal(specialReal{Real: string(text)})
}

// UnmarshalJSON reads what [Real.MarshalJSON] writes, and any other number.
func (r *Real) UnmarshalJSON(data []byte) error {
	var decoded jsonValue
	if err := decoded.UnmarshalJSON(data); err != nil || decoded.value == nil {
		return err
	}
	f, isNumber := toFloat(decoded.value)
	if !isNumber {
		return fmt.Errorf("%s is not a number", data)
	}
	*r = Real(f)
	return nil
}

type specialReal struct {
	Real string `json:"real"`
}

// A jsonValue stands in for a Value while JSON is decoded.
type jsonValue struct{ value Value }

func (j *jsonValue) UnmarshalJSON(data []byte) error {
	text := string(data)
	switch {
	case text == "null":
		j.value = nil
		return nil
	case text == "true" || text == "false":
		j.value = Boolean(text == "true")
		return nil
	case len(text) > 0 && text[0] == '"':
		var s String
		err := json.Unmarshal(data, &s)
		j.value = s
		return err
	case len(text) > 0 && text[0] == '{':
		// JSON has no NaN and no infinity, so such a Real travels as text in an object.
		var special specialReal
		if err := json.Unmarshal(data, &special); err != nil {
			return err
		}
		text = special.Real
	}

	j.value = numberOf(text)
	if j.value == nil {
		return fmt.Errorf("%.60s is not a value", data)
	}
	return nil
}

func valuesOf(decoded []jsonValue) []Value {
	if decoded == nil {
		return nil
	}
	values := make([]Value, len(decoded))
	for i, j := range decoded {
		values[i] = j.value
	}
	return values
}

// Each method below decodes into a struct that embeds its own type, less its
// methods, and hides the fields of type Value behind ones of type jsonValue.

// UnmarshalJSON reads what [json.Marshal] writes for a Setting.
func (s *Setting) UnmarshalJSON(data []byte) error {
	type fields Setting
	decoded := struct {
		*fields
		Values []jsonValue
	}{fields: (*fields)(s)}

	err := json.Unmarshal(data, &decoded)
	s.Values = valuesOf(decoded.Values)
	return err
}

// UnmarshalJSON reads what [json.Marshal] writes for a Column.
func (c *Column) UnmarshalJSON(data []byte) error {
	type fields Column
	decoded := struct {
		*fields
		Values []jsonValue
	}{fields: (*fields)(c)}

	err := json.Unmarshal(data, &decoded)
	c.Values = valuesOf(decoded.Values)
	return err
}

// UnmarshalJSON reads what [json.Marshal] writes for a Set.
func (s *Set) UnmarshalJSON(data []byte) error {
	type fields Set
	decoded := struct {
		*fields
		Value jsonValue
	}{fields: (*fields)(s)}

	err := json.Unmarshal(data, &decoded)
	s.Value = decoded.Value.value
	return err
}

// UnmarshalJSON reads what [json.Marshal] writes for an InitialValue.
func (v *InitialValue) UnmarshalJSON(data []byte) error {
	type fields InitialValue
	decoded := struct {
		*fields
		Value jsonValue
	}{fields: (*fields)(v)}

	err := json.Unmarshal(data, &decoded)
	v.Value = decoded.Value.value
	return err
}

// UnmarshalJSON reads what [json.Marshal] writes for a Difference.
func (d *Difference) UnmarshalJSON(data []byte) error {
	type fields Difference
	decoded := struct {
		*fields
		From, To jsonValue
	}{fields: (*fields)(d)}

	err := json.Unmarshal(data, &decoded)
	d.From = decoded.From.value
	d.To = decoded.To.value
	return err
}

// UnmarshalJSON reads what [json.Marshal] writes for a Verdict.
func (v *Verdict) UnmarshalJSON(data []byte) error {
	type fields Verdict
	decoded := struct {
		*fields
		Values map[string][]jsonValue
	}{fields: (*fields)(v)}

	err := json.Unmarshal(data, &decoded)
	if decoded.Values != nil {
		v.Values = map[string][]Value{}
	}
	for name, values := range decoded.Values {
		v.Values[name] = valuesOf(values)
	}
	return err
}

// GobEncode encodes the model as JSON, because gob would drop a Min or a Max of 0.
func (m Model) GobEncode() ([]byte, error) { return json.Marshal(m) }

// GobDecode decodes what [Model.GobEncode] returns.
func (m *Model) GobDecode(data []byte) error { return json.Unmarshal(data, m) }

// UnmarshalJSON reads what [json.Marshal] writes for an Axis.
func (a *Axis) UnmarshalJSON(data []byte) error {
	var s Setting
	err := json.Unmarshal(data, &s)
	*a = Axis{Key: s.Key, Values: s.Values}
	return err
}

// UnmarshalJSON reads what [json.Marshal] writes for a Cell.
func (c *Cell) UnmarshalJSON(data []byte) error {
	var decoded struct {
		Name  string
		Value jsonValue
	}

	err := json.Unmarshal(data, &decoded)
	*c = Cell{Name: decoded.Name, Value: decoded.Value.value}
	return err
}
