//go:build !linux || !amd64 || purego

package fmu

type caller = plainCaller

// guarded returns the logger as it is. Only call_linux_amd64.go has a guard.
func guarded(logger uintptr, _ int) uintptr { return logger }

// GuardLogger does nothing on this platform.
func GuardLogger() {}
