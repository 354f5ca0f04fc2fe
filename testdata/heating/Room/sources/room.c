/* A room, for FMI 3. It has only the functions that a master needs for a plain run. */
#include <math.h>
#include <stdlib.h>
#include "fmi3Functions.h"

enum { TIME, TEMPERATURE, HEAT, OUTSIDE, LOSS, CAPACITY, COUNT };

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources,
		fmi3Boolean visible, fmi3Boolean logging, fmi3Boolean eventMode, fmi3Boolean earlyReturn,
		const fmi3ValueReference *required, size_t requiredCount, fmi3InstanceEnvironment environment,
		fmi3LogMessageCallback log, fmi3IntermediateUpdateCallback update) {
	double *v = calloc(COUNT, sizeof *v);
	if (v) {
		v[TEMPERATURE] = 15;
		v[OUTSIDE] = 5;
		v[LOSS] = 60;
		v[CAPACITY] = 100000;
	}
	return v;
}

/* The inputs are constant during a step, so the step is solved exactly. */
fmi3Status fmi3DoStep(fmi3Instance instance, fmi3Float64 time, fmi3Float64 size, fmi3Boolean final,
		fmi3Boolean *event, fmi3Boolean *terminate, fmi3Boolean *early, fmi3Float64 *reached) {
	double *v = instance;
	double settled = v[OUTSIDE] + v[HEAT] / v[LOSS];
	v[TEMPERATURE] = settled + (v[TEMPERATURE] - settled) * exp(-size * v[LOSS] / v[CAPACITY]);
	v[TIME] = time + size;

	*event = *terminate = *early = fmi3False;
	*reached = v[TIME];
	return fmi3OK;
}

fmi3Status fmi3GetFloat64(fmi3Instance instance, const fmi3ValueReference *refs, size_t count,
		fmi3Float64 *values, size_t valueCount) {
	for (size_t i = 0; i < count; i++) {
		if (refs[i] >= COUNT) return fmi3Error;
		values[i] = ((double *)instance)[refs[i]];
	}
	return fmi3OK;
}

fmi3Status fmi3SetFloat64(fmi3Instance instance, const fmi3ValueReference *refs, size_t count,
		const fmi3Float64 *values, size_t valueCount) {
	for (size_t i = 0; i < count; i++) {
		if (refs[i] >= COUNT || (refs[i] >= LOSS && !(values[i] > 0))) return fmi3Error;
		((double *)instance)[refs[i]] = values[i];
	}
	return fmi3OK;
}

fmi3Status fmi3EnterInitializationMode(fmi3Instance instance, fmi3Boolean hasTolerance,
		fmi3Float64 tolerance, fmi3Float64 start, fmi3Boolean hasStop, fmi3Float64 stop) {
	((double *)instance)[TIME] = start;
	return fmi3OK;
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance instance) { return fmi3OK; }
fmi3Status fmi3Terminate(fmi3Instance instance) { return fmi3OK; }
void fmi3FreeInstance(fmi3Instance instance) { free(instance); }
