package compile

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestWeightedCountMatchesTruthTable(t *testing.T) {
	eachSeed(t, 42, 7, func(t *testing.T, rng *rand.Rand, m *Manager) {
		// Small weights of either sign, so that some are zero and some cancel.
		weights := map[Literal]*big.Rat{}
		for _, v := range firstVars(7) {
			for _, positive := range []bool{false, true} {
				weights[Literal{v, positive}] = big.NewRat(rng.Int64N(7)-2, 1+rng.Int64N(4))
			}
			if rng.IntN(8) == 0 {
				weights[Literal{v, false}].Neg(weights[Literal{v, true}])
			}
		}
		weight := func(v Var, positive bool) *big.Rat { return weights[Literal{v, positive}] }
		samples := randomSamples(t, rng, m, 40)
		rows := make([]*big.Rat, 1<<samples[0].want.vars)
		for row := range rows {
			rows[row] = big.NewRat(1, 1)
			for v := range samples[0].want.vars {
				rows[row].Mul(rows[row], weight(Var(v), row>>v&1 == 1))
			}
		}
		for i, s := range samples {
			want, models := new(big.Rat), int64(0)
			for row, w := range rows {
				if s.want.at(row) {
					want.Add(want, w)
					models++
				}
			}
			if got := must(m.WeightedCount(t.Context(), s.node, weight)); got.Cmp(want) != 0 {
				t.Fatalf("sample %d weighs %v, want %v", i, got, want)
			}
			if got := must(m.WeightedCount(t.Context(), s.node, nil)); got.Cmp(big.NewRat(models, 1)) != 0 {
				t.Fatalf("sample %d has %v models, want %d", i, got, models)
			}
		}
	})
}
