package monomial

import (
	"math"
	"slices"
)

// None of these constants can make an answer wrong, since each finding of the
// simplex method is checked exactly.
const (
	// inset moves each constraint inwards, so that a flat cell looks empty.
	inset = 1e-9
	// leeway is how far a constraint may cut into a cell and still look idle.
	leeway = 1e-6
	// negligible is the size below which an entry of the dictionary counts as 0.
	negligible = 1e-9
	// pivotsPerRow stops a simplex that cycles.
	pivotsPerRow = 4
)

// Certificates have fewer than maxRows multipliers, each below maxMultiplier.
// With maxEntryBits that keeps every sum in them below 2^62.
const (
	maxRows       = 1 << 12
	maxMultiplier = 1 << 26
)

// free marks a column that still holds a real, and not the slack of a constraint.
const free = -1

// A program is a simplex dictionary in floating point. Row i gives the slack of
// constraint basic[i] as a combination of those of nonbasic, plus its last entry.
type program struct {
	constraints []*constraint
	reals       []symbol
	basic       []int
	nonbasic    []int
	entries     []float64
	// determinant is the size of that of the nonbasic constraints, so by Cramer's
	// rule it makes the coefficients integers.
	determinant float64

	sums []int64 // by symbol; zero between uses
}

// prune drops constraints that the others and the box imply, or finds that the
// cell is empty. It may miss either. It overwrites the slice.
func (s *Space) prune(signs *system, constraints []*constraint) (needed []*constraint, empty bool) {
	p := &s.program
	if !s.load(signs, constraints) {
		return constraints, false
	}
	s.spend(len(p.entries))
	if row, feasible := p.findPoint(); !feasible {
		return constraints, row >= 0 && s.certifies(row, -1)
	}
	needed = constraints[:0]
	for i, c := range constraints {
		if row := p.idleRow(i); row >= 0 && s.certifies(row, 1) {
			p.dropRow(row)
		} else {
			needed = append(needed, c)
		}
	}
	return needed, false
}

// load sets the program up for some constraints and the walls of their reals.
func (s *Space) load(signs *system, constraints []*constraint) bool {
	p := &s.program
	p.constraints, p.reals = append(p.constraints[:0], constraints...), p.reals[:0]
	for _, c := range constraints {
		for i := range c.reals {
			if u := c.reals[i].symbol; !slices.Contains(p.reals, u) {
				p.reals = append(p.reals, u)
				p.constraints = append(p.constraints, s.walls(u, signs.signOf(u))...)
			}
		}
	}
	if len(p.constraints) >= maxRows || slices.ContainsFunc(p.constraints, func(c *constraint) bool { return !c.small }) {
		return false
	}
	width := len(p.reals) + 1
	p.entries = append(p.entries[:0], make([]float64, width*len(p.constraints))...)
	p.basic, p.nonbasic, p.determinant = p.basic[:0], p.nonbasic[:0], 1
	for range p.reals {
		p.nonbasic = append(p.nonbasic, free)
	}
	for i, c := range p.constraints {
		p.basic = append(p.basic, i)
		row := p.row(i)
		for j := range c.reals {
			row[slices.Index(p.reals, c.reals[j].symbol)] = -float64(c.reals[j].word)
		}
		// Uneven insets break ties.
		row[width-1] = -c.offset - inset*(1+float64(i*i%17)/17)
	}
	// Trade each real for a slack. Walls come last, and make the cheapest pivots.
	for j := range p.reals {
		for i := len(p.basic) - 1; i >= 0; i-- {
			if math.Abs(p.row(i)[j]) > negligible {
				p.pivot(i, j)
				p.dropRow(i)
				break
			}
		}
	}
	return true
}

func (p *program) row(i int) []float64 {
	width := len(p.nonbasic) + 1
	return p.entries[i*width : (i+1)*width]
}

func (p *program) dropRow(i int) {
	last := len(p.basic) - 1
	copy(p.row(i), p.row(last))
	p.basic[i] = p.basic[last]
	p.basic = p.basic[:last]
}

