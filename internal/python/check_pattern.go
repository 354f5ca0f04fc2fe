package python

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
)

// This file refuses the patterns that fit the grammar, but that CPython does not compile.

func checkPattern(p Pattern) {
	switch p := p.(type) {
	case *ValuePattern:
		refuseFormatted(p.X)
	case *SequencePattern:
		refuseSecond[*StarPattern](p.Items)
	case *OrPattern:
		for _, alternative := range p.Alternatives[:len(p.Alternatives)-1] {
			refuseCatchAll(alternative)
		}
	case *ClassPattern:
		isSeen := map[string]bool{}
		for _, keyword := range p.Keywords {
			if keyword != "" && isSeen[keyword] {
				panic(errorAt(p.Start, "the attribute %s is repeated", keyword))
			}
			refuseDebug(keyword, p.Start)
			isSeen[keyword] = true
		}
	case *MappingPattern:
		checkKeys(p.Keys)
	}
}

func refuseFormatted(x Expr) {
	if _, isFormatted := x.(*FString); isFormatted {
		panic(errorAt(x.Extent().Start, "a pattern cannot be a formatted string"))
	}
}

// checkKeys refuses a constant that a mapping pattern has twice.
func checkKeys(keys []Expr) {
	isSeen := map[keyValue]bool{}
	for _, key := range keys {
		refuseFormatted(key)
		if _, isNamed := key.(*DotExpr); isNamed {
			continue
		}

		value := valueOfKey(key)
		if isSeen[value] {
			panic(errorAt(key.Extent().Start, "the key is repeated"))
		}
		isSeen[value] = true
	}
}

// A keyValue is the same for the constants that Python finds equal, such as 1, 1.0 and True.
type keyValue struct {
	number complex128
	exact  string // for what is no number, and for an integer that a float would round
}

func valueOfKey(key Expr) keyValue {
	switch key := key.(type) {
	case *UnaryExpr: // -1
		value := valueOfKey(key.X)
		value.number = -value.number
		return value
	case *BinaryExpr: // 1 + 2j
		imaginary := valueOfKey(key.Rest[0].Y).number
		if key.Rest[0].Op == "-" {
			imaginary = -imaginary
		}
		return keyValue{number: valueOfKey(key.X).number + imaginary}
	}

	switch value := key.(*Literal).Value.(type) {
	case bool:
		if value {
			return keyValue{number: 1}
		}
		return keyValue{number: 0}
	case *big.Int:
		rounded, accuracy := value.Float64()
		if accuracy != big.Exact {
			return keyValue{number: complex(rounded, 0), exact: value.String()}
		}
		return keyValue{number: complex(rounded, 0)}
	case float64:
		return keyValue{number: complex(value, 0)}
	case complex128:
		return keyValue{number: value}
	default:
		return keyValue{exact: fmt.Sprintf("%T %[1]v", value)}
	}
}

// refuseCatchAll is for a pattern that others follow.
func refuseCatchAll(p Pattern) {
	switch p := p.(type) {
	case *CapturePattern:
		if p.Pattern == nil {
			panic(errorAt(p.Start,
				"this matches anything, so the patterns after it are never tried"))
		}
		refuseCatchAll(p.Pattern)
	case *OrPattern:
		refuseCatchAll(p.Alternatives[len(p.Alternatives)-1])
	}
}

// captures returns the names that a pattern binds. It must bind each once, whichever way
// it matches.
func captures(n Node) map[string]bool {
	switch n := n.(type) {
	case *Ident:
		if n.Role == Store {
			return map[string]bool{n.Name: true}
		}
	case *OrPattern:
		names := captures(n.Alternatives[0])
		differs := func(p Pattern) bool { return !maps.Equal(captures(p), names) }
		if slices.ContainsFunc(n.Alternatives[1:], differs) {
			panic(errorAt(n.Start, "the alternatives bind different names"))
		}
		return names
	}

	names := map[string]bool{}
	Children(n, func(child Node) {
		for _, name := range slices.Sorted(maps.Keys(captures(child))) {
			if names[name] {
				panic(errorAt(child.Extent().Start, "the pattern binds %s twice", name))
			}
			names[name] = true
		}
	})
	return names
}
