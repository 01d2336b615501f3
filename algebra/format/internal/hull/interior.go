package hull

import (
	"math/big"
	"slices"
)

// maxInteriorWork keeps LacksInterior, which only decides about a warning, to
// some hundredths of a second.
const maxInteriorWork = 50_000_000

// LacksInterior reports whether it could prove, with a bounded amount of work,
// that no point satisfies all the rows strictly. Each row must mention a
// variable.
//
// By Gordan's theorem, no (t, x) has t > 0 and all rows positive exactly if
// zero is a convex combination of the rows and (1, 0, ..., 0). The first phase
// of the simplex method looks for such a combination, with Bland's rule.
func LacksInterior(rows []Vector) bool {
	if len(rows) == 0 || len(rows)*len(rows[0]) > maxInteriorWork/bigCost {
		return false
	}
	// A line of the tableau for each coordinate, and one for the sum of the
	// multipliers. A column for each row, for (1, 0, ..., 0), and for the right side.
	n, right := len(rows[0]), len(rows)+1
	zero, one := new(big.Int), big.NewInt(1)
	tableau := make([]Vector, n+1)
	for i := range n {
		for _, row := range rows {
			tableau[i] = append(tableau[i], row[i])
		}
		tableau[i] = append(tableau[i], zero, zero)
	}
	tableau[0][right-1] = one
	tableau[n] = slices.Repeat(Vector{one}, right+1)
	// The gain is the sum of all lines: the artificial variables add up to its
	// right side, less its other entries times their multipliers.
	gain := make(Vector, right+1)
	basis := make([]int, len(tableau))
	for j := range gain {
		gain[j] = new(big.Int)
		for i, line := range tableau {
			gain[j].Add(gain[j], line[j])
			basis[i] = -1 - i
		}
	}
	for work := 0; gain[right].Sign() > 0; {
		column := slices.IndexFunc(gain[:right], func(x *big.Int) bool { return x.Sign() > 0 })
		if column < 0 {
			return false
		}
		leaving := leavingLine(tableau, basis, column)
		pivot := tableau[leaving]
		basis[leaving] = column
		for i, line := range tableau {
			if i != leaving && line[column].Sign() != 0 {
				if work += 2 * (cost(line) + cost(pivot)); work > maxInteriorWork {
					return false
				}
				tableau[i] = combine(pivot[column], line, line[column], pivot)
			}
		}
		gain = combine(pivot[column], gain, gain[column], pivot)
	}
	return true
}

// leavingLine returns the line with the least ratio of right side to positive
// entry in the column. There is one, as the gain is bounded.
func leavingLine(tableau []Vector, basis []int, column int) int {
	best, right := -1, len(tableau[0])-1
	var x, y big.Int
	for i, line := range tableau {
		if line[column].Sign() <= 0 {
			continue
		}
		if best >= 0 {
			order := x.Mul(line[right], tableau[best][column]).Cmp(y.Mul(tableau[best][right], line[column]))
			if order > 0 || order == 0 && basis[i] > basis[best] {
				continue
			}
		}
		best = i
	}
	return best
}
