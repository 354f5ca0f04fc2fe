package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
)

// A report is what was found in one file, in both forms.
type report struct {
	File        string                 `json:"file"`
	Kind        filekind.Kind          `json:"kind"`
	Diagnostics simformats.Diagnostics `json:"diagnostics"`

	members any      // a struct with the further members of this kind
	lines   []string // for a person
	failed  bool     // an assertion does not hold
}

func (r *report) printf(format string, args ...any) {
	r.lines = append(r.lines, cli.Safe(fmt.Sprintf(format, args...)))
}

// shown is how many lines of a list a person gets.
const shown = 25

// list prints a line for each of the first items.
func list[T any](r *report, items []T, line func(T) string) {
	for _, item := range items[:min(len(items), shown)] {
		r.printf("  %s", line(item))
	}
	if len(items) > shown {
		r.printf("  … and %d more; -json lists all", len(items)-shown)
	}
}

// each maps items to a list that is never nil, and so never null in JSON.
func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func (r *report) print() error {
	if *asJSON {
		return r.printJSON()
	}

	defer cli.Report(r.Diagnostics)
	if r.lines == nil {
		return nil
	}
	_, err := fmt.Printf("%s: %s\n", cli.Safe(r.File), strings.Join(r.lines, "\n  "))
	return err
}

func (r *report) printJSON() error {
	common, err := json.Marshal(r)
	if err != nil {
		return err
	}
	line := string(common)

	// The two objects become one.
	if r.members != nil {
		members, err := json.Marshal(r.members)
		if err != nil {
			return err
		}
		line = strings.TrimSuffix(line, "}") + "," + strings.TrimPrefix(string(members), "{")
	}

	_, err = fmt.Println(cli.SafeJSON(line))
	return err
}
