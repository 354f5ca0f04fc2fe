package cases_test

import (
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// between returns a system whose output and input have these units, and no connection yet.
func between(output, input string) *cases.System {
	model := &cases.Model{Name: "M", Variables: []cases.ModelVariable{
		{Name: "y", Type: cases.TypeReal, Causality: cases.Output, Unit: output},
		{Name: "u", Type: cases.TypeReal, Causality: cases.Input, Unit: input},
	}}
	return &cases.System{Components: []cases.Component{{Name: "a", Model: model}, {Name: "b", Model: model}}}
}

var (
	fromA = cases.Endpoint{Owner: "a", Name: "y"}
	toB   = cases.Endpoint{Owner: "b", Name: "u"}
)

func TestAWireBetweenUnits(t *testing.T) {
	for pair, differs := range map[string]bool{
		"km/h,m/s":                true,
		"degC,K":                  true,
		"ms,m.s":                  true,
		"m/s,m/s2":                true,
		"m/s.kg,m/(s.kg)":         true,
		"m/s,":                    false,
		"m/s^2,m.s-2":             false,
		"N*m,m·N":                 false,
		"1/s,s-1":                 false,
		"J/(kg.K),J.kg-1.K-1":     false,
		"kg m² / s,kg.m**2.s**-1": false,
	} {
		t.Run(pair, func(t *testing.T) {
			output, input, _ := strings.Cut(pair, ",")
			system := between(output, input)
			system.Connections = []cases.Connection{{Kind: cases.VariableConnection, A: toB, B: fromA}}

			problems := system.Validate(nil)
			kit.Equal(t, len(problems) > 0, differs)
			if differs {
				kit.Contains(t, problems.Error(), "warning: a.y is in "+output+", and b.u in "+input)
			}
		})
	}
}

func TestOnlyAFunctionThatScalesMayConvert(t *testing.T) {
	for _, c := range []struct {
		function cases.Function
		input    string
		want     []string
	}{
		{cases.Function{Kind: cases.LinearTransformation, Factor: 1 / 3.6}, "in", nil},
		{cases.Function{Kind: cases.LinearTransformation, Factor: 1}, "in", []string{"warning unit-mismatch"}},
		{cases.Function{Kind: cases.Sum, Inputs: 1}, "in[0]", []string{"warning unit-mismatch"}},
	} {
		system := between("km/h", "m/s")
		c.function.Name = "f"
		system.Functions = []cases.Function{c.function}
		system.Connections = []cases.Connection{
			{Kind: cases.SignalConnection, A: fromA, B: cases.Endpoint{Owner: "f", Name: c.input}},
			{Kind: cases.SignalConnection, A: toB, B: cases.Endpoint{Owner: "f", Name: "out"}},
		}
		kit.Equal(t, kit.Codes(system.Validate(nil)), c.want)
	}
}

func TestSSPIsRefusedByName(t *testing.T) {
	const structure = `<ssd:SystemStructureDescription xmlns:ssd="urn:x" version="1.0" name="plant"/>`
	archive := testfmu.Files{"SystemStructure.ssd": structure, "resources/a.fmu": ""}.Zip()
	for _, text := range []string{structure, string(archive)} {
		kit.ErrorHas(t, kit.Failure(cases.ReadSystem(strings.NewReader(text), nil)), "in the SSP format")
	}
}
