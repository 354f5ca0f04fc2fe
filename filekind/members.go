package filekind

import (
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/source"
)

// byMembers tells a document by its top-level members, as far as it parses.
func byMembers(doc source.Document, limits simformats.Limits) (Kind, error) {
	var members []simformats.Member
	note := func(key string) { members = append(members, simformats.Member{Name: key}) }

	var byHeader Kind
	each := func(v *json5.Value) {
		note(v.Key)
		switch {
		case !strings.EqualFold(v.Key, "header"):
		case v.Member("variables") != nil:
			byHeader = Cases
		case v.Member("case") != nil:
			byHeader = Results
		}
	}
	_, _, err := json5.Parse(doc, json5.Options{
		MaxDepth:   limits.Depth,
		Dialect:    diag.NewList(1),
		Each:       each,
		Unfinished: note,
		Budget:     source.NewBudget(doc, limits),
	})

	// A case may have any name, "graph" included, so the header comes first.
	if byHeader != "" {
		return byHeader, nil
	}
	if kind, _ := source.KindOf(members); kind != "" {
		return Kind(kind), nil
	}
	if err != nil {
		return "", err
	}
	return "", diag.Errorf(diag.Start(doc.File), "wrong-kind",
		`the file is of no known kind: it has none of the members "graph", "content", "header", "subsets", "groups", `+
			`"positions", "networks" and "run"`)
}
