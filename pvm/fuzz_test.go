package pvm_test

import (
	"encoding/json"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

func FuzzModel(f *testing.F) {
	const nodes = `
		{"id":"a","type":"Constant","name":"k","outputs":[{"key":"y"}],"params":{"value":[1,null]}},
		{"id":"c","type":"BusCreator","inputs":[{},{}],"outputs":[{}]},
		{"id":"s","type":"Subsystem","inputs":[{}],"outputs":[{}],"graph":{
			"nodes":[{"id":"i","type":"Interface"}],
			"connections":[{"sourceNodeId":"i","sourcePortIndex":0,"targetNodeId":"i","targetPortIndex":0}]}},
		{"id":"p","type":"BusSelector","inputs":[{}],"outputs":[{}],"params":{"signals":["in 0"]}},
		{"id":"b","type":"Adder","inputs":[{}]}`

	kit.Seed(f, "pvm/*.blk")
	f.Add(model(nodes, wire("a", 0, "c", 0), wire("c", 0, "s", 0), wire("s", 0, "p", 0), wire("p", 0, "b", 0)))
	f.Add(`{"version":"1","graph":{"nodes":[]},
		"events":[{"type":"Schedule","params":{"t_start":"k"}}],
		"codeContext":{"code":"k=1"},
		"simulationSettings":{"dt":1,"adaptive":false}}`)

	opts := &pvm.Options{Limits: kit.SmallLimits}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := pvm.Read(strings.NewReader(text), opts)
		kit.Positioned(t, err)
		if err != nil {
			return
		}

		// What is read is written without loss.
		write := m.Write
		if c, err := pvm.ReadComponent(strings.NewReader(text), opts); err == nil {
			write = c.Write
		}
		written := kit.Written(t, write)
		var want any
		if utf8.ValidString(text) && json.Unmarshal([]byte(text), &want) == nil {
			kit.Equal(t, kit.JSON(t, written), want)
		}

		// Exactly the valid models can be flattened.
		problems := m.Validate(opts)
		flat, err := m.Flatten(opts)
		kit.Equal(t, err == nil, problems.Err() == nil)
		_, _ = m.WritePython(io.Discard, opts)
		if err != nil {
			return
		}

		kit.Equal(t, len(flat.Order()), len(flat.Blocks))
		kit.NoError(t, m.WriteDOT(io.Discard, opts))

		flatModel := kit.Must(m.FlatModel(opts))(t)
		again := kit.Must(flatModel.Flatten(opts))(t)
		kit.Equal(t, len(again.Wires), len(flat.Wires))
	})
}

func FuzzRegistry(f *testing.F) {
	kit.Seed(f, "pvm/registry.json")
	f.Fuzz(func(t *testing.T, text string) {
		registry, err := pvm.ReadRegistry(strings.NewReader(text), nil)
		kit.Positioned(t, err)
		if err == nil {
			_, known := registry.Block("Adder")
			kit.Equal(t, known, true)
		}
	})
}
