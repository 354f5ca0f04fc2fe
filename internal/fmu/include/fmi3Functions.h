/* The types and entry points of FMI 3, for compiling an FMU that lacks them.
   A prefix for the functions' names is not applied: each FMU is a library of its own. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define fmi3Version "3.0"
#define fmi3True true
#define fmi3False false
#define fmi3ClockActive true
#define fmi3ClockInactive false
#ifndef FMI3_Export
#define FMI3_Export __attribute__((visibility("default")))
#endif

typedef void *fmi3Instance, *fmi3InstanceEnvironment, *fmi3FMUState;
typedef float fmi3Float32;
typedef double fmi3Float64;
typedef int8_t fmi3Int8;
typedef int16_t fmi3Int16;
typedef int32_t fmi3Int32;
typedef int64_t fmi3Int64;
typedef uint8_t fmi3UInt8, fmi3Byte;
typedef uint16_t fmi3UInt16;
typedef uint32_t fmi3UInt32, fmi3ValueReference;
typedef uint64_t fmi3UInt64;
typedef bool fmi3Boolean, fmi3Clock;
typedef char fmi3Char;
typedef const char *fmi3String;
typedef const uint8_t *fmi3Binary;

typedef enum { fmi3OK, fmi3Warning, fmi3Discard, fmi3Error, fmi3Fatal } fmi3Status;
typedef enum {
	fmi3Independent, fmi3Constant, fmi3Fixed, fmi3Tunable, fmi3Discrete, fmi3Dependent
} fmi3DependencyKind;
typedef enum { fmi3IntervalNotYetKnown, fmi3IntervalUnchanged, fmi3IntervalChanged } fmi3IntervalQualifier;

typedef void (*fmi3LogMessageCallback)(void *, fmi3Status, fmi3String, fmi3String);
typedef void (*fmi3ClockUpdateCallback)(void *);
typedef void (*fmi3IntermediateUpdateCallback)(void *, double, bool, bool, bool, bool, bool *, double *);
typedef void (*fmi3LockPreemptionCallback)(void), (*fmi3UnlockPreemptionCallback)(void);

/* Declared here are the functions that a model may call on itself. */
#define SIMFORMATS_ACCESS3(T) \
	fmi3Status fmi3Get##T(void *, const uint32_t *, size_t, fmi3##T *, size_t); \
	fmi3Status fmi3Set##T(void *, const uint32_t *, size_t, const fmi3##T *, size_t);
SIMFORMATS_ACCESS3(Float32)
SIMFORMATS_ACCESS3(Float64)
SIMFORMATS_ACCESS3(Int8)
SIMFORMATS_ACCESS3(Int16)
SIMFORMATS_ACCESS3(Int32)
SIMFORMATS_ACCESS3(Int64)
SIMFORMATS_ACCESS3(UInt8)
SIMFORMATS_ACCESS3(UInt16)
SIMFORMATS_ACCESS3(UInt32)
SIMFORMATS_ACCESS3(UInt64)
SIMFORMATS_ACCESS3(Boolean)
SIMFORMATS_ACCESS3(String)

const char *fmi3GetVersion(void);
void fmi3FreeInstance(void *);
fmi3Status fmi3EnterInitializationMode(void *, bool, double, double, bool, double);
fmi3Status fmi3ExitInitializationMode(void *), fmi3Terminate(void *), fmi3Reset(void *);
fmi3Status fmi3DoStep(void *, double, double, bool, bool *, bool *, bool *, double *);
fmi3Status fmi3GetFMUState(void *, void **), fmi3SetFMUState(void *, void *), fmi3FreeFMUState(void *, void **);
