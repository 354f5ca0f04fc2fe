package circuit

import (
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/simformats/simformats/internal/circuitfile"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func TestWorkersRunAtOnceAndAreWaitedFor(t *testing.T) {
	// Neither task can end before both have started, and the other worker's ends last.
	var started sync.WaitGroup
	started.Add(2)
	var ended atomic.Int32

	kit.NoError(t, inParallel(t.Context(), 2, 2, func(worker, _ int) error {
		started.Done()
		started.Wait()
		if worker > 0 {
			time.Sleep(20 * time.Millisecond)
		}
		ended.Add(1)
		return nil
	}))
	kit.Equal(t, ended.Load(), 2)
}

func TestNoTaskStartsAfterAFailure(t *testing.T) {
	var started []int
	err := inParallel(t.Context(), 1, 5, func(_, i int) error {
		started = append(started, i)
		if i == 1 {
			return io.ErrNoProgress
		}
		return nil
	})
	kit.ErrorIs(t, err, io.ErrNoProgress)
	kit.Equal(t, started, []int{0, 1})
}

func TestEachWorkerHasItsOwnScratch(t *testing.T) {
	room := scratchRoom(2)
	gids, times := room(0, 0, blockRows)
	otherGIDs, otherTimes := room(1, 0, blockRows)

	otherGIDs[0] = 1
	otherTimes[0] = 1
	kit.True(t, slices.Max(gids) == 0 && slices.Max(times) == 0, "the first worker's block untouched")
}

func TestALargeSetEarnsRoomToBeIncluded(t *testing.T) {
	sets := newSetResolver(newLoader(t.Context(), nil), "target")
	sets.room = 0

	large := circuitfile.Word{Text: "large"}
	sets.define(large, visimpl.GIDSet{{First: 1, Last: 1}, {First: 3, Last: 3}}, nil)
	sets.define(circuitfile.Word{Text: "other"}, nil, []circuitfile.Word{large})
	kit.NoError(t, sets.resolve(sets.byName["other"], nil))
}
