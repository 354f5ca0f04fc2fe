package cosim_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/signals"
)

func fileOf(t *testing.T, model testfmu.Files) string {
	return filepath.Join(lay(t, model, systemText(simulators("a"))), "probe.fmu")
}

func tableOf(t *testing.T, text string) *signals.Table {
	return kit.Must(signals.Read(strings.NewReader(text), nil))(t)
}

type values = map[string]cases.Value

// The probe's x is the sum of step × u, and its y is u + p.
func TestSimulate(t *testing.T) {
	const suggested = `startTime="1" stopTime="2" stepSize="0.5"`
	probe := fileOf(t, withExperiment(testfmu.Probe(3), suggested))
	even := fileOf(t, withExperiment(fixedStepProbe(2), suggested))
	x := []string{"x"}

	for name, c := range map[string]struct {
		file       string
		experiment cosim.Experiment
		want       string
		warning    string
	}{
		"the default experiment, with start values": {
			experiment: cosim.Experiment{Start: values{"u": cases.String("2"), "x": cases.Integer(5)}, Record: x},
			want:       "time,x 1,5.0 1.5,6.0 2,7.0",
		},
		"a shorter last step": {
			experiment: cosim.Experiment{Duration: 0.75, Start: values{"u": cases.Real(4)}, Record: x},
			want:       "time,x 1,0.0 1.5,2.0 1.75,3.0",
		},
		"no shorter step for a model that cannot take one": {
			file:       even,
			experiment: cosim.Experiment{Duration: 0.75, Record: x},
			want:       "time,x 1,0.0 1.5,0.0",
			warning:    "the run ends at 1.5 s",
		},
		"samples at an interval": {
			experiment: cosim.Experiment{Every: 0.4, Record: []string{"steps"}},
			want:       "time,steps 1,0.0 1.4,1.0 1.8,3.0",
		},
		"samples at chosen times": {
			experiment: cosim.Experiment{At: []float64{2, 1.25}, Start: values{"u": cases.Real(4)}, Record: x},
			want:       "time,x 1.25,1.0 2,4.0",
		},
		"a ramp": {
			experiment: cosim.Experiment{Input: tableOf(t, "time,u\n0,0\n4,8"), Record: []string{"x", "y"}},
			want:       "time,x,y 1,0.0,3.0 1.5,1.0,3.0 2,2.5,4.0",
		},
		"a jump ends a step": {
			experiment: cosim.Experiment{Input: tableOf(t, "time,u\n1,0\n1.25,0\n1.25,4\n2,4"), Record: x},
			want:       "time,x 1,0.0 1.25,0.0 1.5,1.0 2,3.0",
		},
		"a jump waits for a model that cannot vary its step": {
			file:       even,
			experiment: cosim.Experiment{Input: tableOf(t, "time,u\n1,0\n1.25,0\n1.25,4\n2,4"), Record: x},
			want:       "time,x 1,0.0 1.5,0.0 2,2.0",
		},
		"a pulse within a step": {
			experiment: cosim.Experiment{
				Input:  tableOf(t, "time,u\n1,0\n1.2,9\n1.4,0\n2,0"),
				Record: x,
			},
			want:    "time,x 1,0.0 1.5,0.0 2,0.0",
			warning: `never sees that "u" is 9 at the time 1.2`,
		},
		"a crest within a step is no pulse": {
			experiment: cosim.Experiment{
				Input:  tableOf(t, "time,u\n1,0\n1.4,4.1\n1.5,4\n2,0"),
				Record: x,
			},
			want: "time,x 1,0.0 1.5,0.0 2,2.0",
		},
		"a discrete pulse, for a model that cannot vary its step": {
			file: even,
			experiment: cosim.Experiment{
				Input:  tableOf(t, "time,p\n1,0\n1.2,1\n1.4,0\n2,0"),
				Record: x,
			},
			want:    "time,x 1,0.0 1.5,0.0 2,0.0",
			warning: `never sees that "p" is 1 at the time 1.2`,
		},
		"what is not continuous is not interpolated": {
			experiment: cosim.Experiment{
				Input:  tableOf(t, "time,p,BooleanIn\n1,0,false\n1.75,8,true"),
				Record: []string{"y", "BooleanOut"},
			},
			want:    "time,y,BooleanOut 1,0.0,false 1.5,0.0,false 1.75,0.0,false 2,8.0,true",
			warning: "the input goes from 1 to 1.75",
		},
		"an array of another size": {
			experiment: cosim.Experiment{
				At:     []float64{1},
				Start:  values{"size": cases.Integer(3), "arrayIn[2]": cases.Real(5)},
				Record: []string{"arrayOut"},
			},
			want: "time,arrayOut[0],arrayOut[1],arrayOut[2] 1,6.0,8.0,10.0",
		},
		"a model that asks to stop": {
			experiment: cosim.Experiment{Every: 9, Start: values{"fault": cases.Real(testfmu.Stop)}, Record: x},
			want:       "time,x 1,0.0 1.5,0.0",
			warning:    "asked to stop at t = 1.5 s",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if c.file == "" {
				c.file = probe
			}
			run := kit.Must(cosim.Simulate(t.Context(), c.file, &c.experiment, nil))(t)
			kit.Equal(t, strings.Fields(kit.Written(t, run.WriteCSV)), strings.Fields(c.want))
			kit.Equal(t, len(run.Warnings) > 0, c.warning != "")
			kit.Contains(t, run.Warnings.Error(), c.warning)

			for _, received := range kit.Copies(t, run) {
				kit.Equal(t, received, run)
			}
		})
	}
}

