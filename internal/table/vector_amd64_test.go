//go:build !purego

package table

import (
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

func TestOnlyAPlainPopulationIsMatchedByteForByte(t *testing.T) {
	for name, want := range map[string]bool{
		"aZ_09Az":           true,
		"":                  false,
		"abcdefghijklmnopq": false,
		"a b":               false,
		"a:b":               false,
		"a[b":               false,
		"a~b":               false,
		"axb":               false,
	} {
		t.Run(name, func(t *testing.T) {
			job := vectorJob{separators: [2]byte{'x', 'x'}}
			kit.Equal(t, job.setPopulation(name), want)
		})
	}
}
