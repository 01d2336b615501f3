package polytope

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/wmisdd/wmisdd/poly"
)

// A term is a fraction whose denominator is a product of powers, times rest.
// Terms are added over a common multiple that is read off the powers, with no GCD.
type term struct {
	num    *big.Int
	powers []divisor // by ascending id
	rest   *big.Int
}

// An atom is a determinant or a slope, without its sign. Atoms need not be
// prime, nor coprime.
type atom struct {
	value big.Int
	id    int
	// A slope cancels from the sum of the terms from first to last, which are
	// all that have it.
	slope       bool
	first, last int
}

type divisor struct {
	*atom
	exponent int
}

// exactByFractions returns the sum of the integrals over the cells.
func (a *arrangement) exactByFractions(ctx context.Context, jobs int) (poly.Rat, error) {
	// In this order, most edges join classes that are near each other.
	slices.SortFunc(a.classes, func(k, l class) int { return slices.Compare(k.basis, l.basis) })
	terms := make([]term, len(a.classes))
	err := withDirection(a.dim, a.dim*len(terms), func(direction []poly.Rat) error {
		h := newHeight(direction)
		return spread(ctx, len(terms), classRun, jobs, func() func(int) error {
			cone := newCone(a, h)
			return func(i int) error {
				num, err := cone.numerator(ctx, &a.classes[i])
				if err == nil {
					terms[i] = cone.term(num)
				}
				return err
			}
		})
	})
	if err != nil {
		return poly.Rat{}, err
	}
	return addTerms(ctx, terms, a.unit, jobs)
}

// term returns the class's term. Its atoms are not yet shared with other terms.
func (c *cone) term(num *big.Int) term {
	t := term{num: new(big.Int).Set(num), rest: big.NewInt(1)}
	atoms := make([]atom, len(c.orders)+1)
	atoms[0].value.Set(&c.dets[1])
	t.powers = append(make([]divisor, 0, len(atoms)), divisor{&atoms[0], c.order + 1})
	for j, order := range c.orders {
		a := &atoms[j+1]
		a.value.Abs(c.slopes.at(j, &a.value))
		a.slope, t.powers = true, append(t.powers, divisor{a, order + 1})
		if c.slopes.sign(j) < 0 && order%2 == 0 {
			t.num.Neg(t.num)
		}
	}
	return t
}

// shareAtoms makes equal atoms one.
func shareAtoms(terms []term) {
	index := map[string]*atom{}
	for i := range terms {
		powers := terms[i].powers
		for j, p := range powers {
			key := string(p.value.Bytes())
			a := index[key]
			if a == nil {
				a = p.atom
				a.id, a.first, index[key] = len(index), i, a
			}
			a.last, a.slope, powers[j].atom = i, a.slope && p.slope, a
		}
		slices.SortFunc(powers, func(p, q divisor) int { return p.id - q.id })
		merged := powers[:1]
		for _, p := range powers[1:] {
			if last := &merged[len(merged)-1]; last.atom == p.atom {
				last.exponent += p.exponent
			} else {
				merged = append(merged, p)
			}
		}
		terms[i].powers = merged
	}
}

// addTerms returns unit times the sum of the terms, which it takes over.
func addTerms(ctx context.Context, terms []term, unit poly.Rat, jobs int) (poly.Rat, error) {
	if len(terms) == 0 {
		return poly.Rat{}, nil
	}
	shareAtoms(terms)
	t, err := addRange(ctx, terms, 0, len(terms), jobs)
	if err != nil {
		return poly.Rat{}, err
	}
	t.num.Mul(t.num, unit.Num())
	t.rest.Mul(t.rest, unit.Denom())
	return t.reduce(ctx)
}

// addRange adds terms[from:to] in a balanced tree.
func addRange(ctx context.Context, terms []term, from, to, jobs int) (term, error) {
	if to-from == 1 {
		t := terms[from]
		terms[from] = term{}
		return t, nil
	}
	middle := (from + to) / 2
	var left, right term
	var group errgroup.Group
	addLeft := func() (err error) {
		left, err = addRange(ctx, terms, from, middle, jobs/2)
		return err
	}
	if jobs > 1 && to-from >= 16 {
		group.Go(addLeft)
	} else if err := addLeft(); err != nil {
		return term{}, err
	}
	right, err := addRange(ctx, terms, middle, to, jobs-jobs/2)
	if group.Wait() != nil || err != nil || ctx.Err() != nil {
		return term{}, context.Cause(ctx)
	}
	sum := left.plus(right)
	sum.cancel(from, to)
	return sum, nil
}

