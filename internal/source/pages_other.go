//go:build !linux

package source

func preferHugePages[T any]([]T) {}
