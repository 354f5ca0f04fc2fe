//go:build !amd64 || purego

package table

const hasVectors = false

func (p *parser) vectorRows(_ []byte, _ Columns, row int) (used, next int) { return 0, row }
