// Package simformats holds what the format packages of this module share.
// The formats themselves are in three packages, which do not import each other:
//
//   - [github.com/simformats/simformats/pvm]: PathView block diagrams
//   - [github.com/simformats/simformats/cases]: sim-explorer experiments
//   - [github.com/simformats/simformats/visimpl]: ViSimpl networks and spikes
//
// Two more build on them: [github.com/simformats/simformats/cases/cosim] runs a
// study on its FMUs, and [github.com/simformats/simformats/visimpl/circuit] reads
// HDF5, SONATA and BlueConfig. Package [github.com/simformats/simformats/filekind]
// tells all their files apart.
//
// # One vocabulary
//
// Read functions take an [io.Reader], and their File variants a path. Those that
// can take long take a context first. Options come last, and nil means the
// defaults. What they return is plain data: it can also be built by hand, comes
// back from encoding/json and gob with the same meaning, and is safe for
// concurrent readers.
//
// A reader gives up only on a file that it can make no use of. Lesser problems
// are kept in the result's Diagnostics field. Where there is more to check, a
// Validate method reports them together with all others. An error about a file's
// content is always a [Diagnostics], in which [errors.As] finds the first
// [Diagnostic].
//
// Write methods take an [io.Writer], and give the same bytes for the same data.
// [WriteFile] turns any of them into a safe replacement of a file.
//
// Input is bounded by [Limits]. Only package cosim executes code from a file, and
// nothing is fetched from a network.
package simformats
