package pvm

import (
	"io"

	"github.com/simformats/simformats/internal/jsonio"
)

// Write writes the model as a .pvm file. A model that was read and not changed
// gives the same JSON value again, whether or not it is valid.
func (m *Model) Write(w io.Writer) error {
	if m == nil {
		return errNilModel
	}
	return encode(w, schema.model, m, &m.Graph)
}

// Write writes the component as a .blk or .sub file.
func (c *Component) Write(w io.Writer) error {
	if c == nil {
		return errNilModel
	}
	all := Graph{Nodes: []*Node{{Graph: &c.Content.Graph}}}
	if c.Node != nil {
		all.Nodes = append(all.Nodes, c.Node)
	}
	return encode(w, schema.component, c, &all)
}

func encode[T any](w io.Writer, c codec[T], v *T, graph *Graph) error {
	if err := checkWritable(graph); err != nil {
		return err
	}
	var e jsonio.Encoder
	c.write(&e, v)
	return e.Flush(w)
}
