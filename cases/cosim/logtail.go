package cosim

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A logTail keeps the end of what a child process writes for one case.
type logTail struct {
	each  func(line string)
	lines []string
	crash string // the signal that killed the process, in the words of Go's runtime
}

func (t *logTail) add(line string) {
	if crashReport.MatchString(line) {
		t.crash = line
	}
	if t.crash != "" {
		return
	}

	t.each(line)
	if len(t.lines) == linesKept {
		t.lines = slices.Delete(t.lines, 0, 1)
	}
	t.lines = append(t.lines, line)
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
	longestLine = 4096
)

// crashReport starts what Go's runtime prints about a fatal signal. The rest of
// it is addresses, which would push out the model's own last words.
var crashReport = regexp.MustCompile(`^SIG[A-Z]+: [a-z -/]+$`)
