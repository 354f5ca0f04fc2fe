package pvm_test

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

func TestModels(t *testing.T) {
	kit.Transcript(t, "testdata/models.txtar", func(t *testing.T, input string) string {
		var show struct {
			Script, Values bool
			Limits         simformats.Limits
		}
		text := diagram(kit.Settings(t, input, &show))
		m, err := pvm.Read(strings.NewReader(text),
			&pvm.Options{Limits: simformats.Limits{ValueBytes: show.Limits.ValueBytes}})
		if err != nil {
			return kit.Report(err)
		}

		opts := &pvm.Options{Limits: show.Limits}
		problems := m.Validate(opts)
		resolved := kit.Must(m.Resolve(opts))(t)
		kit.Equal(t, resolved.Diagnostics, problems)

		report := ""
		if show.Values {
			flat, _ := m.Flatten(opts)
			report = describeValues(flat)
			kit.Equal(t, describeValues(resolved.Flat), report)
		}

		var script strings.Builder
		warnings, err := m.WritePython(&script, opts)
		if err != nil {
			return report + kit.Report(err)
		}
		kit.Equal(t, warnings, problems)
		if show.Script {
			report += gistOf(script.String())
		}
		return report + kit.Report(problems)
	})
}

// gistOf returns the lines of a script that import a class, make an object or connect two.
func gistOf(script string) string {
	head, _, _ := strings.Cut(script, "# Simulation")

	var b strings.Builder
	for line := range strings.Lines(head) {
		isInEveryScript := strings.Contains(line, "Simulation") || strings.Contains(line, "solvers")
		isImport := strings.HasPrefix(line, "from ") && !isInEveryScript
		if isImport || strings.Contains(line, "(") {
			b.WriteString(strings.TrimLeft(line, " "))
		}
	}
	return b.String()
}

func describeValues(flat *pvm.Flat) string {
	text := fmt.Sprintf("%s, adaptive: %v, loops: %v\n",
		kit.Describe(flat.Subsystems), flat.Settings.Adaptive, flat.Loops())
	for _, v := range flat.Variables {
		text += kit.Describe(v) + "\n"
	}
	for _, b := range flat.Blocks {
		for _, a := range b.Args {
			text += b.Path() + " " + kit.Describe(a) + "\n"
		}
	}
	return text
}

// apply makes the edit that a line of a transcript names.
func apply(t *testing.T, m *pvm.Model, line string) error {
	words := strings.Fields(line)
	for i := range words {
		words[i] = strings.Trim(words[i], `"`)
	}
	number := func(i int) int { return kit.Must(strconv.Atoi(words[i]))(t) }

	switch words[0] {
	case "add":
		return kit.Failure(m.Add(words[1], words[2], words[3]))
	case "event":
		return m.AddEvent(words[1], words[2], words[3], nil)
	case "connect":
		return m.Connect(words[1], number(2), words[3], number(4))
	case "rename":
		return m.Rename(words[1], words[2])
	case "remove":
		return m.Remove(words[1])
	case "wrap":
		return kit.Failure(m.Wrap(words[1], words[2:]...))
	case "unwrap":
		return m.Unwrap(words[1])
	case "constant":
		return m.RenameConstant(words[1], words[2])
	}
	t.Fatalf("%q is no edit", line)
	return nil
}

func TestEditTranscripts(t *testing.T) {
	kit.Transcript(t, "testdata/edits.txtar", func(t *testing.T, input string) string {
		text, edits, _ := strings.Cut(input, "\n\n")
		m := read(t, diagram(text))

		report := ""
		for line := range strings.Lines(edits) {
			before := kit.Written(t, m.Write)
			if err := apply(t, m, line); err != nil {
				report += kit.Report(err)
				kit.Equal(t, kit.Written(t, m.Write), before)
			}
		}
		return report + drawing(&m.Graph, m.Events, "") + m.CodeContext.Code + "\n" + m.Settings.Duration.Text
	})
}

