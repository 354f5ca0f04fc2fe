// Package large allocates slices that may take many megabytes.
package large

// Make returns a slice of n zeros, all of which are about to be written.
func Make[T any](n int) []T {
	s := make([]T, n)
	preferHugePages(s)
	return s
}
