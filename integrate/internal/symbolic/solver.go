package symbolic

import (
	"context"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// Limits on work, whose unit is about one product of two short terms. They are
// counted and never timed, so they cut the same input at the same place.
const (
	maxWork      = 24_000_000
	maxStep      = maxWork / 8 // for a single operation
	maxRetryWork = maxWork / 8 // past this, no second order of the variables is tried
	callWork     = 8           // the overhead of any operation
	pollWork     = 4096        // between looks at the context
)

// A solver holds the tables of one call. It is not safe for concurrent use.
type solver struct {
	ctx     context.Context
	builder *algebra.Builder

	work, limit, nextPoll int
	proper                bool // the weight and the box are bounded, so nothing can diverge

	factors     map[string]*factor
	factored    map[string]factorization
	generators  map[string]*generator
	derivatives map[derivativeKey]function
	resultants  map[resultantKey]poly.Poly
	numbers     map[*generator]closed.Number
	solved      map[string]outcome
}

func newSolver(ctx context.Context, b *algebra.Builder) *solver {
	return &solver{
		ctx: ctx, builder: b, limit: maxWork,
		factors:     map[string]*factor{},
		factored:    map[string]factorization{},
		generators:  map[string]*generator{},
		derivatives: map[derivativeKey]function{},
		resultants:  map[resultantKey]poly.Poly{},
		numbers:     map[*generator]closed.Number{},
		solved:      map[string]outcome{},
	}
}

// The recursion unwinds by private panics, of these types and of undecided and
// imprecise. None leaves the package.
type (
	stuck   struct{}            // no rule applies, or the work has run out
	stopped struct{ err error } // the context ended, or the integral diverges
)

// catch runs f, and returns its panic if that is a T.
func catch[T any](f func()) (thrown T, caught bool) {
	defer func() {
		if r := recover(); r != nil {
			if thrown, caught = r.(T); !caught {
				panic(r)
			}
		}
	}()
	f()
	return thrown, false
}

// attempt reports whether f ran to its end without getting stuck.
func attempt(f func()) bool {
	_, caught := catch[stuck](f)
	return !caught
}

// require gets stuck unless ok.
func require(ok bool) {
	if !ok {
		panic(stuck{})
	}
}

// check unwinds on the error of an operation that was given the context.
func (s *solver) check(err error) {
	if err != nil && s.ctx.Err() != nil {
		panic(stopped{context.Cause(s.ctx)})
	}
	require(err == nil)
}

// spend accounts for work that is about to be done.
func (s *solver) spend(work float64) {
	require(work <= maxStep && s.work <= s.limit)
	if s.work += callWork + int(work); s.work >= s.nextPoll {
		s.nextPoll = s.work + pollWork
		s.check(s.ctx.Err())
	}
}

// attemptWithin is attempt, for a side question that deserves only so much work.
func (s *solver) attemptWithin(work int, f func()) bool {
	defer func(limit int) { s.limit = limit }(s.limit)
	s.limit = min(s.limit, s.work+work)
	return attempt(f)
}

// size weighs the terms of p by the length of their coefficients.
func size(p poly.Poly) float64 { return float64(p.Len()) * (1 + float64(p.BitLen())/256) }

// maxDegree keeps lists of coefficients short.
const maxDegree = 20_000

// times returns p * q, and accounts for it.
func (s *solver) times(p, q poly.Poly) poly.Poly {
	require(p.Degree()+q.Degree() <= maxDegree)
	s.spend(size(p) * size(q))
	return p.Mul(q)
}

// raised returns x^n for n >= 0, by squaring.
func raised[T any](x T, n int, one T, mul func(T, T) T) T {
	switch {
	case n == 0:
		return one
	case n == 1:
		return x
	case n%2 == 1:
		return mul(x, raised(x, n-1, one, mul))
	}
	return raised(mul(x, x), n/2, one, mul)
}

func (s *solver) polyPower(p poly.Poly, n int) poly.Poly {
	return raised(p, n, poly.Const(poly.Int(1)), s.times)
}
