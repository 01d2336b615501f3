package read

import (
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A polynomialParser reads LattE's nested lists of numbers.
type polynomialParser struct {
	*reader
	at    int // of the next token
	reals []algebra.Term
}

// readPolynomial reads the weight on a polytope: a sum of monomials
// [c, [e1, ...]] or of powers of linear forms [c, [p, [a1, ...]]].
func (r *reader) readPolynomial(reals []algebra.Term) {
	p := polynomialParser{r, source.SkipSpace(r.file.Text, 0), reals}
	start := p.at
	var terms []algebra.Term
	p.expect('[')
	for !p.accept(']') {
		if len(terms) > 0 {
			p.expect(',')
		}
		terms = append(terms, p.entry())
	}
	if p.at < len(r.file.Text) {
		r.fail(p.at, "expected nothing more after the polynomial")
	}
	r.weigh(start, r.p.Add(terms...))
}

func (p *polynomialParser) accept(c byte) bool {
	found := p.at < len(p.file.Text) && p.file.Text[p.at] == c
	if found {
		p.at = source.SkipSpace(p.file.Text, p.at+1)
	}
	return found
}

func (p *polynomialParser) expect(c byte) {
	if !p.accept(c) {
		p.fail(p.at, `expected "%c"; a polynomial reads [[COEFFICIENT, [EXPONENT, ...]], ...], with a point in a decimal`, c)
	}
}

func (p *polynomialParser) rational() algebra.Term {
	start, end := p.at, source.WordEnd(p.file.Text, p.at, "[],")
	if start == end {
		p.fail(start, "expected a number")
	}
	p.spendOperands(start, 3)
	p.at = source.SkipSpace(p.file.Text, end)
	return p.number(start, p.file.Text[start:end])
}

func (p *polynomialParser) entry() algebra.Term {
	p.expect('[')
	factors := []algebra.Term{p.rational()}
	p.expect(',')
	start := p.at
	p.expect('[')
	first := p.rational()
	if mark := p.at; p.accept(',') && p.accept('[') {
		form := p.vector(start, p.rational())
		for i, x := range p.reals {
			form[i] = p.p.Mul(form[i], x)
		}
		factors = append(factors, p.p.Pow(p.p.Add(form...), first.Number()))
		p.expect(']')
	} else {
		p.at = mark
		for i, exponent := range p.vector(start, first) {
			factors = append(factors, p.p.Pow(p.reals[i], exponent.Number()))
		}
	}
	p.expect(']')
	return p.p.Mul(factors...)
}

// vector reads the rest of a list that has a number for each variable.
func (p *polynomialParser) vector(start int, first algebra.Term) []algebra.Term {
	entries := []algebra.Term{first}
	for p.accept(',') {
		entries = append(entries, p.rational())
	}
	p.expect(']')
	if len(entries) != len(p.reals) {
		p.fail(start, "this list has %s, but the polytope has %s", counted(len(entries), "number"), counted(len(p.reals), "variable"))
	}
	return entries
}
