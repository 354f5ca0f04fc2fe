package cosim

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A logTail keeps the end of what a child process writes.
type logTail struct {
	lines []string
	crash string // the signal that killed the process, in the words of Go's runtime
}

const (
	linesKept   = 10
	longestLine = 4096
)

// crashReport starts what Go's runtime prints about a fatal signal. The rest of
// it is addresses, which would push out the model's own last words.
var crashReport = regexp.MustCompile(`^SIG[A-Z]+: [a-z -/]+$`)

// read passes each line to each, until r ends. A longer line is passed in parts.
func (t *logTail) read(r io.Reader, each func(line string)) {
	in := bufio.NewReaderSize(r, longestLine)
	for {
		part, _, err := in.ReadLine()
		if err != nil {
			return
		}

		line := strings.TrimRight(string(part), " \r")
		if crashReport.MatchString(line) {
			t.crash = line
		}
		if t.crash != "" || line == "" {
			continue
		}

		each(line)
		if len(t.lines) == linesKept {
			t.lines = slices.Delete(t.lines, 0, 1)
		}
		t.lines = append(t.lines, line)
	}
}
