package circuit

import (
	"io"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	kit "github.com/simformats/simformats/internal/testkit"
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
