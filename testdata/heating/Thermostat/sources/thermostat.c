/* A PI controller, for FMI 2. It has only the functions that a master needs for a plain run. */
#include <math.h>
#include <stdlib.h>
#include "fmi2Functions.h"

enum { MEASURED, VALVE, TARGET, GAIN, RESET_TIME, INTEGRAL, COUNT };

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type kind, fmi2String guid, fmi2String resources,
		const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
	double *v = calloc(COUNT, sizeof *v);
	if (v) {
		v[TARGET] = 20;
		v[GAIN] = 0.3;
		v[RESET_TIME] = 600;
	}
	return v;
}

static double demand(const double *v) { return v[GAIN] * (v[TARGET] - v[MEASURED]) + v[INTEGRAL]; }

/* The integral rests while the valve is at an end, so that it does not wind up. */
fmi2Status fmi2DoStep(fmi2Component instance, fmi2Real time, fmi2Real size, fmi2Boolean final) {
	double *v = instance;
	if (demand(v) > 0 && demand(v) < 1) {
		v[INTEGRAL] += v[GAIN] * (v[TARGET] - v[MEASURED]) * size / v[RESET_TIME];
	}
	return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component instance, const fmi2ValueReference *refs, size_t count, fmi2Real *values) {
	double *v = instance;
	v[VALVE] = fmin(fmax(demand(v), 0), 1);
	for (size_t i = 0; i < count; i++) {
		if (refs[i] >= COUNT) return fmi2Error;
		values[i] = v[refs[i]];
	}
	return fmi2OK;
}

fmi2Status fmi2SetReal(fmi2Component instance, const fmi2ValueReference *refs, size_t count, const fmi2Real *values) {
	for (size_t i = 0; i < count; i++) {
		if (refs[i] >= COUNT) return fmi2Error;
		((double *)instance)[refs[i]] = values[i];
	}
	return fmi2OK;
}

fmi2Status fmi2SetupExperiment(fmi2Component instance, fmi2Boolean hasTolerance, fmi2Real tolerance,
		fmi2Real start, fmi2Boolean hasStop, fmi2Real stop) {
	return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component instance) { return fmi2OK; }
fmi2Status fmi2ExitInitializationMode(fmi2Component instance) { return fmi2OK; }
fmi2Status fmi2Terminate(fmi2Component instance) { return fmi2OK; }
void fmi2FreeInstance(fmi2Component instance) { free(instance); }
