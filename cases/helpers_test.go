package cases_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

var testSystem = func() *cases.System {
	continuous := func(name string, c cases.Causality) cases.ModelVariable {
		return cases.ModelVariable{
			Name:        name,
			Type:        cases.TypeReal,
			Causality:   c,
			Variability: cases.Continuous,
		}
	}
	ball := &cases.Model{Name: "Ball", Variables: []cases.ModelVariable{
		{
			Name:        "g",
			Type:        cases.TypeReal,
			Causality:   cases.Parameter,
			Variability: cases.Fixed,
			Min:         new(0.0),
		},
		{
			Name:        "n",
			Type:        cases.TypeInteger,
			Storage:     "Int32",
			Causality:   cases.Parameter,
			Variability: cases.Tunable,
		},
		continuous("pos[1]", cases.Input),
		continuous("pos[2]", cases.Input),
		continuous("pos[3]", cases.Input),
		continuous("post", cases.Output),
		continuous("clock", cases.Output),
	}}
	thruster := &cases.Model{Name: "Thruster", Variables: []cases.ModelVariable{
		continuous("arm_length", cases.Input),
		continuous("arm_angle", cases.Input),
		continuous("g", cases.Input),
	}}

	return &cases.System{StepSize: 0.1, Components: []cases.Component{
		{Name: "ball", Model: ball},
		{Name: "thruster1", Model: thruster},
		{Name: "thruster2", Model: thruster},
	}}
}()

// study returns a study of testSystem from the base's spec, its other members,
// and further cases.
func study(spec string, more ...string) string {
	more = append(more, "", "")
	return fmt.Sprintf(`{header: {name: 'test', variables: {g: ['ball', 'g'], n: ['ball', 'n'], x: ['ball', 'pos'], c: ['ball', 'clock']}},
base: {spec: {stopTime: 1,
%s},
%s},
%s}`, spec, more[0], more[1])
}

func read(t kit.Failer, text string) *cases.Study {
	t.Helper()
	return kit.Must(cases.Read(strings.NewReader(text), &cases.Options{System: testSystem}))(t)
}

func resolve(t kit.Failer, text, name string) *cases.Plan {
	t.Helper()
	return kit.Must(read(t, text).Resolve(name, nil))(t)
}

// A recorder is a simulator that keeps what is set, and whose "clock" is the time.
type recorder struct {
	now, failAt float64
	values      map[string]cases.Value
	log         []string
}

var errDiverged = errors.New("diverged")

func (r *recorder) Set(component, name string, value cases.Value) error {
	if r.values == nil {
		r.values = map[string]cases.Value{}
	}
	r.values[component+name] = value
	r.log = append(r.log, fmt.Sprintf("%v: %s.%s = %v", r.now, component, name, value))
	return nil
}

func (r *recorder) Get(component, name string) (cases.Value, error) {
	if value := r.values[component+name]; value != nil {
		return value, nil
	}
	if name == "clock" {
		return cases.Real(r.now), nil
	}
	return cases.Real(0), nil
}

func (r *recorder) Step(_ context.Context, _, to float64) error {
	r.now = to
	if r.failAt > 0 && to >= r.failAt {
		return errDiverged
	}
	return nil
}

const fmi1 = `<?xml version="1.0" encoding="ISO-8859-1"?>
<fmiModelDescription fmiVersion="1.0" modelName="Old"><ModelVariables>
<ScalarVariable name="k" variability="parameter"><Real start="1" min="0"/></ScalarVariable>
<ScalarVariable name="u" causality="input"><Boolean start="true"/></ScalarVariable>
</ModelVariables></fmiModelDescription>`

const fmi3 = `<fmiModelDescription fmiVersion="3.0" modelName="New"><ModelVariables>
<UInt64 name="m" valueReference="1" causality="structuralParameter" variability="tunable" start="2"/>
<Float32 name="A" valueReference="2" causality="parameter"><Dimension valueReference="1"/><Dimension start="2"/><Alias name="B"/></Float32>
</ModelVariables></fmiModelDescription>`
