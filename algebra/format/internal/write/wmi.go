package write

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
)

type wmiWriter struct {
	strings.Builder
	sharing
}

func wmi(p *algebra.Problem) string {
	variables := p.Variables()
	var roots []algebra.Expr
	for _, v := range variables {
		roots = append(roots, v.Lo.Expr, v.Hi.Expr)
	}
	for _, c := range p.Support {
		roots = append(roots, c.Formula.Expr)
	}
	for _, f := range p.Weights {
		roots = append(roots, f.Term.Expr)
	}
	for _, q := range p.Queries {
		roots = append(roots, q.Formula.Expr, q.Term.Expr, q.Given.Expr)
	}
	// Every let is kept, for later queries. One that only renames a variable, a
	// number or another let does not stand in for it.
	given := map[algebra.Expr]string{}
	var synonyms []string
	for _, name := range p.Names() {
		switch e, _ := p.Lookup(name); {
		case name == "" || algebra.Printable(name) != name || isVariable(e) && variables[e.Var()].Name == name:
		case e.Len() == 0 || given[e] != "":
			synonyms = append(synonyms, name)
		default:
			given[e], roots = algebra.Quote(name), append(roots, e)
		}
	}
	w := wmiWriter{sharing: share(p.Builder, roots, given, "_")}
	w.lets(true)
	w.declarations(variables)
	w.lets(false)
	for _, name := range synonyms {
		e, _ := p.Lookup(name)
		w.line("let ", algebra.Quote(name), " = ", w.text(e))
	}
	w.statements(p)
	return w.String()
}

func isVariable(e algebra.Expr) bool { return e.Op() == algebra.OpReal || e.Op() == algebra.OpBool }

func (w *wmiWriter) line(parts ...string) {
	for _, part := range parts {
		w.WriteString(part)
	}
	w.WriteByte('\n')
}

func (w *wmiWriter) text(e algebra.Expr) string {
	if name, ok := w.name(e); ok {
		return name
	}
	return e.Text(w.name)
}

// lets writes the constant lets, which ranges may use, or the others.
func (w *wmiWriter) lets(constant bool) {
	for _, e := range w.order {
		if e.IsConstant() == constant {
			w.line("let ", w.names[e], " = ", e.Text(w.name))
		}
	}
}

func (w *wmiWriter) declarations(variables []algebra.Variable) {
	end := func(t algebra.Term, infinite string) string {
		if !t.Valid() {
			return infinite
		}
		return w.text(t.Expr)
	}
	for _, v := range variables {
		switch name := algebra.Quote(v.Name); {
		case !v.Real:
			w.line("bool ", name)
		case v.Lo.Valid() || v.Hi.Valid():
			w.line("real ", name, " in [", end(v.Lo, "-inf"), ", ", end(v.Hi, "inf"), "]")
		default:
			w.line("real ", name)
		}
	}
}

func (w *wmiWriter) statements(p *algebra.Problem) {
	for _, c := range p.Support {
		w.line("support ", w.text(c.Formula.Expr))
	}
	if w.Len() == 0 {
		w.line("support true") // an empty file is no problem
	}
	for _, f := range p.Weights {
		w.line("weight ", w.text(f.Term.Expr))
	}
	for _, q := range p.Queries {
		keyword, subject, name, given := "query ", q.Formula.Expr, "", ""
		if q.Term.Valid() {
			keyword, subject = "expect ", q.Term.Expr
		}
		if q.Name != "" {
			name = algebra.Quote(algebra.Printable(q.Name)) + ": "
		}
		if q.Given.Valid() {
			given = " given " + w.text(q.Given.Expr)
		}
		w.line(keyword, name, w.text(subject), given)
	}
}
