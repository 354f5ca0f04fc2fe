package table

// The files of one run share one layout. A file of whole numbers alone, such as
// "12 7", takes the order of its columns from the others.

import (
	"bytes"
	"context"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// An Order says whether a table of spikes has its times before its GIDs, and how
// sure that is. The zero Order is ViSimpl's, taken for lack of evidence.
type Order struct {
	timeFirst bool
	certainty certainty
	at        simformats.Position // of the first row
}

type certainty int

const (
	assumed  certainty = iota
	likely             // by the trend of the numbers
	spelled            // by fractions or decimal points
	declared           // by a header, a producer or the caller
)

func (o Order) String() string {
	if o.timeFirst {
		return "time, GID"
	}
	return "GID, time"
}

// Order returns what the table's own head shows of the order of its columns.
func (t *Table) Order() Order { return t.order }

// NeedsRun reports whether the other files of a run could change the table's layout.
func (t *Table) NeedsRun() bool { return t.roles != nil && t.order.certainty < spelled }

// noteOrder completes the order, once the roles are settled.
func (t *Table) noteOrder() {
	t.order.timeFirst = slices.Index(t.roles, firstValue) < slices.Index(t.roles, gidRole)
	t.order.at = t.position(t.startLine, 1)
}

// RunOrder returns the order that the best evidence among the files of a run gives. It
// fails if equal evidence gives both. Files that declare their columns may differ, as
// long as no file relies on them.
func RunOrder(orders []Order, isReliedOn bool) (Order, error) {
	var best [declared + 1]Order
	var conflicts [declared + 1]error
	for _, o := range orders {
		earlier := best[o.certainty]
		switch {
		case o.certainty == assumed:
		case earlier.certainty == assumed:
			best[o.certainty] = o
		case earlier.timeFirst != o.timeFirst && conflicts[o.certainty] == nil:
			conflicts[o.certainty] = diag.Errorf(o.at, "columns",
				"the columns look like %s, and those of %s like %s, but the files of one run "+
					"have one layout; state it with -columns, or convert each file by itself",
				o, earlier.at.File, earlier)
		}
	}
	if conflicts[spelled] != nil {
		return Order{}, conflicts[spelled]
	}

	// A file without a header is most like the other files without one.
	for _, level := range []certainty{spelled, declared, likely} {
		if best[level].certainty != assumed && isReliedOn {
			return best[level], conflicts[level]
		}
	}
	return Order{}, nil
}

// Follow must be called before a table with [Config.IsPart] is read. If the table
// needs the run's order, it settles the layout anew. Then it gives the head's warnings.
func (t *Table) Follow(run Order) error {
	if t.NeedsRun() && run.certainty != assumed {
		t.runOrder = run
		t.Problems = diag.NewList(t.Limits.Diagnostics)
		if _, err := t.detect(t.head); err != nil {
			return err
		}
	}
	t.announce()
	return nil
}

// Unmistakable takes the start of a table of GID,time, as package visimpl writes it. If
// the numbers would mislead our own reader, it gives the first time a decimal point.
func Unmistakable(text []byte) []byte {
	first, _, _ := bytes.Cut(text, []byte("\n"))

	// A point in the rows that the reader looks at settles the order. A row has four bytes or more.
	surelySampled := text[:min(len(text), 4*mostSampleRows)]
	if bytes.Contains(surelySampled, []byte(".")) && string(first) != "0,1" {
		return text
	}

	config := Config{Limits: simformats.Limits{}.WithDefaults()}
	t, err := Open(context.Background(), bytes.NewReader(text), config)
	if err != nil || !t.order.timeFirst && t.startLine <= 1 {
		return text
	}
	return slices.Concat(first, []byte(".0"), text[len(first):])
}
