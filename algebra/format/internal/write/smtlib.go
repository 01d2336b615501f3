package write

import (
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
	"github.com/wmisdd/wmisdd/poly"
)

type smtWriter struct {
	strings.Builder
	sharing
	symbols []string // by variable
}

// smtlib writes pywmi's extension of SMT-LIB. It leaves out set-logic and
// check-sat, which pywmi refuses and solvers can do without.
func smtlib(p *algebra.Problem) (string, error) {
	f, err := flatten(p, "smtlib", powerAsProduct)
	if err != nil {
		return "", err
	}
	w := smtWriter{sharing: share(p.Builder, f.roots(), nil, "def_")}
	for x, v := range p.Variables() {
		if strings.ContainsAny(v.Name, `|\`) {
			return "", cannotHold(v.Pos, "smtlib", "a name with a bar or a backslash: "+source.Quote(v.Name))
		}
		w.symbols = append(w.symbols, smtSymbol(v.Name))
		w.WriteString("(declare-fun " + w.symbols[x] + " () " + smtSort(p.Var(algebra.Var(x))) + ")\n")
	}
	for _, e := range w.order {
		w.WriteString("(define-fun " + w.names[e] + " () " + smtSort(e) + " ")
		w.spell(e)
		w.WriteString(")\n")
	}
	if len(f.support) == 0 {
		f.support = append(f.support, p.True().Expr)
	}
	w.commands("assert", f.support...)
	if f.weight != p.Int(1).Expr {
		w.commands("weight", f.weight)
	}
	w.commands("query", f.queries...)
	return w.String(), nil
}

// powerAsProduct spells a small power without pow, which is not standard.
func powerAsProduct(e algebra.Expr) algebra.Expr {
	if n, ok := e.Number().Int64(); e.Op() == algebra.OpPow && ok && 0 < n && n <= maxRepeated {
		return e.Builder().Mul(slices.Repeat([]algebra.Term{e.Term(0)}, int(n))...).Expr
	}
	return e
}

func smtSort(e algebra.Expr) string {
	if e.IsFormula() {
		return "Bool"
	}
	return "Real"
}

func smtSymbol(name string) string {
	const (
		letters  = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
		reserved = " true false let as par match forall exists assert exit push pop reset echo " +
			"BINARY DECIMAL HEXADECIMAL NUMERAL STRING "
	)
	if strings.IndexByte(letters, name[0]) >= 0 && strings.Trim(name, letters+"0123456789_") == "" && !strings.Contains(reserved, " "+name+" ") {
		return name
	}
	return "|" + name + "|"
}

func (w *smtWriter) commands(name string, es ...algebra.Expr) {
	for _, e := range es {
		w.WriteString("(" + name)
		w.operand(e)
		w.WriteString(")\n")
	}
}

func (w *smtWriter) operand(e algebra.Expr) {
	w.WriteByte(' ')
	if name, ok := w.name(e); ok {
		w.WriteString(name)
	} else {
		w.spell(e)
	}
}

func (w *smtWriter) spell(e algebra.Expr) {
	switch op := e.Op(); {
	case op == algebra.OpNumber:
		w.WriteString(smtNumber(e.Number()))
	case isVariable(e):
		w.WriteString(w.symbols[e.Var()])
	case e.Len() == 0:
		w.WriteString(smtOperator(op))
	default:
		w.WriteString("(" + smtOperator(op))
		for arg := range e.Args() {
			w.operand(arg)
		}
		if op == algebra.OpPow {
			w.WriteString(" " + smtNumber(e.Number()))
		}
		w.WriteByte(')')
	}
}

func smtOperator(op algebra.Op) string {
	return [...]string{
		algebra.OpPi: "real.pi", algebra.OpAdd: "+", algebra.OpMul: "*", algebra.OpDiv: "/", algebra.OpPow: "pow",
		algebra.OpExp: "exp", algebra.OpLog: "log", algebra.OpSin: "sin", algebra.OpCos: "cos", algebra.OpAtan: "arctan",
		algebra.OpIf: "ite", algebra.OpIfFormula: "ite", algebra.OpTrue: "true", algebra.OpFalse: "false",
		algebra.OpNot: "not", algebra.OpAnd: "and", algebra.OpOr: "or", algebra.OpXor: "xor",
		algebra.OpLess: "<", algebra.OpLessEq: "<=", algebra.OpEqual: "=",
	}[op]
}

func smtNumber(r poly.Rat) string {
	if r.Sign() < 0 {
		return "(- " + smtNumber(r.Neg()) + ")"
	}
	if text, ok := decimal(r); ok {
		return text
	}
	return "(/ " + r.Num().String() + ".0 " + r.Denom().String() + ".0)"
}
