package main

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
)

type modelJSON struct {
	Name     string       `json:"name"`
	Blocks   []blockJSON  `json:"blocks"`
	Wires    []wireJSON   `json:"wires"`
	Events   []eventJSON  `json:"events"`
	Settings settingsJSON `json:"settings"`
	Loops    [][]string   `json:"loops"`

	// CannotSimulate is empty if simulate can run the model, and absent for a component.
	CannotSimulate *simformats.Diagnostics `json:"cannotSimulate,omitempty"`
}

type blockJSON struct {
	ID     string            `json:"id"`
	Type   string            `json:"type"`
	Name   string            `json:"name"`
	Params map[string]string `json:"params"`
	Values map[string]any    `json:"values"`
}

type wireJSON struct {
	From     string `json:"from"`
	FromPort int    `json:"fromPort"`
	To       string `json:"to"`
	ToPort   int    `json:"toPort"`
	Channel  string `json:"channel,omitempty"`
}

type eventJSON struct {
	ID   string `json:"id"`
	Type string `json:"type"`
}

type settingsJSON struct {
	Duration string  `json:"duration"`
	Dt       string  `json:"dt"`
	Solver   string  `json:"solver"`
	Adaptive bool    `json:"adaptive"`
	Atol     string  `json:"atol"`
	Rtol     string  `json:"rtol"`
	Ftol     string  `json:"ftol"`
	DtMin    string  `json:"dt_min"`
	DtMax    *string `json:"dt_max"`
}

func (r *report) model(in *cli.Input, registry *pvm.Registry) error {
	opts := &pvm.Options{Name: in.Name, Registry: registry}
	model, _, err := in.Model(opts)
	if err != nil {
		return err
	}
	resolved, err := model.Resolve(opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, resolved.Diagnostics...)

	var obstacles *simformats.Diagnostics
	if r.Kind == filekind.Model {
		_, err := sim.Compile(model, &sim.Options{Model: *opts})
		obstacles = new(append(simformats.Diagnostics{}, cli.Diagnostics(err)...))
	}

	flat := resolved.Flat
	if *asJSON {
		described := r.describeModel(model.Metadata.Name, flat)
		described.CannotSimulate = obstacles
		r.members = described
		return nil
	}

	r.printf("PathView %s %q: %s, %s, %s, %s",
		r.Kind, model.Metadata.Name, cli.Count(len(flat.Blocks), "block"),
		cli.Count(len(flat.Wires), "wire"), cli.Count(len(flat.Subsystems), "subsystem"),
		cli.Count(len(flat.Events), "event"))
	if s := flat.Settings; r.Kind == filekind.Model {
		r.printf("solver %s, duration %s, dt %s, adaptive %t",
			s.Solver, s.Duration.Python, s.Dt.Python, s.Adaptive)
	}
	list(r, flat.Blocks, func(b pvm.Block) string { return call(b.Path(), b.Type, b.Args) })
	list(r, flat.Events, func(e pvm.FlatEvent) string { return call(e.Path(), e.Event.Type, e.Args) })
	if obstacles != nil && resolved.Diagnostics.Err() == nil {
		r.saySimulation(*obstacles)
	}
	return nil
}

// saySimulation reports no error, as a model that cannot be compiled may be right for PathSim.
func (r *report) saySimulation(obstacles simformats.Diagnostics) {
	obstacles = slices.DeleteFunc(obstacles, func(d simformats.Diagnostic) bool { return d.Severity != simformats.Error })
	if len(obstacles) == 0 {
		r.printf("simulate can run it")
		return
	}
	r.printf("simulate cannot run it:")
	list(r, obstacles, func(d simformats.Diagnostic) string { return fmt.Sprintf("line %d: %s", d.Line, d.Message) })
}

// call shows a block as Python would make it.
func call(name, class string, args []pvm.Arg) string {
	return fmt.Sprintf("%s: %s(%s)",
		cmp.Or(name, "(unnamed)"), class, strings.Join(each(args, showArg), ", "))
}

