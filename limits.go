package simformats

// Limits bound the work that a file can ask for. A field that is zero or
// negative has the default given here. Input past a limit is refused with a
// [Diagnostic] whose code is "limit" and whose message names the field.
type Limits struct {
	DocumentBytes         int // a JSON, JSON5 or XML file: 384 MiB
	Depth                 int // nesting in such a file: 5,000
	SubsystemDepth        int // nesting of subsystems, and of buses: 1,000
	ExpressionDepth       int // nesting in a Python expression: 200
	LineBytes             int // a line of a network or activity table: 1 MiB
	ModelDescriptionBytes int // the description in an FMU, unzipped: 128 MiB
	BusSignals            int // signals in one bus: 65,536
	RangeElements         int // elements in an index range or a case variable: 1,000,000
	ValueSize             int // elements of a Python value, and tokens of its expression: 1,000,000
	Samples               int // times at which one run records: 10,000,000
	Steps                 int // steps of one run: 1,000,000,000
	Diagnostics           int // problems kept; the rest are counted: 1,000
	RecordedValues        int // values that one run records, over all its samples: 50,000,000
	UnpackedBytes         int // all the files of an FMU, unzipped: 1 GiB
	ValueBytes            int // memory for a document's values, beyond 8 times its size: 8 MiB
	Operations            int // work in compiling a model, with its loops and calls unrolled: 10,000,000
	Passes                int // passes of the while loops in one evaluation of a model: 10,000,000
}

// WithDefaults returns l with each unset field at its default.
func (l Limits) WithDefaults() Limits {
	fill := func(field *int, value int) {
		if *field <= 0 {
			*field = value
		}
	}
	fill(&l.DocumentBytes, 384<<20)
	fill(&l.Depth, 5000)
	fill(&l.SubsystemDepth, 1000)
	fill(&l.ExpressionDepth, 200)
	fill(&l.LineBytes, 1<<20)
	fill(&l.ModelDescriptionBytes, 128<<20)
	fill(&l.BusSignals, 1<<16)
	fill(&l.RangeElements, 1e6)
	fill(&l.ValueSize, 1e6)
	fill(&l.Samples, 1e7)
	fill(&l.Steps, 1e9)
	fill(&l.Diagnostics, 1000)
	fill(&l.RecordedValues, 5e7)
	fill(&l.UnpackedBytes, 1<<30)
	fill(&l.ValueBytes, 8<<20)
	fill(&l.Operations, 1e7)
	fill(&l.Passes, 1e7)
	return l
}
