/* The types and entry points of FMI 2, for compiling an FMU that lacks them.
   A prefix for the functions' names is not applied: each FMU is a library of its own. */
#pragma once
#include <stddef.h>
#include <stdlib.h>

#define fmi2Version "2.0"
#define fmi2TypesPlatform "default"
#define fmi2True 1
#define fmi2False 0
#ifndef FMI2_Export
#define FMI2_Export __attribute__((visibility("default")))
#endif

typedef void *fmi2Component, *fmi2ComponentEnvironment, *fmi2FMUstate;
typedef unsigned fmi2ValueReference;
typedef double fmi2Real;
typedef int fmi2Integer, fmi2Boolean;
typedef char fmi2Char, fmi2Byte;
typedef const char *fmi2String;

typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error, fmi2Fatal, fmi2Pending } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;

typedef void (*fmi2CallbackLogger)(void *, fmi2String, fmi2Status, fmi2String, fmi2String, ...);
typedef void *(*fmi2CallbackAllocateMemory)(size_t, size_t);
typedef void (*fmi2CallbackFreeMemory)(void *);
typedef void (*fmi2StepFinished)(void *, fmi2Status);

typedef struct {
	fmi2CallbackLogger logger;
	fmi2CallbackAllocateMemory allocateMemory;
	fmi2CallbackFreeMemory freeMemory;
	fmi2StepFinished stepFinished;
	fmi2ComponentEnvironment componentEnvironment;
} fmi2CallbackFunctions;

typedef struct {
	fmi2Boolean newDiscreteStatesNeeded, terminateSimulation;
	fmi2Boolean nominalsOfContinuousStatesChanged, valuesOfContinuousStatesChanged;
	fmi2Boolean nextEventTimeDefined;
	fmi2Real nextEventTime;
} fmi2EventInfo;

/* Declared here are the functions that a model may call on itself. */
#define SIMFORMATS_ACCESS2(T) \
	fmi2Status fmi2Get##T(void *, const unsigned *, size_t, fmi2##T *); \
	fmi2Status fmi2Set##T(void *, const unsigned *, size_t, const fmi2##T *);
SIMFORMATS_ACCESS2(Real)
SIMFORMATS_ACCESS2(Integer)
SIMFORMATS_ACCESS2(Boolean)
SIMFORMATS_ACCESS2(String)

const char *fmi2GetVersion(void), *fmi2GetTypesPlatform(void);
void fmi2FreeInstance(void *);
fmi2Status fmi2SetDebugLogging(void *, int, size_t, const fmi2String *);
fmi2Status fmi2SetupExperiment(void *, int, double, double, int, double);
fmi2Status fmi2EnterInitializationMode(void *), fmi2ExitInitializationMode(void *);
fmi2Status fmi2Terminate(void *), fmi2Reset(void *);
fmi2Status fmi2DoStep(void *, double, double, int);
fmi2Status fmi2GetFMUstate(void *, void **), fmi2SetFMUstate(void *, void *), fmi2FreeFMUstate(void *, void **);
fmi2Status fmi2EnterEventMode(void *), fmi2EnterContinuousTimeMode(void *);
fmi2Status fmi2NewDiscreteStates(void *, fmi2EventInfo *);
fmi2Status fmi2CompletedIntegratorStep(void *, int, int *, int *);
fmi2Status fmi2SetTime(void *, double);
fmi2Status fmi2SetContinuousStates(void *, const double *, size_t);
fmi2Status fmi2GetContinuousStates(void *, double *, size_t);
fmi2Status fmi2GetDerivatives(void *, double *, size_t);
fmi2Status fmi2GetEventIndicators(void *, double *, size_t);
