package pvm

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

// WriteDOT draws the flattened model for Graphviz, with each subsystem as a
// cluster, and with the blocks of algebraic loops in red. If the model has
// errors, it writes nothing and returns them.
func (m *Model) WriteDOT(w io.Writer, opts *Options) error {
	r, err := resolve(m, opts)
	if err != nil {
		return err
	}
	if err := r.problems.Err(); err != nil {
		return err
	}
	d := drawing{flat: r.flat, looped: map[int]bool{}}
	for _, loop := range r.flat.Loops() {
		for _, block := range loop {
			d.looped[block] = true
		}
	}
	d.printf(`digraph model {
  graph [label=%s, labelloc=t, rankdir=LR, fontname="Helvetica"];
  node [shape=box, style="rounded,filled", fillcolor="#eef3fa", fontname="Helvetica", fontsize=11];
  edge [fontname="Helvetica", fontsize=9, arrowsize=0.7, labeldistance=1.6, labelangle=35];
`, dotLabel(m.Metadata.Name))
	d.drawScope(r.scopes[0], "  ")
	for _, wire := range r.flat.Wires {
		d.printf("  b%d -> b%d [taillabel=%s, headlabel=%s];\n", wire.From, wire.To,
			portLabel(r.flat.Blocks[wire.From].Node.Outputs, wire.FromPort, wire.FromKey),
			portLabel(r.flat.Blocks[wire.To].Node.Inputs, wire.ToPort, wire.ToKey))
	}
	d.printf("}\n")
	return textio.Write(w, d.Bytes())
}

type drawing struct {
	bytes.Buffer
	flat     *Flat
	looped   map[int]bool
	clusters int
}

func (d *drawing) printf(format string, args ...any) { fmt.Fprintf(&d.Buffer, format, args...) }

func (d *drawing) drawScope(s *scope, indent string) {
	for i := range s.vertices {
		switch v := &s.vertices[i]; {
		case v.inner != nil:
			d.clusters++
			d.printf("%ssubgraph cluster_%d {\n%[1]s  graph [label=%[3]s, style=rounded, color=gray50];\n", indent, d.clusters, dotLabel(v.Name))
			if d.drawScope(v.inner, indent[:min(len(indent), 32)]+"  "); len(v.inner.vertices) == 1 {
				d.printf("%s  empty%d [style=invis, label=\"\"];\n", indent, d.clusters) // or Graphviz leaves the cluster out
			}
			d.printf("%s}\n", indent)
		case v.role == blockRole:
			color := ""
			if d.looped[v.block] {
				color = ", color=red"
			}
			d.printf("%sb%d [label=%s%s];\n", indent, v.block, captioned(v.Name, d.flat.Blocks[v.block].Type), color)
		}
	}
	for _, i := range s.events {
		e := d.flat.Events[i].Event
		d.printf("%se%d [label=%s, shape=note, style=filled, fillcolor=\"#fdf3dc\"];\n", indent, i, captioned(e.Name, lastName(e.Type)))
	}
}

func captioned(name, typeName string) string {
	if name == typeName || name == "" {
		return dotLabel(typeName)
	}
	return dotLabel(name + "\n(" + typeName + ")")
}

// portLabel names a port where there is a choice.
func portLabel(ports []Port, index int, key string) string {
	if len(ports) == 1 && key == "" {
		return `""`
	}
	return dotLabel(" " + cmp.Or(key, strconv.Itoa(index)) + " ")
}

// Graphviz expands escapes such as \N, and entities, in any label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func dotLabel(text string) string {
	lines := strings.Split(textio.Short(text, 1000), "\n")
	for i, line := range lines {
		lines[i] = dotEscapes.Replace(textio.Printable(line))
	}
	return `"` + strings.Join(lines, `\n`) + `"`
}
