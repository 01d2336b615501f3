package algebra

import (
	"context"
	"errors"
	"math"

	"github.com/wmisdd/wmisdd/poly"
)

// Errors of [Expander.Expand], besides those of kind [ErrLimit].
var (
	ErrNotRational = errors.New("the term is not a rational function")
	ErrZeroDivisor = errors.New("a divisor is zero everywhere")
)

// Limits on expansion. Each step within them takes seconds at most.
const (
	maxDegree     = 100_000
	maxNumberBits = 1 << 21 // some 630,000 digits
	maxWork       = 4e8     // in products of machine words, roughly
	maxTerms      = 2e6
)

// An Expander multiplies terms out into quotients of polynomials, and
// remembers its results. The zero value is ready for use, by one goroutine.
type Expander struct {
	// Opaque, if not nil, gives a polynomial, such as a new variable, to stand
	// for a subterm that is not a rational function of its operands.
	Opaque func(Term) (poly.Poly, bool)

	done map[Term]quotient
}

type quotient struct{ num, den poly.Poly }

func whole(p poly.Poly) quotient { return quotient{p, poly.Const(poly.Int(1))} }

func (q quotient) isWhole() bool {
	_, constant := q.den.Constant()
	return constant
}

// Expand returns polynomials with t = num/den wherever t is defined. The
// denominator is 1 or not constant; common factors are not cancelled.
func (x *Expander) Expand(ctx context.Context, t Term) (num, den poly.Poly, err error) {
	if x.done == nil {
		x.done = map[Term]quotient{}
	}
	q, err := x.expand(ctx, t)
	return q.num, q.den, err
}

func (x *Expander) expand(ctx context.Context, t Term) (quotient, error) {
	q, ok := x.done[t]
	if ok {
		return q, nil
	}
	if ctx.Err() != nil {
		return q, context.Cause(ctx)
	}
	var err error
	switch op := t.Op(); {
	case op == OpNumber:
		q = whole(poly.Const(t.Number()))
	case op == OpReal:
		q = whole(poly.Variable(t.Var()))
	case op == OpAdd:
		q, err = x.sum(ctx, t)
	case op == OpMul || op == OpDiv:
		q, err = x.product(ctx, t)
	case op == OpPow && t.Number().IsInt():
		q, err = x.power(ctx, t)
	case x.Opaque == nil:
		err = ErrNotRational
	default:
		var p poly.Poly
		if p, ok = x.Opaque(t); !ok {
			err = ErrNotRational
		}
		q = whole(p)
	}
	if err != nil {
		return quotient{}, err
	}
	x.done[t] = q
	return q, nil
}

func (x *Expander) sum(ctx context.Context, t Term) (quotient, error) {
	var polys []poly.Poly
	total := whole(poly.Poly{})
	// A long sum nested two by two is added in one go, not once for each prefix.
	for next := t; next.Valid(); {
		args := next.node.args
		next = Term{}
		for _, arg := range args {
			if _, known := x.done[Term{arg}]; arg.Op() == OpAdd && !known && !next.Valid() {
				next = Term{arg}
				continue
			}
			q, err := x.expand(ctx, Term{arg})
			if err == nil && !q.isWhole() {
				total, err = addQuotients(total, q)
			} else {
				polys = append(polys, q.num)
			}
			if err != nil {
				return q, err
			}
		}
	}
	if err := checkSize(0, denominatorBits(polys), 0); err != nil {
		return total, err
	}
	return addQuotients(total, whole(poly.Sum(polys...)))
}

// denominatorBits returns about the length of a common denominator, counting long ones only.
func denominatorBits(polys []poly.Poly) (bits float64) {
	seen := map[string]bool{}
	for _, p := range polys {
		if p.BitLen() <= 64 {
			continue
		}
		_, c := p.Leading()
		if den := c.Denom(); !seen[string(den.Bytes())] {
			seen[string(den.Bytes())], bits = true, bits+float64(den.BitLen())
		}
	}
	return bits
}

func addQuotients(p, q quotient) (quotient, error) {
	if p.den.Equal(q.den) {
		return quotient{p.num.Add(q.num), p.den}, nil
	}
	a, errA := Product(p.num, q.den)
	b, errB := Product(q.num, p.den)
	den, err := Product(p.den, q.den)
	for _, err := range []error{errA, errB, err} {
		if err != nil {
			return quotient{}, err
		}
	}
	return quotient{a.Add(b), den}, nil
}

