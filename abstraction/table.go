package abstraction

import (
	"context"
	"strconv"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// A Predicate is the atom Form < Limit, or Form = Limit if Tie is set.
type Predicate struct {
	Form  poly.Poly // over reals and symbols
	Limit poly.Rat
	// MayTie says that Form is not proven to equal Limit on a null set only, since
	// its symbols may obey an identity such as sin(x)^2 + cos(x)^2 = 1. Only such
	// an atom has a predicate for its tie.
	MayTie, Tie bool
}

// A Proposition is what a variable of a skeleton stands for: a Boolean of the
// problem, or else a predicate.
type Proposition struct {
	IsBool    bool
	Bool      algebra.Var
	Predicate Predicate
}

// A Table abstracts the expressions of one Builder into skeletons: formulas of
// a second Builder, which has only Booleans. It remembers its results.
//
// Methods that take a context write to the table, as does [Table.Symbol], and
// may not overlap with any other call.
type Table struct {
	source, logic *algebra.Builder
	propositions  []Proposition
	predicates    map[string]algebra.Formula
	skeletons     map[algebra.Formula]algebra.Formula
	pieces        map[algebra.Term][]Piece
	pieceCount    int
	undefined     map[algebra.Expr]algebra.Formula
	expander      algebra.Expander
	symbols       []symbol
	symbolOf      map[algebra.Term]poly.Var
	constants     map[algebra.Term]closed.Number
}

// NewTable returns an empty table for the expressions of source.
func NewTable(source *algebra.Builder) *Table {
	t := &Table{
		source:     source,
		logic:      algebra.NewBuilder(),
		predicates: map[string]algebra.Formula{},
		skeletons:  map[algebra.Formula]algebra.Formula{},
		pieces:     map[algebra.Term][]Piece{},
		undefined:  map[algebra.Expr]algebra.Formula{},
		symbolOf:   map[algebra.Term]poly.Var{},
		constants:  map[algebra.Term]closed.Number{},
	}
	t.expander.Opaque = func(s algebra.Term) (poly.Poly, bool) { return t.opaque(s), true }
	return t
}

// Logic returns the Builder of the skeletons. Callers may combine its formulas,
// but not declare variables in it.
func (t *Table) Logic() *algebra.Builder { return t.logic }

// Proposition returns the meaning of a skeleton's variable.
func (t *Table) Proposition(v algebra.Var) Proposition { return t.propositions[v] }

// Skeleton returns a propositional formula that agrees with f almost everywhere
// that f is defined.
func (t *Table) Skeleton(ctx context.Context, f algebra.Formula) (algebra.Formula, error) {
	s, ok := t.skeletons[f]
	if ok {
		return s, nil
	}
	if ctx.Err() != nil {
		return s, context.Cause(ctx)
	}
	var err error
	switch f.Op() {
	case algebra.OpBool:
		s = t.declare(t.source.Variable(f.Var()).Name, Proposition{IsBool: true, Bool: f.Var()})
	case algebra.OpLess:
		s, err = t.less(ctx, f.Term(0), f.Term(1))
	case algebra.OpLessEq:
		if s, err = t.Skeleton(ctx, t.source.Less(f.Term(1), f.Term(0))); err == nil {
			s = t.logic.Not(s)
		}
	case algebra.OpEqual:
		s, err = t.zero(ctx, t.source.Sub(f.Term(0), f.Term(1)))
	default:
		args := make([]algebra.Expr, f.Len())
		for i := range args {
			if s, err = t.Skeleton(ctx, f.Formula(i)); err != nil {
				return s, err
			}
			args[i] = s.Expr
		}
		s = algebra.Formula{Expr: t.logic.Rebuild(f.Expr, args...)}
	}
	if err == nil {
		t.skeletons[f] = s
	}
	return s, err
}

func (t *Table) declare(name string, p Proposition) algebra.Formula {
	t.propositions = append(t.propositions, p)
	return t.logic.Bool(name)
}

// signs returns where p is negative and where it is zero, apart from a null set.
// The first says nothing where the second holds.
func (t *Table) signs(ctx context.Context, p poly.Poly) (negative, zero algebra.Formula, err error) {
	if len(t.Reals(p)) == 0 {
		sign, err := t.constantSign(ctx, p)
		return t.truth(sign < 0), t.truth(sign == 0), err
	}
	constant := p.ConstantTerm()
	scale, form := p.Sub(poly.Const(constant)).Primitive()
	atom := Predicate{Form: form, Limit: constant.Neg().Quo(scale), MayTie: !t.seldomZero(ctx, p)}
	if ctx.Err() != nil {
		return negative, zero, context.Cause(ctx)
	}
	if negative, zero = t.predicate(atom), t.logic.False(); scale.Sign() < 0 {
		negative = t.logic.Not(negative)
	}
	if atom.Tie = true; atom.MayTie {
		zero = t.predicate(atom)
	}
	return negative, zero, nil
}

// predicate returns the one variable for p.
func (t *Table) predicate(p Predicate) algebra.Formula {
	key := string(strconv.AppendBool(p.Limit.AppendKey(p.Form.AppendKey(nil)), p.Tie))
	v, ok := t.predicates[key]
	if !ok {
		name := "p" + strconv.Itoa(len(t.predicates)+1)
		for _, taken := t.source.Lookup(name); taken; _, taken = t.source.Lookup(name) {
			name += "_"
		}
		v = t.declare(name, Proposition{Predicate: p})
		t.predicates[key] = v
	}
	return v
}

func (t *Table) truth(value bool) algebra.Formula {
	if value {
		return t.logic.True()
	}
	return t.logic.False()
}
