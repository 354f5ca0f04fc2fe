package main

import (
	"bytes"
	"fmt"
	"io"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/pvm"
)

// nested returns subsystems within each other, each with 20 blocks.
func nested(depth int) []byte {
	m := pvm.New("nested")
	g := &m.Graph
	last, sink := g.Add("Constant", "source"), g.Add("Scope", "sink")
	for range depth {
		for i := range 20 {
			n := g.Add("Integrator", numbered(i))
			g.Connect(last, 0, n, 0)
			last = n
		}
		subsystem, inside := g.AddSubsystem("Level", 1, 1)
		g.Connect(last, 0, subsystem, 0)
		g.Connect(subsystem, 0, sink, 0)
		g, last, sink = subsystem.Graph, inside, inside
	}
	g.Connect(last, 0, sink, 0)
	// Indentation would make the file itself grow faster than the depth.
	var compact []byte
	for line := range bytes.Lines(written(m.Write)) {
		compact = append(compact, bytes.TrimLeft(line, " ")...)
	}
	return compact
}

func study(count int, chained bool) []byte {
	s := &cases.Study{
		Name: "sweep",
		Variables: []cases.Variable{
			{Alias: "g", Components: []string{"ball"}, Names: []string{"g"}},
		},
		Cases: []cases.Case{{
			Name:    cases.Base,
			Results: []cases.Request{{Key: "g@step"}},
			Spec: []cases.Setting{
				{Key: "stopTime", Values: cases.Reals(3)},
				{Key: "stepSize", Values: cases.Reals(0.01)},
				{Key: "g", Values: cases.Reals(9.81)},
			},
		}},
	}
	for i := range count {
		c := cases.Case{
			Name: fmt.Sprint("case", i),
			Spec: []cases.Setting{{Key: "g", Values: cases.Reals(float64(i) / 8)}},
		}
		if chained {
			c.Parent = s.Cases[i].Name
		}
		s.Cases = append(s.Cases, c)
	}
	return written(s.Write)
}

func validStudy(text []byte) *cases.Study {
	s := must(cases.Read(bytes.NewReader(text), nil))
	check(s.Validate(nil).Err())
	return s
}

func results(samples int) []byte {
	r := &cases.Results{Case: cases.Base}
	for i := range samples {
		r.Times = append(r.Times, float64(i)/100)
	}
	for i := range 3 {
		r.Columns = append(r.Columns, cases.Column{
			Component: "ball",
			Variable:  "x",
			Index:     i,
			Vector:    true,
			Times:     r.Times,
			Values:    cases.Reals(r.Times...),
		})
	}
	return written(r.Write)
}

// reading returns how to prepare a job that starts from a file's text.
func reading(input func(size int) []byte, job func(text []byte)) func(size int) func() {
	return func(size int) func() {
		text := input(size)
		return func() { job(text) }
	}
}

var growths = []struct {
	name    string
	size    int
	prepare func(size int) (job func())
}{
	{"blocks", 20_000, reading(func(n int) []byte { return chain(n, numbered) }, generate)},
	{
		"blocks of one name", 20_000,
		reading(func(n int) []byte { return chain(n, func(int) string { return "Gain" }) },
			generate),
	},
	{"subsystem depth", 90, reading(nested, generate)},
	{"cases, all resolved", 10_000,
		reading(func(n int) []byte { return study(n, false) }, resolveAll)},
	{
		"parent chain, last resolved", 10_000,
		reading(func(n int) []byte { return study(n, true) }, resolveLast),
	},
	{"result samples, read and written", 50_000, reading(results, rewriteResults)},
	{"cases saved with SetCase", 1000, sweep},
	{"blocks connected, renamed and removed in a batch", 2000, batch},
	{"nodes added and placed", 20_000, placed},
}

func resolveAll(text []byte) {
	for _, err := range validStudy(text).Plans(nil) {
		check(err)
	}
}

func resolveLast(text []byte) {
	s := validStudy(text)
	must(s.Resolve(s.Cases[len(s.Cases)-1].Name, nil))
}

func rewriteResults(text []byte) {
	check(must(cases.ReadResults(bytes.NewReader(text), nil)).Write(io.Discard))
}

// sweep saves so many cases in a study's file.
func sweep(count int) func() {
	text := study(0, false)
	axis := cases.Axis{Key: "g"}
	for i := range count {
		axis.Values = append(axis.Values, cases.Real(i))
	}
	grid := must(validStudy(text).Sweep(cases.Base, axis))

	return func() {
		editor := must(cases.Edit(bytes.NewReader(text), nil))
		for _, c := range grid {
			check(editor.SetCase(c))
		}
		check(editor.Write(io.Discard))
	}
}

// batch connects, renames and removes each block of a model.
func batch(blocks int) func() {
	text := chain(blocks, numbered)
	return func() {
		check(readModel(text).Batch(func(b *pvm.Batch) error {
			for i := 1; i < blocks; i++ {
				check(b.Connect("source", 0, numbered(i), 0))
				check(b.Rename(numbered(i), "spare"))
				check(b.Remove("spare"))
			}
			return nil
		}))
	}
}

// placed adds nodes to a graph, and gives each a place of the caller's own.
func placed(nodes int) func() {
	return func() {
		var g pvm.Graph
		for i := range nodes {
			n := g.Add("Amplifier", "")
			n.Position = pvm.Point{X: float64(i % 100 * 160), Y: float64(i / 100 * 80)}
		}
	}
}

func measureScaling() {
	fmt.Println("| input | size | ms | ms at 10× | time ratio | ratio of bytes allocated |")
	fmt.Println("|---|--:|--:|--:|--:|--:|")
	for _, g := range growths {
		var ms, megabytes [2]float64
		// One input at a time: the larger would hold off the smaller's garbage collection.
		for i, size := range []int{sized(g.size), 10 * sized(g.size)} {
			job := g.prepare(size)
			ms[i], megabytes[i] = medians(cold, job)[0], allocatedMB(job)
		}
		fmt.Printf("| %s | %d | %.0f | %.0f | %.1f | %.1f |\n",
			g.name, sized(g.size), ms[0], ms[1], ms[1]/ms[0], megabytes[1]/megabytes[0])
	}
}
