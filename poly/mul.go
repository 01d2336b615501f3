package poly

import (
	"cmp"
	"math/big"
	"slices"
)

// Mul returns p * q.
func (p Poly) Mul(q Poly) Poly {
	if len(p.terms) < len(q.terms) {
		p, q = q, p
	}
	switch len(q.terms) {
	case 0:
		return Poly{}
	case 1:
		return p.Scale(reduced(q.terms[0].coef, q.den)).times(q.terms[0].mono)
	}
	return normalized(sumOfProducts([]product{{p.terms, q.terms}}), p.den.mul(q.den))
}

// times returns p * m, whose terms keep their order.
func (p Poly) times(m Monomial) Poly {
	if m == (Monomial{}) {
		return p
	}
	terms := make([]term, len(p.terms))
	for i, t := range p.terms {
		terms[i] = term{t.mono.Mul(m), t.coef}
	}
	return Poly{terms, p.den}
}

// Pow returns p^n, with 0^0 = 1. It panics if n is negative.
func (p Poly) Pow(n int) Poly {
	switch {
	case n < 0:
		panic("poly: negative power of a polynomial")
	case n == 0:
		return Const(Int(1))
	case n == 1 || p.IsZero():
		return p
	case len(p.terms) == 1:
		var code []byte
		for x, k := range p.terms[0].mono.Powers() {
			code = appendPower(code, x, k*n)
		}
		return Poly{[]term{{Monomial{string(code)}, p.terms[0].coef.pow(n)}}, p.den.pow(n)}
	}
	// Squaring multiplies two long polynomials; for sparse ones it is cheaper
	// to multiply by the short one again and again. Nothing cancels, by Gauss's lemma.
	terms := p.terms
	for range n - 1 {
		terms = sumOfProducts([]product{{terms, p.terms}})
	}
	return Poly{terms, p.den.pow(n)}
}

// Dot returns the sum of the products ps[i] * qs[i], in one pass.
// It panics if qs is shorter than ps.
func Dot(ps, qs []Poly) Poly {
	if len(ps) == 1 {
		return ps[0].Mul(qs[0])
	}
	den := unit
	products, dens := make([]product, 0, len(ps)), make([]integer, 0, len(ps))
	for i, p := range ps {
		if q := qs[i]; !p.IsZero() && !q.IsZero() {
			if len(p.terms) < len(q.terms) {
				p, q = q, p
			}
			products, dens = append(products, product{p.terms, q.terms}), append(dens, p.den.mul(q.den))
			den = den.lcm(dens[len(dens)-1])
		}
	}
	for i := range products {
		products[i].right = scaledTerms(products[i].right, den.quo(dens[i]))
	}
	return normalized(sumOfProducts(products), den)
}

func scaledTerms(terms []term, factor integer) []term {
	if factor == unit {
		return terms
	}
	scaled := make([]term, len(terms))
	for i, t := range terms {
		scaled[i] = term{t.mono, t.coef.mul(factor)}
	}
	return scaled
}

// A product is two integer polynomials that are yet to be multiplied.
type product struct{ left, right []term }

// sumOfProducts returns new terms, in order and not zero.
func sumOfProducts(products []product) []term {
	pairs := 0
	for _, p := range products {
		pairs += len(p.left) * len(p.right)
	}
	if pairs <= fewPairs {
		terms := make([]term, 0, pairs)
		for _, p := range products {
			for _, s := range p.left {
				for _, t := range p.right {
					terms = append(terms, term{s.mono.Mul(t.mono), s.coef.mul(t.coef)})
				}
			}
		}
		return merged(terms)
	}
	if k, ok := packingFor(products); ok {
		return k.multiply(products, pairs)
	}
	return multiplyByHashing(products)
}

// fewPairs is the size of product up to which sorting beats setting up a packing.
const fewPairs = 6

