// Simbeam runs a study, or summarizes spike files, on Apache Beam.
//
//	simbeam -o DIR study FILE [CASE...]
//	simbeam -o DIR spikes GLOB
//	simbeam pool PORT
//
// By default it runs in this process, on Prism. Beam's own flags, such as -endpoint,
// send the job elsewhere. The third form is a pool of workers for -environment_type EXTERNAL.
//
// Prism listens on every network interface, and so does a pool. Neither asks who calls.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/extworker"
)

var (
	output = flag.String("o", "",
		"write the tables to this `folder`, which the workers must be able to reach")
	verbose = flag.Bool("verbose", false, "show Beam's log")
)

const usage = `usage: simbeam [flags] -o DIR study FILE [CASE...]
       simbeam [flags] -o DIR spikes GLOB
       simbeam pool PORT`

var errUsage = errors.New(usage)

func main() {
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, usage)
		flag.PrintDefaults()
	}
	flag.Parse()

	// On a worker that a runner has started, this does not return.
	beam.Init()
	if !*verbose {
		slog.SetDefault(slog.New(slog.DiscardHandler))
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, flag.Args())
	stop()

	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		if errors.Is(err, errUsage) {
			os.Exit(2)
		}
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) < 2 {
		return errUsage
	}

	switch job := args[0]; {
	case job == "pool" && len(args) == 2:
		return servePool(ctx, args[1])
	case job == "study" && *output != "":
		return runStudy(ctx, args[1], args[2:])
	case job == "spikes" && *output != "" && len(args) == 2:
		return analyzeSpikes(ctx, args[1])
	}
	return errUsage
}

func servePool(ctx context.Context, port string) error {
	number, err := strconv.Atoi(port)
	if err != nil {
		return errUsage
	}
	pool, err := extworker.StartLoopback(ctx, number)
	if err != nil {
		return err
	}

	fmt.Println("serving workers at", pool.EnvironmentConfig(ctx))
	<-ctx.Done()
	return pool.Stop(context.Background())
}

func execute(ctx context.Context, p *beam.Pipeline) error {
	if *jobopts.Async {
		return errors.New("-async cannot be used, since the exit status tells how the job went")
	}
	if *jobopts.Endpoint != "" && *jobopts.EnvironmentType == "" {
		return errors.New("with -endpoint, give -environment_type too; " +
			"without it Beam would start Docker")
	}

	// Without a binary for the workers, Beam would start a build.
	if *jobopts.WorkerBinary == "" {
		var err error
		*jobopts.WorkerBinary, err = os.Executable()
		if err != nil {
			return err
		}
	}

	_, err := beam.Run(ctx, cmp.Or(*runners.Runner, "prism"), p)
	return err
}

func inOutput(name string) string { return strings.TrimSuffix(*output, "/") + "/" + name }