func TestWritingLeavesTheModelAlone(t *testing.T) {
	build := func() *pvm.Model {
		m := pvm.New("m")
		box, _ := m.Graph.AddSubsystem("Box", 0, 0)
		box.Graph.Events = []pvm.Event{{Type: "Schedule", Name: "inner"}}
		box.Graph.Add("Constant", "k").Set("value", "1")
		m.Events = []pvm.Event{{Type: "Schedule", Name: "outer", Params: []pvm.Param{{Name: "t_start"}}}}
		return m
	}
	m := build()
	written := read(t, kit.Written(t, m.Write))
	kit.Equal(t, written.Events[0].Type, "pathsim.events.Schedule")
	kit.Equal(t, len(written.Events[0].ID), len("123e4567-e89b-12d3-a456-426614174000"))

	flat := kit.Must(m.FlatModel(nil))(t)
	flat.Graph.Nodes[0].Set("value", "2")
	flat.Events[0].Params[0].Name = "t_end"
	kit.Equal(t, m, build())
}

func TestValuesThatCannotBeWrittenAreFoundInPlace(t *testing.T) {
	for name, change := range map[string]func(n *pvm.Node){
		"a name":             func(n *pvm.Node) { n.Name = "\xff" },
		"a parameter's name": func(n *pvm.Node) { n.Set("_\xff", "1") },
		"a member twice": func(n *pvm.Node) {
			n.Extra = []simformats.Member{{Name: "x", JSON: "1"}, {Name: "x", JSON: "2"}}
		},
		"a faulty member": func(n *pvm.Node) { n.Extra = []simformats.Member{{Name: "color", JSON: "{"}} },
	} {
		t.Run(name, func(t *testing.T) {
			m := read(t, diagram("Constant a 0 1\nConstant b 0 1"))
			change(m.Graph.Nodes[1])
			problems := m.Validate(nil)
			kit.Equal(t, kit.Codes(problems), []string{"error bad-value"})
			kit.Equal(t, problems[0].Position, simformats.Position{Line: 3, Column: 1})
		})
	}
}

// doubling returns subsystems that each hold the one before twice, without a copy.
func doubling(depth int) *pvm.Model {
	m := pvm.New("m")
	m.Graph.Add("Constant", "k")
	for range depth {
		inner := m.Graph
		inner.Add("Interface", "i")
		m.Graph = pvm.Graph{}
		m.Graph.Add("Subsystem", "a").Graph = &inner
		m.Graph.Add("Subsystem", "b").Graph = &inner
	}
	return m
}

func TestSharedGraphsCountAsCopies(t *testing.T) {
	kit.Equal(t, len(kit.Must(doubling(5).Flatten(nil))(t).Blocks), 32)
	kit.ErrorHas(t, doubling(40).Validate(nil).Err(), "Limits.DocumentBytes")

	// The graph is within the limit where it is first met, and past it one level down.
	m := doubling(2)
	box, _ := m.Graph.AddSubsystem("deeper", 0, 0)
	box.Graph.Add("Subsystem", "again").Graph = m.Graph.Nodes[0].Graph
	kit.NoError(t, m.Validate(&pvm.Options{Limits: simformats.Limits{SubsystemDepth: 3}}).Err())
	kit.ErrorHas(t, m.Validate(&pvm.Options{Limits: simformats.Limits{SubsystemDepth: 2}}).Err(),
		"Limits.SubsystemDepth")
}

func TestWhatHoldsItselfIsRefused(t *testing.T) {
	m := pvm.New("m")
	box, _ := m.Graph.AddSubsystem("Box", 0, 0)
	box.Graph.Nodes = append(box.Graph.Nodes, box)
	kit.ErrorHas(t, m.Validate(nil).Err(), "contains itself")
	kit.ErrorHas(t, (&pvm.Component{Node: box}).Write(io.Discard))
	kit.Equal(t, paths(m), []string{"Box", "Box/Interface", "Box/Box"})

	channels := make([]pvm.Channel, 1)
	channels[0].Structure = channels
	m = pvm.New("m")
	m.Graph.Add("Amplifier", "g").Outputs[0].Bus = channels
	kit.ErrorHas(t, m.Validate(nil).Err(), "hold themselves")
}

