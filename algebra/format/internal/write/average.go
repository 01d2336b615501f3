package write

import (
	"math/big"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
)

const (
	// maxBooleans keeps 2^n, and the averages that it multiplies, within a float64.
	maxBooleans = 1000
	// maxAveraging limits the operands visited to a second or two.
	maxAveraging = 3_000_000
)

// An averager removes the Booleans from a term, by taking its mean over all
// their values. It splits on one Boolean at a time, but first follows decision
// trees and takes independent factors apart, so that for most models the
// result is about as large as the term.
type averager struct {
	*algebra.Builder
	variables []algebra.Expr            // the Booleans, by bit
	sets      map[algebra.Expr]*big.Int // the Booleans in each expression; never changed once stored
	means     map[algebra.Term]algebra.Term
	work      int
}

func newAverager(b *algebra.Builder) (*averager, error) {
	a := &averager{Builder: b, sets: map[algebra.Expr]*big.Int{}, means: map[algebra.Term]algebra.Term{}}
	for x, v := range b.Variables() {
		if v.Real {
			continue
		}
		if len(a.variables) == maxBooleans {
			return nil, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "at most %d Booleans can be summed out of a density", maxBooleans)
		}
		e := b.Var(algebra.Var(x))
		a.sets[e], a.variables = new(big.Int).SetBit(new(big.Int), len(a.variables), 1), append(a.variables, e)
	}
	return a, nil
}

// sum returns the sum of t over all Booleans.
func (a *averager) sum(t algebra.Term) (algebra.Term, error) {
	mean := a.mean(t)
	if a.work > maxAveraging {
		return t, algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the Booleans are too entangled to be summed out of a density")
	}
	count := new(big.Int).Lsh(big.NewInt(1), uint(len(a.variables)))
	return a.Mul(a.Rat(new(big.Rat).SetInt(count)), mean), nil
}

func (a *averager) booleans(e algebra.Expr) *big.Int {
	set, ok := a.sets[e]
	if !ok {
		set = new(big.Int)
		for arg := range e.Args() {
			set.Or(set, a.booleans(arg))
		}
		a.sets[e] = set
	}
	return set
}

func (a *averager) isFree(e algebra.Expr) bool { return a.booleans(e).Sign() == 0 }

func (a *averager) indicator(f algebra.Formula) algebra.Term { return a.If(f, a.Int(1), a.Int(0)) }

// mean returns the mean of t, or anything once the work is past its limit.
func (a *averager) mean(t algebra.Term) algebra.Term {
	if a.isFree(t.Expr) || a.work > maxAveraging {
		return t
	}
	mean, ok := a.means[t]
	if ok {
		return mean
	}
	var parts []algebra.Term
	if t.Op() == algebra.OpAdd {
		for i := range t.Len() {
			parts = append(parts, a.mean(t.Term(i)))
		}
		mean = a.Add(parts...)
	} else if factors := a.factors(nil, t); slices.Contains(factors, a.Int(0)) {
		mean = a.Int(0)
	} else if groups := a.independent(factors); len(groups) == 1 {
		mean = a.split(groups[0])
	} else {
		for _, group := range groups {
			parts = append(parts, a.mean(a.Mul(group...)))
		}
		mean = a.Mul(parts...)
	}
	a.means[t] = mean
	return mean
}

// factors appends the factors of t, with one for each conjunct of an indicator.
func (a *averager) factors(all []algebra.Term, t algebra.Term) []algebra.Term {
	switch a.work++; {
	case a.isFree(t.Expr) || a.work > maxAveraging:
	case t.Op() == algebra.OpMul:
		for i := range t.Len() {
			all = a.factors(all, t.Term(i))
		}
		return all
	case t.Op() == algebra.OpIf && t.Arg(0).Op() == algebra.OpAnd && t == a.indicator(t.Formula(0)):
		for i := range t.Arg(0).Len() {
			all = a.factors(all, a.indicator(t.Arg(0).Formula(i)))
		}
		return all
	}
	return append(all, t)
}

// independent groups factors so that no two groups share a Boolean. Each group
// keeps its order.
func (a *averager) independent(factors []algebra.Term) (groups [][]algebra.Term) {
	var sets []*big.Int // disjoint
	var common big.Int
	for _, f := range factors {
		if set := new(big.Int).Set(a.booleans(f.Expr)); set.Sign() != 0 {
			a.work += len(sets) / 8
			sets = append(slices.DeleteFunc(sets, func(other *big.Int) bool {
				meets := common.And(set, other).Sign() != 0
				if meets {
					set.Or(set, other)
				}
				return meets
			}), set)
		}
	}
	groups = make([][]algebra.Term, len(sets))
	for _, f := range factors {
		if set := a.booleans(f.Expr); set.Sign() == 0 {
			groups = append(groups, []algebra.Term{f})
		} else {
			i := slices.IndexFunc(sets, func(other *big.Int) bool { return other.Bit(set.BitLen()-1) == 1 })
			groups[i] = append(groups[i], f)
		}
	}
	return groups
}

// split returns the mean of a product that does not fall apart, by cases on the
// first condition or Boolean in it.
func (a *averager) split(factors []algebra.Term) algebra.Term {
	first := factors[0]
	if first.Op() == algebra.OpIf && a.isFree(first.Arg(0)) {
		branch := func(i int) algebra.Term {
			return a.mean(a.Mul(append([]algebra.Term{first.Term(i)}, factors[1:]...)...))
		}
		return a.If(first.Formula(0), branch(1), branch(2))
	}
	v := first.Expr
	for v.Op() != algebra.OpBool {
		for arg := range v.Args() {
			if !a.isFree(arg) {
				v = arg
				break
			}
		}
	}
	product, bit := a.Mul(factors...), a.booleans(v).BitLen()-1
	branch := func(value algebra.Formula) algebra.Term {
		fix := a.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) {
			if a.work++; e == v {
				return value.Expr, true
			}
			return e, a.booleans(e).Bit(bit) == 0
		})
		return a.mean(algebra.Term{Expr: fix(product.Expr)})
	}
	return a.Mul(a.Frac(1, 2), a.Add(branch(a.True()), branch(a.False())))
}
