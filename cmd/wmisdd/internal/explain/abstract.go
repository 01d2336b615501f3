package explain

import (
	"context"
	"slices"
	"strconv"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
	"github.com/wmisdd/wmisdd/integrate"
	"github.com/wmisdd/wmisdd/poly"
)

// A proposition is a Boolean of the problem, or a predicate on its reals.
type proposition struct {
	name    string
	symbol  algebra.Formula // in the skeleton's logic
	meaning algebra.Formula // in the problem's
	hidden  bool

	// A predicate is negative < 0, unless it was made as a bound.
	negative poly.Poly
	bound    *bound

	// A predicate with sign cases gives way to a formula over others.
	cases       string
	replacement algebra.Formula
}

func (p *proposition) isBool() bool { return p.meaning.Op() == algebra.OpBool }

// A skeleton is the support of a problem as a propositional formula.
type skeleton struct {
	source       *algebra.Problem
	table        *abstraction.Table
	logic        *algebra.Builder
	propositions []*proposition // by variable of logic: the Booleans, then the predicates
	support      []algebra.Formula

	literals   map[algebra.Var]algebra.Formula // of logic, by variable of the table
	booleans   map[algebra.Var]algebra.Formula // of logic, by variable of the source
	predicates int
}

// abstract names the predicates in order of appearance.
func abstract(ctx context.Context, p *algebra.Problem) (*skeleton, error) {
	s := &skeleton{
		source: p, table: abstraction.NewTable(p.Builder), logic: algebra.NewBuilder(),
		literals: map[algebra.Var]algebra.Formula{}, booleans: map[algebra.Var]algebra.Formula{},
	}
	for x, v := range p.Variables() {
		if x := algebra.Var(x); !v.Real {
			s.booleans[x] = s.declare(v.Name, &proposition{meaning: algebra.Formula{Expr: p.Var(x)}})
		}
	}
	for _, x := range p.Hidden {
		s.propositions[s.booleans[x].Var()].hidden = true
	}
	for _, c := range p.Support {
		f, err := s.translate(ctx, c.Formula)
		if err != nil {
			return nil, err
		}
		s.support = append(s.support, f)
	}
	return s, nil
}

func (s *skeleton) declare(name string, p *proposition) algebra.Formula {
	p.name, p.symbol = name, s.logic.Bool(name)
	s.propositions = append(s.propositions, p)
	return p.symbol
}

// declarePredicate takes the next name that the problem does not use.
func (s *skeleton) declarePredicate(p *proposition) algebra.Formula {
	for {
		s.predicates++
		name := "B" + strconv.Itoa(s.predicates)
		if _, taken := s.source.Lookup(name); !taken {
			return s.declare(name, p)
		}
	}
}

// translate abstracts a formula of the problem. An atom that is one predicate
// gives it its own spelling and direction, where the table's are canonical.
func (s *skeleton) translate(ctx context.Context, f algebra.Formula) (algebra.Formula, error) {
	canonical, err := s.table.Skeleton(ctx, f)
	if err != nil {
		return f, err
	}
	type spelling struct {
		atom     algebra.Formula
		positive bool
	}
	spellings := map[algebra.Var]spelling{}
	for e := range algebra.Walk(f.Expr) {
		if e.Op() != algebra.OpLess && e.Op() != algebra.OpLessEq || e.IsPiecewise() {
			continue
		}
		literal, err := s.table.Skeleton(ctx, algebra.Formula{Expr: e})
		if err != nil {
			return f, err
		}
		positive := literal.Op() != algebra.OpNot
		if !positive {
			literal = literal.Formula(0)
		}
		if literal.Op() == algebra.OpBool && !spellings[literal.Var()].atom.Valid() {
			spellings[literal.Var()] = spelling{algebra.Formula{Expr: e}, positive}
		}
	}
	rewrite := s.logic.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) {
		if e.Op() != algebra.OpBool {
			return e, false
		}
		p := s.table.Proposition(e.Var())
		if p.IsBool {
			return s.booleans[p.Bool].Expr, true
		} else if p.Predicate.Tie {
			return s.logic.False().Expr, true // the listing shows open cells only
		}
		if _, ok := s.literals[e.Var()]; !ok {
			spelt, ok := spellings[e.Var()]
			if !ok {
				spelt = spelling{s.source.Less(s.table.Term(p.Predicate.Form), s.source.Number(p.Predicate.Limit)), true}
			}
			negative := p.Predicate.Form.Sub(poly.Const(p.Predicate.Limit))
			if spelt.positive {
				s.literals[e.Var()] = s.declarePredicate(&proposition{meaning: spelt.atom, negative: negative})
			} else {
				s.literals[e.Var()] = s.logic.Not(s.declarePredicate(&proposition{meaning: spelt.atom, negative: negative.Neg()}))
			}
		}
		return s.literals[e.Var()].Expr, true
	})
	return algebra.Formula{Expr: rewrite(canonical.Expr)}, nil
}

// A diagram is the SDD of a skeleton.
type diagram struct {
	manager   *compile.Manager
	root      compile.Node
	variables []*proposition // by variable of the SDD: those that nothing has replaced
}

func (s *skeleton) compile(ctx context.Context) (d diagram, err error) {
	p := algebra.NewProblem()
	renamed := make([]algebra.Expr, len(s.propositions))
	for i, v := range s.propositions {
		if v.replacement.Valid() {
			continue
		}
		if renamed[i], d.variables = p.Bool(v.name).Expr, append(d.variables, v); v.hidden {
			p.Hidden = append(p.Hidden, renamed[i].Var())
		}
	}
	var rewrite func(algebra.Expr) algebra.Expr
	rewrite = p.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) {
		if e.Op() != algebra.OpBool {
			return e, false
		} else if replacement := s.propositions[e.Var()].replacement; replacement.Valid() {
			return rewrite(replacement.Expr), true
		}
		return renamed[e.Var()], true
	})
	for _, f := range s.support {
		p.Require(algebra.Formula{Expr: rewrite(f.Expr)})
	}
	p.Grouping = s.regroup(s.source.Grouping)
	d.manager, d.root, err = integrate.CompileSupport(ctx, p)
	return d, err
}

// regroup returns the problem's own grouping over the variables of the SDD.
func (s *skeleton) regroup(g *algebra.Grouping) *algebra.Grouping {
	if g == nil {
		return nil
	} else if g.Left == nil && g.Right == nil {
		return &algebra.Grouping{Var: s.booleans[g.Var].Var()}
	}
	return &algebra.Grouping{Left: s.regroup(g.Left), Right: s.regroup(g.Right)}
}

// negatives returns the polynomial of each predicate.
func (s *skeleton) negatives() []poly.Poly {
	var all []poly.Poly
	for _, p := range s.propositions {
		all = append(all, p.negative)
	}
	return slices.DeleteFunc(all, poly.Poly.IsZero)
}
