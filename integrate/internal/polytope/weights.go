package polytope

import (
	"context"
	"math/big"
	"slices"
)

// A coefficient is a term of a polynomial with integer coefficients.
type coefficient struct {
	monomial int32 // its index in a support
	value    *big.Int
}

// A history is a signed list of cells: an earlier one, and one more cell. Many
// vertices of an arrangement lie in the same cells, and so share their history
// and its sum of polynomials. History 0 is the empty list.
type history struct {
	earlier, cell int32
	subtract      bool
	// next holds the latest history made from this one, by either sign.
	next [2]int32
}

type histories []history

// extend returns the history h followed by a cell. Cells must come in order.
func (hs *histories) extend(h int32, cell int, subtract bool) int32 {
	next := &(*hs)[h].next[0]
	if subtract {
		next = &(*hs)[h].next[1]
	}
	if *next != 0 && (*hs)[*next].cell == int32(cell) {
		return *next
	}
	*next = int32(len(*hs))
	*hs = append(*hs, history{earlier: h, cell: int32(cell), subtract: subtract})
	return int32(len(*hs) - 1)
}

// weigh adds up the cells' polynomials over the history of each vertex, and puts
// the number of the sum in the history's place. Sum 0 is the zero polynomial.
func (a *arrangement) weigh(ctx context.Context, hs histories, coefs [][]coefficient) error {
	a.weights = [][]coefficient{nil}
	known := slices.Repeat([]int32{-1}, len(hs))
	sums := make([]big.Int, len(a.support))
	var touched []int32
	for v, h := range a.weightOf {
		if known[h] < 0 {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			touched = touched[:0]
			for at := h; at != 0; at = hs[at].earlier {
				for _, t := range coefs[hs[at].cell] {
					sum := &sums[t.monomial]
					if sum.Sign() == 0 {
						touched = append(touched, t.monomial)
					}
					if hs[at].subtract {
						sum.Sub(sum, t.value)
					} else {
						sum.Add(sum, t.value)
					}
				}
			}
			var weight []coefficient
			for _, m := range touched {
				if sums[m].Sign() != 0 {
					weight = append(weight, coefficient{m, new(big.Int).Set(&sums[m])})
					sums[m].SetInt64(0)
				}
			}
			if known[h] = 0; weight != nil {
				known[h], a.weights = int32(len(a.weights)), append(a.weights, weight)
			}
		}
		a.weightOf[v] = known[h]
	}
	return nil
}
