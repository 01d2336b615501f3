package circuit

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/piecewise"
	"github.com/wmisdd/wmisdd/poly"
)

// A mode says how freely terms may be signed. Each is safer than the one before.
type mode int

const (
	// signed needs a finite box and polynomial weights. Anything goes.
	signed mode = iota
	// bounded needs a finite box and bounded weights. Models are disjoint, so no
	// kernel sees a weight outside its piece; eliminating a real may sign terms.
	bounded
	// improper needs nothing. Weights are symbols, and every term is positive in
	// them, so the whole converges absolutely exactly if each term does.
	improper
	// verbatim is improper with symbols for constants too, for listing cells.
	verbatim
)

// errMode says that a problem needs a safer mode.
var errMode = errors.New("the weight does not suit the mode")

// A leaf is the meaning of a propositional variable.
type leaf struct {
	positive, negative piecewise.Function
	both               piecewise.Function // their sum
	reals              []poly.Var
	kind               kind
	form               *piecewise.Form // of a predicate, which is form < limit
	limit              poly.Rat
}

type kind uint8

const (
	kindPredicate kind = iota // may be left out of the vtree if no formula has it
	kindBoolean               // a Boolean of the problem, or a coin
	kindParameter             // carries a piece of the weight
	kindFactor                // in no formula; true always
	kindSelector              // a coin at the top of the vtree
)

// An encoding is a propositional formula whose weighted model count is the integrand.
type encoding struct {
	*Engine
	mode      mode
	b         *algebra.Builder // its variables index leaves
	leaves    []leaf
	booleans  map[algebra.Var]algebra.Formula
	bare      bool       // the support is left out
	singular  []poly.Var // if not nil, the reals of weights that are integrable though not bounded
	counted   bool       // the Booleans not met so far have each doubled the integrand
	translate func(skeleton algebra.Formula) algebra.Formula
	keptReals []int // those of a density, which stay open

	required, weighing []algebra.Formula // conjuncts: the support's, and the rest
	trees              []algebra.Formula // conjuncts that branch on selectors
	treeGuards         []algebra.Formula // what is below their selectors
	treeLeaves         int               // the product of the trees' sizes

	leavesBefore int // the weight in hand
	longBits     int // of the long numbers in the weights so far

	values    []*ledger.Number // of the polynomial variables from firstNumber
	constants map[algebra.Term]poly.Var
}

func (e *Engine) newEncoding(m mode) *encoding {
	c := &encoding{
		Engine: e, mode: m, b: algebra.NewBuilder(), treeLeaves: 1,
		booleans: map[algebra.Var]algebra.Formula{}, constants: map[algebra.Term]poly.Var{},
	}
	rewrite := c.b.Rewriter(func(x algebra.Expr) (algebra.Expr, bool) {
		if x.Op() != algebra.OpBool {
			return x, false
		}
		return c.proposition(x.Var()).Expr, true
	})
	c.translate = func(f algebra.Formula) algebra.Formula { return algebra.Formula{Expr: rewrite(f.Expr)} }
	return c
}

// encode returns the encoding of the support, a further skeleton and some
// weights, in the first mode from m on that suits them.
func (e *Engine) encode(ctx context.Context, m mode, condition algebra.Formula, weights []algebra.Factor) (*encoding, error) {
	first := m
	for x, v := range e.variables {
		if v.Real && !e.space.Box[x].Finite() {
			m = max(m, improper)
		}
	}
	for ; ; m++ {
		c := e.newEncoding(m)
		if m == improper && first == signed {
			var err error
			if c.singular, err = e.dominated(ctx, weights); err != nil {
				return nil, err
			} else if c.singular != nil {
				c.mode = bounded
			}
		}
		if err := c.fill(ctx, condition, weights); !errors.Is(err, errMode) {
			return c, err
		}
	}
}

func (c *encoding) fill(ctx context.Context, condition algebra.Formula, weights []algebra.Factor) error {
	if !c.bare {
		for _, f := range c.support {
			c.required = append(c.required, conjuncts(c.b, c.translate(f))...)
		}
		for _, cell := range c.facts.cells {
			c.factor(piecewise.On(cell, one))
		}
	}
	for _, w := range weights {
		if err := c.weigh(ctx, w.Term); err != nil {
			return placed(err, w.Pos)
		}
	}
	if len(c.hidden) > 0 && weights == nil {
		// A test for a null set may mention hidden Booleans.
		c.required = append(c.required, c.translate(condition))
	} else {
		c.weighing = append(c.weighing, conjuncts(c.b, c.translate(condition))...)
	}
	for _, x := range c.hidden {
		c.boolean(x)
	}
	idle := -len(c.booleans)
	for x, v := range c.variables {
		if !v.Real {
			idle++
		} else if c.mode == improper && !c.space.Box[x].Finite() {
			// A term that lacked x would lose its infinite range.
			mention := c.source.Add(c.source.Int(1), c.source.Mul(c.source.Int(0), algebra.Term{Expr: c.source.Var(algebra.Var(x))}))
			c.factor(piecewise.On(nil, poly.Variable(c.table.Symbol(mention))))
		}
	}
	if c.counted = true; idle > 0 {
		c.factor(uniform(poly.Const(poly.Int(2).Pow(idle))))
	}
	if c.mode == signed {
		c.groupRegions()
	}
	return nil
}

