package numeric

import (
	"math"
	"slices"

	"github.com/wmisdd/wmisdd/algebra"
)

// A Program evaluates a term without Boolean variables in floating point. Each
// distinct subexpression has a register, and truth is 1 or 0. A Program is
// immutable; each goroutine brings its own registers.
type Program struct {
	code      []instruction
	constants []float64 // the registers before a run
	result    int32
	last      int  // the greatest coordinate read, or -1
	magnitude bool // log and fractional powers take the magnitude of their operand
}

type instruction struct {
	op          algebra.Op
	to, a, b, c int32
}

// Compile returns the program for t, where coordinate i of a point is vars[i].
func Compile(t algebra.Term, vars []algebra.Var) (*Program, error) {
	return compile(t.Expr, coordinates(vars), false)
}

func coordinates(vars []algebra.Var) map[algebra.Var]int {
	index := make(map[algebra.Var]int, len(vars))
	for i, x := range vars {
		index[x] = i
	}
	return index
}

func compile(root algebra.Expr, index map[algebra.Var]int, magnitude bool) (*Program, error) {
	p := &Program{last: -1, magnitude: magnitude}
	fresh := func(value float64) int32 {
		p.constants = append(p.constants, value)
		return int32(len(p.constants) - 1)
	}
	register := map[algebra.Expr]int32{}
	for e := range algebra.Walk(root) {
		in := instruction{op: e.Op(), to: fresh(0)}
		register[e], p.result = in.to, in.to
		operand := func(i int) int32 { return register[e.Arg(min(i, e.Len()-1))] }
		switch in.op {
		case algebra.OpNumber:
			value := e.Number().Float64()
			if math.IsInf(value, 0) || math.Abs(value) < tiny && !e.Number().IsZero() {
				return nil, errRange
			}
			p.constants[in.to] = value
		case algebra.OpPi:
			p.constants[in.to] = math.Pi
		case algebra.OpTrue, algebra.OpFalse:
			p.constants[in.to] = truth(in.op == algebra.OpTrue)
		case algebra.OpReal:
			in.a, p.last = int32(index[e.Var()]), max(p.last, index[e.Var()])
			p.code = append(p.code, in)
		case algebra.OpPow:
			in.a, in.b = operand(0), fresh(e.Number().Float64())
			p.code = append(p.code, in)
		case algebra.OpAdd, algebra.OpMul, algebra.OpAnd, algebra.OpOr:
			in.a = operand(0)
			for i := 1; i < e.Len(); i++ {
				in.b = operand(i)
				p.code, in.a = append(p.code, in), in.to
			}
		default:
			in.a, in.b, in.c = operand(0), operand(1), operand(2)
			p.code = append(p.code, in)
		}
	}
	return p, nil
}

// Registers returns fresh storage for Eval.
func (p *Program) Registers() []float64 { return slices.Clone(p.constants) }

// Eval returns the value at x, which is NaN or infinite where the term has none.
// A factor of zero makes a product zero whatever the other factors are, since a
// weight need not be defined outside the support.
func (p *Program) Eval(x, r []float64) float64 {
	for _, in := range p.code {
		if in.op == algebra.OpReal {
			r[in.to] = x[in.a]
			continue
		}
		var v float64
		switch a, b := r[in.a], r[in.b]; in.op {
		case algebra.OpAdd:
			v = a + b
		case algebra.OpMul, algebra.OpAnd:
			if v = a * b; math.IsNaN(v) && (a == 0 || b == 0) {
				v = 0
			}
		case algebra.OpDiv:
			v = a / b
		case algebra.OpPow:
			v = p.power(a, b)
		case algebra.OpExp:
			v = math.Exp(a)
		case algebra.OpLog:
			if p.magnitude {
				a = math.Abs(a)
			}
			v = math.Log(a)
		case algebra.OpSin:
			v = math.Sin(a)
		case algebra.OpCos:
			v = math.Cos(a)
		case algebra.OpAtan:
			v = math.Atan(a)
		case algebra.OpAbs:
			v = math.Abs(a)
		case algebra.OpMin:
			v = min(a, b)
		case algebra.OpMax, algebra.OpOr:
			v = max(a, b)
		case algebra.OpIf, algebra.OpIfFormula:
			if v = b; a == 0 {
				v = r[in.c]
			}
		case algebra.OpNot:
			v = 1 - a
		case algebra.OpXor:
			v = math.Abs(a - b)
		case algebra.OpLess:
			v = truth(a < b)
		case algebra.OpLessEq:
			v = truth(a <= b)
		case algebra.OpEqual:
			v = truth(a == b)
		}
		r[in.to] = v
	}
	return r[p.result]
}

func (p *Program) power(base, exponent float64) float64 {
	switch {
	case exponent == 2:
		return base * base
	case exponent == 3:
		return base * base * base
	case p.magnitude && exponent != math.Trunc(exponent):
		base = math.Abs(base)
	}
	return math.Pow(base, exponent)
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// An evaluator is a program with its registers, for one goroutine.
type evaluator struct {
	*Program
	registers []float64
}

func (p *Program) evaluator() evaluator { return evaluator{p, p.Registers()} }

func (e evaluator) at(x []float64) float64 { return e.Eval(x, e.registers) }
