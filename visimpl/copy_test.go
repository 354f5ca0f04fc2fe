package visimpl_test

import (
	"io"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func checkCopies[T any](t *testing.T, value *T, write func(*T, io.Writer) error) {
	t.Helper()
	want := kit.Written(t, func(w io.Writer) error { return write(value, w) })
	for _, copied := range kit.Copies(t, value) {
		kit.Equal(t, kit.Written(t, func(w io.Writer) error { return write(copied, w) }), want)
	}
}

func TestDataComesBackFromJSONAndGob(t *testing.T) {
	checkCopies(t, kit.Must(visimpl.ReadActivityFile(t.Context(), kit.Sample("visimpl/activity.csv"), nil))(t), (*visimpl.Activity).Write)
	checkCopies(t, kit.Must(visimpl.ReadNetworkFile(t.Context(), kit.Sample("visimpl/network.csv"), nil))(t), (*visimpl.Network).Write)
	checkCopies(t, kit.Must(visimpl.ReadSubsetsFile(kit.Sample("visimpl/subsets.json"), nil))(t), (*visimpl.Subsets).Write)
	checkCopies(t, kit.Must(visimpl.ReadGroupsFile(kit.Sample("visimpl/groups.json"), nil))(t), (*visimpl.Groups).Write)
	checkCopies(t, kit.Must(visimpl.ReadCamerasFile(kit.Sample("visimpl/cameras.json"), nil))(t), (*visimpl.Cameras).Write)
}

func TestCorpusComesBackFromJSONAndGob(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "spikes/*") {
		checkCopies(t, kit.Must(visimpl.ReadActivityFile(t.Context(), name, nil))(t), (*visimpl.Activity).Write)
	}
}
