package monomial

import (
	"github.com/wmisdd/wmisdd/poly"
)

// A Function is an immutable piecewise function of a [Space]. The zero value is 0.
type Function struct {
	pieces []piece // on distinct cells
}

// A piece is an integrand on a cell, and 0 outside it.
type piece struct {
	cell      *cell
	integrand integrand
	// escape, if not nil, says that the piece is infinite instead, and why.
	escape *escape
}

// Len returns the number of pieces, which is 0 only for the function 0.
func (f Function) Len() int { return len(f.pieces) }

// A collector adds pieces up, in an order that depends only on theirs.
type collector struct {
	pieces []piece
	places map[*cell]int
}

// add only reads the integrand of p. Its cell may be nil.
func (c *collector) add(p piece) {
	if p.cell == nil {
		return
	}
	i, ok := c.places[p.cell]
	if !ok {
		if c.places == nil {
			c.places = map[*cell]int{}
		}
		i = len(c.pieces)
		c.places[p.cell], c.pieces = i, append(c.pieces, piece{cell: p.cell})
	}
	total := &c.pieces[i]
	if total.escape == nil {
		total.escape = p.escape
	}
	// Merging before the slice grows keeps memory in proportion to the result.
	if n := len(total.integrand); n >= 64 && n+len(p.integrand) > cap(total.integrand) {
		merged := sum(total.integrand)
		total.integrand = append(make(integrand, 0, 4*(len(merged)+len(p.integrand))), merged...)
	}
	total.integrand = append(total.integrand, p.integrand...)
}

func (c *collector) function() Function {
	var f Function
	for _, p := range c.pieces {
		if p.integrand = sum(p.integrand); len(p.integrand) > 0 || p.escape != nil {
			f.pieces = append(f.pieces, p)
		}
	}
	return f
}

// whole returns the function that is f on all of the box.
func (s *Space) whole(f integrand) Function {
	if len(f) == 0 {
		return Function{}
	}
	return Function{[]piece{{cell: s.everywhere, integrand: f}}}
}

func (s *Space) mul(f, g Function) Function {
	var total collector
	for _, a := range f.pieces {
		s.spend(len(g.pieces))
		for _, b := range g.pieces {
			switch c := s.intersect(a.cell, b.cell); {
			case c == nil:
			case a.escape != nil:
				total.add(piece{cell: c, escape: a.escape})
			case b.escape != nil:
				total.add(piece{cell: c, escape: b.escape})
			default:
				total.add(piece{cell: c, integrand: s.product(a.integrand, b.integrand)})
			}
		}
	}
	return total.function()
}

// isComparison reports whether f is a sum of at most two monomials.
func isComparison(f integrand) bool {
	for _, t := range f {
		if _, ok := t.logs.Constant(); !ok {
			return false
		}
	}
	return len(f) <= 2
}

// indicator returns the function that is 1 where a comparison is negative.
func (s *Space) indicator(atom integrand) Function {
	if !isComparison(atom) {
		unsupported("an atom does not compare two monomials")
	}
	// Each monomial has a sign, and a form for the logarithm of its magnitude.
	var signs [2]parity
	var sizes [2]poly.Poly
	for i, t := range atom {
		c, _ := t.logs.Constant()
		signs[i], sizes[i] = s.resolve(t.signs.times(c.Sign())), t.form.Add(s.logOfRat(c))
	}
	var total collector
	one := s.rational(poly.Int(1))
	if len(atom) > 0 {
		rows := []parity{signs[0].times(-1), signs[1].times(-1)}
		total.add(piece{cell: s.cell(s.system(rows[:len(atom)]), nil), integrand: one})
	}
	// Where the signs differ, the positive monomial must be the smaller.
	for i := 0; i < 2 && len(atom) == 2; i++ {
		if mixed := s.system([]parity{signs[i], signs[1-i].times(-1)}); mixed != nil {
			total.add(piece{cell: s.cell(mixed, []*constraint{s.constraint(sizes[i].Sub(sizes[1-i]))}), integrand: one})
		}
	}
	return total.function()
}