func multiplyByHashing(products []product) []term {
	var (
		index   = map[string]int{}
		terms   []term
		sums    []accumulator
		code    []byte
		scratch [3]big.Int
	)
	for _, p := range products {
		for _, s := range p.left {
			for _, t := range p.right {
				code = appendProduct(code[:0], s.mono, t.mono)
				i, ok := index[string(code)]
				if !ok {
					i = len(terms)
					terms, sums = append(terms, term{mono: Monomial{string(code)}}), append(sums, accumulator{})
					index[terms[i].mono.code] = i
				}
				sums[i].addProduct(s.coef, t.coef, &scratch)
			}
		}
	}
	for i := range terms {
		terms[i].coef = sums[i].result()
	}
	return merged(terms)
}

// A packing is a Kronecker substitution: it numbers monomials so that their
// numbers add as they multiply, and sort as they do.
type packing struct {
	digits []digit // by ascending variable
	size   int64   // all numbers are below it
}

type digit struct {
	x      Var
	degree [2]int // in the left and right operands
	stride int64
}

func packingFor(products []product) (packing, bool) {
	k := packing{digits: make([]digit, 0, 4), size: 1}
	for _, p := range products {
		for side, terms := range [2][]term{p.left, p.right} {
			for _, t := range terms {
				i := 0
				for x, e := range t.mono.Powers() {
					for i < len(k.digits) && k.digits[i].x < x {
						i++
					}
					if i == len(k.digits) || k.digits[i].x != x {
						if len(k.digits) == 62 {
							return k, false
						}
						k.digits = slices.Insert(k.digits, i, digit{x: x})
					}
					k.digits[i].degree[side] = max(k.digits[i].degree[side], e)
				}
			}
		}
	}
	for i := len(k.digits) - 1; i >= 0; i-- {
		d := &k.digits[i]
		d.stride = k.size
		var ok bool
		if k.size, ok = mulSmall(k.size, int64(d.degree[0])+int64(d.degree[1])+1); !ok {
			return k, false
		}
	}
	return k, true
}

func (k packing) pack(m Monomial) int64 {
	n, i := int64(0), 0
	for x, e := range m.Powers() {
		for k.digits[i].x != x {
			i++
		}
		n += int64(e) * k.digits[i].stride
	}
	return n
}

func (k packing) multiply(products []product, pairs int) []term {
	var (
		sums    []accumulator
		numbers []int64         // of the sums, if sparse
		index   map[int64]int32 // into the sums, if sparse
		right   []int64
		scratch [3]big.Int
	)
	dense := k.size <= int64(min(8*pairs, 1<<22))
	if dense {
		sums = make([]accumulator, k.size)
	} else {
		index = make(map[int64]int32, min(pairs/2, 1<<12))
	}
	for _, p := range products {
		right = right[:0]
		for _, t := range p.right {
			right = append(right, k.pack(t.mono))
		}
		for _, s := range p.left {
			left := k.pack(s.mono)
			for j, t := range p.right {
				at := left + right[j]
				if !dense {
					i, ok := index[at]
					if !ok {
						i = int32(len(sums))
						index[at], sums, numbers = i, append(sums, accumulator{}), append(numbers, at)
					}
					at = int64(i)
				}
				sums[at].addProduct(s.coef, t.coef, &scratch)
			}
		}
	}
	found := make([]numbered, 0, min(len(sums), pairs))
	for i := len(sums) - 1; i >= 0; i-- {
		if c := sums[i].result(); !c.isZero() && dense {
			found = append(found, numbered{int64(i), c})
		} else if !c.isZero() {
			found = append(found, numbered{numbers[i], c})
		}
	}
	if !dense {
		slices.SortFunc(found, func(a, b numbered) int { return cmp.Compare(b.number, a.number) })
	}
	return k.unpack(found)
}

type numbered struct {
	number int64
	coef   integer
}

// unpack cuts all monomials from one string, which saves an allocation each.
func (k packing) unpack(found []numbered) []term {
	code := make([]byte, 0, len(found)*min(len(k.digits), 4)*powerSize)
	for i, f := range found {
		for _, d := range k.digits {
			code = appendPower(code, d.x, int(f.number/d.stride))
			f.number %= d.stride
		}
		found[i].number = int64(len(code))
	}
	terms, all, start := make([]term, len(found)), string(code), int64(0)
	for i, f := range found {
		terms[i], start = term{Monomial{all[start:f.number]}, f.coef}, f.number
	}
	return terms
}