func (q quotient) inverse() (quotient, error) {
	if q.num.IsZero() {
		return q, ErrZeroDivisor
	}
	if c, constant := q.num.Constant(); constant {
		return whole(q.den.Scale(c.Inv())), nil
	}
	return quotient{q.den, q.num}, nil
}

func (x *Expander) product(ctx context.Context, t Term) (quotient, error) {
	total, err := x.expand(ctx, t.Term(0))
	for i := 1; i < t.Len() && err == nil; i++ {
		var q quotient
		if q, err = x.expand(ctx, t.Term(i)); err == nil && t.Op() == OpDiv {
			q, err = q.inverse()
		}
		if err == nil {
			total.num, err = Product(total.num, q.num)
		}
		if err == nil {
			total.den, err = Product(total.den, q.den)
		}
	}
	return total, err
}

func (x *Expander) power(ctx context.Context, t Term) (quotient, error) {
	q, err := x.expand(ctx, t.Term(0))
	if err == nil && t.Number().Sign() < 0 {
		q, err = q.inverse()
	}
	if err == nil {
		q.num, err = raise(q.num, t.Number().Abs())
	}
	if err == nil {
		q.den, err = raise(q.den, t.Number().Abs())
	}
	return q, err
}

// Product returns p * q, or an error of kind [ErrLimit] if that would be too
// large to compute in seconds.
func Product(p, q poly.Poly) (poly.Poly, error) {
	pairs := float64(p.Len()) * float64(q.Len())
	a, b := float64(p.BitLen()), float64(q.BitLen())
	if err := checkSize(float64(p.Degree()+q.Degree()), a+b, pairs*productCost(a, b)); err != nil {
		return poly.Poly{}, err
	}
	if pairs > maxTerms {
		vars := float64(len(p.Add(q).Vars()))
		if binomial(float64(p.Degree()+q.Degree()), vars) > maxTerms {
			return poly.Poly{}, checkSize(0, 0, math.Inf(1))
		}
	}
	return p.Mul(q), nil
}

func raise(p poly.Poly, exponent poly.Rat) (poly.Poly, error) {
	if c, constant := p.Constant(); constant && (c.IsZero() || c.Abs().IsOne()) {
		return p.Pow(2 - int(exponent.Num().Bit(0))), nil
	}
	n, terms := exponent.Float64(), float64(p.Len())
	degree := n * float64(p.Degree())
	bits := n * (float64(p.BitLen()-1) + math.Log2(terms))
	size := min(binomial(n, terms-1), binomial(degree, float64(len(p.Vars()))))
	work := 0.0
	if terms > 1 {
		work = n * size * terms * productCost(bits, float64(p.BitLen())) / 8
	}
	if size > maxTerms {
		work = math.Inf(1)
	}
	if err := checkSize(degree, bits, work); err != nil {
		return poly.Poly{}, err
	}
	return p.Pow(int(n)), nil
}

// productCost models the time to multiply integers of a and b bits, and to
// cancel a fraction of them.
func productCost(a, b float64) float64 { return 4 + math.Pow((1+a/64)*(1+b/64), 0.8) }

// binomial returns about (a+b)!/(a! b!).
func binomial(a, b float64) float64 {
	logFactorial := func(n float64) float64 {
		value, _ := math.Lgamma(n + 1)
		return value
	}
	return math.Exp(logFactorial(a+b) - logFactorial(a) - logFactorial(b))
}

// checkSize is written so that a NaN, from an infinite exponent, is refused.
func checkSize(degree, bits, work float64) error {
	switch {
	case degree > maxDegree:
		return Errorf(ErrLimit, Pos{}, "a polynomial would have degree %.0f; the limit is %d", degree, maxDegree)
	case bits > maxNumberBits:
		return Errorf(ErrLimit, Pos{}, "a number would have more than %d digits", maxNumberBits*3/10)
	case work <= maxWork && !math.IsNaN(degree+bits):
		return nil
	}
	return Errorf(ErrLimit, Pos{}, "a polynomial is too large to multiply out")
}
