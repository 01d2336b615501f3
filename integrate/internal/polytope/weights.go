package polytope

import "math/big"

// A coefficient is a term of a polynomial with integer coefficients.
type coefficient struct {
	monomial int32 // its index in a support
	value    *big.Int
}

// A weightTable numbers the polynomials at the vertices of an arrangement, which
// are far fewer than the vertices. Number 0 is the zero polynomial.
type weightTable struct {
	polynomials [][]coefficient // each sorted by monomial
	index       map[string]int32
}

func newWeightTable() *weightTable {
	return &weightTable{polynomials: [][]coefficient{nil}, index: map[string]int32{"": 0}}
}

// adder returns a function that adds f to a numbered polynomial, or subtracts it.
func (t *weightTable) adder(f []coefficient) func(weight int32, subtract bool) int32 {
	known := map[int32]int32{}
	return func(weight int32, subtract bool) int32 {
		step := weight
		if subtract {
			step = ^weight
		}
		sum, ok := known[step]
		if !ok {
			sum = t.intern(addPolynomials(t.polynomials[weight], f, subtract))
			known[step] = sum
		}
		return sum
	}
}

func (t *weightTable) intern(f []coefficient) int32 {
	var key []byte
	for _, c := range f {
		digits := c.value.Bytes()
		key = append(appendID(appendID(key, c.monomial), int32(len(digits)*c.value.Sign())), digits...)
	}
	weight, ok := t.index[string(key)]
	if !ok {
		weight = int32(len(t.polynomials))
		t.index[string(key)], t.polynomials = weight, append(t.polynomials, f)
	}
	return weight
}

// addPolynomials returns f + g or f - g, which may share their integers.
func addPolynomials(f, g []coefficient, subtract bool) []coefficient {
	sum := make([]coefficient, 0, len(f)+len(g))
	for _, c := range g {
		for ; len(f) > 0 && f[0].monomial < c.monomial; f = f[1:] {
			sum = append(sum, f[0])
		}
		value := new(big.Int).Set(c.value)
		if subtract {
			value.Neg(value)
		}
		if len(f) > 0 && f[0].monomial == c.monomial {
			value.Add(value, f[0].value)
			f = f[1:]
		}
		if value.Sign() != 0 {
			sum = append(sum, coefficient{c.monomial, value})
		}
	}
	return append(sum, f...)
}
