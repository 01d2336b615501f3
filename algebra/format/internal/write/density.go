package write

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
	"github.com/wmisdd/wmisdd/poly"
)

type densityWriter struct {
	strings.Builder
	leaves map[algebra.Expr]string
	// sizes holds the length of each text, or anything past the limit for a longer one.
	sizes map[algebra.Expr]int
}

// density writes the dialect of wmpy, which ignores the domain's ranges: so
// the formula repeats them.
func density(p *algebra.Problem) (string, error) {
	f, err := flatten(p, "density", divisionAsPower)
	if err != nil {
		return "", err
	}
	conjuncts := make([]algebra.Formula, len(f.support))
	for i, e := range f.support {
		conjuncts[i].Expr = e
	}
	f.support = []algebra.Expr{p.And(conjuncts...).Expr}
	w := densityWriter{leaves: map[algebra.Expr]string{}, sizes: map[algebra.Expr]int{}}
	if err := w.domain(p); err != nil {
		return "", err
	}
	if err := w.measure(f.roots()); err != nil {
		return "", err
	}
	w.quoted(",\n \"formula\": ", f.support[0])
	w.quoted(",\n \"weights\": ", f.weight)
	w.WriteString(",\n \"queries\": [")
	separator := ""
	for _, q := range f.queries {
		w.quoted(separator, q)
		separator = ", "
	}
	w.WriteString("]}\n")
	return w.String(), nil
}

func divisionAsPower(e algebra.Expr) algebra.Expr {
	if b := e.Builder(); e.Op() == algebra.OpDiv {
		return b.Mul(e.Term(0), b.Pow(e.Term(1), poly.Int(-1))).Expr
	}
	return e
}

func (w *densityWriter) domain(p *algebra.Problem) error {
	// An end that JSON cannot spell exactly is left to the formula.
	end := func(t algebra.Term) string {
		if t.Valid() && t.Op() == algebra.OpNumber {
			if text, ok := decimal(t.Number()); ok {
				return text
			}
		}
		return "null"
	}
	var entries []string
	escaper := strings.NewReplacer(`\`, `\\`, `"`, `\"`) // a name has no control characters
	for x, v := range p.Variables() {
		if source.WordEnd(v.Name, 0, "()") < len(v.Name) {
			return cannotHold(v.Pos, "density", "a name with a space or a parenthesis: "+source.Quote(v.Name))
		}
		name, sort, bounds := escaper.Replace(v.Name), "bool", "["+end(v.Lo)+", "+end(v.Hi)+"]"
		if v.Real {
			sort = "real"
		}
		if bounds == "[null, null]" {
			bounds = "null"
		}
		entries = append(entries, `["`+name+`", "`+sort+`", `+bounds+`]`)
		w.leaves[p.Var(algebra.Var(x))] = "(var " + sort + " " + name + ")"
	}
	w.WriteString(`{"domain": [` + strings.Join(entries, ", ") + "]")
	return nil
}

// measure refuses what the format lacks, and a text too long to read back.
func (w *densityWriter) measure(roots []algebra.Expr) error {
	for e := range algebra.Walk(roots...) {
		switch e.Op() {
		case algebra.OpPi, algebra.OpLog, algebra.OpSin, algebra.OpCos, algebra.OpAtan:
			return cannotHold(algebra.Pos{}, "density", "log, sin, cos, atan or pi, as in "+source.Quote(e.String()))
		case algebra.OpTrue:
			w.leaves[e] = "(const bool True)"
		case algebra.OpFalse:
			w.leaves[e] = "(const bool False)"
		case algebra.OpNumber:
			w.leaves[e] = densityNumber(e.Number())
		}
		size := len(w.leaves[e])
		if size == 0 {
			size = len("(ite )")
		}
		for arg := range e.Args() {
			size += 1 + w.sizes[arg]
		}
		switch e.Op() {
		case algebra.OpXor:
			size += len("(~ )") + min(w.sizes[e.Arg(0)], w.sizes[e.Arg(1)])
		case algebra.OpPow:
			size += len(densityNumber(e.Number()))
		}
		w.sizes[e] = min(size, source.MaxBytes+1)
	}
	total := w.Len()
	for _, root := range roots {
		total += w.sizes[root]
	}
	if total > source.MaxBytes {
		return algebra.Errorf(algebra.ErrLimit, algebra.Pos{},
			"the density format cannot share subterms, and written out they take more than %d MB; wmi and smtlib can", source.MaxBytes>>20)
	}
	return nil
}

func densityNumber(r poly.Rat) string {
	text, ok := decimal(r)
	if !ok {
		text = r.String()
	}
	return "(const real " + text + ")"
}

func (w *densityWriter) quoted(before string, e algebra.Expr) {
	w.WriteString(before + `"`)
	w.spell(e)
	w.WriteByte('"')
}

func (w *densityWriter) spell(e algebra.Expr) {
	if e.Len() == 0 {
		w.WriteString(w.leaves[e])
		return
	}
	if e.Op() == algebra.OpXor {
		w.xor(e.Arg(0), e.Arg(1))
		return
	}
	w.WriteString("(" + densityOperator(e.Op()))
	for arg := range e.Args() {
		w.WriteByte(' ')
		w.spell(arg)
	}
	if e.Op() == algebra.OpPow {
		w.WriteString(" " + densityNumber(e.Number()))
	}
	w.WriteByte(')')
}

// xor repeats only its shorter operand, so that a long parity stays short.
func (w *densityWriter) xor(long, short algebra.Expr) {
	if w.sizes[long] < w.sizes[short] {
		long, short = short, long
	}
	w.WriteString("(ite ")
	w.spell(long)
	w.WriteString(" (~ ")
	w.spell(short)
	w.WriteString(") ")
	w.spell(short)
	w.WriteByte(')')
}

func densityOperator(op algebra.Op) string {
	switch op {
	case algebra.OpNot:
		return "~"
	case algebra.OpAnd:
		return "&"
	case algebra.OpOr:
		return "|"
	case algebra.OpPow:
		return "^"
	}
	return smtOperator(op)
}
