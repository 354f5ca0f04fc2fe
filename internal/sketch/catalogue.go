package sketch

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Around returns a sketch in which three waves drive one block, and the Scope out records it.
// The line has the numbers of inputs and outputs, the type, and the parameters.
func Around(line string) string {
	var inputs, outputs int
	if _, err := fmt.Sscan(line, &inputs, &outputs); err != nil {
		panic(err)
	}
	text := "block = " + strings.SplitN(line, " ", 3)[2] + `
		wave0 = Source func=lambda t: 1.5 * np.sin(5 * t + 0.3) + 0.2
		wave1 = Source func=lambda t: np.cos(3 * t) + 1.25
		wave2 = Source func=lambda t: 0.9 - 0.8 * t
		out = Scope
		run duration=2; dt=1e-3; dt_min=1e-16; dt_max=1e-3; solver=RKDP54; rtol=1e-8; atol=1e-10
	`
	// The second wave stays above 0, as a logarithm needs.
	first := 0
	if strings.HasSuffix(line, "Log") || strings.HasSuffix(line, "Log10") {
		first = 1
	}
	for port := range inputs {
		text += fmt.Sprintf("wave%d -> block[%d]\n", (first+port)%3, port)
	}
	return text + Record(outputs)
}

// Random returns a sketch of a stable diagram with feedback, schedules and the model's own
// Python, which the Scope out records. It has nothing that PathSim is known to get wrong.
func Random(seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 0))
	fill := func(text string) string {
		for strings.Contains(text, "?") {
			text = strings.Replace(text, "?", fmt.Sprintf("%.3f", 0.3+r.Float64()), 1)
		}
		return text
	}
	pick := func(choices ...string) string { return fill(choices[r.IntN(len(choices))]) }

	// The blocks that follow may take any of the states, since those have no feedthrough.
	const sources, states = 2, 3
	count := sources + states + 3 + r.IntN(6)
	text := fill("| k = ?\nout = Scope\n")
	for i := range count {
		block, inputs, from := "", 1, i
		switch {
		case i < sources:
			block, inputs = pick(randomSources...), 0
		case i < sources+states:
			block, from = pick(randomStates...), count
		case r.IntN(2) == 0:
			block, inputs = pick(randomJoins...), 2
		default:
			block = pick(randomFunctions...)
		}

		text += fmt.Sprintf("b%d = %s\nb%[1]d -> out[%[1]d]\n", i, block)
		for port := range inputs {
			text += fmt.Sprintf("b%d -> b%d[%d]\n", r.IntN(from), i, port)
		}
	}
	return text + "run duration=2; dt=1e-3; dt_min=1e-16; dt_max=0.005; solver=RKDP54; rtol=1e-8; atol=1e-10\n"
}

var (
	randomSources = []string{
		"SinusoidalSource frequency=?; amplitude=?; phase=?", "StepSource amplitude=?; tau=?",
		"SquareWaveSource frequency=?; amplitude=k", "Source func=lambda t: k * np.exp(-? * t)",
		"PulseSource T=?; t_rise=0.05; t_fall=0.07; duty=0.4; amplitude=?",
	}
	randomStates = []string{
		"PT1 K=?; T=?", "PT2 K=k; T=?; d=?", "ButterworthLowpassFilter Fc=?; n=3",
		"ODE func=lambda x, u, t: np.tanh(u[0]) - k * x**3; initial_value=?",
		"TransferFunctionNumDen Num=[?, 1]; Den=[1, 2 * ?, 1]", "Integrator initial_value=?",
	}
	randomJoins = []string{
		"Adder", "Adder operations='+-'", "Function func=lambda a, b: np.sin(a) * np.cos(k * b)",
		"Function func=lambda a, b: max(a, b) if k > 0.5 else min(a, -b)", "Norm",
	}
	randomFunctions = []string{
		"Amplifier gain=-?",
		"Tanh",
		"Sin",
		"Abs",
		"Clip min_val=-?; max_val=?",
		"Deadband lower=-?; upper=?",
		"LeadLag K=?; T1=?; T2=?",
		"LUT1D points=[-1, 0, 2]; values=[[?], [-?], [?]]",
	}
)
