package cosim_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// stepCount ends each line of the probe's log.
var stepCount = regexp.MustCompile(` in step \d+$`)

// A model's results may depend on the order of its calls, so that order is pinned.
func TestCalls(t *testing.T) {
	kit.Transcript(t, "testdata/calls.txtar", func(t *testing.T, input string) string {
		with := struct {
			Version int
			Lone    bool // the FMU is run without a system
		}{Version: 2}
		system, commands, _ := strings.Cut(kit.Settings(t, input, &with), "\n\n")

		model := testfmu.Probe(with.Version).Replace(`modelName="Probe"`, `modelName="watch"`)
		folder := lay(t, model, "<OspSystemStructure>"+system+"</OspSystemStructure>")
		file := filepath.Join(folder, "OspSystemStructure.xml")
		if with.Lone {
			file = filepath.Join(folder, "probe.fmu")
		}

		scratch := t.TempDir()
		t.Setenv("TMPDIR", scratch)
		var calls []string
		log := func(_, line string) { calls = append(calls, stepCount.ReplaceAllString(line, "")) }
		m := kit.Must(cosim.Open(t.Context(), kit.Must(cases.ReadSystemFile(file, nil))(t), &cosim.Options{Log: log}))(t)

		var b strings.Builder
		for command := range strings.SplitSeq(strings.TrimSpace(commands)+"\nclose", "\n") {
			outcome := obey(t, m, strings.Fields(command))
			fmt.Fprintln(&b, strings.TrimSpace("> "+command+" "+outcome))
			if calls != nil {
				fmt.Fprintln(&b, strings.Join(calls, ", "))
			}
			calls = nil
		}
		kit.Equal(t, len(kit.Must(os.ReadDir(scratch))(t)), 0)
		return b.String()
	})
}

// obey carries out a command of a transcript, and returns its value or its error.
func obey(t *testing.T, m *cosim.Master, words []string) string {
	number := func(i int) float64 { return kit.Must(strconv.ParseFloat(words[i], 64))(t) }

	var err error
	switch words[0] {
	case "prepare":
		err = m.Prepare(number(1), number(2), number(3))
	case "step":
		err = m.Step(t.Context(), number(1), number(2))
	case "advance":
		err = m.Advance(t.Context())
	case "set":
		err = m.Set(words[1], words[2], cases.Real(number(3)))
	case "close":
		err = m.Close()
	case "get":
		var value cases.Value
		value, err = m.Get(words[1], words[2])
		if err == nil {
			return fmt.Sprint("= ", value)
		}
	}
	return strings.TrimSpace(kit.Report(err))
}

func TestValuesOfOneTypeTravelTogether(t *testing.T) {
	m := open(t, testfmu.Probe(3).Replace(`causality="input" start="0"></Float64>`, `causality="input"><Alias name="v"/></Float64>`),
		systemText(simulators("a", "b"), connections("a.arrayOut b.arrayIn", "a.y b.v", "a.BinaryOut b.BinaryIn")))
	set(t, m, "a.BinaryIn", cases.String("0a0b"))
	advance(t, m, 1)
	kit.Equal(t, numbers(t, m, "b.u", "b.arrayOut[1]"), []float64{1, 16})
	kit.Equal(t, get(t, m, "b.BinaryOut"), cases.Value(cases.String("0a0b")))
}

func TestAnOutcomeAsARow(t *testing.T) {
	row := cosim.Outcome{Case: "a", Err: os.ErrClosed}.Row()
	kit.Equal(t, row, cases.Row{Case: "a", Problem: os.ErrClosed.Error()})
}

func TestAnOutcomeKeepsTheEndOfItsLogAndWarnsOfALargeFile(t *testing.T) {
	study := studyOf(t, 2, fmt.Sprintf("noisy: {spec: {fault: %d, at: 0, stopTime: 2}}", testfmu.Warn))
	opts := &cosim.Options{Cases: []string{"noisy"}, Folder: t.TempDir()}
	outcome := runAll(t, t.Context(), study, opts)[0]
	kit.Equal(t, len(outcome.Log), 10)
	kit.Contains(t, outcome.Log[9], "in step 20")
	kit.Equal(t, outcome.Samples, 21)
	kit.Equal(t, outcome.Elapsed > 0, true)
	kit.Equal(t, outcome.Warnings, nil)

	opts.Limits.DocumentBytes = 100
	kit.Equal(t, kit.Codes(runAll(t, t.Context(), study, opts)[0].Warnings), []string{"warning limit"})
}

func TestProgressIsTheShareOfACasesTime(t *testing.T) {
	study := studyOf(t, 2, fmt.Sprintf("hang: {spec: {fault: %d, startTime: 1, stopTime: 3, at: 1.5}}", testfmu.Hang))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()

	isSeen := false
	progress := func(done float64, _ int) {
		if done == 0.25 {
			isSeen = true
			cancel()
		}
	}
	runAll(t, ctx, study, &cosim.Options{Cases: []string{"hang"}, Progress: progress})
	kit.Equal(t, isSeen, true)
}
