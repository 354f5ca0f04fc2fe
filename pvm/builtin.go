package pvm

import (
	"strings"
	"sync"
)

// sharedRegistry is never changed.
var sharedRegistry = sync.OnceValue(DefaultRegistry)

// DefaultRegistry returns PathSim's core blocks, events and solvers, and the
// blocks of the pathsim_chem toolbox. The caller may change the result.
func DefaultRegistry() *Registry {
	r := &Registry{
		Blocks: map[string]Class{},
		Events: map[string]Class{},
		Solvers: strings.Fields(`SSPRK22 SSPRK33 SSPRK34 RK4 RKBS32 RKCK54 RKDP54 RKDP87 RKF21 RKF45 RKF78 RKV65
			EUF EUB BDF2 BDF3 BDF4 BDF5 BDF6 DIRK2 DIRK3 ESDIRK32 ESDIRK4 ESDIRK43 ESDIRK54 ESDIRK85
			GEAR21 GEAR32 GEAR43 GEAR54 GEAR52A`),
	}
	add := func(to map[string]Class, c Class, signatures ...string) {
		for _, signature := range signatures {
			words := strings.FieldsFunc(signature, func(r rune) bool { return strings.ContainsRune("(, )", r) })
			c.Name, c.Params = words[0], words[1:]
			to[c.Name] = c
		}
	}
	core := func(inputs, outputs int, f Feedthrough, signatures ...string) {
		add(r.Blocks, Class{Import: "pathsim.blocks", Inputs: inputs, Outputs: outputs, Feedthrough: f}, signatures...)
	}

	core(NoPorts, 1, FeedthroughNo,
		"ChirpPhaseNoiseSource(amplitude, f0, BW, T, phase, sig_cum, sig_white, sampling_period)",
		"ClockSource(T, tau)",
		"Constant(value)",
		"GaussianPulseSource(amplitude, f_max, tau)",
		"PinkNoise(standard_deviation, spectral_density, num_octaves, sampling_period, seed)",
		"PulseSource(amplitude, T, t_rise, t_fall, tau, duty)",
		"RandomNumberGenerator(sampling_period)",
		"SinusoidalSource(frequency, amplitude, phase)",
		"Source(func)",
		"SquareWaveSource(amplitude, frequency, phase)",
		"StepSource(amplitude, tau)",
		"TriangleWaveSource(frequency, amplitude, phase)",
		"WhiteNoise(standard_deviation, spectral_density, sampling_period, seed)",
	)
	core(1, 1, FeedthroughByParams,
		"AntiWindupPID(Kp, Ki, Kd, f_max, Ks, limits)",
		"PID(Kp, Ki, Kd, f_max)",
		"TransferFunctionNumDen(Num, Den)",
		"TransferFunctionZPG(Zeros, Poles, Gain)",
	)
	core(1, 1, FeedthroughNo,
		"Backlash(width, f_max)",
		"ButterworthBandpassFilter(Fc, n)",
		"ButterworthLowpassFilter(Fc, n)",
		"Counter(start, threshold)",
		"CounterDown(start, threshold)",
		"CounterUp(start, threshold)",
		"DiscreteTransferFunction(Num, Den, T, tau)",
		"PT1(K, T)",
		"PT2(K, T, d)",
		"RateLimiter(rate, f_max)",
		"Relay(threshold_up, threshold_down, value_up, value_down)",
	)
	core(1, 1, FeedthroughYes,
		"ButterworthBandstopFilter(Fc, n)",
		"ButterworthHighpassFilter(Fc, n)",
		"Deadband(lower, upper)",
		"LeadLag(K, T1, T2)",
	)
	core(1, AnyPorts, FeedthroughNo,
		"ADC(n_bits, span, T, tau)",
		"TappedDelay(N, T, tau)",
	)
	core(2, 1, FeedthroughYes,
		"Atan2()",
		"Equal(tolerance)",
		"GreaterThan()",
		"LessThan()",
		"LogicAnd()",
		"LogicOr()",
	)
	core(AnyPorts, 1, FeedthroughNo,
		"DAC(n_bits, span, T, tau)",
	)
	core(AnyPorts, 1, FeedthroughUnknown,
		"Switch(switch_state)",
	)
	core(AnyPorts, 1, FeedthroughYes,
		"Adder(operations)",
		"Divider(operations, zero_div)",
		"Multiplier()",
	)
	core(AnyPorts, AnyPorts, FeedthroughByParams,
		"StateSpace(A, B, C, D, initial_value)",
	)
	core(AnyPorts, AnyPorts, FeedthroughNo,
		"Delay(tau, sampling_period)",
		"DiscreteDerivative(T, tau)",
		"DiscreteIntegrator(T, tau, initial_value)",
		"DiscreteStateSpace(A, B, C, D, T, tau, initial_value)",
		"FIR(coeffs, T, tau)",
		"FirstOrderHold(T, tau)",
		"Integrator(initial_value)",
		"ODE(func, initial_value, jac)",
		"SampleHold(T, tau)",
	)
	core(AnyPorts, AnyPorts, FeedthroughUnknown,
		"DynamicalSystem(func_dyn, func_alg, initial_value, jac_dyn)",
	)
	core(AnyPorts, AnyPorts, FeedthroughYes,
		"Abs()",
		"Alias()",
		"Amplifier(gain)",
		"Clip(min_val, max_val)",
		"Cos()",
		"Differentiator(f_max)",
		"Exp()",
		"Function(func)",
		"LUT(points, values)",
		"LUT1D(points, values, fill_value)",
		"Log()",
		"Log10()",
		"LogicNot()",
		"Mod(modulus)",
		"Polynomial(coeffs)",
		"Pow(exponent)",
		"Rescale(i0, i1, o0, o1, saturate)",
		"Sin()",
		"Sqrt()",
		"Tan()",
		"Tanh()",
		"Wrapper(func, T, tau)",
	)
	core(AnyPorts, NoPorts, FeedthroughNo,
		"Scope(sampling_period, t_wait, labels)",
		"Spectrum(freq, t_wait, alpha, labels)",
	)
	add(r.Blocks, Class{Import: "pathsim_chem"},
		"Bubbler4(conversion_efficiency, vial_efficiency, replacement_times)",
		"CSTR(V, F, k0, Ea, n, dH_rxn, rho, Cp, UA, C_A0, T0)",
		"FlashDrum(holdup, antoine_A, antoine_B, antoine_C, N0)",
		"GLC(P_in, L, D, T, BCs, g, initial_nb_of_elements)",
		"HeatExchanger(N_cells, F_h, F_c, V_h, V_c, UA, rho_h, Cp_h, rho_c, Cp_c, T_h0, T_c0)",
		"Heater(rho, Cp)",
		"Mixer()",
		"PFR(N_cells, V, F, k0, Ea, n, dH_rxn, rho, Cp, C0, T0)",
		"PointKinetics(n0, Lambda, beta, lam)",
		"Process(tau, initial_value, source_term)",
		"ResidenceTime(tau, betas, gammas, initial_value, source_term)",
		"Splitter(fractions)",
		"Valve(Cv)",
	)
	add(r.Events, Class{Import: "pathsim.events"},
		"Condition(func_evt, func_act, tolerance)",
		"Schedule(t_start, t_end, t_period, func_act, tolerance)",
		"ScheduleList(times_evt, func_act, tolerance)",
		"ZeroCrossing(func_evt, func_act, tolerance)",
		"ZeroCrossingDown(func_evt, func_act, tolerance)",
		"ZeroCrossingUp(func_evt, func_act, tolerance)",
	)
	return r
}
