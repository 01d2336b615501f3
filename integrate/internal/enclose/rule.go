package enclose

import (
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/expr"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

// A kernel is the factor x^power * log(x)^logs, with power > -1, that a rule
// on the unit interval integrates exactly.
type kernel struct {
	power poly.Rat
	logs  int
}

func (k kernel) isOne() bool { return k.power.IsZero() && k.logs == 0 }

// moment returns the integral of x^j times the kernel, which is
// (-1)^logs * logs! / (power + j + 1)^(logs + 1).
func (k kernel) moment(j int) poly.Rat {
	m := k.power.Add(poly.Int(int64(j + 1))).Pow(-k.logs - 1)
	for i := range k.logs {
		m = m.Mul(poly.Int(int64(-i - 1)))
	}
	return m
}

// degree returns the highest degree for which the rule with n nodes is exact.
func (k kernel) degree(n int) int {
	if k.isOne() {
		return 2*n - 1
	}
	return n - 1
}

// A rule has the nodes of Gauss and Legendre, and weights for a kernel.
type rule struct {
	expr.Rule[ball.Ball]
	// norm is at least the sum of the sizes of the weights, and at least the
	// integral of the size of the kernel.
	norm    arith.Interval
	doubles expr.Rule[arith.Double] // made when first needed
}

type ruleKey struct {
	n, logs int
	power   string
	prec    uint
}

// rules remembers the rules that a call has made.
type rules map[ruleKey]*rule

func (s *solver) rule(k kernel, n int, prec uint) (*rule, error) {
	key := ruleKey{n, k.logs, k.power.String(), prec}
	r := s.rules[key]
	if r != nil {
		return r, nil
	}
	// The coefficients of Legendre polynomials have up to 2.6 bits for each degree.
	guard := uint(3*n + 16)
	if !k.isOne() {
		guard *= 2
	}
	nodes, err := gaussLegendre(n, prec+guard, s.poll)
	if err == nil && !k.isOne() {
		err = reweigh(nodes, k, prec+guard, s.poll)
	}
	if err != nil {
		return nil, err
	}
	r = &rule{Rule: nodes}
	for _, w := range r.Weights {
		r.norm = r.norm.Add(arith.BigOf(w, prec).Interval().Abs())
	}
	r.norm = r.norm.Hull(arith.IntervalOf(k.moment(0).Abs()))
	s.Work += int64(n*(n+20)) * expr.Bigs(prec+guard).Work
	s.rules[key] = r
	return r, nil
}

// convert returns the rule in another kind of number.
func convert[T arith.Precise[T]](r *rule, field expr.Field[T]) (out expr.Rule[T]) {
	for i, x := range r.Nodes {
		out.Nodes, out.Weights = append(out.Nodes, field.FromBall(x)), append(out.Weights, field.FromBall(r.Weights[i]))
	}
	return out
}

// legendre returns the coefficients of the Legendre polynomial of degree n on
// the unit interval, which are (-1)^(n+k) * C(n, k) * C(n+k, k).
func legendre(n int) []*big.Int {
	c := []*big.Int{big.NewInt(int64(1 - n%2*2))}
	for k := range int64(n) {
		next := new(big.Int).Mul(c[k], big.NewInt((k-int64(n))*(k+int64(n)+1)))
		c = append(c, next.Quo(next, big.NewInt((k+1)*(k+1))))
	}
	return c
}

// horner evaluates a polynomial of degree n and its derivative at x/2^prec,
// which is between 0 and 1, in units of 2^-prec. Each step loses less than a
// unit, and none magnifies an error, so they are within n and n^2 units.
func horner(c []*big.Int, x *big.Int, prec uint) (value, slope *big.Int) {
	value, slope = new(big.Int), new(big.Int)
	var t big.Int
	for k := len(c) - 1; k >= 0; k-- {
		slope.Add(slope.Rsh(t.Mul(slope, x), prec), value)
		value.Rsh(t.Mul(value, x), prec)
		value.Add(value, t.Lsh(c[k], prec))
	}
	return value, slope
}

// guessNode returns about the i-th root from below of the Legendre polynomial
// of degree n, by Newton's method on the recurrence.
func guessNode(n, i int) float64 {
	x := -math.Cos(math.Pi * (float64(i) + 0.75) / (float64(n) + 0.5))
	for range 5 {
		previous, p := 1.0, x
		for k := 2.0; k <= float64(n); k++ {
			previous, p = p, ((2*k-1)*x*p-(k-1)*previous)/k
		}
		x -= p * (x*x - 1) / (float64(n) * (x*p - previous))
	}
	return (x + 1) / 2
}

// gaussLegendre returns the rule with n nodes on the unit interval.
//
// A polynomial P of degree n has a root within n*|P(x)/P'(x)| of any x. The
// balls that this gives are checked to be disjoint, so they hold all the roots.
// The weights are 1 / (x * (1-x) * P'(x)^2), and by Markov's inequality the
// second derivative is at most 2n^4 in size.
func gaussLegendre(n int, prec uint, poll func() error) (expr.Rule[ball.Ball], error) {
	c, unit := legendre(n), new(big.Int).Lsh(big.NewInt(1), prec)
	integer := func(k int64) ball.Ball { return ball.FromRat(big.NewRat(k, 1), prec) }
	ulp := ball.FromRat(new(big.Rat).SetFrac(big.NewInt(1), unit), prec)
	within := ball.FromBounds(big.NewRat(-1, 1), big.NewRat(1, 1), prec)
	fixed := func(x *big.Int, units int64) ball.Ball {
		return ball.FromRat(new(big.Rat).SetInt(x), prec).Add(within.Mul(integer(units))).Mul(ulp)
	}
	r, size := expr.Rule[ball.Ball]{Nodes: make([]ball.Ball, n), Weights: make([]ball.Ball, n)}, int64(n)
	for i := range (n + 1) / 2 {
		if err := poll(); err != nil {
			return r, err
		}
		x := big.NewInt(int64(guessNode(n, i) * 0x1p60))
		x.Lsh(x, prec-60)
		value, slope := horner(c, x, prec)
		for good := uint(30); good < prec; good *= 2 {
			x.Sub(x, value.Quo(value.Lsh(value, prec), slope))
			value, slope = horner(c, x, prec)
		}
		derivative := fixed(slope, size*size)
		offset := fixed(value, size).Quo(derivative).Mul(within).Mul(integer(size))
		derivative = derivative.Add(offset.Mul(integer(2 * size * size * size * size)))
		node := fixed(x, 0).Add(offset)
		mirror := integer(1).Sub(node)
		weight := integer(1).Quo(node.Mul(mirror).Mul(derivative).Mul(derivative))
		r.Nodes[n-1-i], r.Nodes[i], r.Weights[n-1-i], r.Weights[i] = mirror, node, weight, weight
	}
	for i := 1; i < n; i++ {
		if sign, _ := r.Nodes[i].Sub(r.Nodes[i-1]).Sign(); sign <= 0 {
			panic("enclose: the nodes of a Gauss-Legendre rule are not apart")
		}
	}
	return r, nil
}

// reweigh changes the weights of gauss, so that it is exact for the kernel
// times any polynomial of degree below its number of nodes.
//
// For such polynomials the kernel acts as its projection Q, the sum of
// (2j+1) * <kernel, P_j> * P_j, and gauss is exact for their products with Q.
func reweigh(gauss expr.Rule[ball.Ball], k kernel, prec uint, poll func() error) error {
	n := len(gauss.Nodes)
	moments, projection := make([]ball.Ball, n), make([]ball.Ball, n)
	for j := range n {
		if err := poll(); err != nil {
			return err
		}
		moments[j] = ball.FromRat(k.moment(j).Big(), prec)
		var inner ball.Ball
		coefficients := make([]ball.Ball, j+1)
		for i, c := range legendre(j) {
			coefficients[i] = ball.FromRat(new(big.Rat).SetInt(c), prec)
			inner = inner.Add(coefficients[i].Mul(moments[i]))
		}
		inner = inner.Mul(ball.FromRat(big.NewRat(int64(2*j+1), 1), prec))
		for i, c := range coefficients {
			projection[i] = projection[i].Add(c.Mul(inner))
		}
	}
	for i, x := range gauss.Nodes {
		var q ball.Ball
		for j := n - 1; j >= 0; j-- {
			q = q.Mul(x).Add(projection[j])
		}
		gauss.Weights[i] = gauss.Weights[i].Mul(q)
	}
	return nil
}
