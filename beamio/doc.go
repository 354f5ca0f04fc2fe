// Package beamio runs studies and summarizes spikes on Apache Beam, for work that
// outgrows one machine. It gives exactly the answers that one machine gives.
//
// [RunStudy] spreads the cases of a study over workers, and returns a collection of [Outcome].
//
// [ReadSpikes] reads tables and SONATA files by ranges of their bytes, and returns an
// activity for each range. [AnalyzeSpikes] reduces each range before anything is
// shuffled, and returns the [Statistics] of them all.
//
// Files are named as Beam names them, and opened through its file systems. This package
// registers only the local one; import any other, and a runner, in your program. Only
// Beam's own runner, Prism, has been tried.
package beamio
