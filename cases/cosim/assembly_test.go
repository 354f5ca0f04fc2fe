//go:build linux && amd64 && !purego && !race

package cosim_test

const callsInAssembly = true
