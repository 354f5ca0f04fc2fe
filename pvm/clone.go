package pvm

import "reflect"

// Clone returns a copy of the model that shares nothing with it, so that either can be
// edited. The copy keeps its positions in the file, for diagnostics.
func (m *Model) Clone() *Model {
	cloner{}.detach(reflect.ValueOf(&m).Elem())
	return m
}

// A cloner copies by reflection, which cannot miss a field. It has the copy of each
// pointer so far, so that a graph which contains itself has an end.
type cloner map[any]reflect.Value

// detach replaces all that a value points to with a copy.
func (c cloner) detach(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			c.detach(v.Field(i))
		}

	case reflect.Slice:
		if v.IsNil() {
			return
		}
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			c.detach(v.Index(i))
		}

	case reflect.Pointer:
		if v.IsNil() {
			return
		}
		original := v.Interface()
		if _, isCopied := c[original]; !isCopied {
			c[original] = reflect.New(v.Type().Elem())
			c[original].Elem().Set(v.Elem())
			c.detach(c[original].Elem())
		}
		v.Set(c[original])
	}
}
