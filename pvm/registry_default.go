package pvm

import (
	"slices"
	"strings"
	"sync"
)

// The modules of the default registry.
const (
	coreModule   = "pathsim.blocks"
	eventsModule = "pathsim.events"
	chemModule   = "pathsim_chem"
)

// A family is classes with the same ports and feedthrough. A signature that ends in
// "..." takes any further parameter.
type family struct {
	inputs, outputs int
	feedthrough     Feedthrough
	signatures      []string
}

var eventClasses = family{signatures: []string{
	"Condition(func_evt, func_act, tolerance)",
	"Event(func_evt, func_act, tolerance)",
	"Schedule(t_start, t_end, t_period, func_act, tolerance)",
	"ScheduleList(times_evt, func_act, tolerance)",
	"ZeroCrossing(func_evt, func_act, tolerance)",
	"ZeroCrossingDown(func_evt, func_act, tolerance)",
	"ZeroCrossingUp(func_evt, func_act, tolerance)",
}}

const solvers = `SSPRK22 SSPRK33 SSPRK34 RK4 RKBS32 RKCK54 RKDP54 RKDP87 RKF21 RKF45 RKF78 RKV65
	EUF EUB BDF2 BDF3 BDF4 BDF5 BDF6 DIRK2 DIRK3 ESDIRK32 ESDIRK4 ESDIRK43 ESDIRK54 ESDIRK85
	GEAR21 GEAR32 GEAR43 GEAR54 GEAR52A`

// hadSamplingRate lists the classes whose sampling_period was once called sampling_rate.
// It was a period then too.
var hadSamplingRate = []string{
	"ChirpPhaseNoiseSource", "ChirpSource", "PinkNoise", "RNG", "RandomNumberGenerator",
	"RealtimeScope", "Scope", "SinusoidalPhaseNoiseSource", "WhiteNoise",
}

// sharedRegistry is never changed, and nothing of it is handed out.
var sharedRegistry = sync.OnceValue(DefaultRegistry)

// DefaultRegistry returns all the blocks, events and solvers that PathSim exports, and
// the blocks of its toolbox pathsim_chem. The caller may change the result.
//
// Both have a class Polynomial. The toolbox's has the key "pathsim_chem.Polynomial", and
// is the one that a model gets if it requires the toolbox.
func DefaultRegistry() *Registry {
	r := &Registry{
		Blocks:  map[string]Class{},
		Events:  map[string]Class{},
		Solvers: strings.Fields(solvers),
	}
	for _, f := range coreBlocks {
		f.addTo(r.Blocks, coreModule)
	}
	for _, f := range chemBlocks {
		f.addTo(r.Blocks, chemModule)
	}
	eventClasses.addTo(r.Events, eventsModule)
	return r
}

func (f family) addTo(classes map[string]Class, module string) {
	for _, signature := range f.signatures {
		// A signature is a class's name and its parameters, as in "Amplifier(gain)".
		words := strings.FieldsFunc(signature, func(r rune) bool {
			return strings.ContainsRune("(, .)", r)
		})
		c := Class{
			Name:        words[0],
			Import:      module,
			Params:      words[1:],
			TakesAny:    strings.HasSuffix(signature, "...)"),
			Inputs:      f.inputs,
			Outputs:     f.outputs,
			Feedthrough: f.feedthrough,
		}

		// PathSim has renamed these parameters, and older models still have the old names.
		if c.Name == "Switch" {
			c.OldNames = map[string]string{"state": "switch_state"}
		}
		if slices.Contains(hadSamplingRate, c.Name) {
			c.OldNames = map[string]string{"sampling_rate": "sampling_period"}
		}

		// The first class of a name keeps the short key.
		key := c.Name
		if _, isTaken := classes[key]; isTaken {
			key = module + "." + c.Name
		}
		classes[key] = c
	}
}
