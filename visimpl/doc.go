// Package visimpl reads and writes the files of ViSimpl, a viewer for simulated
// neurons, and computes what it shows.
//
// Two of them are tables, in which a GID is a neuron's number. An [Activity] has
// a row for each spike, and a [Network] one for each neuron's position:
//
//	GID,time      [GID,]X,Y,Z
//	17,0.25       17,-40.5,12,3.75
//
// Tables are also read as simulators and spreadsheets write them: with other
// separators, headers, comments, decimal commas, in UTF-16, or with gzip. A
// float is bit for bit what [strconv.ParseFloat] gives for 32 bits.
//
// [Spikes] and [Particles] stream a table in constant memory. [ReadActivity] and
// [ReadNetwork] read all of it into columns, and [ReadSummary] counts it; given
// a file, these use all cores. To spread a file over machines, give each an
// [Options.Range], and merge their summaries and histograms.
//
// An Activity gives a [Summary] and a [Histogram]. A [GIDSet] or a [Span] selects
// from it, and [Merge] joins those of a run's processes. Package
// [github.com/simformats/simformats/visimpl/circuit] reads HDF5, SONATA and
// BlueConfig into the same types.
//
// The other three are JSON, with lists packed into strings:
//
//	{"subsets": [{"layer 4": "0:99,250"}], "timeframes": [{"stimulus": "0:0.5;2:2.5"}]}
//	{"groups": [{"name": "in", "gids": "0:99", "function": "0,#ffff0000;1,#ff0000ff", "sizes": "0,20;1,10"}]}
//	{"positions": [{"name": "home", "position": "0,0,0", "radius": "900", "rotation": "1,0,0,0,1,0,0,0,1"}]}
//
// These are [Subsets], [Groups] and [Cameras]. A range of GIDs includes both
// its ends, and a [GIDSet] keeps it as a range however large it is.
package visimpl
