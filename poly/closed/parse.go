package closed

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/wmisdd/wmisdd/poly"
)

// maxDepth bounds nesting. Each level keeps the text of those below it, so the
// cost is quadratic in the depth.
const maxDepth = 1000

// Parse reads what [Number.String] writes: integers, pi, + - * / ^, parentheses,
// sqrt, log, exp, sin, cos and atan. An error names the byte at which reading
// stopped, or is the context's cause.
func Parse(ctx context.Context, text string) (Number, error) {
	p := parser{ctx: ctx, rest: text}
	x, err := p.sum()
	if p.skipSpace(); err == nil && p.rest != "" {
		err = errors.New("expected an operator")
	}
	switch {
	case ctx.Err() != nil:
		return Number{}, context.Cause(ctx)
	case err != nil:
		return Number{}, fmt.Errorf("byte %d of a closed form: %w", len(text)-len(p.rest)+1, err)
	}
	return x, nil
}

type parser struct {
	ctx   context.Context
	rest  string
	depth int
}

func (p *parser) skipSpace() { p.rest = strings.TrimLeft(p.rest, " \t\r\n") }

func (p *parser) accept(token string) (found bool) {
	p.skipSpace()
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

// span reads the longest run of bytes from lo to hi.
func (p *parser) span(lo, hi byte) string {
	n := 0
	for n < len(p.rest) && lo <= p.rest[n] && p.rest[n] <= hi {
		n++
	}
	run := p.rest[:n]
	p.rest = p.rest[n:]
	return run
}

func (p *parser) sum() (Number, error) {
	var terms []Number
	for sign := int64(1); ; {
		x, err := p.product()
		if err != nil {
			return Number{}, err
		}
		terms = append(terms, x.scale(poly.Int(sign)))
		switch {
		case p.accept("+"):
			sign = 1
		case p.accept("-"):
			sign = -1
		default:
			return Sum(terms...), nil
		}
	}
}

func (p *parser) product() (Number, error) {
	x, err := p.factor()
	for err == nil {
		apply := Number.checkedMul
		if p.accept("/") {
			apply = Number.Quo
		} else if !p.accept("*") {
			break
		}
		var y Number
		if y, err = p.factor(); err == nil {
			x, err = apply(x, y)
		}
	}
	return x, err
}

func (p *parser) factor() (Number, error) {
	if p.ctx.Err() != nil {
		return Number{}, context.Cause(p.ctx)
	}
	if p.depth++; p.depth > maxDepth {
		return Number{}, fmt.Errorf("%w: nested more than %d deep", ErrTooLarge, maxDepth)
	}
	defer func() { p.depth-- }()
	if p.accept("-") {
		x, err := p.factor()
		return x.Neg(), err
	}
	x, err := p.operand()
	if err != nil || !p.accept("^") {
		return x, err
	}
	exponent, err := p.factor()
	if err != nil {
		return Number{}, err
	}
	r, ok := exponent.Rat()
	if !ok {
		return Number{}, errors.New("the exponent is not rational")
	}
	return x.Pow(r)
}

func (p *parser) operand() (Number, error) {
	if n, ok := new(big.Int).SetString(p.span('0', '9'), 10); ok {
		return FromRat(poly.FromBigInt(n)), nil
	}
	name := p.span('a', 'z')
	if name == "pi" {
		return Pi(), nil
	}
	if !p.accept("(") {
		return Number{}, errors.New("expected an integer, pi, a function or (")
	}
	x, err := p.sum()
	if err != nil {
		return Number{}, err
	}
	if !p.accept(")") {
		return Number{}, errors.New("expected )")
	}
	switch name {
	case "":
		return x, nil
	case "sqrt":
		return x.Pow(poly.Frac(1, 2))
	case "log":
		return x.Log()
	case "exp":
		return x.Exp(), nil
	case "sin":
		return x.Sin(), nil
	case "cos":
		return x.Cos(), nil
	case "atan":
		return x.Atan(), nil
	}
	return Number{}, fmt.Errorf("unknown function %.20s", name)
}
