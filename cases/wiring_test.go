package cases_test

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

// heatingWith returns the files of the heated room, with some text of its system replaced.
func heatingWith(t *testing.T, replacements ...string) fs.FS {
	files := fstest.MapFS{}
	for _, name := range []string{"Room.fmu", "Thermostat.fmu", "OspSystemStructure.xml"} {
		files[name] = &fstest.MapFile{Data: kit.Must(os.ReadFile(kit.Sample("heating/" + name)))(t)}
	}
	system := files["OspSystemStructure.xml"]
	system.Data = []byte(strings.NewReplacer(replacements...).Replace(string(system.Data)))
	return files
}

func TestWiringIsChecked(t *testing.T) {
	for name, c := range map[string]struct{ old, with, want string }{
		"an unknown variable": {old: `name="measured"`, with: `name="measure"`, want: "unknown-variable"},
		"an unknown component": {
			old:  `simulator="thermostat"`,
			with: `simulator="stat"`,
			want: "unknown-component",
		},
		"an unknown function": {
			old:  `function="radiator"`,
			with: `function="stove"`,
			want: "unknown-function",
		},
		"output to output": {old: `name="measured"`, with: `name="valve"`, want: "bad-connection"},
	} {
		t.Run(name, func(t *testing.T) {
			opts := &cases.Options{FS: heatingWith(t, c.old, c.with)}
			system := kit.Must(cases.ReadSystemFile("OspSystemStructure.xml", opts))(t)

			var codes []string
			for _, d := range system.Validate(opts) {
				codes = append(codes, d.Code)
			}
			kit.Contains(t, strings.Join(codes, " "), c.want)
			kit.Positioned(t, system.Validate(opts).Err())
		})
	}
}

func TestAnIntegerMustFitItsType(t *testing.T) {
	s := read(t, study("n: 2147483647", "", "big: {spec: {n: 2147483648}}, low: {spec: {n: -2147483649}}"))
	kit.Must(s.Resolve("base", nil))(t)
	for _, name := range []string{"big", "low"} {
		problem, _ := errors.AsType[simformats.Diagnostic](kit.Failure(s.Resolve(name, nil)))
		kit.Equal(t, problem.Code, "out-of-range")
	}
}

func TestAStructuralParameterSizesAnArray(t *testing.T) {
	gear := &cases.Model{Name: "Gear", Variables: []cases.ModelVariable{
		{Name: "n", Type: cases.TypeInteger, Causality: cases.StructuralParameter, Variability: cases.Fixed},
		{
			Name:        "ratio",
			Type:        cases.TypeReal,
			Causality:   cases.Parameter,
			Variability: cases.Fixed,
			Dimensions:  []int{2},
			SizedBy:     []string{"n"},
		},
	}}
	opts := &cases.Options{System: &cases.System{
		StepSize:   1,
		Components: []cases.Component{{Name: "gear", Model: gear}},
	}}
	const text = `{header: {name: 'g', variables: {n: ['gear', 'n'], r: ['gear', 'ratio']}},
		base: {spec: {stopTime: 1, n: 4, r: [5, 6, 7, 8]}}}`

	s := kit.Must(cases.Read(strings.NewReader(text), opts))(t)
	kit.Equal(t, len(kit.Must(s.Resolve("base", nil))(t).Sets), 5)
}

func TestModelsOfOneNameNeedNotBeOneModel(t *testing.T) {
	tank := func(c cases.Causality) *cases.Model {
		return &cases.Model{
			Name:      "Tank",
			Variables: []cases.ModelVariable{{Name: "flow", Type: cases.TypeReal, Causality: c}},
		}
	}
	system := &cases.System{
		StepSize: 1,
		Components: []cases.Component{
			{Name: "a", Model: tank(cases.Input)}, {Name: "b", Model: tank(cases.Output)},
		},
	}
	const text = `{header: {name: 't', variables: {f: [['a', 'b'], 'flow']}}, base: {spec: {stopTime: 1, f: 2}}}`

	s := kit.Must(cases.Read(strings.NewReader(text), &cases.Options{System: system}))(t)
	kit.Contains(t, strings.Join(kit.Codes(s.Validate(nil)), ","), "error mixed-variable")
}
