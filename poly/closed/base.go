package closed

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// Primes below 2^trialBits are found by trial division. What is left is then
// prime too if it has at most twice as many bits, and otherwise called rough.
const trialBits = 14

func isRough(base *big.Int) bool { return base != nil && base.BitLen() > 2*trialBits }

// A divisor is an integer above 1, with the number of times that it divides.
type divisor struct {
	base  *big.Int
	times int64
}

// divisors writes n > 0 as a product of powers of primes and of at most one rough
// integer that is not a perfect power, in ascending order.
func divisors(n *big.Int) []divisor {
	var found []divisor
	for p := uint64(2); p < 1<<trialBits; p += 1 + p&1 {
		if n.IsUint64() && n.Uint64() < p*p {
			break
		}
		if remainder(n, p) == 0 {
			d := divisor{base: new(big.Int).SetUint64(p)}
			n, d.times = divideOut(n, d.base)
			found = append(found, d)
		}
	}
	if n.BitLen() > 1 {
		found = append(found, perfectPower(n))
	}
	return found
}

func remainder(n *big.Int, p uint64) uint {
	var r uint
	for _, word := range slices.Backward(n.Bits()) {
		_, r = bits.Div(r, uint(word), uint(p))
	}
	return r
}

// divideOut divides n by d as often as it can. Dividing by the square first
// keeps the number of divisions logarithmic.
func divideOut(n, d *big.Int) (rest *big.Int, times int64) {
	q, r := new(big.Int).QuoRem(n, d, new(big.Int))
	if r.Sign() != 0 {
		return n, 0
	}
	rest, times = divideOut(q, r.Mul(d, d))
	if q, r = new(big.Int).QuoRem(rest, d, r); r.Sign() == 0 {
		return q, 2*times + 2
	}
	return rest, 2*times + 1
}

// perfectPower writes n, which is prime or has no small prime factor, as a power
// of the least base.
func perfectPower(n *big.Int) divisor {
	for k := int64(2); k*trialBits < int64(n.BitLen()); k++ {
		if !big.NewInt(k).ProbablyPrime(0) || !mayBePower(n, k) {
			continue
		}
		if r := integerRoot(n, k); new(big.Int).Exp(r, big.NewInt(k), nil).Cmp(n) == 0 {
			d := perfectPower(r)
			return divisor{d.base, d.times * k}
		}
	}
	return divisor{n, 1}
}

// mayBePower is a cheap test that every kth power passes: modulo a prime
// q = j*k + 1, its jth power is 0 or 1. Few others pass it for several q.
func mayBePower(n *big.Int, k int64) bool {
	for j, passed := int64(2), 0; passed < 4 && j*k < 1<<31; j += 2 {
		q := big.NewInt(j*k + 1)
		if !q.ProbablyPrime(0) {
			continue
		}
		if r := big.NewInt(int64(remainder(n, q.Uint64()))); r.Exp(r, big.NewInt(j), q).BitLen() > 1 {
			return false
		}
		passed++
	}
	return true
}

// integerRoot returns the kth root of n, rounded down, by Newton's method from above.
func integerRoot(n *big.Int, k int64) *big.Int {
	r := new(big.Int).Lsh(big.NewInt(1), uint(int64(n.BitLen())/k+1))
	for {
		next := new(big.Int).Exp(r, big.NewInt(k-1), nil)
		next.Quo(n, next).Add(next, new(big.Int).Mul(r, big.NewInt(k-1))).Quo(next, big.NewInt(k))
		if next.Cmp(r) >= 0 {
			return r
		}
		r = next
	}
}

// coprimeBase returns pairwise coprime integers, none a perfect power, of which
// each of the pending ones is a product. It takes the slice over.
func coprimeBase(pending []*big.Int) []*big.Int {
	var base []*big.Int
	gcd := new(big.Int)
	for len(pending) > 0 {
		n := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		i := slices.IndexFunc(base, func(b *big.Int) bool { return gcd.GCD(nil, nil, b, n).BitLen() > 1 })
		if i < 0 {
			base = append(base, n)
			continue
		}
		b := base[i]
		base = slices.Delete(base, i, i+1)
		for _, part := range []*big.Int{new(big.Int).Quo(b, gcd), new(big.Int).Quo(n, gcd), new(big.Int).Set(gcd)} {
			if part.BitLen() > 1 {
				pending = append(pending, perfectPower(part).base)
			}
		}
	}
	return base
}

// onCommonBase returns the same numbers, written so that any two of their
// integers are equal or coprime.
func onCommonBase(xs ...Number) []Number {
	var large map[string]*big.Int
	anyRough := false
	for _, x := range xs {
		for _, t := range x.terms {
			for _, p := range t.powers {
				if p.base == nil || p.base.BitLen() <= trialBits {
					continue
				}
				if large == nil {
					large = map[string]*big.Int{}
				}
				large[p.text], anyRough = p.base, anyRough || isRough(p.base)
			}
		}
	}
	if !anyRough || len(large) < 2 {
		return xs
	}
	splits := splitAll(large)
	if len(splits) == 0 {
		return xs
	}
	rewritten := make([]Number, len(xs))
	for i, x := range xs {
		var terms []term
		for _, t := range x.terms {
			terms = append(terms, t.split(splits)...)
		}
		rewritten[i] = collect(terms)
	}
	return rewritten
}

// splitAll returns the factors, in a coprime base for all the integers, of those
// that are not in that base themselves.
func splitAll(integers map[string]*big.Int) map[string][]divisor {
	var pending []*big.Int
	for _, n := range integers {
		pending = append(pending, n)
	}
	slices.SortFunc(pending, (*big.Int).Cmp)
	base := coprimeBase(pending)
	slices.SortFunc(base, (*big.Int).Cmp)
	splits := map[string][]divisor{}
	for text, n := range integers {
		if _, kept := slices.BinarySearchFunc(base, n, (*big.Int).Cmp); kept {
			continue
		}
		for _, b := range base {
			if _, times := divideOut(n, b); times > 0 {
				splits[text] = append(splits[text], divisor{b, times})
			}
		}
	}
	return splits
}

// split returns reduced terms that add up to t, with integers replaced by their factors.
func (t term) split(splits map[string][]divisor) []term {
	terms := []term{{coef: t.coef}}
	for _, p := range t.powers {
		factor := p.raised(p.exponent)
		if parts := splits[p.text]; parts != nil && p.kind == kindRadical {
			factor = radical(parts, p.exponent)
		} else if parts != nil && p.kind == kindLogInteger {
			factor = splitLog(logarithm(parts), p.exponent)
		}
		var product []term
		for _, s := range terms {
			for _, f := range factor.terms {
				product = s.mul(f).appendReduced(product)
			}
		}
		terms = product
	}
	return terms
}

// splitLog raises a sum of logarithms, known to be positive, to any power.
func splitLog(sum Number, e poly.Rat) Number { return opaqueAtom(kindGroup, sum, true).raised(e) }

// radical returns the product of the divisors, to the power e.
func radical(parts []divisor, e poly.Rat) Number {
	t := term{coef: poly.Int(1)}
	for _, d := range parts {
		t.powers = append(t.powers, power{integerAtom(kindRadical, d.base), e.Mul(poly.Int(d.times))})
	}
	return Number{t.appendReduced(nil)}
}

// logarithm returns the logarithm of the product of the divisors.
func logarithm(parts []divisor) Number {
	var terms []term
	for _, d := range parts {
		terms = append(terms, term{poly.Int(d.times), []power{{integerAtom(kindLogInteger, d.base), poly.Int(1)}}})
	}
	return Number{terms}
}
