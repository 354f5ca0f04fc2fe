package beamio_test

import (
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/simformats/simformats/beamio"
)

// These examples only build their pipelines. To run one, import a runner and call beam.Run.

func ExampleRunStudy() {
	_, s := beam.NewPipelineWithRoot()
	outcomes := beamio.RunStudy(s, "sweep/heating.cases", &beamio.StudyOptions{Folder: "sweep/results"})
	fmt.Println(outcomes.Type())
	// Output: beamio.Outcome
}

func ExampleAnalyzeSpikes() {
	_, s := beam.NewPipelineWithRoot()
	stats := beamio.AnalyzeSpikes(s, "run/spikes-*.dat", &beamio.SpikeOptions{Bins: 100})
	fmt.Println(stats.Summary.Type(), stats.Histogram.Type(), stats.Rates.Type())
	// Output: visimpl.Summary visimpl.Histogram beamio.RateBlock
}
