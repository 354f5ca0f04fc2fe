package source

import (
	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// memoryFactor is the bytes of values that each byte of a document pays for.
// Real files need about 2.
const memoryFactor = 8

// A Budget is the memory that the values of one document may take. Without one, a file
// of values as short as "1," or "{}," would take hundreds of times its size.
type Budget struct {
	left  int64
	limit int
}

// NewBudget returns the budget of a document.
func NewBudget(doc Document, limits simformats.Limits) *Budget {
	limit := limits.WithDefaults().ValueBytes
	return &Budget{left: memoryFactor*int64(len(doc.Text)) + min(int64(limit), 1<<60), limit: limit}
}

// Spend takes bytes, or gives them back if they are negative, and reports whether there
// were enough. A nil budget has no end.
func (b *Budget) Spend(bytes int) bool {
	if b == nil {
		return true
	}
	b.left -= int64(bytes)
	return b.left >= 0
}

// Err returns the error for the value at pos, for which there was not enough.
func (b *Budget) Err(pos simformats.Position) error {
	return diag.Errorf(pos, "limit",
		"the file has so many short values that they take more memory than %d times its size "+
			"and the limit of %d bytes (Limits.ValueBytes)", memoryFactor, b.limit)
}
