package testkit

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/simformats/simformats"
)

// Describe prints a value on one line, for a transcript. It leaves out the fields
// that are zero, empty or unexported, and those that are named.
func Describe[T any](value T, without ...string) string {
	return describeValue(reflect.ValueOf(&value).Elem(), without)
}

func describeValue(v reflect.Value, without []string) string {
	var parts []string
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.IsNil() {
			return "nil"
		}
		return describeValue(v.Elem(), without)

	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, describeValue(v.Index(i), without))
		}
		return "[" + strings.Join(parts, " ") + "]"

	case reflect.Map:
		for key, item := range v.Seq2() {
			parts = append(parts, fmt.Sprint(key, ":", describeValue(item, without)))
		}
		slices.Sort(parts)
		return "{" + strings.Join(parts, " ") + "}"

	case reflect.Struct:
		return describeStruct(v, without)
	}
	return fmt.Sprint(v)
}

func describeStruct(v reflect.Value, without []string) string {
	if pos, isPosition := v.Interface().(simformats.Position); isPosition {
		return pos.String()
	}

	var parts []string
	for field, value := range v.Fields() {
		isEmpty := value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0
		if field.IsExported() && !isEmpty && !slices.Contains(without, field.Name) {
			parts = append(parts, field.Name+":"+describeValue(value, without))
		}
	}
	return "{" + strings.Join(parts, " ") + "}"
}
