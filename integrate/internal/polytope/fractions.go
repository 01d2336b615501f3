package polytope

import (
	"context"
	"math/big"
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
	var spare pool
	t, err := spare.addRange(ctx, terms, 0, len(terms), jobs)
	if err != nil {
		return poly.Rat{}, err
	}
	t.num.Mul(t.num, unit.Num())
	t.rest.Mul(t.rest, unit.Denom())
	return spare.reduce(ctx, t)
}

// parallelTerms is the number of terms that is worth a goroutine.
const parallelTerms = 64

// addRange adds terms[from:to] in a balanced tree.
func (spare *pool) addRange(ctx context.Context, terms []term, from, to, jobs int) (term, error) {
	if to-from == 1 {
		t := terms[from]
		terms[from] = term{}
		return t, nil
	}
	middle := (from + to) / 2
	var left, right term
	var group errgroup.Group
	addLeft := func(spare *pool) (err error) {
		left, err = spare.addRange(ctx, terms, from, middle, jobs/2)
		return err
	}
	if jobs > 1 && to-from >= parallelTerms {
		group.Go(func() error { return addLeft(new(pool)) })
	} else if err := addLeft(spare); err != nil {
		return term{}, err
	}
	right, err := spare.addRange(ctx, terms, middle, to, jobs-jobs/2)
	if group.Wait() != nil || err != nil || ctx.Err() != nil {
		return term{}, context.Cause(ctx)
	}
	sum := spare.add(left, right)
	spare.cancel(&sum, from, to)
	return sum, nil
}

// add returns t + u, and takes both over.
func (spare *pool) add(t, u term) term {
	powers := make([]divisor, 0, len(t.powers)+len(u.powers))
	forT, forU := spare.lacking[0][:0], spare.lacking[1][:0] // what each lacks of the common denominator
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
	spare.lacking = [2][]divisor{forT, forU}
	x, y, rest := spare.productOf(forT), spare.productOf(forU), t.rest
	if t.rest.Cmp(u.rest) != 0 {
		rest = new(big.Int).Set(t.rest)
		lcm(rest, u.rest)
		x.Mul(x, t.rest.Quo(rest, t.rest))
		y.Mul(y, u.rest.Quo(rest, u.rest))
	}
	x, y = spare.times(x, t.num), spare.times(y, u.num)
	x.Add(x, y)
	spare.put(y, t.num, u.num)
	return term{x, powers, rest}
}

// cancel divides by the slopes that occur only in terms[from:to]. Where atoms
// are equal by chance, a part of them may not cancel, and joins rest.
func (spare *pool) cancel(t *term, from, to int) {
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
	slopes := spare.productOf(done)
	quo, rem := spare.get().QuoRem(t.num, slopes, spare.get())
	if rem.Sign() != 0 {
		common := new(big.Int).GCD(nil, nil, slopes, rem)
		slopes.Quo(slopes, common)
		quo.Mul(quo, slopes).Add(quo, rem.Quo(rem, common))
		t.rest.Mul(t.rest, slopes)
	}
	spare.put(t.num, slopes, rem)
	t.num = quo
}

// reduce returns t in lowest terms. A GCD takes quadratic time, so it looks for
// common primes in the product of the atoms without their exponents.
func (spare *pool) reduce(ctx context.Context, t term) (poly.Rat, error) {
	den := spare.times(spare.productOf(t.powers), t.rest)
	for i := range t.powers {
		t.powers[i].exponent = 1
	}
	// Every prime that divides both num and den divides common.
	common := spare.productOf(t.powers)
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
