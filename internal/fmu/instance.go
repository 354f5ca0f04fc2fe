package fmu

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/textio"
)

// An Instance is a running model. Its methods must be called in the order of
// FMI: [Instance.Configure], [Instance.EnterInitialization],
// [Instance.ExitInitialization], [Instance.Step] and [Instance.Close].
type Instance struct {
	// Inputs are sent before each step, and Outputs are fetched after it.
	Inputs, Outputs *Batch

	*library
	host      *host     // nil unless the model is in a process of its own
	simulated Simulated // nil unless the model runs in Go
	setup     Setup
	listener  *listener
	component uintptr
	caller    caller

	// C keeps pointers to these.
	callbacks *callbacks
	strings   []*byte
	sentTexts map[*group][]*byte

	variables map[string]*fmi.Variable
	sizes     map[string]int // the structural parameters that were set

	experiment Experiment
	running    bool   // initialization is over
	worst      status // that any call returned
	stepCalls  []call // made afresh when Inputs or Outputs grow
	stepIndex  int    // of DoStep in stepCalls
	results    stepResults

	// changes counts the calls that may have changed a value, so that a batch
	// knows whether it is up to date.
	changes uint64
}

// stepResults are what a model reports besides the status of its step.
type stepResults struct {
	eventNeeded, terminate, returnedEarly bool

	terminated int32 // FMI 2 has no one-byte Boolean
	reached    float64
}

// A StopError says that a model has asked to end the simulation.
type StopError struct {
	Time float64 // how far the model got
}

func (e *StopError) Error() string {
	return fmt.Sprintf("the model asked to stop at t = %v s", e.Time)
}

// A Setup is how an instance is made.
type Setup struct {
	Name  string
	Limit int  // of the elements in one array
	Debug bool // the model is asked to log all that it does

	// Log takes the model's messages, perhaps on another thread. It may be nil.
	Log func(Message)
}

// Instantiate loads the FMU's code, and makes an instance of its model. If the code
// could clash with what this process has loaded, the model gets a process of its own.
func (p *Package) Instantiate(setup Setup) (*Instance, error) {
	in := p.newInstance(setup)

	start := in.startHere
	if reason := p.claim(); reason != "" {
		start = func() error { return in.startApart(reason) }
	}
	if err := start(); err != nil {
		in.listener.close()
		return nil, err
	}
	return in, nil
}

func (p *Package) newInstance(setup Setup) *Instance {
	in := &Instance{
		library:   &library{Package: p, version: fmi.Major(p.Description.Version)},
		setup:     setup,
		variables: map[string]*fmi.Variable{},
		sizes:     map[string]int{},
		sentTexts: map[*group][]*byte{},
		changes:   1,
	}
	in.listener = listen(setup.Name, in.nameReferences, setup.Log)
	in.Inputs = in.NewBatch(Set)
	in.Outputs = in.NewBatch(Get)

	for i := range p.Description.Variables {
		v := &p.Description.Variables[i]
		in.variables[v.Name] = v
		for _, alias := range v.Aliases {
			in.variables[alias] = v
		}
	}
	return in
}

// startHere makes the model in this process.
func (in *Instance) startHere() error {
	if err := in.load(); err != nil {
		in.release()
		return err
	}
	if err := in.instantiate(); err != nil {
		return errors.Join(err, in.unload())
	}
	return nil
}

// invoke calls a function whose only argument is the instance.
func (in *Instance) invoke(name string) error {
	if in.host != nil {
		return in.ask(request{Action: invoking, Function: name}, nil, nil)
	}

	function, err := in.symbol(name)
	if err != nil {
		return err
	}
	result, _, _ := purego.SyscallN(function, in.component)
	return in.check(name, status(result))
}

// check returns the error for a status that is neither OK nor Warning.
func (in *Instance) check(function string, s status) error {
	in.changes++
	if s == statusWarning {
		in.listener.noteWarning(in.fullName(function))
	}
	if !s.failed() {
		return nil
	}
	in.worst = max(in.worst, s, statusDiscard)
	return fmt.Errorf("%s returned %v%s", in.fullName(function), s, in.explanation())
}

func (in *Instance) explanation() string {
	message := in.listener.lastMessage()
	switch {
	case message == "" && in.setup.Debug:
		return ""
	case message == "":
		return "; the model may say why with debug logging"
	}
	return ": " + textio.Short(strings.Join(strings.Fields(message), " "), 1000)
}

// Configure sets the structural parameters of FMI 3, and so the sizes of arrays.
// No array may have been added to a batch before.
func (in *Instance) Configure(parameters *Batch) error {
	if len(parameters.groups) == 0 {
		return nil
	}
	if err := in.invoke("EnterConfigurationMode"); err != nil {
		return err
	}
	if err := parameters.Exchange(); err != nil {
		return err
	}

	for _, g := range parameters.groups {
		for _, member := range g.members {
			if size, ok := g.cell(member.offset).Value().(cases.Integer); ok {
				in.sizes[member.Name] = int(min(size, math.MaxInt32))
			}
		}
	}
	return in.invoke("ExitConfigurationMode")
}

