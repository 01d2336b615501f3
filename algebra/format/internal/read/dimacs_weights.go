package read

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
	"github.com/wmisdd/wmisdd/poly"
)

// literalWeights holds the weights of one variable; the zero term means that
// none was given.
type literalWeights struct {
	positive, negative algebra.Term
	at                 int
}

// weighLiterals reads the weight lines, and adds a factor for each variable.
func (c *cnf) weighLiterals(isHidden []bool) {
	weights, unlisted := c.readWeights()
	one, ignored := c.p.Int(1), 0
	for i, w := range weights {
		if isHidden[i] {
			if w.positive.Valid() && w.positive != one || w.negative.Valid() && w.negative != one {
				ignored++
			}
			continue
		}
		for _, t := range []*algebra.Term{&w.positive, &w.negative} {
			if !t.Valid() {
				*t = unlisted
			}
		}
		if w.positive != one || w.negative != one {
			c.weigh(max(w.at, c.header), c.p.If(c.variables[i], w.positive, w.negative))
		}
	}
	if ignored > 0 {
		c.note("the weights of %s outside the projection are ignored", counted(ignored, "variable"))
	}
}

// readWeights returns the weights in the file's dialect, and the weight there
// of a literal that has none.
func (c *cnf) readWeights() (weights []literalWeights, unlisted algebra.Term) {
	weights, unlisted = make([]literalWeights, len(c.variables)), c.p.Int(1)
	dialects := 0
	for _, lines := range [][]wordScanner{c.competition, c.wLines, c.miniC2D} {
		if dialects += min(len(lines), 1); dialects > 1 {
			c.fail(lines[0].at, `the file gives weights in two ways; keep only one of "c p weight", "w" and "c weights"`)
		}
	}
	switch {
	case len(c.competition) > 0:
		c.readLiteralLines(weights, c.competition)
		c.complement(weights)
	case len(c.miniC2D) > 0:
		c.readMiniC2D(weights)
	case c.isCachet():
		c.readCachet(weights)
		unlisted = c.p.Frac(1, 2)
	default:
		c.readLiteralLines(weights, c.wLines)
	}
	return weights, unlisted
}

// isCachet tells Cachet's "w VARIABLE P" from the 2020 competition's "w LITERAL W".
func (c *cnf) isCachet() bool {
	for _, line := range c.wLines {
		if strings.HasPrefix(source.Unpaste(line.peek()), "-") {
			return false
		}
	}
	return len(c.wLines) > 0 && !strings.Contains(c.kind, "w")
}

// weightLine reads "LITERAL WEIGHT", with or without a closing 0.
func (c *cnf) weightLine(line wordScanner) (literal int, weight algebra.Term) {
	if literal = c.literal(&line); literal == 0 {
		c.fail(line.last, "there is no variable 0")
	}
	if weight = line.rational("a weight"); line.peek() == "0" {
		line.next()
	}
	line.expectEnd("the weight")
	return literal, weight
}

func (c *cnf) setWeight(weights []literalWeights, at, literal int, weight algebra.Term) {
	w := &weights[max(literal, -literal)-1]
	slot := &w.positive
	if literal < 0 {
		slot = &w.negative
	}
	if slot.Valid() && *slot != weight {
		c.fail(at, "the literal %d already has the weight %v", literal, *slot)
	}
	*slot, w.at = weight, at
}

func (c *cnf) readLiteralLines(weights []literalWeights, lines []wordScanner) {
	for _, line := range lines {
		literal, weight := c.weightLine(line)
		c.setWeight(weights, line.at, literal, weight)
	}
}

// complement gives a literal whose negation alone has a weight W the weight 1 - W.
func (c *cnf) complement(weights []literalWeights) {
	first, count := 0, 0
	for i := range weights {
		given, missing := &weights[i].positive, &weights[i].negative
		if missing.Valid() {
			given, missing = missing, given
		}
		if !given.Valid() || missing.Valid() {
			continue
		}
		if *missing = c.oneMinus(*given); given.Number().Sign() < 0 || missing.Number().Sign() < 0 {
			c.fail(weights[i].at, "only one literal of variable %d has a weight, and it is no probability; give both", i+1)
		}
		if count++; count == 1 {
			first = weights[i].at
		}
	}
	if count > 0 {
		c.note("%v: for %s only one literal has a weight W; the other gets 1 - W, as in DPMC, but some counters give it 1",
			c.file.Pos(first), counted(count, "variable"))
	}
}

func (c *cnf) oneMinus(t algebra.Term) algebra.Term {
	c.spendOnNumber(operand{t.Expr, c.header, c.header})
	return c.p.Number(poly.Int(1).Sub(t.Number()))
}

func (c *cnf) readCachet(weights []literalWeights) {
	for _, line := range c.wLines {
		v, positive := c.weightLine(line)
		negative := c.oneMinus(positive)
		if positive == c.p.Int(-1) {
			positive, negative = c.p.Int(1), c.p.Int(1)
		}
		if positive.Number().Sign() < 0 || negative.Number().Sign() < 0 {
			c.fail(line.at, `a Cachet weight is a probability or -1; for weights on literals, start the file with "p wcnf"`)
		}
		c.setWeight(weights, line.at, v, positive)
		c.setWeight(weights, line.at, -v, negative)
	}
}

func (c *cnf) readMiniC2D(weights []literalWeights) {
	for _, line := range c.miniC2D {
		for v := 1; v <= len(weights); v++ {
			c.setWeight(weights, line.at, v, line.rational("two weights for each variable"))
			c.setWeight(weights, line.at, -v, line.rational("two weights for each variable"))
		}
		line.expectEnd("two weights for each variable")
	}
}