func (p *program) pivot(i, j int) {
	pivot := p.row(i)
	p.determinant *= math.Abs(pivot[j])
	scale := -1 / pivot[j]
	pivot[j] = -1
	for k := range pivot {
		pivot[k] *= scale
	}
	for r := range p.basic {
		row := p.row(r)
		if factor := row[j]; r != i && factor != 0 {
			row[j] = 0
			for k, v := range pivot {
				row[k] += factor * v
			}
		}
	}
	p.basic[i], p.nonbasic[j] = p.nonbasic[j], p.basic[i]
}

// findPoint pivots until no slack is negative, by the least-index criss-cross
// rule. Failing that it returns a row that cannot be raised to zero, or -1.
func (p *program) findPoint() (stuck int, feasible bool) {
	for range pivotsPerRow * (len(p.constraints) + 1) {
		i, j := -1, -1
		for r, c := range p.basic {
			if p.row(r)[len(p.nonbasic)] < 0 && (i < 0 || c < p.basic[i]) {
				i = r
			}
		}
		if i < 0 {
			return -1, true
		}
		for k, c := range p.nonbasic {
			if p.row(i)[k] > negligible && (j < 0 || c < p.nonbasic[j]) {
				j = k
			}
		}
		if j < 0 {
			return i, false
		}
		p.pivot(i, j)
	}
	return -1, false
}

// idleRow minimises the slack of a constraint, subject to the others. It returns
// the row that shows that slack not to fall below zero, or -1 if it seems to.
func (p *program) idleRow(constraint int) int {
	if j := slices.Index(p.nonbasic, constraint); j >= 0 {
		i, step := p.blocking(j, -1, -1)
		if i < 0 || step > leeway {
			return -1
		}
		p.pivot(i, j)
	}
	objective := slices.Index(p.basic, constraint)
	row, last := p.row(objective), len(p.nonbasic)
	for range pivotsPerRow * len(p.constraints) {
		j, steepest := -1, -negligible
		for k, v := range row[:last] {
			if v < steepest {
				j, steepest = k, v
			}
		}
		if j < 0 {
			return objective
		}
		i, step := p.blocking(j, 1, objective)
		if i < 0 || row[last]+steepest*step < -leeway {
			return -1
		}
		p.pivot(i, j)
	}
	return -1
}

// blocking returns the row, other than skip, whose slack runs out first as that
// of column j moves in a direction, and after how long; or -1.
func (p *program) blocking(j int, direction float64, skip int) (first int, step float64) {
	first = -1
	for i := range p.basic {
		row := p.row(i)
		if rate := -direction * row[j]; rate > negligible && i != skip {
			if t := max(row[len(p.nonbasic)], 0) / rate; first < 0 || t < step {
				first, step = i, t
			}
		}
	}
	return first, step
}

// certifies checks a row exactly. It rounds the row to an identity
//
//	d*f - side*(m1*f1 + m2*f2 + ...) = a constant k
//
// between the forms of constraints, with d > 0 and each m >= 0, and checks that
// the reals cancel. With side -1, a sum of negative forms cannot be k >= 0, so the
// cell is empty. With side 1 and k <= 0, f is negative wherever the others are.
func (s *Space) certifies(i int, side int64) bool {
	p := &s.program
	if missing := len(s.axes) + len(s.constants) - len(p.sums); missing > 0 {
		p.sums = append(p.sums, make([]int64, missing)...)
	}
	defer clear(p.sums)
	d := math.Round(p.determinant)
	if !(d >= 1 && d < maxMultiplier) {
		return false
	}
	p.accumulate(p.basic[i], int64(d))
	for j, c := range p.nonbasic {
		switch m := math.Round(float64(side) * p.row(i)[j] * d); {
		case m == 0:
		case m > 0 && m < maxMultiplier && c != free:
			p.accumulate(c, -side*int64(m))
		default:
			return false
		}
	}
	if slices.ContainsFunc(p.reals, func(u symbol) bool { return p.sums[u] != 0 }) {
		return false
	}
	var k estimate
	for u, multiple := range p.sums[len(s.axes):] {
		if multiple != 0 {
			k.add(float64(multiple), s.constants[u].approx)
		}
	}
	sign, known := k.sign()
	return known && int64(sign)*side <= 0
}

func (p *program) accumulate(constraint int, multiplier int64) {
	c := p.constraints[constraint]
	for _, entries := range [][]entry{c.reals, c.constants} {
		for i := range entries {
			p.sums[entries[i].symbol] += multiplier * entries[i].word
		}
	}
}
