package algebra

import (
	"iter"
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// An Op is the operator at the root of an expression.
type Op uint8

// The operators. Subtraction, negation, square roots, implication, equivalence
// and the other comparisons are built from these.
const (
	OpNumber Op = iota + 1 // a rational constant, Expr.Number
	OpReal                 // a real variable, Expr.Var
	OpPi                   // the constant pi
	OpAdd                  // two or more terms
	OpMul                  // two or more terms
	OpDiv                  // dividend and divisor
	OpPow                  // one term, to the power Expr.Number
	OpExp                  // one term
	OpLog                  // one term; the natural logarithm
	OpSin                  // one term
	OpCos                  // one term
	OpAtan                 // one term
	OpAbs                  // one term
	OpMin                  // two terms
	OpMax                  // two terms
	OpIf                   // a formula and two terms

	OpTrue      // no operands
	OpFalse     // no operands
	OpBool      // a Boolean variable, Expr.Var
	OpNot       // one formula
	OpAnd       // two or more formulas
	OpOr        // two or more formulas
	OpXor       // two formulas
	OpIfFormula // three formulas
	OpLess      // two terms
	OpLessEq    // two terms
	OpEqual     // two terms
)

// An Expr is a term or a formula. The zero value is no expression.
type Expr struct{ node *node }

// A Term is an expression whose value is a real number.
type Term struct{ Expr }

// A Formula is an expression whose value is true or false.
type Formula struct{ Expr }

type node struct {
	owner  *Builder
	id     int32
	depth  int32
	op     Op
	traits trait
	x      Var
	number poly.Rat
	args   []Expr
}

// A trait is something that occurs anywhere in an expression.
type trait uint8

const (
	hasVariable trait = 1 << iota
	hasCases
)

// Valid reports whether e is an expression and not the zero value.
// No other method may be called on the zero value, except String.
func (e Expr) Valid() bool { return e.node != nil }

// Builder returns the Builder that made e.
func (e Expr) Builder() *Builder { return e.node.owner }

// Op returns the operator at the root.
func (e Expr) Op() Op { return e.node.op }

// IsFormula tells a formula from a term.
func (e Expr) IsFormula() bool { return e.node.op >= OpTrue }

// IsConstant reports whether e holds no variable.
func (e Expr) IsConstant() bool { return e.node.traits&hasVariable == 0 }

// IsPiecewise reports whether a term with if, abs, min or max occurs in e.
func (e Expr) IsPiecewise() bool { return e.node.traits&hasCases != 0 }

// Depth returns the length of the longest path from the root to a leaf.
func (e Expr) Depth() int { return int(e.node.depth) }

// Len returns the number of operands.
func (e Expr) Len() int { return len(e.node.args) }

// Arg returns operand i.
func (e Expr) Arg(i int) Expr { return e.node.args[i] }

// Args yields the operands in order.
func (e Expr) Args() iter.Seq[Expr] { return slices.Values(e.node.args) }

// Term returns operand i, which must be a term.
func (e Expr) Term(i int) Term { return Term{e.node.args[i]} }

// Formula returns operand i, which must be a formula.
func (e Expr) Formula(i int) Formula { return Formula{e.node.args[i]} }

// Number returns the value of an OpNumber, or the exponent of an OpPow.
func (e Expr) Number() poly.Rat { return e.node.number }

// Var returns the variable of an OpReal or OpBool.
func (e Expr) Var() Var { return e.node.x }

// Walk yields each distinct subexpression of the roots once, operands before
// the expressions that hold them, from left to right. It skips zero roots.
func Walk(roots ...Expr) iter.Seq[Expr] {
	return func(yield func(Expr) bool) {
		seen := map[Expr]bool{{}: true}
		var visit func(Expr) bool
		visit = func(e Expr) bool {
			if seen[e] {
				return true
			}
			seen[e] = true
			for _, arg := range e.node.args {
				if !visit(arg) {
					return false
				}
			}
			return yield(e)
		}
		for _, root := range roots {
			if !visit(root) {
				return
			}
		}
	}
}

// Vars returns the variables of e in ascending order.
func (e Expr) Vars() []Var {
	var vars []Var
	for sub := range Walk(e) {
		if sub.Op() == OpReal || sub.Op() == OpBool {
			vars = append(vars, sub.Var())
		}
	}
	slices.Sort(vars)
	return vars
}
