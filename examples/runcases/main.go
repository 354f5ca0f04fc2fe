// Runcases runs a study's cases on its FMUs or PathView models, prints their verdicts,
// and writes their results. Running an FMU runs its author's code.
//
//	runcases [-o DIR] [-j N] [-timeout 30s] [-junit F] FILE [CASE...]
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/examples/internal/cli"
)

var (
	folder      = flag.String("o", ".", "write each case's results into this `folder`")
	workers     = flag.Int("j", 0, "run this `many` cases at once (default: the cores)")
	descendants = flag.Bool("descendants", false, "also run the cases below those that are named")
	junit       = flag.String("junit", "", "write a JUnit report to this `file`")
	verbose     = flag.Bool("v", false, "turn the models' debug logging on, and show it")
	guard       = cli.GuardFlag()

	timeout = flag.Duration("timeout", 0,
		"fail a case that runs for longer than this, such as 30s")
	experiment = flag.Bool("experiment", false,
		"tell the models the stop time and their default tolerance")
	useBall = flag.Bool("ball", false, "run on the built-in bouncing ball, not on the study's FMUs")
)

func main() {
	cli.Main("runcases [-o DIR] [-j N] [-timeout 30s] [-junit F] FILE [CASE...]",
		"Run the named cases, or all, on the study's FMUs or PathView models. "+
			"Running an FMU runs its author's code.", run)
}

func run(ctx context.Context, args []string) error {
	if len(args) == 0 {
		return cli.UsageError("name a cases file")
	}
	if *workers < 0 || *timeout < 0 {
		return cli.UsageError("-j and -timeout must not be negative")
	}
	study, err := readStudy(args[0])
	if err != nil {
		return err
	}

	if err := checkOutputs(study, args[1:]); err != nil {
		return err
	}
	if cosim.WantsDebugLog(study) {
		*verbose = true
	}

	onBall := chooseBall(study)
	problems := study.Validate(nil)
	cli.Report(problems)

	ctx, stop := cli.Interruptible(ctx)
	defer stop()
	bar := cli.NewProgress("cases", false)
	defer bar.Finish()

	opts := options(args[1:], bar, stop)
	reportName := study.Name
	outcomes := cosim.RunAll(ctx, study, opts)
	if onBall {
		outcomes = runOnBall(ctx, study, opts)
		reportName += " (on the " + ballName + ")"
	}
	return report(ctx, reportName, outcomes, newPrinter(bar, problems))
}

func readStudy(name string) (*cases.Study, error) {
	if name == "-" {
		// The system is looked for in the working folder.
		return cases.Read(os.Stdin, &cases.Options{Name: name, FS: os.DirFS(".")})
	}
	return cases.ReadFile(name, nil)
}

// options call stop once no one reads the log any more.
func options(names []string, bar *cli.Progress, stop func()) *cosim.Options {
	opts := &cosim.Options{
		Cases:       names,
		Descendants: *descendants,
		Workers:     *workers,
		Timeout:     *timeout,
		Experiment:  *experiment,
		Folder:      cmp.Or(*folder, "."),
	}

	if bar.IsShown() {
		const parts = 1000
		opts.Progress = func(done float64, total int) {
			bar.Set(int64(done*parts), int64(total)*parts)
		}
	}
	if *verbose {
		opts.Log = func(caseName, line string) {
			bar.Clear()
			if _, err := fmt.Fprintln(os.Stderr, cli.Safe(caseName+": "+line)); err != nil {
				stop()
			}
		}
	}
	return opts
}

func report(ctx context.Context, name string, outcomes iter.Seq[cosim.Outcome], p *printer) error {
	var kept []cosim.Outcome
	for outcome := range outcomes {
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		if err := p.print(outcome); err != nil {
			return err
		}

		if *junit != "" {
			outcome.Plan, outcome.Results = nil, nil
			kept = append(kept, outcome)
		}
	}

	if *junit != "" {
		write := func(w io.Writer) error { return cosim.WriteJUnit(w, name, kept) }
		if err := guard.Write(cli.File{Name: *junit, Format: cli.JUnit, Write: write}); err != nil {
			return err
		}
	}
	return p.finish()
}

// checkOutputs refuses before any case runs, since package cosim writes the results itself.
func checkOutputs(study *cases.Study, names []string) error {
	guard.Protect(study.File)
	if study.System != nil {
		guard.Protect(study.System.File)
		for _, c := range study.System.Components {
			guard.Protect(c.File)
		}
	}

	files := []cli.File{{Name: *junit, Format: cli.JUnit}}
	for _, name := range study.Select(names, *descendants) {
		results := filepath.Join(*folder, (&cases.Results{Case: name}).FileName())
		if filepath.Clean(*junit) == results {
			return cli.UsageError(*junit + " is named for two outputs")
		}
		files = append(files, cli.File{Name: results, Format: cli.Results})
	}
	return guard.Check(files...)
}