func TestNilIsAnError(t *testing.T) {
	m := pvm.New("m")
	kit.ErrorHas(t, kit.Failure(m.Insert(nil, new(pvm.Component))), "nil")
	kit.ErrorHas(t, kit.Failure(m.Insert(&m.Graph, nil)), "nil")
	kit.ErrorHas(t, kit.Failure(new(pvm.Resolved).WritePython(io.Discard)), "nil")
	kit.ErrorHas(t, new(pvm.Resolved).WriteDOT(io.Discard), "nil")

	m.Graph.Nodes = []*pvm.Node{nil}
	kit.ErrorHas(t, kit.Failure(m.Add("", "Abs", "a")), "nil")
	kit.Equal(t, m.Graph.Add("Abs", "a").Name, "a")
}

func TestInsertingTwiceSharesNoIDAndNoToolbox(t *testing.T) {
	from := read(t, diagram(`Subsystem s 0 0 [
		Interface i 0 0
		Abs a 1 1
		a.0 -> a.0 "id":"c","waypoints":[{"id":"w"}]
		* "events":[{"id":"e","type":"Schedule"}],"annotations":[{"id":"n"}]
		]`))
	component := &pvm.Component{Node: from.Graph.Nodes[0]}
	component.Content.Toolboxes = []pvm.Toolbox{
		{ID: "a", ImportPath: "other"}, {ID: "other", ImportPath: "b"}, {ImportPath: "new"}, {ID: "new"},
	}

	m := pvm.New("m")
	m.Toolboxes = []pvm.Toolbox{{ID: "a"}, {ImportPath: "b"}}
	ids := map[string]bool{"c": true, "w": true, "e": true, "n": true}
	for range 2 {
		g := kit.Must(m.Insert(&m.Graph, component))(t).Graph
		for _, id := range []string{
			g.Connections[0].ID, g.Connections[0].Waypoints[0].ID, g.Events[0].ID,
			g.Annotations[0].ID,
		} {
			kit.Equal(t, ids[id], false)
			ids[id] = true
		}
	}
	kit.Equal(t, kit.Describe(m.Toolboxes), "[{ID:a} {ImportPath:b} {ImportPath:new} {ID:new}]")
}

func TestBuiltIDsAreDistinctUUIDs(t *testing.T) {
	uuid := regexp.MustCompile(`^[0-9a-f]{8}-[0-9a-f]{4}-8[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`)
	seen := map[string]bool{}
	check := func(id string) {
		if !uuid.MatchString(id) || seen[id] {
			t.Fatalf("got the ID %q, want a new UUID of version 8", id)
		}
		seen[id] = true
	}

	// Taking the first away leaves the count as it was, and must not bring an ID back.
	var g pvm.Graph
	last := g.Add("Abs", "same")
	g.Connect(last, 0, last, 0)
	for range 10 {
		check(g.Add("Abs", "same").ID)
		check(g.Connect(last, 0, last, 0).ID)
		g.Nodes, g.Connections = g.Nodes[1:], g.Connections[1:]
	}
}

func TestAComponentAsAModelKeepsItsPlaceAndMembers(t *testing.T) {
	text := `{"type":"block","kept":1,` + "\n" + `"version":"2.0","content":{"node":{"id":"a","type":"Abs"}}}`
	m := kit.Must(pvm.Read(strings.NewReader(text), &pvm.Options{Name: "a.blk"}))(t)
	kit.Contains(t, kit.Report(m.Validate(nil)), "error version at a.blk:2:11")
	kit.Contains(t, kit.Written(t, m.Write), `"kept": 1`, `"metadata"`)
}

