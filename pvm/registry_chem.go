package pvm

// chemBlocks are the classes that the toolbox pathsim_chem adds.
var chemBlocks = []family{
	{inputs: 1, outputs: 1, feedthrough: FeedthroughYes, signatures: []string{
		"AlyLee(a0, a1, a2, a3, a4)",
		"Antoine(a0, a1, a2)",
		"DIPPR4(Tc, a1, a2, a3, a4, a5)",
		"DIPPR5(a0, a1, a2, a3)",
		"DynamicViscosity(a0, a1, a2)",
		"EquilibriumConstant(a0, a1, a2, a3, a4, a5)",
		"ExcessEnthalpyNRTL(x, a, b, c, d, e, f)",
		"ExcessEnthalpyRedlichKister(x, coeffs)",
		"ExcessEnthalpyUNIQUAC(x, r, q, a, q_prime, b, c, d)",
		"ExcessEnthalpyWilson(x, a, b, c, d)",
		"ExponentialPolynomial(coeffs)",
		"ExtendedAntoine(a0, a1, a2, a3, a4, a5, a6)",
		"ExtendedKirchhoff(a0, a1, a2, a3, a4)",
		"ExtendedLiquidHeatCapacity(a0, a1, a2, a3, a4, a5)",
		"HenryConstant(a, b, c, d)",
		"KineticRateConstant(a0, a1, a2, a3)",
		"Kirchhoff(a0, a1, a2)",
		"LiquidHeatCapacity(a0, a1, a2, a3, a4)",
		"Polynomial(coeffs)",
		"Rackett(a0, a1, a2, a3)",
		"Sutherland(a0, a1)",
		"Wagner(Tc, Pc, a2, a3, a4, a5)",
		"Watson(a0, a1, a2, a3)",
	}},
	{inputs: 1, outputs: AnyPorts, feedthrough: FeedthroughYes, signatures: []string{
		"FloryHuggins(x, r, chi0, chi1)",
		"NRTL(x, a, b, c, d, e, f)",
		"Splitter(fractions)",
		"UNIQUAC(x, r, q, a, q_prime, b, c, d, z)",
		"Wilson(x, a, b, c, d)",
	}},
	{inputs: 2, outputs: 1, feedthrough: FeedthroughNo, signatures: []string{
		"PointKinetics(n0, Lambda, beta, lam)",
	}},
	{inputs: 2, outputs: 1, feedthrough: FeedthroughYes, signatures: []string{
		"EnthalpyDeparturePR(Tc, Pc, omega, x, k, phase)",
		"EnthalpyDepartureRKS(Tc, Pc, omega, x, k, phase)",
	}},
	{inputs: 2, outputs: 2, feedthrough: FeedthroughNo, signatures: []string{
		"HeatExchanger(N_cells, F_h, F_c, V_h, V_c, UA, rho_h, Cp_h, rho_c, Cp_c, T_h0, T_c0)",
		"PFR(N_cells, V, F, k0, Ea, n, dH_rxn, rho, Cp, C0, T0)",
	}},
	{inputs: 2, outputs: 2, feedthrough: FeedthroughYes, signatures: []string{
		"IonisationChamber(detection_efficiency, detection_threshold)",
		"PengRobinson(Tc, Pc, omega, x, k, phase)",
		"RedlichKwongSoave(Tc, Pc, omega, x, k, phase)",
	}},
	{inputs: 2, outputs: 5, feedthrough: FeedthroughYes, signatures: []string{
		"Bubbler4(conversion_efficiency, vial_efficiency, replacement_times)",
	}},
	{inputs: 2, outputs: AnyPorts, feedthrough: FeedthroughYes, signatures: []string{
		"FugacityPR(Tc, Pc, omega, x, k, phase)",
		"FugacityRKS(Tc, Pc, omega, x, k, phase)",
		"FugacityVirial(B, y)",
	}},
	{inputs: 3, outputs: 2, feedthrough: FeedthroughNo, signatures: []string{
		"CSTR(V, F, k0, Ea, n, dH_rxn, rho, Cp, UA, C_A0, T0)",
	}},
	{inputs: 3, outputs: 2, feedthrough: FeedthroughYes, signatures: []string{
		"Heater(rho, Cp)",
		"Valve(Cv)",
	}},
	{inputs: 4, outputs: 1, feedthrough: FeedthroughYes, signatures: []string{
		"PoyntingCorrection()",
	}},
	{inputs: 4, outputs: 2, feedthrough: FeedthroughYes, signatures: []string{
		"Mixer()",
	}},
	{inputs: 4, outputs: 4, feedthrough: FeedthroughYes, signatures: []string{
		"DistillationTray(M, alpha, x0)",
		"FlashDrum(holdup, antoine_A, antoine_B, antoine_C, N0)",
	}},
	{inputs: 4, outputs: 8, feedthrough: FeedthroughYes, signatures: []string{
		"GLC(P_in, L, D, T, BCs, g, initial_nb_of_elements, tol, max_nodes)",
	}},
	{inputs: AnyPorts, outputs: 1, feedthrough: FeedthroughYes, signatures: []string{
		"DIPPRLiquidConductivity(x, V)",
		"DIPPRSurfaceTension(x, V)",
		"LambdaAverage(x)",
		"LogMassAverage(w)",
		"LogMolarAverage(x)",
		"MassAverage(w)",
		"MolarAverage(x)",
		"ViscosityAverage(x, M)",
		"VolumeAverage(x)",
		"WassiljewaMasonSaxena(y, M)",
		"WilkeViscosity(y, M)",
	}},
	{inputs: AnyPorts, outputs: 2, feedthrough: FeedthroughNo, signatures: []string{
		"Process(tau, initial_value, source_term)",
	}},
	{inputs: AnyPorts, outputs: AnyPorts, feedthrough: FeedthroughNo, signatures: []string{
		"ResidenceTime(tau, betas, gammas, initial_value, source_term)",
	}},
	{inputs: AnyPorts, outputs: AnyPorts, feedthrough: FeedthroughYes, signatures: []string{
		"MultiComponentFlash(N_comp, holdup, antoine_A, antoine_B, antoine_C, N0)",
		"PowerLawRate(nu, nu_fwd, Keq)",
	}},
}
