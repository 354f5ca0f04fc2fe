package osp

import (
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/xmlscan"
)

// GroupsFile returns the name of the file that has a model's variable groups.
func GroupsFile(modelName string) string { return modelName + "_OspModelDescription.xml" }

// A Group is a named list of variables and of further groups.
type Group struct {
	Name      string
	Variables []string
	Groups    []Group
}

// ReadGroups returns the top-level groups of an OspModelDescription. Any
// element with a name is a group, as the schema has dozens of types of them.
func ReadGroups(doc source.Document, maxDepth int) ([]Group, error) {
	// The first of the open groups stands for the element VariableGroups.
	var open []Group
	var groups []Group

	root, err := xmlscan.Walk(doc, maxDepth, func(e *xmlscan.Element, closing bool) {
		last := len(open) - 1
		switch {
		case last < 0:
			// Nothing outside VariableGroups is of use.
			if e.Name == "VariableGroups" && !closing {
				open = []Group{{}}
			}
		case e.Name == "Variable":
			if closing {
				open[last].Variables = append(open[last].Variables, e.Attr("ref"))
			}
		case !closing:
			// Any other element is a group, whatever its name: Force, LinearMechanicalPort, …
			open = append(open, Group{Name: e.Attr("name")})
		case last == 0:
			groups = append(groups, open[0].Groups...)
			open = nil
		default:
			open[last-1].add(open[last])
			open = open[:last]
		}
	})
	if err != nil {
		return nil, err
	}

	if root.Name != "OspModelDescription" {
		return nil, diag.Errorf(root.Pos, "wrong-kind",
			"the root element is %q, not OspModelDescription", root.Name)
	}
	return groups, nil
}

// add adds a subgroup. An element without a name only wraps its content.
func (g *Group) add(child Group) {
	if child.Name != "" {
		g.Groups = append(g.Groups, child)
		return
	}
	g.Variables = append(g.Variables, child.Variables...)
	g.Groups = append(g.Groups, child.Groups...)
}
