package pvm

import (
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/source"
)

// The types of [Component].
const (
	ComponentBlock     = "block"     // a .blk file
	ComponentSubsystem = "subsystem" // a .sub file
	ComponentModel     = "model"
)

// A Component is the content of a .blk or .sub file.
type Component struct {
	Version  string
	Type     string
	Metadata Metadata
	Node     *Node // of a block or a subsystem
	Content  Model // the rest of the content: the Toolboxes of a node, or a whole model
	Extra    []simformats.Member
	Source   Source

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // found while reading
}

// Model returns the component as a model, so that it can be validated and
// flattened. A block or a subsystem is its only node. The two share their data.
func (c *Component) Model() *Model {
	if c == nil {
		return nil
	}

	m := c.Content
	m.File = c.File
	m.Diagnostics = slices.Concat(c.Diagnostics, c.ownProblems())
	m.Source.Layout = 0

	// What the content leaves out is taken from the component around it.
	if m.Version == "" {
		m.Version = c.Version
		m.Source.VersionAt = c.Source.VersionAt
	}
	if m.Metadata.Name == "" {
		m.Metadata = c.Metadata
	}

	// Clipping makes append copy, so the component's own lists are not written to.
	if c.Node != nil {
		m.Graph.Nodes = append(slices.Clip(m.Graph.Nodes), c.Node)
	}

	m.Extra = slices.Clip(m.Extra)
	for _, member := range c.Extra {
		if !source.HasMember(c.Content.Extra, member.Name) {
			m.Extra = append(m.Extra, member)
		}
	}

	// Those members are now the model's, and a warning about one keeps its position.
	for i, d := range m.Diagnostics {
		name, isOwn := strings.CutPrefix(d.Subject, subjectOf(c.Source, ""))
		if isOwn && d.Code == unknownMember {
			m.Diagnostics[i].Subject = subjectOf(m.Source, name)
		}
	}
	return &m
}

// ownProblems returns those of the component's type, which a model has no field for.
func (c *Component) ownProblems() simformats.Diagnostics {
	var problems simformats.Diagnostics
	for _, d := range c.Diagnostics {
		if d.Subject == subjectOf(c.Source, "type") && c.Type == "" {
			d.Subject = ""
			problems = append(problems, d)
		}
	}
	return problems
}

// Extract returns a copy of one of the model's nodes as a component, with the
// model's toolboxes. The code context is not part of a component.
func (m *Model) Extract(n *Node) (*Component, error) {
	if m == nil {
		return nil, errNilModel
	}
	node, err := copyNode(n)
	if err != nil {
		return nil, err
	}

	c := &Component{
		Version:  "1.0",
		Type:     ComponentBlock,
		Metadata: Metadata{Name: n.Name, Created: m.Metadata.Created, Modified: m.Metadata.Modified},
		Node:     node,
		Content:  Model{Toolboxes: slices.Clone(m.Toolboxes)},
	}
	if n.Graph != nil {
		c.Type = ComponentSubsystem
	}
	return c, nil
}

// Insert adds a copy of the component's node to g, which is the model's graph
// or that of one of its subsystems. The copy and all within it get fresh IDs, it
// is moved if its place is taken, and the model gets the toolboxes that it lacks.
// As with [Model.Add], the model's Python keeps referring to the same blocks.
func (m *Model) Insert(g *Graph, c *Component) (*Node, error) {
	if m == nil || g == nil || c == nil {
		return nil, errNilModel
	}
	n, err := copyNode(c.Node)
	if err != nil {
		return nil, err
	}

	renumber(n, g.freshNodeID(n.Type, n.Name))
	if room := m.canvasOf(g); room.isTaken(n.Position) {
		n.Position = room.below()
	}

	err = m.edit(change{names: namesWithin(n), mayAddErrors: true, apply: func() {
		g.Nodes = append(g.Nodes, n)
		for _, t := range c.Content.Toolboxes {
			m.require(t)
		}
	}})
	if err != nil {
		return nil, err
	}
	return n, nil
}

func (m *Model) require(t Toolbox) {
	isSame := func(have Toolbox) bool {
		return have.ID == t.ID && t.ID != "" || have.ImportPath == t.ImportPath && t.ImportPath != ""
	}
	if !slices.ContainsFunc(m.Toolboxes, isSame) {
		m.Toolboxes = append(slices.Clip(m.Toolboxes), t)
	}
}

// copyNode copies by writing and reading, which cannot miss a field.
func copyNode(n *Node) (*Node, error) {
	if n == nil {
		return nil, errNilModel
	}
	if err := checkWritable(&Graph{Nodes: []*Node{n}}); err != nil {
		return nil, err
	}

	var text strings.Builder
	if err := encode(&text, schema.node, n); err != nil {
		return nil, err
	}

	copied := new(Node)
	d := trustedDecoder(text.String())
	schema.node.read(d, copied)
	return copied, d.Finish()
}
