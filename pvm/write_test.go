package pvm_test

import (
	"encoding/json"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

func checkLossless(t *testing.T, text string) {
	t.Helper()
	kit.Equal(t, kit.JSON(t, kit.Written(t, read(t, text).Write)), kit.JSON(t, text))
}

func TestCorpusSurvivesAWrite(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "pvm/*") {
		checkLossless(t, kit.Text(t, name))
	}
}

func TestUnknownMembersSurviveAWrite(t *testing.T) {
	text := kit.Text(t, kit.Sample("pvm/oven.pvm"))
	checkLossless(t, strings.ReplaceAll(text, "{\n", `{"later": {"a": [1, null, "é"]},`))
}

func TestOddMembersSurviveAWrite(t *testing.T) {
	const odd = `{"id":"a","type":"Adder","name":null,"color":5,"position":{"x":1e300}}`
	checkLossless(t, with(model(odd), `"codeContext":null,"events":[]`))
}

func TestParametersKeepOrderAndForm(t *testing.T) {
	const params = `{"z":1.50,"a":"1.50","n":12345678901234567890}`
	m := read(t, model(node("a", "Adder", 0, 0, `"params":`+params)))

	withoutSpace := strings.Join(strings.Fields(kit.Written(t, m.Write)), "")
	kit.Contains(t, withoutSpace, params)
}

func TestComponentsGetFreshIDs(t *testing.T) {
	m := kit.Must(pvm.ReadFile(kit.Sample("pvm/oven.pvm"), nil))(t)
	extracted := kit.Must(m.Extract(m.Graph.Nodes[2]))(t)
	saved := kit.Written(t, extracted.Write)
	component := kit.Must(pvm.ReadComponent(strings.NewReader(saved), nil))(t)
	kit.Equal(t, component.Type, pvm.ComponentSubsystem)

	for range 2 {
		kit.Must(m.Insert(&m.Graph, component))(t)
	}

	flat := kit.Must(m.Flatten(nil))(t)
	ids := map[string]bool{}
	for _, b := range flat.Blocks {
		ids[b.Node.ID] = true
	}
	kit.Equal(t, len(flat.Blocks), 16)
	kit.Equal(t, len(ids), 16)
	kit.Equal(t, len(flat.Wires), 16)

	// Inserting leaves the component as it was.
	kit.Equal(t, kit.Written(t, component.Write), saved)
}

func TestModelIsPlainData(t *testing.T) {
	m := kit.Must(pvm.ReadFile(kit.Sample("pvm/oven.pvm"), nil))(t)
	again := &pvm.Model{}
	kit.NoError(t, json.Unmarshal(kit.Must(json.Marshal(m))(t), again))
	kit.Equal(t, again, m)
}
