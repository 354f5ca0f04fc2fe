package cases

// This file reads a PathView model that stands where an FMU would.

import (
	"errors"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/source"
)

// An undescribedError is for a PathView model, in a program that cannot compile one.
type undescribedError struct{ error }

func (e undescribedError) Unwrap() error { return e.error }

// readDrawn reads a document that is no system structure, as mismatch says, and so may be a
// PathView model. The members are its first few.
func (d *document) readDrawn(
	text string, members []simformats.Member, mismatch error,
) (*Model, error) {
	if kind, _ := source.KindOf(members); kind != "model" && kind != "component" {
		return nil, mismatch
	}
	if fmi.DescribeDrawn == nil {
		return nil, undescribedError{mismatch}
	}

	description, err := fmi.DescribeDrawn(text, d.Name, d.Limits, d.problems)
	if err != nil {
		return nil, err
	}
	return modelOf(description), nil
}

// undescribed is the code of the warning for such a model.
const undescribed = "undescribed-model"

// reportUnreadable reports why a file that the document names has not been read.
func reportUnreadable(problems *diag.List, at simformats.Position, file string, err error) {
	if _, isDrawn := errors.AsType[undescribedError](err); !isDrawn {
		problems.AddError(at, "unreadable", err)
		return
	}
	problems.Warnf(at, undescribed, "%s is a PathView model, whose variables are unchecked: "+
		"only a program that imports package cases/cosim can read them", file)
}