func TestARegistryFileKeepsWhatItCannotSay(t *testing.T) {
	registry := kit.Must(pvm.ReadRegistry(strings.NewReader(`{"blocks":{
		"Amplifier":{"importPath":"pathsim.blocks.amplifier","params":["gain"]},
		"Abs":{"importPath":"mine"}}}`), nil))(t)

	amplifier, _ := registry.Block("pathsim.blocks.Amplifier")
	builtIn := pvm.DefaultRegistry().Blocks["Amplifier"]
	kit.Equal(t, []int{amplifier.Inputs, int(amplifier.Feedthrough)},
		[]int{builtIn.Inputs, int(builtIn.Feedthrough)})
	kit.Equal(t, kit.Describe(registry.Blocks["Abs"]), "{Name:Abs Import:mine}")

	_, err := pvm.ReadRegistry(strings.NewReader(`{"blocks":{"A":[1],"B":2}}`), nil)
	kit.ErrorHas(t, err, `"A" must be an object`, `"B" must be an object`)
}

func TestAFlatsClassesAreItsOwn(t *testing.T) {
	m := read(t, diagram("Switch s 1 1"))
	class := kit.Must(m.Flatten(nil))(t).Blocks[0].Class
	class.Params[0] = "changed"
	clear(class.OldNames)
	kit.Equal(t, *kit.Must(m.Flatten(nil))(t).Blocks[0].Class, pvm.DefaultRegistry().Blocks["Switch"])
}

func TestOnlyASelectorsSignalsBecomeJSON(t *testing.T) {
	var g pvm.Graph
	for name, c := range map[string]struct {
		node *pvm.Node
		want bool
	}{
		"a list":            {node: g.Add("BusSelector", "").Set("signals", "['a']"), want: true},
		"no list":           {node: g.Add("BusSelector", "").Set("signals", "1")},
		"another parameter": {node: g.Add("BusSelector", "").Set("other", "['a']")},
		"another type":      {node: g.Add("Scope", "").Set("signals", "['a']")},
	} {
		t.Run(name, func(t *testing.T) { kit.Equal(t, c.node.Params[0].Value.JSON, c.want) })
	}
}

func TestNamesAndConstantsAreListedOnce(t *testing.T) {
	kit.Equal(t, kit.Must(pvm.Expr{Text: "a + b * a"}.Names())(t), []string{"a", "b"})

	m := pvm.New("m")
	m.CodeContext.Code = "k = 1\nk = 2"
	kit.Equal(t, kit.Must(m.UnusedConstants())(t), []string{"k"})
}

func TestALargeGraphStaysOnItsGrid(t *testing.T) {
	var g pvm.Graph
	for range 1006 {
		g.Add("Abs", "")
	}
	kit.Equal(t, g.Nodes[1005].Position, pvm.Point{X: 3 * 200, Y: 167 * 120})

	// Off the grid, the others are looked at again.
	g.Nodes[1005].Position.X = 0
	kit.Equal(t, g.Add("Abs", "").Position, pvm.Point{Y: 168 * 120})
}

func TestATakenPlaceIsPassedOver(t *testing.T) {
	var g pvm.Graph
	g.Add("Abs", "")
	g.Annotations = []pvm.Annotation{{Position: pvm.Point{X: 250, Y: 10}, Width: 10, Height: 10}}
	kit.Equal(t, g.Add("Abs", "").Position, pvm.Point{Y: 120})
}

func TestAGraphWithoutConnectionsHasNone(t *testing.T) {
	kit.True(t, read(t, diagram("Abs a 1 1")).Graph.Connections == nil, "a nil list")
}

func TestReadingReportsEachMemberOnce(t *testing.T) {
	m := read(t, `{"graph": {"nodes": [{"id": 1}]}}`)
	kit.Equal(t, kit.Codes(m.Diagnostics), []string{"error missing-member", "error wrong-type"})
}

func TestALargeGraphOffItsRowIsSearched(t *testing.T) {
	var g pvm.Graph
	for range 1006 {
		g.Add("Abs", "")
	}

	// The cell after the last node is in the right column, but in a row that is full.
	g.Nodes[1005].Position.Y = 0
	kit.Equal(t, g.Add("Abs", "").Position, pvm.Point{Y: 168 * 120})
}