// showArg adds the value of a number that is not written out.
func showArg(a pvm.Arg) string {
	text := strings.Join(strings.Fields(a.Python), " ")
	number, isNumber := a.Value.(float64)
	if whole, isWhole := a.Value.(int64); isWhole {
		number, isNumber = float64(whole), true
	}

	switch {
	case isNumber && strings.Trim(text, "0123456789.e+-") != "":
		return fmt.Sprintf("%s=%.50s → %.6g", a.Name, text, number)
	case len(text) > 50:
		return fmt.Sprintf("%s=%.49s…", a.Name, text)
	}
	return a.Name + "=" + text
}

func (r *report) describeModel(name string, flat *pvm.Flat) modelJSON {
	budget := valueBudget(5_000_000)
	m := modelJSON{
		Name:   name,
		Blocks: each(flat.Blocks, budget.describe),
		Events: each(flat.Events, func(e pvm.FlatEvent) eventJSON {
			return eventJSON{ID: e.ID(), Type: e.Event.Type}
		}),
		Settings: describeSettings(flat.Settings),
	}
	if budget < 0 {
		const message = "the values have over 5,000,000 elements in all, and the later ones are not printed"
		r.Diagnostics = append(r.Diagnostics, cli.Warning(r.File, "limit", message)...)
	}

	id := func(block int) string { return m.Blocks[block].ID }
	m.Loops = each(flat.Loops(), func(loop []int) []string { return each(loop, id) })
	m.Wires = each(flat.Wires, func(w pvm.Wire) wireJSON {
		return wireJSON{
			From:     id(w.From),
			FromPort: w.FromPort,
			To:       id(w.To),
			ToPort:   w.ToPort,
			Channel:  w.Channel,
		}
	})
	return m
}

func describeSettings(s pvm.FlatSettings) settingsJSON {
	described := settingsJSON{
		Duration: s.Duration.Python,
		Dt:       s.Dt.Python,
		Solver:   s.Solver,
		Adaptive: s.Adaptive,
		Atol:     s.Atol.Python,
		Rtol:     s.Rtol.Python,
		Ftol:     s.Ftol.Python,
		DtMin:    s.DtMin.Python,
	}
	if s.DtMax.Python != "None" {
		described.DtMax = &s.DtMax.Python
	}
	return described
}

// A valueBudget is how many more elements and characters of values are printed.
// Blocks share values, so a small file could otherwise print without end.
type valueBudget int

func (left *valueBudget) describe(b pvm.Block) blockJSON {
	block := blockJSON{
		ID:     b.ID(),
		Type:   b.Type,
		Name:   b.Node.Name,
		Params: map[string]string{},
		Values: map[string]any{},
	}
	for _, arg := range b.Args {
		block.Params[arg.Name] = arg.Python
		if arg.NotConstant == "" && left.admits(arg.Value) {
			block.Values[arg.Name] = arg.Value
		}
	}
	return block
}

// admits also refuses NaN and infinity, which JSON cannot hold.
func (left *valueBudget) admits(value any) bool {
	*left--
	switch v := value.(type) {
	case float64:
		return *left >= 0 && !math.IsNaN(v) && !math.IsInf(v, 0)
	case string:
		*left -= valueBudget(len(v))
	case *big.Int:
		*left -= valueBudget(v.BitLen())
	case []any:
		return !slices.ContainsFunc(v, func(element any) bool { return !left.admits(element) })
	}
	return *left >= 0
}

func (r *report) registry(in *cli.Input) error {
	registry, err := pvm.ReadRegistry(in.Reader, &pvm.Options{Name: in.Name})
	if err != nil {
		return err
	}
	r.printf("PathView registry: with the built-in ones, %s and %s",
		cli.Count(len(registry.Blocks), "block type"), cli.Count(len(registry.Events), "event type"))
	return nil
}
