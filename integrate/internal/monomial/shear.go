package monomial

import (
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// wideAtom is the number of reals from which an atom is worth shortening.
const wideAtom = 8

// shorten changes variables to partial products, so that an atom on x1*x2*...*xn
// becomes a chain of narrow ones. Eliminating its reals as they are would multiply
// out powers of log(x2) + ... + log(xn). The value of the integral is unchanged,
// but the reals then do not answer to their names.
func (s *Space) shorten(p problem) problem {
	var wide []summand
	for _, atom := range p.atoms {
		if len(s.realsOf(atom)) >= wideAtom {
			wide = append(wide, atom...)
		}
	}
	// Two reals are twins if the wide atoms hold them only as one product.
	type twin struct {
		real  symbol
		power poly.Rat // in the first monomial that holds it
	}
	latest, changed := map[string]twin{}, false
	for _, y := range s.realsOf(wide) {
		s.spend(len(wide))
		next, signed := twin{real: y}, false
		var key []byte
		for _, t := range wide {
			k := t.power(y)
			if next.power.IsZero() {
				next.power = k
			}
			if !k.IsZero() {
				k = k.Quo(next.power)
			}
			key = append(k.AppendKey(key), 0)
			if slices.Contains(t.signs, y) {
				key[len(key)-1], signed = 1, true
			}
		}
		if x, ok := latest[string(key)]; ok && !next.power.IsZero() {
			p, changed = s.shear(p, x.real, y, x.power.Quo(next.power), signed), true
		}
		latest[string(key)] = next
	}
	if changed {
		p.indicators = s.indicators(p.atoms)
	}
	return p
}

// shear makes y stand for what was y*|x|^r, times the sign of x if signed.
func (s *Space) shear(p problem, x, y symbol, r poly.Rat, signed bool) problem {
	shift := poly.Variable(x).Scale(r.Neg())
	oldY := poly.Variable(y).Add(shift)
	rewrite := func(fs []integrand) []integrand {
		fs = slices.Clone(fs)
		for i, f := range fs {
			s.spend(f.terms())
			summands := slices.Clone(f)
			for j, t := range f {
				if signed && slices.Contains(t.signs, y) {
					t.exponent = &exponent{form: t.form, signs: t.signs.mul(parity{x})}
				} else if t.power(y).IsZero() && t.logs.DegreeIn(y) == 0 {
					continue
				}
				summands[j] = s.exponent(t.form.Substitute(y, oldY), t.signs).times(t.logs.Substitute(y, oldY))
			}
			fs[i] = sum(summands)
		}
		return fs
	}
	// The range of y turns into atoms.
	a, atoms := &s.axes[y], slices.Clone(p.atoms)
	for i, end := range []*big.Rat{a.Lo, a.Hi} {
		if end != nil {
			difference := sum(append(s.monomial(poly.Variable(y), parity{y}), s.rational(poly.FromBig(end).Neg())...))
			atoms = append(atoms, difference.scale(poly.Int(int64(2*i-1))))
		}
	}
	*a = axis{variable: a.variable}
	jacobian := s.monomial(shift, nil)
	return problem{atoms: rewrite(atoms), weights: append(rewrite(p.weights), jacobian)}
}
