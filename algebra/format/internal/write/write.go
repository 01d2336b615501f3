// Package write holds a writer for each output format.
//
// A writer returns the whole text or an error, so nothing is ever half
// written. Except for the floats of generated code, the text is exact. What a
// format cannot hold is refused, never dropped, unless it has no bearing on any
// answer: places, notes, the names of queries and the grouping. Writers may add
// expressions to the problem's builder, and change nothing else.
package write

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
	"github.com/wmisdd/wmisdd/poly"
)

// Targets returns the names of the formats.
func Targets() []string { return []string{"wmi", "density", "smtlib", "python", "go"} }

// Text returns a problem in one of the [Targets].
func Text(p *algebra.Problem, to string) (string, error) {
	if err := p.Err(); err != nil {
		return "", err
	}
	if len(p.Hidden) > 0 {
		return "", cannotHold(algebra.Pos{}, to, "a projection, and this problem sums over only some of its Booleans")
	}
	for _, v := range p.Variables() {
		if v.Name == "" || algebra.Printable(v.Name) != v.Name {
			return "", cannotHold(v.Pos, to, "a name that is empty or has a control character: "+source.Quote(v.Name))
		}
	}
	switch to {
	case "wmi":
		return wmi(p), nil
	case "density":
		return density(p)
	case "smtlib":
		return smtlib(p)
	case "python":
		return program(p, &python)
	case "go":
		return program(p, &golang)
	}
	return "", algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "cannot write %s; the targets are %s", source.Quote(to), strings.Join(Targets(), ", "))
}

func cannotHold(pos algebra.Pos, target, what string) error {
	return algebra.Errorf(algebra.ErrInput, pos, "the %s format cannot hold %s", target, what)
}

// A plain is a problem as the formats of pywmi and wmpy have it: with its
// ranges in the support, one weight, bare formulas as queries, and "if" in
// place of abs, min and max.
type plain struct {
	support, queries []algebra.Expr
	weight           algebra.Expr
}

func (f plain) roots() []algebra.Expr {
	return append(append([]algebra.Expr{f.weight}, f.support...), f.queries...)
}

// flatten returns p as a plain. The function lower rebuilds an expression whose
// operands are done, and may spell it in another way.
func flatten(p *algebra.Problem, target string, lower func(algebra.Expr) algebra.Expr) (f plain, err error) {
	var rewrite func(algebra.Expr) algebra.Expr
	rewrite = p.Rewriter(func(e algebra.Expr) (algebra.Expr, bool) {
		args := make([]algebra.Expr, e.Len())
		for i := range args {
			args[i] = rewrite(e.Arg(i))
		}
		return lower(withoutExtremes(p.Rebuild(e, args...))), true
	})
	for _, c := range constraints(p) {
		f.support = append(f.support, rewrite(c.Expr))
	}
	f.weight = rewrite(p.Mul(factors(p)...).Expr)
	for _, q := range p.Queries {
		if q.Term.Valid() || q.Given.Valid() {
			return f, cannotHold(q.Pos, target, "evidence or an expectation, as in "+source.Quote(q.String())+"; leave the query out, as --no-queries does")
		}
		f.queries = append(f.queries, rewrite(q.Formula.Expr))
	}
	return f, nil
}

func withoutExtremes(e algebra.Expr) algebra.Expr {
	switch b := e.Builder(); e.Op() {
	case algebra.OpAbs:
		return b.If(b.Less(e.Term(0), b.Int(0)), b.Neg(e.Term(0)), e.Term(0)).Expr
	case algebra.OpMin:
		return b.If(b.Less(e.Term(0), e.Term(1)), e.Term(0), e.Term(1)).Expr
	case algebra.OpMax:
		return b.If(b.Less(e.Term(0), e.Term(1)), e.Term(1), e.Term(0)).Expr
	}
	return e
}

// constraints returns the ranges and then the support.
func constraints(p *algebra.Problem) (all []algebra.Formula) {
	for x, v := range p.Variables() {
		variable := algebra.Term{Expr: p.Var(algebra.Var(x))}
		if v.Lo.Valid() {
			all = append(all, p.LessEq(v.Lo, variable))
		}
		if v.Hi.Valid() {
			all = append(all, p.LessEq(variable, v.Hi))
		}
	}
	for _, c := range p.Support {
		all = append(all, c.Formula)
	}
	return all
}

func factors(p *algebra.Problem) (all []algebra.Term) {
	for _, f := range p.Weights {
		all = append(all, f.Term)
	}
	return all
}

// decimal returns a number with a point, if that is exact and not very long.
func decimal(r poly.Rat) (text string, ok bool) {
	if r.IsInt() {
		return r.String() + ".0", true
	}
	if r.BitLen() > 4096 {
		return "", false
	}
	value := r.Big()
	places, exact := value.FloatPrec()
	return value.FloatString(places), exact
}
