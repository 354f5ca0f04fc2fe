// Package circuit reads the networks and the spikes of HDF5, SONATA and BlueConfig
// files into the types of package [visimpl].
//
// [ReadFile] takes any of these files, follows its references, and returns a
// [Simulation] with all that it found:
//
//	Activity     SONATA spikes, old and new; ViSimpl's "recorders" layout
//	Network      SONATA nodes and circuit configs; ViSimpl's "cells" layout; MVD2; MVD3
//	Subsets      SONATA node sets; targets; the groups and connections of "cells"
//	all three    a SONATA simulation config; a BlueConfig
//
// SONATA's neurons are in populations, each of which counts its node ids from 0. A
// Simulation gives each [Population] its own range of GIDs, which is the same in its
// network, its activity and its subsets. If [visimpl.Options.Population] picks one,
// the GIDs are that population's node ids.
//
// A [Selection] reads a run with further sets, or with a subset for each value of a node
// attribute, and keeps some of its neurons and its time. The [View] that it returns gives
// the subsets' rates, and the files that ViSimpl opens.
//
// [ReadActivity], [ReadSummary], [Spikes], [ReadNetwork] and [Particles] are the verbs
// of package visimpl, with its options, and they hand a table on to it. They return
// one population, so they refuse a file with several unless one is picked.
// [Populations] lists the choices.
//
// HDF5 is read in pure Go, in the format of any version of the HDF5 library. A feature
// that is not read, such as szip, is refused by name.
package circuit
