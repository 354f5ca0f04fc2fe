// Package fmu unpacks, loads and calls one FMU of FMI 1, 2 or 3, through its
// co-simulation interface. It is the only package that runs native code.
//
// [Unpack] turns an archive into a [Package] on disk, and compiles its sources
// if it must. [Package.Instantiate] loads the library and gives an [Instance].
// Values go in and out through a [Batch], in which each scalar has a [Cell].
//
// Libraries in one process share its names. claims.go says which FMUs may thus be
// loaded side by side. Any other instance is a proxy (proxy.go) for a model in a
// process of its own (host.go). An instance can also wrap a model that runs in Go
// (simulated.go).
package fmu
