package delaunay

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

const triangulate = `
import json, sys
from scipy.spatial import Delaunay
print(json.dumps([sorted(sorted(s) for s in Delaunay(p).simplices.tolist()) for p in json.load(sys.stdin)]))
`

func cornersOf(simplices []Simplex) (corners [][]int) {
	for _, s := range simplices {
		corners = append(corners, slices.Sorted(slices.Values(s.Corners)))
	}
	slices.SortFunc(corners, slices.Compare)
	return corners
}

func TestRandomPointsAreJoinedAsBySciPy(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var clouds [][][]float64
	for cloud := range 30 {
		points := make([][]float64, 5+cloud)
		scale := math.Pow10(cloud%7 - 3)
		for i := range points {
			for range 2 + cloud%3 {
				points[i] = append(points[i], scale*r.NormFloat64())
			}
		}
		clouds = append(clouds, points)
	}

	var want [][][]int
	output := kit.Python(t, "scipy", triangulate, string(kit.Must(json.Marshal(clouds))(t)))
	kit.NoError(t, json.Unmarshal([]byte(output), &want))

	for i, points := range clouds {
		work := 0
		simplices, isUnique := Triangulate(points, func(more int) { work += more })
		kit.Equal(t, cornersOf(simplices), want[i])
		kit.True(t, isUnique && work >= len(simplices), "one way, and work for each simplex")
	}
}

// Each cell of a grid can be cut in two ways. Its triangles must not overlap all the same.
func TestAGridHasTwoTrianglesInEachCell(t *testing.T) {
	var points [][]float64
	for i := range 20 {
		points = append(points, []float64{float64(i % 5), float64(i / 5)})
	}
	simplices, isUnique := Triangulate(points, func(int) {})
	kit.Equal(t, len(simplices), 2*4*3)
	kit.True(t, !isUnique, "several ways")
}

func TestPointsInAPlaneSpanNoSpace(t *testing.T) {
	points := [][]float64{{0, 0, 0}, {1, 0, 0.1}, {0, 1, 0.7}, {3, 2, 1.7}, {-1, 5, 3.4}}
	simplices, _ := Triangulate(points, func(int) {})
	kit.Equal(t, len(simplices), 0)
}
