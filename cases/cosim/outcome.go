package cosim

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
)

// An Outcome is what came of running one case. It goes through JSON and gob with the
// reason of its failure.
type Outcome struct {
	Case string
	Plan *cases.Plan // nil if the case cannot be resolved

	// Results are those so far if the run failed, and nil if it never started or
	// its process died. With Options.Folder they have only the last record of each
	// column, and File has them all.
	Results *cases.Results
	File    string
	Samples int

	// Verdicts has one for each assertion, unless Results is nil.
	Verdicts []cases.Verdict

	// Err says why the case did not run to its end. An assertion that does not
	// hold is no error.
	Err error

	Warnings simformats.Diagnostics // of the master, and of the models
	Log      []string               // the last lines that the models logged or printed
	Elapsed  time.Duration
}

// Passed reports whether the case ran to its end, and all its assertions hold.
func (o Outcome) Passed() bool {
	return o.Err == nil && !slices.ContainsFunc(o.Verdicts, func(v cases.Verdict) bool {
		return !v.Holds
	})
}

// Row returns the outcome as a row of a [cases.Table].
func (o Outcome) Row() cases.Row {
	row := o.Plan.Row(o.Results, o.Verdicts)
	row.Case = o.Case
	if o.Err != nil {
		row.Problem = o.Err.Error()
	}
	return row
}

// A failure stands for an error in JSON and gob, which cannot fill in an interface.
type failure struct {
	Message     string
	Cause       string                 `json:",omitzero"` // a key of causes
	Diagnostics simformats.Diagnostics `json:",omitzero"` // if the error was just those
}

// causes are the errors that a caller may look for with [errors.Is].
var causes = map[string]error{
	"stopped":  ErrStopped,
	"timeout":  context.DeadlineExceeded,
	"canceled": context.Canceled,
}

func failureOf(err error) *failure {
	if err == nil {
		return nil
	}

	f := &failure{Message: err.Error()}
	f.Diagnostics, _ = err.(simformats.Diagnostics)
	for name, cause := range causes {
		if errors.Is(err, cause) {
			f.Cause = name
		}
	}
	return f
}

func (f *failure) err() error {
	switch {
	case f == nil:
		return nil
	case f.Diagnostics != nil:
		return f.Diagnostics
	}
	return f
}

func (f *failure) Error() string { return f.Message }
func (f *failure) Unwrap() error { return causes[f.Cause] }

// outcomeFields is an Outcome without its methods.
type outcomeFields Outcome

// MarshalJSON writes Err as null, as a list of diagnostics, or as an object with a Message.
func (o Outcome) MarshalJSON() ([]byte, error) {
	if _, isList := o.Err.(simformats.Diagnostics); o.Err != nil && !isList {
		o.Err = failureOf(o.Err)
	}
	return json.Marshal(outcomeFields(o))
}

// UnmarshalJSON reads what [Outcome.MarshalJSON] writes.
func (o *Outcome) UnmarshalJSON(data []byte) error {
	decoded := struct {
		*outcomeFields
		Err json.RawMessage
	}{outcomeFields: (*outcomeFields)(o)}
	if err := json.Unmarshal(data, &decoded); err != nil {
		return err
	}

	var f *failure
	var err error
	if bytes.HasPrefix(decoded.Err, []byte("[")) {
		f = new(failure)
		err = json.Unmarshal(decoded.Err, &f.Diagnostics)
	} else if decoded.Err != nil {
		err = json.Unmarshal(decoded.Err, &f)
	}
	o.Err = f.err()
	return err
}

type outcomeInGob struct {
	Fields  outcomeFields
	Failure *failure
}

// GobEncode encodes the outcome with the reason of its failure.
func (o Outcome) GobEncode() ([]byte, error) {
	sent := outcomeInGob{Fields: outcomeFields(o), Failure: failureOf(o.Err)}
	sent.Fields.Err = nil

	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(sent)
	return encoded.Bytes(), err
}

// GobDecode decodes what [Outcome.GobEncode] returns.
func (o *Outcome) GobDecode(data []byte) error {
	var received outcomeInGob
	err := gob.NewDecoder(bytes.NewReader(data)).Decode(&received)
	*o = Outcome(received.Fields)
	o.Err = received.Failure.err()
	return err
}
