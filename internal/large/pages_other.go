//go:build !linux

package large

func preferHugePages[T any]([]T) {}
