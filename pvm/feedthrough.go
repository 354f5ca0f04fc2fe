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
	known := true
	// value returns an argument, or PathSim's default for it.
	value := func(name string, fallback any) any {
		i := slices.IndexFunc(args, func(a Arg) bool { return a.Name == name })
		if i < 0 {
			return fallback
		}
		known = known && args[i].NotConstant == ""
		return args[i].Value
	}
	length := func(name string, fallback int) int {
		list, isList := value(name, make([]any, fallback)).([]any)
		known = known && isList
		return len(list)
	}
	var direct bool
	switch class.Name {
	case "PID", "AntiWindupPID":
		if direct = anyNonZero(value("Kp", 0.0)) || anyNonZero(value("Kd", 0.0)); direct {
			return FeedthroughYes // whatever the other gain is
		}
	case "StateSpace":
		direct = anyNonZero(value("D", 1.0))
	case "TransferFunctionNumDen":
		direct = length("Num", 1) == length("Den", 2)
	case "TransferFunctionZPG":
		direct = length("Zeros", 0) == length("Poles", 1)
	default:
		known = false
	}
	switch {
	case !known:
		return FeedthroughUnknown
	case direct:
		return FeedthroughYes
	}
	return FeedthroughNo
}

func anyNonZero(v any) bool {
	if list, ok := v.([]any); ok {
		return slices.ContainsFunc(list, anyNonZero)
	}
	return v != nil && v != 0.0 && v != int64(0) && v != false
}
