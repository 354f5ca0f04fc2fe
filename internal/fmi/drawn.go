package fmi

import (
	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// DescribeDrawn describes the PathView model or subsystem in text as if it were an FMU, and
// adds its warnings to the problems.
//
// It is nil unless the program links package drawn, which sets it once, while it is being
// initialized. So package cases can check a study of a model, and yet import no compiler.
var DescribeDrawn func(
	text, file string, limits simformats.Limits, problems *diag.List,
) (*Description, error)
