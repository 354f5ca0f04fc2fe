package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/examples/internal/cli"
)

// A printer prints outcomes for a person, and counts them.
type printer struct {
	bar           *cli.Progress
	total, failed int
	studyHasError bool

	// shown keeps a problem of the study or its system from being printed for every case.
	shown map[simformats.Diagnostic]bool
}

func newPrinter(bar *cli.Progress, reported simformats.Diagnostics) *printer {
	p := &printer{
		bar:           bar,
		studyHasError: reported.Err() != nil,
		shown:         map[simformats.Diagnostic]bool{},
	}
	for _, d := range reported {
		p.shown[d] = true
	}
	return p
}

// print fails if standard output does, as when its reader is gone.
func (p *printer) print(o cosim.Outcome) error {
	p.bar.Clear()
	p.total++
	if !o.Passed() {
		p.failed++
	}
	p.reportOnce(o.Warnings)

	text := cli.Safe(headline(o)) + "\n"
	for _, v := range o.Verdicts {
		text += "  " + v.Summary() + "\n"
	}
	_, err := fmt.Print(text)

	if o.Err != nil {
		p.printFailure(o)
	}
	return err
}

func (p *printer) printFailure(o cosim.Outcome) {
	if problems, ok := errors.AsType[simformats.Diagnostics](o.Err); ok {
		p.reportOnce(problems)
		return
	}

	cli.Report(simformats.Diagnostics{{
		Severity: simformats.Error,
		Code:     "run",
		Position: simformats.Position{File: o.Plan.File},
		Message:  fmt.Sprintf("the case %q failed: %v", o.Case, o.Err),
	}})
	if !*verbose {
		for _, line := range o.Log {
			fmt.Fprintln(os.Stderr, "  |", cli.Safe(line))
		}
	}
}

func (p *printer) reportOnce(problems simformats.Diagnostics) {
	for _, d := range problems {
		if !p.shown[d] {
			cli.Report(simformats.Diagnostics{d})
		}
		p.shown[d] = true
	}
}

func (p *printer) finish() error {
	p.bar.Clear()
	if p.failed > 0 && p.total > 1 {
		fmt.Fprintf(os.Stderr, "%d of %d cases failed\n", p.failed, p.total)
	}
	if p.failed > 0 || p.studyHasError {
		return cli.ErrReported
	}
	return nil
}

func headline(o cosim.Outcome) string {
	switch {
	case o.Results != nil && o.File != "":
		return fmt.Sprintf("%s: %d samples in %s", o.Case, o.Samples, o.File)
	case o.Samples > 0 && o.File != "":
		return fmt.Sprintf("%s: the first samples are in %s", o.Case, o.File)
	case o.File != "":
		return fmt.Sprintf("%s: no samples in %s", o.Case, o.File)
	}
	return o.Case + ": no results"
}
