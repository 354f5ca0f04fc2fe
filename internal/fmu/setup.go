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

func (in *Instance) instantiate() error {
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

	if err := in.create(mode{logging: in.setup.Debug}); err != nil {
		return err
	}
	if in.component == 0 {
		return in.explainRefusal()
	}
	in.listener.setComponent(in.component)
	return nil
}

// A mode has the switches with which a model is made.
type mode struct {
	logging, events bool
}

// create sets the component, which is 0 if the model refuses.
func (in *Instance) create(m mode) error {
	name, token := in.keep(in.setup.Name), in.keep(in.Description.Token)
	switch in.version {
	case 1:
		return in.instantiate1(name, token, m)
	case 2:
		return in.instantiate2(name, token, m)
	}
	return in.instantiate3(name, token, m)
}

// explainRefusal asks again in other ways, since a model refuses by returning a null
// pointer, and many give their reason only if debug logging is on.
func (in *Instance) explainRefusal() error {
	if in.listener.lastMessage() == "" && !in.setup.Debug {
		in.setup.Debug = true
		in.accepts(mode{logging: true})
	}
	explanation := in.explanation()

	switch {
	case in.Description.CoSimulation.HasEventMode && in.accepts(mode{events: true}):
		return errors.New("the FMU needs event mode, which is not supported" + explanation)
	case in.Python != "":
		return fmt.Errorf("the model cannot be instantiated with the Python of %s%s",
			in.Python, explanation)
	}
	return errors.New("the model cannot be instantiated" + explanation)
}

// accepts reports whether the model can be made in a mode, and frees it again.
func (in *Instance) accepts(m mode) bool {
	if err := in.create(m); err != nil || in.component == 0 {
		return false
	}
	_ = in.free() // the refusal is what is reported
	return true
}

func (in *Instance) free() error {
	name := "FreeInstance"
	if in.version == 1 {
		name = "FreeSlaveInstance"
	}
	function, err := in.symbol(name)
	if err == nil {
		purego.SyscallN(function, in.component)
	}
	return err
}

// flag returns a Boolean of FMI 2.
func flag(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

func (in *Instance) instantiate1(name, guid *byte, m mode) error {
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

	const timeout, visible, interactive = 0, false, false
	in.component = instantiate(name, guid, location, mimeType,
		timeout, visible, interactive, functions, m.logging)
	return nil
}

func (in *Instance) instantiate2(name, guid *byte, m mode) error {
	var instantiate func(name *byte, kind int32, guid, resources *byte, functions *callbacks,
		visible, logging int32) uintptr
	if err := in.bind("Instantiate", &instantiate); err != nil {
		return err
	}

	const coSimulation = 1
	resources := in.keep(fileURL(filepath.Join(in.Dir, "resources")))
	in.component = instantiate(name, coSimulation, guid, resources,
		in.callbacks, 0, flag(m.logging))
	return nil
}

func (in *Instance) instantiate3(name, token *byte, m mode) error {
	var instantiate func(name, token, resources *byte,
		visible, logging, eventMode, earlyReturn bool,
		required, requiredCount, environment, logger, intermediateUpdate uintptr) uintptr
	if err := in.bind("InstantiateCoSimulation", &instantiate); err != nil {
		return err
	}

	resources := in.keep(filepath.Join(in.Dir, "resources") + string(filepath.Separator))
	logger := guarded(plainLogger(), in.version)

	// The zeros are for intermediate updates, which the master does not take.
	const visible, earlyReturn = false, false
	in.component = instantiate(name, token, resources,
		visible, m.logging, m.events, earlyReturn, 0, 0, in.listener.id, logger, 0)
	return nil
}

func fileURL(path string) string {
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return u.String()
}

// An Experiment is what a model is told of the run.
type Experiment struct {
	Start, Stop float64
	HasStop     bool
	Tolerance   float64 // 0 leaves it to the model
}

// EnterInitialization sets up an experiment, and enters initialization mode, which
// FMI 1 lacks.
func (in *Instance) EnterInitialization(e Experiment) error {
	if in.host != nil {
		return in.ask(request{Action: entering, Experiment: e}, nil, nil)
	}
	if in.simulated != nil {
		in.changes++
		in.simulated.EnterInitialization(e.Start)
		return nil
	}

	in.experiment = e
	switch in.version {
	case 1:
		return nil
	case 2:
		var setUp func(instance uintptr, hasTolerance int32, tolerance, start float64,
			hasStop int32, stop float64) status
		if err := in.bind("SetupExperiment", &setUp); err != nil {
			return err
		}
		hasTolerance := flag(e.Tolerance > 0)
		s := setUp(in.component, hasTolerance, e.Tolerance, e.Start, flag(e.HasStop), e.Stop)
		if err := in.check("SetupExperiment", s); err != nil {
			return err
		}
		return in.invoke("EnterInitializationMode")
	}

	var enter func(instance uintptr, hasTolerance bool, tolerance, start float64,
		hasStop bool, stop float64) status
	if err := in.bind("EnterInitializationMode", &enter); err != nil {
		return err
	}
	s := enter(in.component, e.Tolerance > 0, e.Tolerance, e.Start, e.HasStop, e.Stop)
	return in.check("EnterInitializationMode", s)
}

// ExitInitialization makes the instance ready to step.
func (in *Instance) ExitInitialization() error {
	if in.host != nil {
		return in.ask(request{Action: exiting}, nil, nil)
	}
	if in.simulated != nil {
		in.changes++
		return in.simulated.ExitInitialization()
	}

	in.running = true
	if in.version != 1 {
		return in.invoke("ExitInitializationMode")
	}

	var initialize func(instance uintptr, start float64, hasStop bool, stop float64) status
	if err := in.bind("InitializeSlave", &initialize); err != nil {
		return err
	}
	e := in.experiment
	return in.check("InitializeSlave", initialize(in.component, e.Start, e.HasStop, e.Stop))
}
