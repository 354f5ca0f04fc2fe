package main

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdlib.h>

static void *(*instantiate)(const char *, int, const char *, const char *, void *, int, int);
static int (*setReal)(void *, const unsigned *, size_t, const double *);
static int (*getReal)(void *, const unsigned *, size_t, double *);
static int (*doStep)(void *, double, double, int);
static void *callbacks[5];
static const unsigned input = 0, output = 1;

static void *load(const char *file) {
	void *library = dlopen(file, RTLD_NOW);
	instantiate = dlsym(library, "fmi2Instantiate");
	setReal = dlsym(library, "fmi2SetReal");
	getReal = dlsym(library, "fmi2GetReal");
	doStep = dlsym(library, "fmi2DoStep");
	return instantiate("bare", 1, "", "file:///", callbacks, 0, 0);
}

static void set(void *model, double value) { setReal(model, &input, 1, &value); }
static void step(void *model, double time, double size) { doStep(model, time, size, 1); }

static double get(void *model) {
	double value;
	getReal(model, &output, 1, &value);
	return value;
}
*/
import "C"

import "unsafe"

// A bareRing makes the calls that a master makes for the ring, through cgo, and
// checks nothing.
type bareRing struct {
	models  [3]unsafe.Pointer
	outputs [3]C.double
}

func newBareRing(library string) *bareRing {
	file := C.CString(library)
	defer C.free(unsafe.Pointer(file))

	r := new(bareRing)
	for i := range r.models {
		r.models[i] = C.load(file)
	}
	return r
}

func (r *bareRing) run(steps int) {
	const size = 0.001
	for k := range steps {
		inputs := [3]C.double{r.outputs[2], r.outputs[0], r.outputs[1]}
		for i, model := range r.models {
			C.set(model, inputs[i])
			C.step(model, C.double(k)*size, size)
			r.outputs[i] = C.get(model)
		}
	}
}
