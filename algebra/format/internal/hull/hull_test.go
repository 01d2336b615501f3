package hull

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func vectors(rows ...[]int64) (z []Vector) {
	for _, row := range rows {
		var v Vector
		for _, x := range row {
			v = append(v, big.NewInt(x))
		}
		z = append(z, v)
	}
	return z
}

func spelled(rows []Vector) (z []string) {
	for _, row := range rows {
		z = append(z, fmt.Sprint(row))
	}
	slices.Sort(z)
	return slices.Compact(z)
}

// planesThroughTriples finds the facets of points in space by trying all triples.
func planesThroughTriples(points [][]int64) (facets []Vector) {
	generators := vectors(points...)
	for _, p := range points {
		for _, q := range points {
			for _, r := range points {
				row := make([]int64, 4)
				for i := 1; i <= 3; i++ {
					j, k := i%3+1, (i+1)%3+1
					row[i] = (q[j]-p[j])*(r[k]-p[k]) - (q[k]-p[k])*(r[j]-p[j])
					row[0] -= row[i] * p[i]
				}
				v := vectors(row)[0]
				if words(v) > 0 && !slices.ContainsFunc(generators, func(g Vector) bool { return dot(v, g).Sign() < 0 }) {
					facets = append(facets, combine(big.NewInt(1), v, new(big.Int), v))
				}
			}
		}
	}
	return facets
}

func TestFacetsOfGridPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		points := [][]int64{{1, 1, 1, 1}, {1, 2, 1, 1}, {1, 1, 2, 1}, {1, 1, 1, 2}}
		for range random.IntN(10) {
			points = append(points, []int64{1, random.Int64N(4), random.Int64N(4), random.Int64N(4)})
		}
		random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
		got, equations, err := Facets(t.Context(), vectors(points...))
		want := spelled(planesThroughTriples(points))
		if diff := cmp.Diff(want, spelled(got)); diff != "" || len(got) != len(want) || len(equations) > 0 || err != nil {
			t.Fatalf("%v: equations %v, error %v\n%s", points, equations, err, diff)
		}
		if LacksInterior(got) || !LacksInterior(append(got, Negated(got[0]))) {
			t.Fatalf("%v: the hull has an interior, and its facet has none", points)
		}
	}
}

func TestCubeWithManyVertices(t *testing.T) {
	const dimension = 8
	var corners [][]int64
	for corner := range int64(1 << dimension) {
		point := []int64{1}
		for i := range dimension {
			point = append(point, corner>>i&1)
		}
		corners = append(corners, point)
	}
	if facets, _, err := Facets(t.Context(), vectors(corners...)); len(facets) != 2*dimension || err != nil {
		t.Errorf("got %d facets and error %v", len(facets), err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Facets(ctx, vectors(corners...)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestFlat(t *testing.T) {
	if _, equations, _ := Facets(t.Context(), vectors([]int64{1, 0, 1}, []int64{1, 1, 0})); len(equations) != 1 {
		t.Errorf("a segment in the plane has equations %v", equations)
	}
	if !LacksInterior(vectors([]int64{0, 1, 0}, []int64{0, 0, 1}, []int64{0, -1, -1})) {
		t.Error("x >= 0, y >= 0, x + y <= 0 is a point")
	}
	if LacksInterior(vectors([]int64{0, 1, 0}, []int64{0, 0, 1})) {
		t.Error("a quadrant has an interior")
	}
}