func TestSimulateWithoutAnyExperiment(t *testing.T) {
	model := testfmu.InStep(2, "", "m->reals[X] = m->stop + m->tolerance;").
		Replace(`<Real/>`, `<Real unit="m"/>`).
		Replace(`name="y"`, `name="y[1]"`)
	file := fileOf(t, model)

	run := kit.Must(cosim.Simulate(t.Context(), file, nil, nil))(t)
	kit.Equal(t, []float64{run.Times[3], run.EndTime, float64(run.Steps)}, []float64{0.006, 1, 500})

	run = kit.Must(cosim.Simulate(t.Context(), file, &cosim.Experiment{Tolerance: 0.25, Every: 1}, nil))(t)
	results := kit.Must(cases.ReadResults(strings.NewReader(kit.Written(t, run.Results().Write)), nil))(t)
	kit.Equal(t, results.Series("Probe", "x")[0].Floats(), []float64{0, 1.25})
	kit.Equal(t, results.Series("Probe", "y(1)")[0].Unit, "m")
}

func TestARunThatFailsKeepsItsSamples(t *testing.T) {
	file := fileOf(t, testfmu.Probe(2))
	failing := &cosim.Experiment{
		StepSize: 0.25,
		Start:    values{"fault": cases.Real(testfmu.Fail), "faultTime": cases.Real(0.5)},
	}
	run, err := cosim.Simulate(t.Context(), file, failing, nil)
	kit.ErrorHas(t, err, "diverged at 0.5")
	kit.Equal(t, run.Times, []float64{0, 0.25, 0.5})
	kit.Equal(t, run.Warnings, nil)

	run, err = cosim.Simulate(t.Context(), file, nil, &cosim.Options{Limits: simformats.Limits{Samples: 2}})
	kit.ErrorHas(t, err, "Limits.Samples")
	kit.Equal(t, len(run.Times), 2)
}

func TestExperimentsThatAreRefused(t *testing.T) {
	file := fileOf(t, testfmu.Probe(2))
	for want, e := range map[string]cosim.Experiment{
		`no variable "step"; did you mean "steps"`: {Record: []string{"step"}},
		`no variable "u[0]"`:                       {Start: values{"u[0]": cases.Real(1)}},
		`"y" takes no start value`:                 {Start: values{"y": cases.Real(1)}},
		`cannot be the String "warm"`:              {Start: values{"u": cases.String("warm")}},
		"a start value, and a column":              {Start: values{"u": cases.Real(1)}, Input: tableOf(t, "time,u\n0,1")},
		`"y" is no input`:                          {Input: tableOf(t, "time,y\n0,1")},
		"cannot be 0.5, as at the time 1":          {Input: tableOf(t, "time,IntegerIn\n0,1\n1,0.5")},
		"no rows":                                  {Input: &signals.Table{}},
		"the time 2 is outside the run":            {At: []float64{2}},
		"must be above 0, not NaN":                 {Duration: math.NaN()},
		"Limits.Steps":                             {StepSize: 1e-12},
	} {
		t.Run(want, func(t *testing.T) {
			kit.ErrorHas(t, kit.Failure(cosim.Simulate(t.Context(), file, &e, nil)), want)
		})
	}

	system := filepath.Join(filepath.Dir(file), "OspSystemStructure.xml")
	kit.ErrorHas(t, kit.Failure(cosim.Simulate(t.Context(), system, nil, nil)), "a system, not an FMU")
}

func TestAnIntegerThatATableHasRounded(t *testing.T) {
	e := &cosim.Experiment{Input: tableOf(t, "time,Int64In\n0,9007199254740993")}
	_, err := cosim.Simulate(t.Context(), fileOf(t, testfmu.Probe(3)), e, nil)
	kit.ErrorHas(t, err, "exactly only below 2^53")
}
