package source

// Buffer returns a slice of n zeros into which a file is about to be read. It
// may take many megabytes.
func Buffer[T any](n int) []T {
	s := make([]T, n)
	preferHugePages(s)
	return s
}