// Step sends the inputs, steps from time by size, and fetches the outputs. After
// a [StopError] the outputs are those of its Time.
func (in *Instance) Step(time, size float64) error {
	if in.host != nil {
		return in.ask(request{Action: stepping, Time: time, Size: size}, in.Inputs, in.Outputs)
	}

	// The calls of a step are laid out once, so that a step allocates nothing.
	if in.stepCalls == nil {
		if err := in.planStep(); err != nil {
			return err
		}
	}
	if err := in.Inputs.exchangeTexts(); err != nil {
		return err
	}

	// The numbers go out, the model steps, and the numbers come back, all in one run of
	// calls. Texts need copying, so they are exchanged around it.
	step := &in.stepCalls[in.stepIndex]
	step.time = time
	step.size = size
	in.changes++
	if done := in.caller.run(in.stepCalls); done < len(in.stepCalls) {
		return in.stepFailure(&in.stepCalls[done])
	}

	in.noteWarnings(in.stepCalls)

	if err := in.Outputs.exchangeTexts(); err != nil {
		return err
	}
	switch {
	case in.results.eventNeeded && in.Description.HasClocks():
		return errors.New("the FMU needs event mode for its clocks, " +
			"and event mode is not supported")
	case in.results.terminate:
		return &StopError{Time: in.results.reached}
	case in.results.returnedEarly:
		return fmt.Errorf("the model returned early, at t = %v s, though it was told not to",
			in.results.reached)
	}
	return nil
}

// noteWarnings makes sure that a status of Warning is heard of, even from a model
// that logs nothing unless debug logging is on.
func (in *Instance) noteWarnings(calls []call) {
	for i := range calls {
		if c := &calls[i]; c.status == statusWarning {
			in.listener.noteWarning(in.fullName(c.name()))
		}
	}
}

// planStep lays out all the calls of a step.
func (in *Instance) planStep() error {
	function, err := in.symbol("DoStep")
	if err != nil {
		return err
	}

	// The second argument says that the step is new, and is never taken back.
	step := call{function: function, isStep: true, args: [6]uintptr{in.component, 1}}
	if in.version == 3 {
		step.args[2] = uintptr(unsafe.Pointer(&in.results.eventNeeded))
		step.args[3] = uintptr(unsafe.Pointer(&in.results.terminate))
		step.args[4] = uintptr(unsafe.Pointer(&in.results.returnedEarly))
		step.args[5] = uintptr(unsafe.Pointer(&in.results.reached))
	}

	sets := in.Inputs.numberCalls()
	in.stepIndex = len(sets)
	in.stepCalls = slices.Concat(sets, []call{step}, in.Outputs.numberCalls())
	return nil
}

func (in *Instance) stepFailure(c *call) error {
	if !c.isStep {
		return c.group.failure(c.status)
	}
	if c.status != statusDiscard || !in.asksToStop() {
		return in.check("DoStep", c.status)
	}

	if err := in.Outputs.Exchange(); err != nil {
		return err
	}
	return &StopError{Time: in.results.reached}
}

// asksToStop tells a model that ends on purpose from one that cannot take a step.
func (in *Instance) asksToStop() bool {
	if in.version != 2 {
		return in.results.terminate
	}

	const lastSuccessfulTime, terminated = 2, 3
	ask := func(name string, kind uintptr, answer unsafe.Pointer) bool {
		function, err := in.symbol(name)
		if err != nil {
			return false
		}
		result, _, _ := purego.SyscallN(function, in.component, kind, uintptr(answer))
		return !status(result).failed()
	}

	isAnswered := ask("GetBooleanStatus", terminated, unsafe.Pointer(&in.results.terminated))
	if !isAnswered || in.results.terminated == 0 {
		return false
	}

	// A model that cannot say how far it got is taken to be where the step began.
	if !ask("GetRealStatus", lastSuccessfulTime, unsafe.Pointer(&in.results.reached)) {
		in.results.reached = in.stepCalls[in.stepIndex].time
	}
	return true
}

// Close terminates and frees the instance, as far as its state allows.
func (in *Instance) Close() error {
	defer in.listener.close()
	if in.host != nil {
		return in.closeHost()
	}
	if in.simulated != nil {
		return nil
	}

	// After Fatal, not even the library's destructors can be trusted.
	if in.worst == statusFatal {
		return nil
	}

	terminate := "Terminate"
	if in.version == 1 {
		terminate = "TerminateSlave"
	}
	var failure error
	if in.running && in.worst == statusOK {
		failure = in.invoke(terminate)
	}
	return errors.Join(failure, in.free(), in.unload())
}
