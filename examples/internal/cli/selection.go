package cli

import (
	"context"
	"errors"
	"strconv"

	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// A Selection is the flags that pick some of the spikes.
type Selection struct {
	circuit.Selection

	guard *Guard
}

// SelectionFlags defines those flags. The guard is told of each file that is read for them.
func SelectionFlags(guard *Guard) *Selection {
	s := &Selection{guard: guard}
	singleFlag("subsets", "read subsets, targets or node sets from this `file`", s.setSetsFile)
	singleFlag("by", "make a subset for each value of this node `attribute`, such as pop_name",
		setText(&s.By))
	singleFlag("subset", "keep only the neurons of the subset with this `name`", setText(&s.Subset))
	singleFlag("from", "keep only the spikes from this `time` on", setTime(&s.From))
	singleFlag("until", "keep only the spikes before this `time`", setTime(&s.Until))
	singleFlag("unit", "the `unit` of times whose file states none: ms, s or us", s.setUnit)
	return s
}

func (s *Selection) setSetsFile(name string) error {
	s.SetsFile = name
	if name == "-" {
		s.SetsFile = "/dev/stdin"
	}
	return nil
}

func (s *Selection) setUnit(text string) error {
	s.TimeUnit = map[string]string{"ms": "ms", "s": "s", "us": "µs", "µs": "µs"}[text]
	if s.TimeUnit == "" {
		return errors.New("it must be ms, s or us")
	}
	return nil
}

func setTime(into **float64) func(string) error {
	return func(text string) error {
		time, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return errors.New("it must be a number")
		}
		*into = &time
		return nil
	}
}

// IsSet reports whether anything is left out.
func (s *Selection) IsSet() bool { return s.From != nil || s.Until != nil || s.Subset != "" }

// Check returns the error for flags that select nothing.
func (s *Selection) Check() error {
	if span := s.Span(); span.Start < span.End {
		return nil
	}
	return UsageError("-from must be before -until")
}

// View selects from one input, and reports the warnings.
func (s *Selection) View(
	ctx context.Context, in *Input, flags *visimpl.Options,
) (*circuit.View, error) {
	opts, done := in.TableOptions(flags)
	defer done()
	if in.IsCircuit {
		return s.announce(s.Read(ctx, in.Reader, opts))
	}

	if err := s.checkForTables(); err != nil {
		return nil, err
	}
	if in.Kind != filekind.Network {
		return s.announce(s.Read(ctx, in.Reader, opts))
	}

	network, err := visimpl.ReadNetwork(ctx, in.Reader, opts)
	if err != nil {
		return nil, err
	}
	Report(network.Diagnostics)
	return s.announce(s.Of(ctx, nil, network, opts))
}

// ViewOfRun selects from the spike files of one run, and reports the warnings.
func (s *Selection) ViewOfRun(
	ctx context.Context, names []string, flags *visimpl.Options,
) (*circuit.View, error) {
	if err := s.checkForTables(); err != nil {
		return nil, err
	}
	spikes, err := ReadRun(ctx, names, flags)

	// With a circuit, -population may also say whose ids the files have if they name none.
	needsName := flags.Population != "" && (s.SetsFile != "" || s.By != "")
	if err != nil && needsName && Diagnostics(err)[0].Code == "population" {
		unpicked := *flags
		unpicked.Population = ""
		if all, again := ReadRun(ctx, names, &unpicked); again == nil && all.Population == "" {
			spikes, err = all, nil
		}
	}
	if err != nil {
		return nil, err
	}

	if spikes.Len() == 0 {
		spikes.Population = flags.Population
	}
	return s.announce(s.Of(ctx, spikes, nil, flags))
}

func (s *Selection) checkForTables() error {
	if s.Subset != "" && s.SetsFile == "" && s.By == "" {
		return UsageError("-subset needs -subsets, to name the file that has it, or -by")
	}
	return nil
}

func (s *Selection) announce(view *circuit.View, err error) (*circuit.View, error) {
	if err != nil {
		return nil, err
	}
	s.guard.Protect(view.Run.Files...)
	Report(view.Run.Diagnostics)
	return view, nil
}
