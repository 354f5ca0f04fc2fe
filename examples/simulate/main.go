// Simulate runs one PathView model, or one FMU with its default experiment, and prints its
// signals as CSV. Running an FMU runs its author's code.
//
//	simulate [-o OUT] [-json] [-set NAME=VALUE]... [-duration T] [-input F.csv] FILE
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/signals"
)

var (
	output = flag.String("o", "", "write this .csv, .js5, .svg or .png `file` (default: print CSV)")
	asJSON = flag.Bool("json", false, "print JSON")
	guard  = cli.GuardFlag()

	duration  = positiveFlag("duration", "run for this `time`")
	step      = positiveFlag("dt", "take steps of this `time`; with adaptive steps, the first only")
	tolerance = positiveFlag("rtol", "the relative `tolerance`")
	every     = positiveFlag("every", "sample at this `interval` only")
	inputFile = flag.String("input", "",
		"drive source blocks, or an FMU's inputs, by the columns of this CSV `file`")

	solver      = flag.String("solver", "", "run a model with this `solver`, such as RKDP54")
	longestStep = positiveFlag("dt-max",
		"let a model take no adaptive step longer than this `time`")
	absoluteTolerance = positiveFlag("atol", "a model's absolute `tolerance`")
	seed              uint32

	timeout = flag.Duration("timeout", 0, "fail a run that takes longer than this, such as 30s")
	verbose = flag.Bool("v", false, "turn an FMU's debug logging on, and show it")

	settings    = map[string]string{}
	sampleTimes []float64
	recorded    []string
)

func main() {
	flag.Func("set", "give a constant or a start value, as `NAME=VALUE`; may be repeated", addSetting)
	flag.Func("seed", "start a model's random draws from this `number` (default 0)", setSeed)
	flag.Func("at", "sample at these `times` only, such as 1,2.5,10", addSampleTimes)
	flag.Func("record", "record this `variable` of an FMU, not its outputs; may be repeated",
		func(name string) error {
			recorded = append(recorded, name)
			return nil
		})

	cli.Main("simulate [-o OUT] [-json] [-set NAME=VALUE]... [-duration T] [-input F.csv] FILE",
		"Run a PathView model, or an FMU with its default experiment. An FMU is its author's code.", run)
}

// positiveFlag defines a flag whose value is 0 only if it is not given.
func positiveFlag(name, usage string) *float64 {
	value := new(float64)
	flag.Func(name, usage, func(text string) (err error) {
		*value, err = strconv.ParseFloat(text, 64)
		if err != nil || !(*value > 0) || math.IsInf(*value, 0) {
			return errors.New("it must be a number above 0")
		}
		return nil
	})
	return value
}

func addSetting(text string) error {
	name, value, hasValue := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	if _, isRepeat := settings[name]; isRepeat {
		return fmt.Errorf("%s is set twice", name)
	}
	if !hasValue || name == "" {
		return errors.New("it must be NAME=VALUE")
	}
	settings[name] = value
	return nil
}

func setSeed(text string) error {
	number, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return errors.New("it must be a whole number from 0 to 4294967295")
	}
	seed = uint32(number)
	return nil
}

func addSampleTimes(list string) error {
	for text := range strings.SplitSeq(list, ",") {
		time, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return fmt.Errorf("%q is no number", text)
		}
		sampleTimes = append(sampleTimes, time)
	}
	return nil
}

func run(ctx context.Context, args []string) error {
	switch {
	case len(args) != 1:
		return cli.UsageError("name one file")
	case *every > 0 && sampleTimes != nil:
		return cli.UsageError("give -every or -at, not both")
	case *timeout < 0:
		return cli.UsageError("-timeout must not be negative")
	}

	guard.Protect(args[0], *inputFile)
	if err := checkOutput(); err != nil {
		return err
	}
	input, err := readInput()
	if err != nil {
		return err
	}

	ctx, stop := cli.Interruptible(ctx)
	defer stop()
	return simulate(ctx, args[0], input)
}

// simulate leaves all that is no model to the loader of FMUs, which says best what is wrong with one.
func simulate(ctx context.Context, file string, input *signals.Table) error {
	in, err := cli.Open(file, "")
	if err != nil && slices.Contains([]string{"pvm", "json"}, cli.Extension(file)) {
		return err
	}
	if err == nil {
		defer in.Close()
	}

	switch {
	case err == nil && in.Kind == filekind.Model:
		if err := refuseFlags("an FMU", "record", "v"); err != nil {
			return err
		}
		return simulateModel(ctx, in, input)
	case err == nil && in.Kind != filekind.System:
		return fmt.Errorf("%s is of the kind %s, and simulate runs a model or an FMU", file, in.Kind)
	}

	if err := refuseFlags("a model", "solver", "dt-max", "atol", "seed"); err != nil {
		return err
	}
	return simulateFMU(ctx, file, input)
}

// refuseFlags keeps flags that are for the other kind of file from being ignored.
func refuseFlags(kind string, names ...string) (err error) {
	flag.Visit(func(f *flag.Flag) {
		if slices.Contains(names, f.Name) {
			err = cli.UsageError(fmt.Sprintf("-%s is only for %s", f.Name, kind))
		}
	})
	return err
}

// readInput returns nil without the flag.
func readInput() (*signals.Table, error) {
	if *inputFile == "" {
		return nil, nil
	}
	table, err := signals.ReadFile(*inputFile, nil)
	if err != nil {
		return nil, err
	}
	cli.Report(table.Diagnostics)
	return table, nil
}
