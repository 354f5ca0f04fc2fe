package testkit

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
)

// Copies returns a value after a trip through encoding/json, and after one through gob.
func Copies[T any](t Failer, value *T) []*T {
	t.Helper()
	viaJSON, viaGob := new(T), new(T)
	NoError(t, json.Unmarshal(Must(json.Marshal(value))(t), viaJSON))

	var wire bytes.Buffer
	NoError(t, gob.NewEncoder(&wire).Encode(value))
	NoError(t, gob.NewDecoder(&wire).Decode(viaGob))
	return []*T{viaJSON, viaGob}
}

// Failure returns the error of a call that also has a value.
func Failure[T any](_ T, err error) error { return err }