func TestTheConnectionsOfASharedGraphCountToo(t *testing.T) {
	m := pvm.New("m")
	box, _ := m.Graph.AddSubsystem("box", 0, 0)
	from, to := box.Graph.Add("Constant", "from"), box.Graph.Add("Adder", "to")
	for input := range 100 {
		box.Graph.Connect(from, 0, to, input)
	}
	m.Graph.Add("Subsystem", "again").Graph = box.Graph

	opts := &pvm.Options{Limits: simformats.Limits{DocumentBytes: 10_000}}
	kit.ErrorHas(t, m.Validate(opts).Err(), "with its shared graphs copied out")
}

func TestAGraphThatWasTakenAwayCanBeWritten(t *testing.T) {
	m := read(t, diagram("Subsystem s 0 0 [\nInterface i 0 0\n]"))
	m.Graph.Nodes[0].Graph = nil
	again := read(t, kit.Written(t, m.Write))
	kit.True(t, again.Graph.Nodes[0].Graph == nil, "a node without a graph")
}

func TestAComponentsModelIsWholeAndLeavesItAlone(t *testing.T) {
	const text = `{"version":"1.0","type":"block","note":1,
		"content":{"node":{"id":"a","type":"Abs"},"events":[]}}`
	c := kit.Must(pvm.ReadComponent(strings.NewReader(text), nil))(t)
	room := make([]simformats.Member, 1)
	c.Content.Extra = room[:0]

	const want = `{"version":"1.0","metadata":{"created":"","modified":"","name":""},
		"graph":{"nodes":[{"id":"a","type":"Abs"}],"connections":[]},"note":1}`
	kit.Equal(t, kit.JSON(t, kit.Written(t, c.Model().Write)), kit.JSON(t, want))
	kit.Equal(t, room[0], simformats.Member{})
}

func TestAnUnknownEventsParameterMustBeText(t *testing.T) {
	m := pvm.New("m")
	m.Toolboxes = []pvm.Toolbox{{ID: "own"}}
	kit.ErrorHas(t, m.AddEvent("", "Own", "e", map[string]string{"\xff": "1"}), "UTF-8")
}

func TestAnEventDoesNotSettleWhichNodeIsMeant(t *testing.T) {
	m := pvm.New("m")
	m.Graph.Add("Abs", "twin")
	m.Graph.Add("Abs", "twin")
	kit.NoError(t, m.AddEvent("", "Schedule", "twin", nil))
	kit.ErrorHas(t, m.Rename("twin", "other"), "fits 2 nodes")
}

func TestPythonFollowsTheFirstOfTwoEventsWithoutIDs(t *testing.T) {
	m := pvm.New("m")
	m.CodeContext.Code = "f = lambda: tick.off()"
	m.Events = []pvm.Event{{Type: "Schedule", Name: "tick"}, {Type: "Schedule", Name: "tock"}}
	kit.NoError(t, m.Rename("tick", "beat"))
	kit.Equal(t, m.CodeContext.Code, "f = lambda: beat.off()")
}

func TestALongNameThatAParameterUsesIsKept(t *testing.T) {
	long := strings.Repeat("a", 130)
	m := pvm.New("m")
	box, _ := m.Graph.AddSubsystem(long, 0, 0)
	box.Graph.Add("Integrator", "state")
	m.Graph.Add("Source", "copy").Set("func", "lambda t: "+long+"_state.engine.get()")
	kit.Contains(t, python(t, m), "\n"+long+"_state = Integrator(")
}

func TestTheScriptSaysWhetherStepsAdapt(t *testing.T) {
	for _, setting := range []string{"true", "false"} {
		m := read(t, diagram(`+ "simulationSettings":{"adaptive":`+setting+`}`))
		kit.Contains(t, strings.ToLower(python(t, m)), "adaptive="+setting+")")
	}
}