var one = poly.Const(poly.Int(1))

func uniform(p poly.Poly) piecewise.Function { return piecewise.On(nil, p) }

func (c *encoding) declare(l leaf) algebra.Formula {
	c.leaves = append(c.leaves, l)
	return c.b.Bool(strconv.Itoa(len(c.leaves)))
}

// factor multiplies the integrand by a function of one term.
func (c *encoding) factor(f piecewise.Function) {
	reals := slices.Concat(f.Terms[0].Cell.Reals(), c.space.Reals(f.Terms[0].Poly))
	slices.Sort(reals)
	c.declare(leaf{positive: f, both: f, reals: slices.Compact(reals), kind: kindFactor})
}

// weighted declares a variable with a polynomial for either value.
func (c *encoding) weighted(k kind, positive, negative poly.Poly) algebra.Formula {
	c.leaves = append(c.leaves, leaf{kind: k})
	v := c.b.Bool(strconv.Itoa(len(c.leaves)))
	c.setWeights(v, positive, negative)
	return v
}

func (c *encoding) setWeights(v algebra.Formula, positive, negative poly.Poly) {
	l := &c.leaves[v.Var()]
	l.positive, l.negative, l.both = uniform(positive), uniform(negative), uniform(positive.Add(negative))
	l.reals = slices.Concat(c.space.Reals(positive), c.space.Reals(negative))
	slices.Sort(l.reals)
	l.reals = slices.Compact(l.reals)
}

// coin declares a variable that is true with probability p, so that it counts
// 1 wherever it does not matter.
func (c *encoding) coin(k kind, p poly.Poly) algebra.Formula { return c.weighted(k, p, one.Sub(p)) }

func (c *encoding) boolean(x algebra.Var) algebra.Formula {
	v, ok := c.booleans[x]
	if !ok {
		weight := one
		if c.counted {
			weight = poly.Const(poly.Frac(1, 2))
		}
		v = c.weighted(kindBoolean, weight, weight)
		c.booleans[x] = v
	}
	return v
}

// proposition returns the variable for one of a skeleton, or its value if the
// box and the facts decide it.
func (c *encoding) proposition(v algebra.Var) algebra.Formula {
	p := c.table.Proposition(v)
	if p.IsBool {
		return c.boolean(p.Bool)
	}
	if c.mayTie(p.Predicate) {
		return c.tying(p.Predicate)
	} else if p.Predicate.Tie {
		return c.b.False()
	}
	form := c.space.Form(p.Predicate.Form)
	var sides [2]piecewise.Function
	for i, positive := range []bool{true, false} {
		in := half(p.Predicate, positive)
		cell, ok := piecewise.Confine(form, in)
		if ok && !c.bare {
			_, ok = piecewise.Confine(form, in.Meet(c.facts.known[form]))
		}
		if !ok && positive {
			return c.b.False()
		} else if !ok {
			return c.b.True()
		}
		sides[i] = piecewise.On(cell, one)
	}
	return c.declare(leaf{
		positive: sides[0], negative: sides[1], both: piecewise.One(),
		reals: form.Reals, form: form, limit: p.Predicate.Limit,
	})
}

// number returns what a polynomial variable stands for, if that is a number.
func (c *encoding) number(v poly.Var) *ledger.Number {
	if v < firstNumber {
		return nil
	}
	return c.values[v-firstNumber]
}

// reserve returns a new polynomial variable for a number.
func (c *encoding) reserve(n *ledger.Number) poly.Var {
	c.values = append(c.values, n)
	return firstNumber + poly.Var(len(c.values)-1)
}

// variablesOf returns the variables of some formulas in order of appearance.
func variablesOf(fs ...algebra.Formula) []compile.Var {
	roots := make([]algebra.Expr, len(fs))
	for i, f := range fs {
		roots[i] = f.Expr
	}
	var vars []compile.Var
	for x := range algebra.Walk(roots...) {
		if x.Op() == algebra.OpBool {
			vars = append(vars, compile.Var(x.Var()))
		}
	}
	return vars
}

func (l *leaf) value(positive bool) piecewise.Function {
	if positive {
		return l.positive
	}
	return l.negative
}
