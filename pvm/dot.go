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
	return r.writeDOT(w)
}

const dotHeader = `digraph model {
  graph [label=%s, labelloc=t, rankdir=LR, fontname="Helvetica"];
  node [shape=box, style="rounded,filled", fillcolor="#eef3fa", fontname="Helvetica", fontsize=11];
  edge [fontname="Helvetica", fontsize=9, arrowsize=0.7, labeldistance=1.6, labelangle=35];
`

func (r *resolver) writeDOT(w io.Writer) error {
	if err := r.problems.Err(); err != nil {
		return err
	}

	d := drawing{flat: r.flat, looped: map[int]bool{}}
	for _, loop := range r.flat.Loops() {
		for _, block := range loop {
			d.looped[block] = true
		}
	}

	d.printf(dotHeader, dotLabel(r.model.Metadata.Name))
	d.drawScope(r.scopes[0], "  ")
	for _, wire := range r.flat.Wires {
		d.drawWire(wire)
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
		v := &s.vertices[i]
		if v.inner != nil {
			d.drawSubsystem(v, indent)
		} else if v.role == blockRole {
			d.drawBlock(v, indent)
		}
	}

	for _, i := range s.events {
		e := d.flat.Events[i].Event
		d.printf("%se%d [label=%s, shape=note, style=filled, fillcolor=\"#fdf3dc\"];\n",
			indent, i, captioned(e.Name, lastName(e.Type)))
	}
}

func (d *drawing) drawSubsystem(v *vertex, indent string) {
	d.clusters++
	d.printf("%ssubgraph cluster_%d {\n", indent, d.clusters)
	d.printf("%s  graph [label=%s, style=rounded, color=gray50];\n", indent, dotLabel(v.Name))

	// The indentation stops growing, or the output of deep nesting would be quadratic.
	const deepestIndent = 32
	d.drawScope(v.inner, indent[:min(len(indent), deepestIndent)]+"  ")

	// Graphviz leaves out a cluster without nodes.
	if len(v.inner.vertices) == 1 {
		d.printf("%s  empty%d [style=invis, label=\"\"];\n", indent, d.clusters)
	}
	d.printf("%s}\n", indent)
}

func (d *drawing) drawBlock(v *vertex, indent string) {
	color := ""
	if d.looped[v.block] {
		color = ", color=red"
	}
	d.printf("%sb%d [label=%s%s];\n",
		indent, v.block, captioned(v.Name, d.flat.Blocks[v.block].Type), color)
}

func (d *drawing) drawWire(w Wire) {
	tail := portLabel(d.flat.Blocks[w.From].Node.Outputs, w.FromPort, w.FromKey)
	head := portLabel(d.flat.Blocks[w.To].Node.Inputs, w.ToPort, w.ToKey)
	channel := ""
	if w.Channel != "" {
		channel = ", label=" + dotLabel(w.Channel)
	}
	d.printf("  b%d -> b%d [taillabel=%s, headlabel=%s%s];\n", w.From, w.To, tail, head, channel)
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