func (t term) plus(u term) term {
	powers := make([]divisor, 0, len(t.powers)+len(u.powers))
	var forT, forU []divisor // what each lacks of the common denominator
	for ps, qs := t.powers, u.powers; len(ps)+len(qs) > 0; {
		switch {
		case len(qs) == 0 || len(ps) > 0 && ps[0].id < qs[0].id:
			powers, forU, ps = append(powers, ps[0]), append(forU, ps[0]), ps[1:]
		case len(ps) == 0 || qs[0].id < ps[0].id:
			powers, forT, qs = append(powers, qs[0]), append(forT, qs[0]), qs[1:]
		default:
			p, q := ps[0], qs[0]
			if p.exponent < q.exponent {
				forT = append(forT, divisor{p.atom, q.exponent - p.exponent})
			} else if q.exponent < p.exponent {
				forU = append(forU, divisor{p.atom, p.exponent - q.exponent})
			}
			powers, ps, qs = append(powers, divisor{p.atom, max(p.exponent, q.exponent)}), ps[1:], qs[1:]
		}
	}
	x, y, rest := productOf(forT), productOf(forU), t.rest
	if t.rest.Cmp(u.rest) != 0 {
		rest = new(big.Int).Set(t.rest)
		lcm(rest, u.rest)
		x.Mul(x, t.rest.Quo(rest, t.rest))
		y.Mul(y, u.rest.Quo(rest, u.rest))
	}
	return term{x.Mul(x, t.num).Add(x, y.Mul(y, u.num)), powers, rest}
}

// cancel divides by the slopes that occur only in terms[from:to]. Where atoms
// are equal by chance, a part of them may not cancel, and joins rest.
func (t *term) cancel(from, to int) {
	var done []divisor
	t.powers = slices.DeleteFunc(t.powers, func(p divisor) bool {
		inside := p.slope && from <= p.first && p.last < to
		if inside {
			done = append(done, p)
		}
		return inside
	})
	if len(done) == 0 {
		return
	}
	slopes := productOf(done)
	quo, rem := new(big.Int).QuoRem(t.num, slopes, new(big.Int))
	if rem.Sign() != 0 {
		common := new(big.Int).GCD(nil, nil, slopes, rem)
		slopes.Quo(slopes, common)
		quo.Mul(quo, slopes).Add(quo, rem.Quo(rem, common))
		t.rest.Mul(t.rest, slopes)
	}
	t.num = quo
}

// productOf multiplies out the powers. It takes the bits of
// the exponents from the top, so that all the atoms share each squaring.
func productOf(powers []divisor) *big.Int {
	top := 0
	for _, p := range powers {
		top |= p.exponent
	}
	product := big.NewInt(1)
	factors := make([]*big.Int, 0, len(powers))
	for bit := bits.Len(uint(top)) - 1; bit >= 0; bit-- {
		factors = factors[:0]
		for _, p := range powers {
			if p.exponent>>bit&1 == 1 {
				factors = append(factors, &p.value)
			}
		}
		if product = new(big.Int).Mul(product, product); len(factors) > 0 {
			product = new(big.Int).Mul(product, multiplyAll(factors))
		}
	}
	return product
}

// multiplyAll returns the product of one or more factors, to be read only.
func multiplyAll(factors []*big.Int) *big.Int {
	if len(factors) == 1 {
		return factors[0]
	}
	return new(big.Int).Mul(multiplyAll(factors[:len(factors)/2]), multiplyAll(factors[len(factors)/2:]))
}

// reduce returns t in lowest terms. A GCD takes quadratic time, so it looks for
// common primes in the product of the atoms without their exponents.
func (t term) reduce(ctx context.Context) (poly.Rat, error) {
	den := productOf(t.powers)
	den.Mul(den, t.rest)
	for i := range t.powers {
		t.powers[i].exponent = 1
	}
	// Every prime that divides both num and den divides common.
	common := productOf(t.powers)
	for common.Mul(common, t.rest); ctx.Err() == nil; common.Mul(common, common) {
		common.GCD(nil, nil, common, t.num).GCD(nil, nil, common, den)
		if common.BitLen() == 1 {
			// Num and Denom are references; setting them spares another GCD.
			z := big.NewRat(1, 1)
			z.Num().Set(t.num)
			z.Denom().Set(den)
			return poly.FromBig(z), nil
		}
		t.num.Quo(t.num, common)
		den.Quo(den, common)
	}
	return poly.Rat{}, context.Cause(ctx)
}
