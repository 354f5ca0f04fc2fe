package cosim

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Time     string      `xml:"time,attr"`
	Cases    []junitTest `xml:"testcase"`
	Output   string      `xml:"system-out,omitempty"`
	Warnings string      `xml:"system-err,omitempty"`
}

type junitTest struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
}

// WriteJUnit writes outcomes as a JUnit report with this name. Each case is a
// suite, with a test "run" and a test for each assertion. An assertion that is
// false is a failure. A run that failed, or an assertion that could not be judged,
// is an error. A suite has its case's log in system-out, and its warnings in system-err.
func WriteJUnit(w io.Writer, name string, outcomes []Outcome) error {
	report := junitReport{Name: name}
	for _, o := range outcomes {
		suite := suiteOf(o, name+"."+o.Case)
		report.Suites = append(report.Suites, suite)
		report.Tests += suite.Tests
		report.Failures += suite.Failures
		report.Errors += suite.Errors
	}

	text, err := xml.MarshalIndent(report, "", "  ")
	if err != nil {
		return err
	}
	return textio.Write(w, []byte(xml.Header+string(text)+"\n"))
}

func suiteOf(o Outcome, class string) junitSuite {
	suite := junitSuite{
		Name:     o.Case,
		Time:     fmt.Sprintf("%.3f", o.Elapsed.Seconds()),
		Output:   strings.Join(o.Log, "\n"),
		Warnings: o.Warnings.Error(),
	}

	// The run is a test of its own, so that a case without assertions can still fail.
	run := junitTest{Name: "run", Class: class}
	if o.Err != nil {
		run.Error = &junitProblem{Message: o.Err.Error()}
		suite.Errors++
	}
	suite.Cases = append(suite.Cases, run)

	for _, v := range o.Verdicts {
		test := junitTest{Name: v.Claim.ID + ": " + v.Claim.Expression, Class: class}

		// To JUnit, a failure is a wrong answer, and an error is no answer.
		switch {
		case v.Problem != "":
			test.Error = &junitProblem{Message: v.Summary()}
			suite.Errors++
		case !v.Holds:
			test.Failure = &junitProblem{Message: v.Summary()}
			suite.Failures++
		}
		suite.Cases = append(suite.Cases, test)
	}

	suite.Tests = len(suite.Cases)
	return suite
}
