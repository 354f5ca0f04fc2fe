package blocks

// IsSource reports whether an input can take the place of a block of this class.
func IsSource(class string) bool {
	_, isSource := sources[class]
	return isSource
}
