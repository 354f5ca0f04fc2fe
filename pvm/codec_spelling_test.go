package pvm_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

func misspellings(m *pvm.Model) simformats.Diagnostics {
	return slices.DeleteFunc(m.Validate(nil), func(d simformats.Diagnostic) bool {
		return d.Code != "unknown-member"
	})
}

func TestAMisspeltMemberBringsAWarning(t *testing.T) {
	tank := kit.Text(t, kit.Sample("pvm/tank.pvm"))
	for typed, meant := range map[string]string{
		"conections":          "connections",
		"conection":           "connections",
		"connectiions":        "connections",
		"wires":               "connections",
		"parameters":          "params",
		"paramters":           "params",
		"parmas":              "params",
		"duraton":             "duration",
		"Dt":                  "dt",
		"solwer":              "solver",
		"simulation_settings": "simulationSettings",
		"settings":            "simulationSettings",
		"code context":        "codeContext",
	} {
		t.Run(typed, func(t *testing.T) {
			before, after, _ := strings.Cut(tank, `"`+meant+`": `)
			before += `"` + typed + `": `

			// The warning points at the member's value.
			line := 1 + strings.Count(before, "\n")
			column := len(before) - strings.LastIndex(before, "\n")
			want := fmt.Sprintf("warning unknown-member at %d:%d: the unknown member %q has "+
				"no effect; did you mean %q?\n", line, column, typed, meant)
			kit.Equal(t, kit.Report(misspellings(read(t, before+after))), want)
		})
	}
}

func TestAMisplacedMemberBringsAWarning(t *testing.T) {
	for text, want := range map[string]string{
		`+ "connections":[]`:       `"connections" of the model has no effect there; move it into "graph"`,
		`+ "duration":"5"`:         `"duration" of the model has no effect there; move it into "simulationSettings"`,
		`Amplifier a 1 1 "gain":2`: `"gain" of "a" has no effect there; move it into "params"`,
	} {
		kit.Contains(t, kit.Report(misspellings(read(t, diagram(text)))), want)
	}
}

func TestOtherUnknownMembersBringNoWarning(t *testing.T) {
	for name, text := range map[string]string{
		"before the right one":   `+ "simulationSettings":{"Dt":"1","dt":"2"}`,
		"after the right one":    `+ "simulationSettings":{"dt":"2","Dt":"1"}`,
		"a short name":           `Abs a 1 1 "position":{"x":0,"y":0,"z":1}`,
		"beside its parameter":   `Amplifier a 1 1 "gain":2,"params":{"gain":"3"}`,
		"a tool's own":           `Abs a 1 1 "_color":"red"`,
		"more than a slip":       `Abs a 1 1 "rotation":1,"units":"m","cooler":true`,
		"a name that has more":   `+ "simulationSettings":{"solverOptions":{}}`,
		"another object's typos": `Abs a 1 1 "duraton":1`,
	} {
		t.Run(name, func(t *testing.T) {
			kit.Equal(t, kit.Report(misspellings(read(t, diagram(text)))), "")
		})
	}
}

func TestAMisspeltMemberIsForgottenOnceItsFieldIsSet(t *testing.T) {
	m := read(t, diagram(`+ "simulationSettings":{"duraton":"5"}`))
	kit.Equal(t, len(misspellings(m)), 1)
	kit.Contains(t, kit.Written(t, m.Write), `"duraton"`)

	m.Settings.Duration.Text = "5"
	kit.Equal(t, len(misspellings(m)), 0)
}

func TestAMisspeltMemberOfAComponentBringsAWarning(t *testing.T) {
	m := read(t, `{"version": "1.0", "type": "block",
"metdata": {},
"content": {"node": {"id": "a", "type": "Constant",
"Params": {}},
"requiredToolbox": []}}`)

	var got []string
	for _, d := range misspellings(m) {
		got = append(got, d.Position.String())
	}
	kit.Equal(t, got, []string{"2:12", "4:11", "5:20"})
}

func TestNoMemberOfTheCorpusIsTakenForMisspelt(t *testing.T) {
	for _, file := range kit.Glob(t, kit.Corpus(t), "pvm/*") {
		kit.Equal(t, kit.Report(misspellings(kit.Must(pvm.ReadFile(file, nil))(t))), "")
	}
}
