// Runcases runs a study's cases on a bouncing ball written in Go, prints their
// verdicts, and writes their results. To run your own simulator, replace ball.go.
//
//	runcases [-o DIR] FILE [CASE...]
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
)

var folder = flag.String("o", ".", "write each case's results into this `folder`")

func main() {
	cli.Main("runcases [-o DIR] FILE [CASE...]",
		"Run the named cases, or all, on a bouncing ball with the variables g, e, pos, speed and\np_bounce. The height pos[2] is in inches, and the rest in metres.", run)
}

func run(ctx context.Context, args []string) (failure error) {
	if len(args) == 0 {
		return cli.UsageError("name a cases file")
	}
	study, err := readStudy(args[0])
	if err != nil {
		return err
	}
	if err := cli.Check(study.Validate(nil)); err != nil {
		return err
	}
	plans := study.Plans(nil)
	if len(args) > 1 {
		plans = func(yield func(*cases.Plan, error) bool) {
			for _, name := range args[1:] {
				if !yield(study.Resolve(name, nil)) {
					return
				}
			}
		}
	}
	for plan, err := range plans {
		held := false
		if err == nil {
			held, err = runCase(ctx, plan)
		}
		if cli.Report(cli.Diagnostics(err)); err != nil || !held {
			failure = cli.ErrReported
		}
	}
	return failure
}

// readStudy takes whatever the study's own system does not describe for a ball.
func readStudy(name string) (*cases.Study, error) {
	study, err := cases.ReadFile(name, nil)
	if err != nil {
		return nil, err
	}
	system := study.System
	if system == nil {
		system = &cases.System{}
		for _, v := range study.Variables {
			for _, pattern := range v.Components {
				c := cases.Component{Name: strings.ReplaceAll(pattern, "*", "")}
				if !slices.Contains(system.Components, c) {
					system.Components = append(system.Components, c)
				}
			}
		}
	}
	for i := range system.Components {
		if c := &system.Components[i]; c.Model == nil {
			c.Model = ballModel()
		}
	}
	study.System = system
	return study, nil
}

func runCase(ctx context.Context, plan *cases.Plan) (held bool, err error) {
	results, err := plan.Run(ctx, &room{balls: map[string]*ball{}}, nil)
	if err != nil {
		return false, err
	}
	name, err := save(results, plan.File)
	if err != nil {
		return false, err
	}
	fmt.Println(cli.Safe(fmt.Sprintf("%s: %d samples in %s", plan.Case, len(results.Times), name)))
	verdicts, err := plan.Judge(results, nil)
	for _, v := range verdicts {
		fmt.Println(" ", cli.Verdict(v))
	}
	return !slices.ContainsFunc(verdicts, func(v cases.Verdict) bool { return !v.Holds }), err
}

// save writes results with the header by which their study is found again.
func save(results *cases.Results, studyFile string) (name string, err error) {
	if err := os.MkdirAll(*folder, 0o777); err != nil {
		return "", err
	}
	info, err := os.Stat(studyFile)
	if err != nil {
		return "", err
	}
	results.Date, results.StudyDate = time.Now().UTC().Format(time.RFC3339), info.ModTime().UTC().Format(time.RFC3339)
	results.StudyFile = filepath.ToSlash(relative(*folder, studyFile))
	name = filepath.Join(*folder, results.FileName())
	return name, cli.Output(name, []string{studyFile}, results.Write)
}

func relative(folder, file string) string {
	folder, _ = filepath.Abs(folder)
	file, _ = filepath.Abs(file)
	if path, err := filepath.Rel(folder, file); err == nil {
		return path
	}
	return file
}
