// Package simformats holds what the format packages of this module share.
// The formats themselves are in three packages, which do not import each other:
//
//   - [github.com/simformats/simformats/pvm]: PathView block diagrams
//   - [github.com/simformats/simformats/cases]: sim-explorer experiments
//   - [github.com/simformats/simformats/visimpl]: ViSimpl networks and spikes
//
// Package [github.com/simformats/simformats/filekind] tells their files apart.
//
// # One vocabulary
//
// Read functions take an [io.Reader], and their File variants a path. Those that
// can take long take a context first. Options come last, and nil means the
// defaults. What they return is plain data: it can also be built by hand, and is
// safe for concurrent readers.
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
// Input is bounded by [Limits]. Nothing in a file is ever executed, and nothing
// is fetched from a network.
package simformats
