package fmu

// This file has the calls that differ from one version of FMI to the next.

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"runtime"
	"strings"
	"structs"

	"github.com/ebitengine/purego"
)

// callbacks is fmi2CallbackFunctions. Its first four fields are those of FMI 1.
type callbacks struct {
	_                      structs.HostLayout
	logger, allocate, free uintptr
	_                      uintptr // stepFinished is for steps that run in the background.
	environment            uintptr
}

// callbacks1 is fmiCallbackFunctions, which goes by value.
type callbacks1 struct {
	logger, allocate, free uintptr
	_                      uintptr // stepFinished
}

// bind makes a Go function, given by pointer, call the FMI function with this name.
func (in *Instance) bind(name string, goFunction any) error {
	address, err := in.symbol(name)
	if err == nil {
		purego.RegisterFunc(goFunction, address)
	}
	return err
}

// keep returns a string for C that lasts as long as the instance, since some
// models keep the pointer instead of a copy.
func (in *Instance) keep(s string) *byte {
	in.strings = append(in.strings, cString(s))
	return in.strings[len(in.strings)-1]
}

func (in *Instance) instantiate(name string) error {
	// A library that cannot step is refused before any of its model is made.
	if _, err := in.symbol("DoStep"); err != nil {
		return err
	}

	c, _ := cLibrary() // loading the library has checked it
	in.callbacks = &callbacks{
		logger:      guarded(variadicLogger(), in.version),
		allocate:    findSymbol(c, "calloc"),
		free:        findSymbol(c, "free"),
		environment: in.listener.id,
	}

	var err error
	switch in.version {
	case 1:
		err = in.instantiate1(in.keep(name), in.keep(in.Description.Token))
	case 2:
		err = in.instantiate2(in.keep(name), in.keep(in.Description.Token))
	default:
		err = in.instantiate3(in.keep(name), in.keep(in.Description.Token))
	}
	if err != nil {
		return err
	}

	// A model refuses by returning a null pointer, and gives its reason only in the log.
	if in.component == 0 && in.Python != "" {
		return fmt.Errorf("the model cannot be instantiated with the Python of %s%s",
			in.Python, in.explanation())
	}
	if in.component == 0 {
		return errors.New("the model cannot be instantiated" + in.explanation())
	}
	in.listener.setComponent(in.component)
	return nil
}

// Logging is always on, because many models explain a failure only then.

func (in *Instance) instantiate1(name, guid *byte) error {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		return errors.New("FMI 1 can be called only on amd64 and arm64")
	}

	var instantiate func(name, guid, location, mimeType *byte, timeout float64,
		visible, interactive bool, functions callbacks1, logging bool) uintptr
	if err := in.bind("InstantiateSlave", &instantiate); err != nil {
		return err
	}

	functions := callbacks1{
		logger:   in.callbacks.logger,
		allocate: in.callbacks.allocate,
		free:     in.callbacks.free,
	}
	mimeType := in.keep("application/x-fmu-sharedlibrary")
	location := in.keep(fileURL(in.Dir))

	const timeout, visible, interactive, logging = 0, false, false, true
	in.component = instantiate(name, guid, location, mimeType,
		timeout, visible, interactive, functions, logging)
	return nil
}

func (in *Instance) instantiate2(name, guid *byte) error {
	var instantiate func(name *byte, kind int32, guid, resources *byte, functions *callbacks,
		visible, logging int32) uintptr
	if err := in.bind("Instantiate", &instantiate); err != nil {
		return err
	}

	const coSimulation = 1
	resources := in.keep(fileURL(filepath.Join(in.Dir, "resources")))
	in.component = instantiate(name, coSimulation, guid, resources, in.callbacks, 0, 1)
	return nil
}

func (in *Instance) instantiate3(name, token *byte) error {
	var instantiate func(name, token, resources *byte, visible, logging, eventMode, earlyReturn bool,
		required, requiredCount, environment, logger, intermediateUpdate uintptr) uintptr
	if err := in.bind("InstantiateCoSimulation", &instantiate); err != nil {
		return err
	}

	resources := in.keep(filepath.Join(in.Dir, "resources") + string(filepath.Separator))
	logger := guarded(plainLogger(), in.version)

	// The zeros are for intermediate updates, which the master does not take.
	const visible, logging, eventMode, earlyReturn = false, true, false, false
	in.component = instantiate(name, token, resources,
		visible, logging, eventMode, earlyReturn, 0, 0, in.listener.id, logger, 0)
	return nil
}

func fileURL(path string) string {
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return u.String()
}

// EnterInitialization sets up an experiment with neither a tolerance nor a stop
// time, and enters initialization mode, which FMI 1 lacks.
func (in *Instance) EnterInitialization(start float64) error {
	in.start = start
	switch in.version {
	case 1:
		return nil
	case 2:
		var setUp func(instance uintptr, hasTolerance int32, tolerance, start float64, hasStop int32, stop float64) status
		if err := in.bind("SetupExperiment", &setUp); err != nil {
			return err
		}
		if err := in.check("SetupExperiment", setUp(in.component, 0, 0, start, 0, 0)); err != nil {
			return err
		}
		return in.invoke("EnterInitializationMode")
	}

	var enter func(instance uintptr, hasTolerance bool, tolerance, start float64, hasStop bool, stop float64) status
	if err := in.bind("EnterInitializationMode", &enter); err != nil {
		return err
	}
	return in.check("EnterInitializationMode", enter(in.component, false, 0, start, false, 0))
}

// ExitInitialization makes the instance ready to step.
func (in *Instance) ExitInitialization() error {
	in.running = true
	if in.version != 1 {
		return in.invoke("ExitInitializationMode")
	}

	var initialize func(instance uintptr, start float64, hasStop bool, stop float64) status
	if err := in.bind("InitializeSlave", &initialize); err != nil {
		return err
	}
	return in.check("InitializeSlave", initialize(in.component, in.start, false, 0))
}
