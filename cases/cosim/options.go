package cosim

import (
	"io/fs"
	"runtime"
	"strings"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
)

// Options adjust [Open], [RunAll] and [Simulate]. Nil, like a zero field, means the default.
type Options struct {
	// FS is where the FMUs are, if the system was read from an [fs.FS].
	FS fs.FS

	// CacheDir keeps the libraries that are compiled from FMUs' sources. The
	// default is simformats/fmu in [os.UserCacheDir]. A folder that others can
	// write to is not used, and the sources are then compiled for each run.
	CacheDir string

	// Log receives each line that a model logs. From RunAll it also receives what
	// a model prints, and is never called for two cases at once. From Open it gets
	// no case name. Setting it turns the models' debug logging on, which makes some
	// of them many times slower. Their warnings are reported without it.
	Log func(caseName, line string)

	// Experiment tells each model the stop time and its own default tolerance, as FMPy
	// does. Without it a model is told neither, as in libcosim.
	Experiment bool

	Limits simformats.Limits

	// The other fields are for RunAll. Simulate takes Timeout and Progress too.

	// Cases names the cases to run. The default is all of them.
	Cases []string

	// Descendants adds the cases below those in Cases.
	Descendants bool

	// Workers is how many cases run at once. The default is [runtime.GOMAXPROCS].
	Workers int

	// Timeout ends a case that has run for this long. The default is no limit.
	Timeout time.Duration

	// Folder, if set, gets a results file for each case. The results are written
	// as they are recorded, and are not kept in memory.
	Folder string

	// Progress is told, a few times a second, how many of all the cases are done.
	// A running case counts with the share of its time that has passed.
	Progress func(done float64, total int)
}

// WantsDebugLog reports whether a study's logLevel is debug or trace. [RunAll] then turns the
// models' debug logging on, and a program that shows a log should set Options.Log.
func WantsDebugLog(study *cases.Study) bool {
	level := strings.ToUpper(strings.TrimSpace(study.LogLevel))
	return level == "DEBUG" || level == "TRACE"
}

func (o *Options) withDefaults() Options {
	var full Options
	if o != nil {
		full = *o
	}

	full.Limits = full.Limits.WithDefaults()
	if full.Workers <= 0 {
		full.Workers = runtime.GOMAXPROCS(0)
	}
	return full
}
