package visimpl_test

import (
	"path/filepath"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func checkCopies[T any](t *testing.T, value *T) {
	t.Helper()
	written := func(value *T) string { return kit.Written(t, any(value).(writer).Write) }

	for _, copied := range kit.Copies(t, value) {
		kit.Equal(t, written(copied), written(value))
	}
}

func TestDataComesBackFromJSONAndGob(t *testing.T) {
	ctx := t.Context()
	checkCopies(t, kit.Must(visimpl.ReadActivityFile(ctx, kit.Sample("visimpl/activity.csv"), nil))(t))
	checkCopies(t, kit.Must(visimpl.ReadNetworkFile(ctx, kit.Sample("visimpl/network.csv"), nil))(t))
	checkCopies(t, kit.Must(visimpl.ReadSubsetsFile(kit.Sample("visimpl/subsets.json"), nil))(t))
	checkCopies(t, kit.Must(visimpl.ReadGroupsFile(kit.Sample("visimpl/groups.json"), nil))(t))
	checkCopies(t, kit.Must(visimpl.ReadCamerasFile(kit.Sample("visimpl/cameras.json"), nil))(t))
}

func TestCorpusComesBackFromJSONAndGob(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "spikes/*") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			checkCopies(t, kit.Must(visimpl.ReadActivityFile(t.Context(), name, nil))(t))
		})
	}
}
