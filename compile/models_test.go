package compile

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"
)

// coverage counts how many of the assignments hold in each row of a truth table.
func coverage(t *testing.T, vars int, assignments iter.Seq2[[]Literal, error], total bool) []int {
	counts := make([]int, 1<<vars)
	for assignment, err := range assignments {
		if err != nil {
			t.Fatal(err)
		}
		var fixed, values int
		for _, l := range assignment {
			if fixed>>l.Var&1 == 1 {
				t.Fatalf("%v repeats a variable", assignment)
			}
			fixed |= 1 << l.Var
			if l.Positive {
				values |= 1 << l.Var
			}
		}
		if total && len(assignment) != vars {
			t.Fatalf("%v is not total", assignment)
		}
		for row := range counts {
			if row&fixed == values {
				counts[row]++
			}
		}
	}
	return counts
}

func TestEnumerationCoversEachModelOnce(t *testing.T) {
	eachSeed(t, 35, 7, func(t *testing.T, rng *rand.Rand, m *Manager) {
		notFirst := func(partial []Literal) bool {
			if slices.Contains(partial[:len(partial)-1], Literal{0, true}) {
				t.Errorf("%v extends a rejected prefix", partial)
			}
			return partial[len(partial)-1] != Literal{0, true}
		}
		for i, s := range randomSamples(t, rng, m, 40) {
			cubes := coverage(t, s.want.vars, m.Cubes(t.Context(), s.node, nil), false)
			models := coverage(t, s.want.vars, m.Models(t.Context(), s.node, nil), true)
			prunedCubes := coverage(t, s.want.vars, m.Cubes(t.Context(), s.node, notFirst), false)
			prunedModels := coverage(t, s.want.vars, m.Models(t.Context(), s.node, notFirst), true)
			for row := range cubes {
				want := int(s.want.bits.Bit(row))
				if cubes[row] != want || models[row] != want {
					t.Fatalf("sample %d, row %b: %d cubes and %d models, want %d", i, row, cubes[row], models[row], want)
				}
				if prunedModels[row] != want&^row || row&1 == 0 && prunedCubes[row] != want {
					t.Fatalf("sample %d, row %b: pruning left %d cubes and %d models", i, row, prunedCubes[row], prunedModels[row])
				}
			}
		}
	})
}
