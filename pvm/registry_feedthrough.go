package pvm

import "slices"

// feedthrough decides a block's feedthrough from its class and, for the
// classes in which it depends on them, its constant arguments.
func feedthrough(class *Class, args []Arg) Feedthrough {
	if class == nil {
		return FeedthroughUnknown
	}
	if class.Feedthrough != FeedthroughByParams {
		return class.Feedthrough
	}

	// The fallbacks below are PathSim's defaults.
	a := arguments(args)
	switch class.Name {
	case "PID", "AntiWindupPID":
		return either(a.isNonZero("Kp", 0.0), a.isNonZero("Kd", 0.0))
	case "StateSpace":
		return a.isNonZero("D", 1.0)
	case "TransferFunction", "TransferFunctionPRC":
		return a.isNonZero("Const", 0.0)
	case "TransferFunctionNumDen":
		return sameLength(a.length("Num", 1), a.length("Den", 2))
	case "TransferFunctionZPG":
		return sameLength(a.length("Zeros", 0), a.length("Poles", 1))
	case "MassMatrixDAE":
		return a.hasZeroRow("mass")
	}
	return FeedthroughUnknown
}

type arguments []Arg

func (a arguments) value(name string, fallback any) (v any, isKnown bool) {
	i := slices.IndexFunc(a, func(arg Arg) bool { return arg.Name == name })
	if i < 0 {
		return fallback, true
	}
	return a[i].Value, a[i].NotConstant == ""
}

func (a arguments) isNonZero(name string, fallback float64) Feedthrough {
	v, isKnown := a.value(name, fallback)
	return answer(anyNonZero(v), isKnown)
}

// hasZeroRow finds an equation without a derivative, which is algebraic.
func (a arguments) hasZeroRow(name string) Feedthrough {
	v, isKnown := a.value(name, 1.0)
	rows, isList := v.([]any)
	if !isList {
		rows = []any{v}
	}
	return answer(slices.ContainsFunc(rows, func(row any) bool { return !anyNonZero(row) }), isKnown)
}

// length returns -1 for an argument that is no constant list.
func (a arguments) length(name string, fallback int) int {
	v, _ := a.value(name, make([]any, fallback))
	list, isList := v.([]any)
	if !isList {
		return -1
	}
	return len(list)
}

func sameLength(a, b int) Feedthrough { return answer(a == b, a >= 0 && b >= 0) }

func answer(isDirect, isKnown bool) Feedthrough {
	switch {
	case !isKnown:
		return FeedthroughUnknown
	case isDirect:
		return FeedthroughYes
	}
	return FeedthroughNo
}

// either is yes if one is, whatever the other may be.
func either(a, b Feedthrough) Feedthrough {
	if a == FeedthroughYes || b == FeedthroughYes {
		return FeedthroughYes
	}
	return answer(false, a == FeedthroughNo && b == FeedthroughNo)
}

func anyNonZero(v any) bool {
	if list, ok := v.([]any); ok {
		return slices.ContainsFunc(list, anyNonZero)
	}
	return v != nil && v != 0.0 && v != int64(0) && v != false
}
