package read

import (
	"fmt"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// An alias is a real that equalities of the support fix.
//
// In wmpy's reading, the total is the sum over the alias's distinct values of
// the integral with that one equality true, the others false, and the value in
// place of the alias. Here new Booleans choose the value, so that the sum over
// Booleans is that sum, and the problem grows only by a constant factor.
type alias struct {
	name   string
	values []algebra.Term // distinct, in the old builder
	// choices[i] holds if the value is one of the first i+1. Each implies the
	// next, and the last is true.
	choices []algebra.Formula
	active  bool
}

// A definition is the part that an equality plays.
type definition struct {
	alias *alias
	value int
}

// A definer copies a problem without its aliases.
type definer struct {
	*reader
	old         *algebra.Problem
	aliases     map[algebra.Expr]*alias // by old variable
	definitions map[algebra.Expr]definition
	leaves      map[algebra.Expr]algebra.Expr // the new variable for each old one that stays
	rewrite     func(algebra.Expr) algebra.Expr
}

func (r *reader) define(names []string) {
	d := &definer{
		reader: r, old: r.p,
		aliases: map[algebra.Expr]*alias{}, definitions: map[algebra.Expr]definition{}, leaves: map[algebra.Expr]algebra.Expr{},
	}
	r.file = &source.File{Name: "--define"}
	var order []algebra.Expr
	for _, name := range names {
		e, ok := r.p.Lookup(spelled(name))
		switch {
		case !ok:
			d.refuse("%s is not declared%s", source.Quote(name), suggestion(name, r.p.Names()))
		case e.IsFormula():
			d.refuse("%s is not a real", algebra.Quote(name))
		case e.Op() == algebra.OpReal && r.p.Variable(e.Var()).Name == spelled(name) && d.aliases[e] == nil: // a let is defined already
			d.aliases[e], order = &alias{name: spelled(name)}, append(order, e)
		}
	}
	if len(order) == 0 {
		return
	}
	d.findDefinitions(order)
	r.p = &algebra.Problem{Builder: algebra.NewBuilder(), Notes: d.old.Notes}
	d.rewrite = r.p.Rewriter(d.replace)
	d.copyVariables(order)
	d.copyStatements()
	for _, y := range order {
		d.constrain(y)
	}
}

func (d *definer) refuse(format string, args ...any) { d.failFile(d.file.Name, format, args...) }

// findDefinitions gives each equality with a bare alias on one side to that
// alias. Between two aliases it goes to the left one, as in wmpy, unless only
// the right one is in need.
func (d *definer) findDefinitions(order []algebra.Expr) {
	var between []algebra.Expr
	for e := range algebra.Walk(conjuncts(d.old)...) {
		if d.step(); e.Op() != algebra.OpEqual || e.Arg(0) == e.Arg(1) {
			continue
		}
		switch left, right := d.aliases[e.Arg(0)], d.aliases[e.Arg(1)]; {
		case left != nil && right != nil:
			between = append(between, e)
		case left != nil:
			d.addDefinition(e, 0)
		case right != nil:
			d.addDefinition(e, 1)
		}
	}
	for _, e := range between {
		if len(d.aliases[e.Arg(0)].values) > 0 && len(d.aliases[e.Arg(1)].values) == 0 {
			d.addDefinition(e, 1)
		} else {
			d.addDefinition(e, 0)
		}
	}
	for _, y := range order {
		if a := d.aliases[y]; len(a.values) == 0 {
			d.refuse("no equality of the support has %s alone on one side", algebra.Quote(a.name))
		}
	}
}

func (d *definer) addDefinition(equality algebra.Expr, side int) {
	a, value := d.aliases[equality.Arg(side)], equality.Term(1-side)
	d.spendOperands(0, len(a.values)/16)
	i := slices.Index(a.values, value)
	if i < 0 {
		i, a.values = len(a.values), append(a.values, value)
	}
	// Both spellings count, also where only a weight or a query has one.
	y := equality.Term(side)
	d.definitions[d.old.Equal(y, value).Expr] = definition{a, i}
	d.definitions[d.old.Equal(value, y).Expr] = definition{a, i}
}

// conjuncts returns the distinct conjuncts of a support, however they are nested.
func conjuncts(p *algebra.Problem) (all []algebra.Expr) {
	seen := map[algebra.Expr]bool{}
	var add func(algebra.Expr)
	add = func(e algebra.Expr) {
		if seen[e] {
			return
		}
		if seen[e] = true; e.Op() != algebra.OpAnd {
			all = append(all, e)
			return
		}
		for arg := range e.Args() {
			add(arg)
		}
	}
	for _, c := range p.Support {
		add(c.Formula.Expr)
	}
	return all
}

func (d *definer) copyVariables(order []algebra.Expr) {
	for x, v := range d.old.Variables() {
		if e := d.old.Var(algebra.Var(x)); d.aliases[e] == nil {
			v.Lo, v.Hi = d.newTerm(v.Lo), d.newTerm(v.Hi)
			d.leaves[e] = d.p.Declare(v)
		}
	}
	for _, y := range order {
		a := d.aliases[y]
		for i := range len(a.values) - 1 {
			name := fmt.Sprintf("%s: value 1 to %d", a.name, i+1)
			for _, taken := d.old.Lookup(name); taken; _, taken = d.old.Lookup(name) {
				name += "'"
			}
			a.choices = append(a.choices, d.p.Bool(name))
		}
		a.choices = append(a.choices, d.p.True())
	}
}

func (d *definer) newTerm(t algebra.Term) algebra.Term { return algebra.Term{Expr: d.rewrite(t.Expr)} }

func (d *definer) newFormula(f algebra.Formula) algebra.Formula {
	return algebra.Formula{Expr: d.rewrite(f.Expr)}
}

func (d *definer) replace(e algebra.Expr) (algebra.Expr, bool) {
	d.step()
	if leaf, ok := d.leaves[e]; ok {
		return leaf, true
	}
	if def, ok := d.definitions[e]; ok {
		chosen := def.alias.choices[def.value]
		if def.value > 0 {
			chosen = d.p.And(chosen, d.p.Not(def.alias.choices[def.value-1]))
		}
		return chosen.Expr, true
	}
	a := d.aliases[e]
	if a == nil {
		return e, false
	}
	if a.active {
		d.refuse("%s is defined in terms of itself", algebra.Quote(a.name))
	}
	outer := d.depth
	for _, t := range a.values {
		d.depth = max(d.depth, outer+t.Depth()+len(a.values))
	}
	d.limitDepth(0, d.depth)
	a.active = true
	value := d.newTerm(a.values[len(a.values)-1])
	for i := len(a.values) - 2; i >= 0; i-- {
		value = d.p.If(a.choices[i], d.newTerm(a.values[i]), value)
	}
	a.active, d.depth = false, outer
	d.limitDepth(0, value.Depth())
	return value.Expr, true
}

func (d *definer) copyStatements() {
	for _, name := range d.old.Names() {
		if _, isVariable := d.p.Lookup(name); !isVariable {
			e, _ := d.old.Lookup(name)
			d.p.Let(name, d.rewrite(e))
		}
	}
	for _, c := range d.old.Support {
		d.p.Support = append(d.p.Support, algebra.Constraint{Formula: d.newFormula(c.Formula), Pos: c.Pos})
	}
	for _, f := range d.old.Weights {
		d.p.Weights = append(d.p.Weights, algebra.Factor{Term: d.newTerm(f.Term), Pos: f.Pos})
	}
	for _, q := range d.old.Queries {
		q.Text = q.String()
		q.Formula, q.Term, q.Given = d.newFormula(q.Formula), d.newTerm(q.Term), d.newFormula(q.Given)
		d.p.Queries = append(d.p.Queries, q)
	}
}

// constrain adds what an alias brings with it: its range, the order of its
// choices, and the demand that some equality fixes it.
func (d *definer) constrain(y algebra.Expr) {
	a, v, value := d.aliases[y], d.old.Variable(y.Var()), d.newTerm(algebra.Term{Expr: y})
	require := func(f algebra.Formula) { d.p.Support = append(d.p.Support, algebra.Constraint{Formula: f, Pos: v.Pos}) }
	if v.Lo.Valid() {
		require(d.p.LessEq(d.newTerm(v.Lo), value))
	}
	if v.Hi.Valid() {
		require(d.p.LessEq(value, d.newTerm(v.Hi)))
	}
	for i := range len(a.choices) - 2 {
		require(d.p.Implies(a.choices[i], a.choices[i+1]))
	}
	// Whether the support can hold with all the equalities false is as hard to
	// tell as the problem is to solve. So the weight is left undefined there,
	// which the solver refuses if that is more than a null set.
	if free := d.free(a); free.Op() != algebra.OpFalse {
		place := algebra.Pos{File: fmt.Sprintf("--define (no equality fixes %s on part of the support)", algebra.Quote(a.name))}
		d.p.Weights = append(d.p.Weights, algebra.Factor{Term: d.p.If(free, d.p.Div(d.p.Int(1), d.p.Int(0)), d.p.Int(1)), Pos: place})
	}
}

// free returns, within the support, where it would also hold if no equality
// of the alias did.
func (d *definer) free(a *alias) algebra.Formula {
	falsify := d.old.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) {
		d.spendOperands(0, 1)
		return d.old.False().Expr, d.definitions[e].alias == a
	})
	var changed []algebra.Formula
	demanded := -1
	for _, c := range conjuncts(d.old) {
		if def := d.definitions[c]; def.alias == a {
			if demanded >= 0 && demanded != def.value {
				d.refuse("%s is defined twice: as %s and as %s", algebra.Quote(a.name),
					source.Quote(a.values[demanded].String()), source.Quote(a.values[def.value].String()))
			}
			demanded = def.value
		}
		if f := falsify(c); f != c {
			changed = append(changed, algebra.Formula{Expr: f})
		}
	}
	return d.newFormula(d.old.And(changed...))
}
