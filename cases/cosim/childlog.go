package cosim

import (
	"bufio"
	"encoding/json"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmu"
)

// A childLog keeps the end of what a child process writes, and its models' warnings.
type childLog struct {
	each     func(line string)
	lines    []string
	warnings *modelWarnings
	crash    string // the signal that killed a process, in the words of Go's runtime
}

func newChildLog(system *cases.System, each func(line string)) *childLog {
	return &childLog{each: each, warnings: &modelWarnings{system: system}}
}

// add takes a line, in which mark starts a message that is a warning or worse.
func (l *childLog) add(line, mark string) {
	if crashReport.MatchString(line) {
		l.crash = line
	}
	if l.crash != "" {
		return
	}

	message, isMessage := fmu.ParseThreadLine(line)
	if encoded, isMarked := strings.CutPrefix(line, mark); isMarked {
		isMessage = json.Unmarshal([]byte(encoded), &message) == nil
	}
	if isMessage {
		l.warnings.add(message)
		line = message.String()
	}

	for part := range strings.SplitSeq(line, "\n") {
		l.each(part)
		if len(l.lines) == linesKept {
			l.lines = slices.Delete(l.lines, 0, 1)
		}
		l.lines = append(l.lines, part)
	}
}

// readLines sends each line that is not blank, until r ends. A line that is too
// long is sent in parts.
func readLines(r io.Reader, lines chan<- string) {
	defer close(lines)

	in := bufio.NewReaderSize(r, longestLine)
	for {
		part, _, err := in.ReadLine()
		if err != nil {
			return
		}
		if line := strings.TrimRight(string(part), " \r"); line != "" {
			lines <- line
		}
	}
}

const (
	linesKept   = 10
	longestLine = 8192
)

// crashReport starts what Go's runtime prints about a fatal signal. The rest of
// it is addresses, which would push out the model's own last words.
var crashReport = regexp.MustCompile(`^SIG[A-Z]+: [a-z -/]+$`)
