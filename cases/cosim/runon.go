package cosim

import (
	"context"
	"encoding/json"
	"iter"
	"slices"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
)

// RunOn is like [RunAll], but runs each case in this process, on a new simulator of the
// caller's own. The results files state its name, so that no one takes them for those of the
// study's FMUs. Unless Options.Workers is 1, newSimulator is called from several goroutines.
func RunOn(ctx context.Context, study *cases.Study, name string,
	newSimulator func(*cases.Plan) (cases.Simulator, error), opts *Options,
) iter.Seq[Outcome] {
	return runPool(ctx, study, &ownSimulator{name: name, create: newSimulator}, opts)
}

// An ownSimulator takes the place of a study's system.
type ownSimulator struct {
	name   string
	create func(*cases.Plan) (cases.Simulator, error)
}

func (s *ownSimulator) run(a *attempt, j job) error {
	ctx, cancel := withTimeout(a.pool.ctx, a.pool.Timeout)
	defer cancel()
	simulator, err := s.create(j.Plan)
	if err != nil {
		return err
	}

	var got answer
	defer a.take(&got)
	opts := &cases.Options{Limits: a.pool.Limits}
	if j.Draft == "" {
		return j.runInMemory(ctx, simulator, opts, &got)
	}

	header := *j.Header
	stated := simformats.Member{Name: "simulator", JSON: quoted(s.name)}
	header.Extra = append(slices.Clone(header.Extra), stated)
	j.Header = &header
	return j.stream(ctx, simulator, opts, &got)
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text) // a string can always be encoded
	return string(encoded)
}

// withTimeout returns the context of one case. A timeout of 0 is no limit.
func withTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if timeout > 0 {
		return context.WithTimeout(ctx, timeout)
	}
	return ctx, func() {}
}
