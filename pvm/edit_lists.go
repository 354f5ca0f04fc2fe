package pvm

import (
	"regexp"
	"slices"
	"strings"
)

// The script lists the blocks, connections and events of each graph. Python can take one by its
// place there, as in sim.blocks[2], or walk through them, and no edit can make that follow.

// scriptLists has the names of those lists, as variables and as attributes of sim or a subsystem.
var scriptLists = []string{"blocks", "connections", "events"}

func mayIndexList(python string) bool {
	isIn := func(list string) bool { return strings.Contains(python, list) }
	return isIn("sim") || slices.ContainsFunc(scriptLists, isIn)
}

var attributeAhead = regexp.MustCompile(`^\s*\.\s*(\w+)`)

// listPaths returns the lists that a name may reach, given the text after it.
func listPaths(name, after string) []string {
	attribute := ""
	if match := attributeAhead.FindStringSubmatch(after); match != nil {
		attribute = match[1]
	}

	switch {
	case slices.Contains(scriptLists, attribute):
		return []string{name + "." + attribute}
	case name == "sim" && attribute != "stop" && attribute != "time":
		return []string{"sim.blocks", "sim.connections", "sim.events"} // s = sim, sim.remove_block(b)
	}
	return []string{name}
}

// A listItem is a block, an event, or a connection.
type listItem struct {
	owner

	from, to      string // the IDs of a connection's nodes
	output, input int
}

// itemsOf returns what a graph has in one of the scriptLists.
func (s *state) itemsOf(sc *scope, list string) []listItem {
	var items []listItem
	switch list {
	case "blocks":
		for v := range sc.members {
			items = append(items, listItem{owner: owner{node: v.Node}})
		}
	case "connections":
		for _, l := range sc.links {
			wire := listItem{from: l.From, output: l.FromPort, to: l.To, input: l.ToPort}
			items = append(items, wire)
		}
	case "events":
		for _, i := range sc.events {
			items = append(items, listItem{owner: owner{event: *serialOf(s.flat.Events[i].Event)}})
		}
	}
	return items
}

// An indexedList is one of the scriptLists of one graph, which Python indexes.
type indexedList struct {
	graph  *Graph
	name   string
	items  []listItem
	misuse error // for an edit that changes the items
}

// indexedLists reads the model, which must not have changed since it was resolved.
func (s *state) indexedLists() []indexedList {
	mayIndex := mayIndexList(s.model.CodeContext.Code)
	for python := range s.exprs {
		mayIndex = mayIndex || mayIndexList(python)
	}
	if !mayIndex {
		return nil
	}

	var lists []indexedList
	isSeen := map[string]bool{}
	for _, x := range s.model.snippets() {
		outline, err := x.outline(*x.text)
		if err != nil {
			continue
		}
		for _, reference := range outline.References {
			for _, path := range listPaths(reference.Name, (*x.text)[reference.End:]) {
				sc, name := s.listAt(path)
				if sc == nil || isSeen[path] || !reference.Reads {
					continue
				}
				isSeen[path] = true

				misuse := s.model.referenceError(x, reference.Start,
					"may walk %s, or pick from it by place, and the edit would change that list; "+
						"use a variable", path)
				items := s.itemsOf(sc, name)
				lists = append(lists,
					indexedList{graph: sc.graph, name: name, items: items, misuse: misuse})
			}
		}
	}
	return lists
}

// listAt returns the graph and the list that a path such as "sim.blocks" stands for, or nil.
func (s *state) listAt(path string) (sc *scope, list string) {
	variable, list, isDotted := strings.Cut(path, ".")
	if !isDotted {
		list = variable
	}

	switch {
	case !slices.Contains(scriptLists, list):
		return nil, ""
	case variable == "sim" || !isDotted && !s.code.Binds(list) && !s.taken[list]:
		return s.scopes[0], list
	}
	for _, sc := range s.scopes[1:] {
		if isDotted && sc.owner.variable == variable {
			return sc, list
		}
	}
	return nil, ""
}

// checkLists fails if an index into one of the script's lists could now pick something else.
func checkLists(before, after *state) error {
	for _, was := range before.indexed {
		for _, sc := range after.scopes {
			if sc.graph == was.graph && !slices.Equal(after.itemsOf(sc, was.name), was.items) {
				return was.misuse
			}
		}
	}
	return nil
}
