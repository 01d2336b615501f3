package expr

import (
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// maxPowerBits is the longest power of a rational that is worked out.
const maxPowerBits = 2048

var one = poly.Int(1)

// A factor is |atom|^power, times the sign of the atom if odd is set.
type factor struct {
	atom  *Atom
	power poly.Rat
	odd   bool
}

// isOdd reports whether r is an odd integer.
func isOdd(r poly.Rat) bool {
	if n, ok := r.Int64(); ok {
		return n&1 != 0
	}
	return r.IsInt() && r.Num().Bit(0) != 0
}

// whole reports whether f is an integer power of its atom.
func (f factor) whole() bool { return f.power.IsInt() && f.odd == isOdd(f.power) }

// smooth reports whether f is analytic even where its atom is 0.
func (f factor) smooth() bool { return f.whole() && f.power.Sign() > 0 }

// A Term is an immutable product. The zero value is 0.
type Term struct {
	coef      poly.Rat
	factors   []factor // sorted by atom
	undefined bool     // it divides by zero, or takes the logarithm of it
}

var undefined = Term{undefined: true}

// Const returns the constant c.
func Const(c poly.Rat) Term { return Term{coef: c} }

// Int returns the constant n.
func Int(n int64) Term { return Const(poly.Int(n)) }

// Defined reports whether t may have a value somewhere.
func (t Term) Defined() bool { return !t.undefined }

// IsZero reports whether t is plainly 0.
func (t Term) IsZero() bool { return t.coef.IsZero() && !t.undefined }

// Rat returns the value of t, if it is plainly rational.
func (t Term) Rat() (poly.Rat, bool) { return t.coef, len(t.factors) == 0 && !t.undefined }

// Equal reports whether s and t look the same.
func (t Term) Equal(s Term) bool {
	return !t.undefined && !s.undefined && t.coef.Equal(s.coef) && compareShapes(s, t) == 0
}

// Scale returns c * t.
func (t Term) Scale(c poly.Rat) Term {
	if t.coef = t.coef.Mul(c); c.IsZero() {
		t.factors = nil
	}
	return t
}

// Neg returns -t.
func (t Term) Neg() Term {
	t.coef = t.coef.Neg()
	return t
}

// Vars returns the variables that occur in t.
func (t Term) Vars() (vars Vars) {
	for _, f := range t.factors {
		vars |= f.atom.vars
	}
	return vars
}

func (t Term) used() (vars Vars) {
	for _, f := range t.factors {
		vars |= f.atom.used
	}
	return vars
}

// Rough returns the variables that occur somewhere in t as a factor under a
// negative or fractional power or a logarithm. So t may be singular where they are 0.
func (t Term) Rough() (vars Vars) {
	for _, f := range t.factors {
		if vars |= f.atom.rough; f.atom.kind == kindVar && !f.smooth() {
			vars |= f.atom.vars
		}
	}
	return vars
}

// monomialVars returns the variables that are factors of t.
func (t Term) monomialVars() (vars Vars) {
	for _, f := range t.factors {
		if f.atom.kind == kindVar {
			vars |= f.atom.vars
		}
	}
	return vars
}

// Power returns the exponent of the factor of t that is variable v.
func (t Term) Power(v int) poly.Rat {
	for _, f := range t.factors {
		if f.atom.kind == kindVar && f.atom.index == v {
			return f.power
		}
	}
	return poly.Rat{}
}

// without returns t with factor i removed.
func (t Term) without(i int) Term {
	return Term{coef: t.coef, factors: slices.Concat(t.factors[:i], t.factors[i+1:])}
}

// Mul returns the product of ts.
func (g *Graph) Mul(ts ...Term) Term {
	coef, count := one, 0
	for _, t := range ts {
		if t.undefined {
			return undefined
		}
		coef, count = coef.Mul(t.coef), count+len(t.factors)
	}
	if g.Work += ratWork(coef) + 8*int64(count); coef.IsZero() {
		return Term{}
	}
	factors := make([]factor, 0, count)
	for _, t := range ts {
		factors = append(factors, t.factors...)
	}
	return g.product(coef, factors)
}

// ratWork is about the cost of the operation that gave r.
func ratWork(r poly.Rat) int64 {
	words := int64(r.BitLen() / 63)
	return 15 + 150*words + words*words
}

// product brings factors, which it may change, into the normal form.
func (g *Graph) product(coef poly.Rat, factors []factor) Term {
	slices.SortFunc(factors, func(a, b factor) int { return a.atom.id - b.atom.id })
	merged := factors[:0]
	for _, f := range factors {
		if last := len(merged) - 1; last >= 0 && merged[last].atom == f.atom {
			merged[last] = factor{f.atom, merged[last].power.Add(f.power), merged[last].odd != f.odd}
		} else {
			merged = append(merged, f)
		}
	}
	kept := merged[:0]
	var exps, radicals []factor
	for _, f := range merged {
		if side := f.atom.span.Side(); side != 0 && f.odd != isOdd(f.power) {
			if f.odd = !f.odd; side < 0 {
				coef = coef.Neg()
			}
		}
		switch {
		case f.power.IsZero() && !f.odd:
		case f.atom.kind == kindExp:
			exps = append(exps, f)
		case f.atom.kind == kindNumber:
			radicals = append(radicals, f)
		default:
			kept = append(kept, f)
		}
	}
	if len(exps)+len(radicals) == 0 {
		return Term{coef: coef, factors: kept}
	}
	coef, radicals = g.mergeRadicals(coef, radicals)
	kept = slices.Concat(kept, radicals, g.mergeExps(exps))
	slices.SortFunc(kept, func(a, b factor) int { return a.atom.id - b.atom.id })
	return Term{coef: coef, factors: kept}
}

// mergeExps returns at most one exponential, to the power 1, for a product of them.
func (g *Graph) mergeExps(exps []factor) []factor {
	if len(exps) == 0 || len(exps) == 1 && exps[0].power.IsOne() {
		return exps
	}
	args := make([]Term, len(exps))
	for i, f := range exps {
		args[i] = f.atom.args[0].Scale(f.power)
	}
	return g.Exp(g.Add(args...)).factors
}

// mergeRadicals moves what is rational in some powers of rationals into coef,
// and multiplies those with one exponent together.
func (g *Graph) mergeRadicals(coef poly.Rat, radicals []factor) (poly.Rat, []factor) {
	var bases, powers []poly.Rat
	for _, f := range radicals {
		base, power := f.atom.number, f.power
		if n, ok := Floor(power).Int64(); ok && affordable(base, n) {
			coef, power = coef.Mul(base.Pow(int(n))), power.Sub(poly.Int(n))
		}
		if i := slices.IndexFunc(powers, power.Equal); i >= 0 {
			bases[i] = bases[i].Mul(base)
		} else if !power.IsZero() {
			bases, powers = append(bases, base), append(powers, power)
		}
	}
	radicals = nil
	for i, base := range bases {
		if root, ok := exactSqrt(base, powers[i]); ok {
			coef = coef.Mul(root)
		} else if !base.IsOne() {
			radicals = append(radicals, g.radical(base, powers[i]))
		}
	}
	return coef, radicals
}

func (g *Graph) radical(base, power poly.Rat) factor {
	return factor{g.intern(Atom{kind: kindNumber, number: base}), power, isOdd(power)}
}

func affordable(base poly.Rat, n int64) bool {
	limit := int64(max(2, maxPowerBits/base.BitLen()))
	return -limit <= n && n <= limit
}

// Floor returns the greatest integer that is at most r.
func Floor(r poly.Rat) poly.Rat {
	if r.IsInt() {
		return r
	}
	return poly.FromBigInt(new(big.Int).Div(r.Num(), r.Denom()))
}

// exactSqrt returns base^power if power is 1/2 and base is a square.
func exactSqrt(base, power poly.Rat) (poly.Rat, bool) {
	if !power.Equal(poly.Frac(1, 2)) {
		return base, false
	}
	root := poly.FromBig(new(big.Rat).SetFrac(new(big.Int).Sqrt(base.Num()), new(big.Int).Sqrt(base.Denom())))
	return root, root.Mul(root).Equal(base)
}

// Pow returns t^r if r is an integer, and otherwise |t|^r.
func (g *Graph) Pow(t Term, r poly.Rat) Term { return g.raise(t, r, isOdd(r)) }

// Div returns s / t.
func (g *Graph) Div(s, t Term) Term { return g.Mul(s, g.Pow(t, one.Neg())) }

// raise returns |t|^r, times the sign of t if odd is set.
func (g *Graph) raise(t Term, r poly.Rat, odd bool) Term {
	switch {
	case r.IsOne() && odd, t.undefined, t.IsZero() && r.Sign() > 0:
		return t
	case t.IsZero() && (odd || r.Sign() < 0):
		return undefined
	case t.IsZero():
		return Int(1)
	}
	factors := make([]factor, len(t.factors), len(t.factors)+1)
	for i, f := range t.factors {
		factors[i] = factor{f.atom, f.power.Mul(r), f.odd && odd}
	}
	coef, size := one, t.coef.Abs()
	if n, ok := r.Int64(); ok && affordable(size, n) {
		coef = size.Pow(int(n))
	} else if !size.IsOne() {
		factors = append(factors, g.radical(size, r))
	}
	if g.Work += ratWork(coef); odd && t.coef.Sign() < 0 {
		coef = coef.Neg()
	}
	return g.product(coef, factors)
}
