package write

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/template"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/poly"
)

// A dialect says how a programming language spells things.
type dialect struct {
	name string
	// Formats for fmt.Sprintf.
	variable, assignment, guard string
	// operators holds, for an operator of any number of operands, what goes
	// between them, and for any other a format.
	operators [algebra.OpEqual + 1]string
	// long holds formats for a list of very many operands.
	long [algebra.OpMul + 1]string
	// file is a template over a [listing].
	file string
}

// A listing is the parts of a generated file. No name of the user's occurs in
// it but in Names, as a string literal.
type listing struct {
	Names, Parameters []string
	Prelude, Body     []string // the statements of bounds and of density
	Bounds            [][2]string
	Result            string
	Uses              map[string]bool // which helpers are called
}

// A coder turns expressions into statements.
type coder struct {
	*dialect
	sharing
	listing
	reals      map[algebra.Expr]string
	statements []string
	defined    map[algebra.Expr]bool
	partial    map[algebra.Expr]bool // what may be NaN or infinite
	err        error
}

// program writes a function of the reals, and a box around its support.
func program(p *algebra.Problem, d *dialect) (string, error) {
	guards, result, err := summedOut(p)
	if err != nil {
		return "", err
	}
	c := coder{dialect: d, reals: map[algebra.Expr]string{}, listing: listing{Uses: map[string]bool{}}}
	for x, v := range p.Variables() {
		if v.Real {
			// An ASCII literal of Go is one of Python too, with the same meaning.
			c.Names = append(c.Names, strconv.QuoteToASCII(v.Name))
			parameter := fmt.Sprintf(d.variable, len(c.Parameters))
			c.reals[p.Var(algebra.Var(x))], c.Parameters = parameter, append(c.Parameters, parameter)
		}
	}
	c.bounds(p)
	c.begin(p.Builder, append(guards, result))
	for _, guard := range guards {
		condition := c.code(guard)
		c.statements = append(c.statements, fmt.Sprintf(d.guard, condition))
	}
	c.Result = c.code(result)
	if c.Body = c.statements; c.err != nil {
		return "", c.err
	}
	var out strings.Builder
	err = template.Must(template.New(d.name).Parse(d.file)).Execute(&out, c.listing)
	return out.String(), err
}

// summedOut returns the constraints that have no Booleans, and the density
// where they hold.
func summedOut(p *algebra.Problem) (guards []algebra.Expr, result algebra.Expr, err error) {
	a, err := newAverager(p.Builder)
	if err != nil {
		return nil, result, err
	}
	product := factors(p)
	for _, f := range constraints(p) {
		if a.isFree(f.Expr) {
			guards = append(guards, f.Expr)
		} else {
			product = append(product, a.indicator(f))
		}
	}
	sum, err := a.sum(p.Mul(product...))
	return guards, sum.Expr, err
}

func (c *coder) bounds(p *algebra.Problem) {
	reals := narrowedReals(p)
	var ends []algebra.Expr
	for _, v := range reals {
		ends = append(ends, v.Lo.Expr, v.Hi.Expr)
	}
	c.begin(p.Builder, ends)
	for i := range reals {
		pair := [2]string{"-inf", "inf"}
		for j := range pair {
			if end := ends[2*i+j]; end.Valid() {
				pair[j] = c.code(end)
			}
		}
		c.Bounds = append(c.Bounds, pair)
	}
	c.Prelude = c.statements
}

// begin starts a function that will need the roots.
func (c *coder) begin(b *algebra.Builder, roots []algebra.Expr) {
	c.sharing, c.statements = share(b, roots, nil, "t"), nil
	c.defined, c.partial = map[algebra.Expr]bool{}, map[algebra.Expr]bool{}
}

// code returns an expression for e, after adding the statements that it needs.
func (c *coder) code(e algebra.Expr) string {
	name, isNamed := c.sharing.name(e)
	if !isNamed {
		return c.spell(e)
	}
	if !c.defined[e] {
		value := c.spell(e)
		c.defined[e], c.statements = true, append(c.statements, fmt.Sprintf(c.assignment, name, value))
	}
	return name
}

func (c *coder) spell(e algebra.Expr) string {
	// Python's compiler recurses once for each operand of a sum or product.
	const maxInfix = 20
	op := e.Op()
	var args []string
	for arg := range e.Args() {
		args = append(args, c.code(arg))
		c.partial[e] = c.partial[e] || c.partial[arg]
	}
	format := c.operators[op]
	switch op {
	case algebra.OpNumber:
		return c.float(e.Number())
	case algebra.OpReal:
		return c.reals[e]
	case algebra.OpAdd, algebra.OpMul, algebra.OpAnd, algebra.OpOr:
		if op == algebra.OpMul && c.partial[e] {
			c.Uses["times"] = true
			return "times(" + strings.Join(args, ", ") + ")"
		}
		if op <= algebra.OpMul && len(args) > maxInfix && c.long[op] != "" {
			return fmt.Sprintf(c.long[op], strings.Join(args, ", "))
		}
		return "(" + strings.Join(args, format) + ")"
	case algebra.OpPow:
		args = append(args, c.float(e.Number()))
		c.partial[e] = c.partial[e] || !e.Number().IsInt() || e.Number().Sign() < 0
	case algebra.OpDiv, algebra.OpLog, algebra.OpExp:
		c.partial[e] = true
	}
	if helper, _, ok := strings.Cut(format, "("); ok {
		c.Uses[helper] = true
	}
	values := make([]any, len(args))
	for i, arg := range args {
		values[i] = arg
	}
	return fmt.Sprintf(format, values...)
}

// float returns the nearest float64, as a literal that is no integer.
func (c *coder) float(r poly.Rat) string {
	value := r.Float64()
	if math.IsInf(value, 0) || value == 0 && !r.IsZero() {
		c.err = cannotHold(algebra.Pos{}, c.dialect.name, "a constant outside the range of a float64")
	}
	text := strconv.FormatFloat(value, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}
