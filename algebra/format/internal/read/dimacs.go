package read

import (
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A cnf is a DIMACS file being read.
type cnf struct {
	*reader
	kind      string // the word after "p"
	header    int    // its offset
	variables []algebra.Formula
	clauses   int // as declared

	clause      []algebra.Formula // the one that is still open
	clauseStart int

	// Weight and projection lines may precede the header, so they wait until the end.
	competition, wLines, miniC2D, shown []wordScanner
	announcesProjection                 bool
}

func (r *reader) readDIMACS() {
	c := cnf{reader: r}
	var body []wordScanner
	for w := r.words(); !w.done() && !isSATLIBEnd(*w); {
		line := w.line()
		if c.sortLine(line) {
			continue
		}
		if c.kind == "" {
			r.fail(line.at, `expected the header "p cnf VARIABLES CLAUSES" before the clauses`)
		}
		if last := len(body) - 1; last >= 0 && source.SkipSpace(w.text, len(body[last].text)) == line.at {
			body[last].text = line.text
		} else {
			body = append(body, line)
			r.limitStatements(line.at, len(body))
		}
	}
	if c.kind == "" {
		r.failFile(r.file.Name, `the header "p cnf VARIABLES CLAUSES" is missing`)
	}
	c.readClauses(body)
	c.weighLiterals(c.project())
}

// isSATLIBEnd reports whether all that is left is the "%" and the stray 0 with
// which SATLIB's files end.
func isSATLIBEnd(w wordScanner) bool {
	return w.peek() == "%" && w.next() == "%" && (w.done() || w.next() == "0" && w.done())
}

// sortLine deals with a line that holds no clause, and otherwise returns false.
func (c *cnf) sortLine(line wordScanner) bool {
	if source.LooksNumeric(line.peek()) {
		return false
	}
	c.limitStatements(line.at, len(c.competition)+len(c.wLines)+len(c.miniC2D)+len(c.shown))
	switch first := strings.ToLower(line.next()); {
	case first == "p":
		c.readHeader(line)
	case first == "w":
		c.wLines = append(c.wLines, line)
	case first == "vp":
		c.shown = append(c.shown, line)
	case first == "c":
		c.comment(line)
	case first[0] == 'c' || first[0] == '#' || first[0] == '%':
	case first == "a" || first == "e" || first == "r":
		c.fail(line.last, "quantifiers are not supported")
	case first == "h":
		c.refuseMaxSAT()
	case first[0] == 'x':
		c.fail(line.last, "XOR clauses are not supported")
	default:
		c.fail(line.last, "expected a clause, a weight or a comment, found %s", source.Quote(first))
	}
	return true
}

func (c *cnf) comment(line wordScanner) {
	switch first := strings.ToLower(line.next()); {
	case first == "weights" && isMeantAsNumber(line.peek()):
		c.miniC2D = append(c.miniC2D, line)
	case first == "ind" && source.LooksNumeric(line.peek()):
		if len(c.shown) == 0 {
			c.note(`%v: "c ind" is taken as a projection on those variables`, c.file.Pos(line.last))
		}
		c.shown = append(c.shown, line)
	case first == "t":
		c.announcesProjection = strings.EqualFold(line.peek(), "pmc") || strings.EqualFold(line.peek(), "pwmc")
	case first == "p":
		switch strings.ToLower(line.next()) {
		case "weight":
			c.competition = append(c.competition, line)
		case "show":
			c.shown = append(c.shown, line)
		}
	}
}

// isMeantAsNumber also holds for what a program prints for a float that is not
// finite, so that such weights do not pass for a comment.
func isMeantAsNumber(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil || source.LooksNumeric(word)
}

func (c *cnf) readHeader(line wordScanner) {
	if c.kind != "" {
		c.fail(line.last, "the file has a second header")
	}
	c.header, c.kind = line.last, strings.ToLower(line.next())
	isProjected := c.kind == "pcnf" || c.kind == "wpcnf" || c.kind == "pwcnf"
	if c.kind != "cnf" && c.kind != "wcnf" && !isProjected {
		c.fail(line.last, `expected "cnf" or "wcnf", found %s`, source.Quote(c.kind))
	}
	variables := line.count("the number of variables", source.MaxVariables)
	c.clauses = line.count("the number of clauses", source.MaxStatements)
	if c.kind == "wcnf" && !line.done() {
		c.refuseMaxSAT()
	}
	if isProjected {
		line.next() // the number of projected variables
	}
	line.expectEnd("the header")
	c.variables = c.declareNumbered(c.header, variables)
}

// declareNumbered declares the Booleans v1 to vn.
func (r *reader) declareNumbered(at, n int) []algebra.Formula {
	variables := make([]algebra.Formula, n)
	for i := range variables {
		variables[i].Expr = r.declare(at, algebra.Variable{Name: "v" + strconv.Itoa(i+1)})
	}
	return variables
}

func (c *cnf) refuseMaxSAT() {
	c.fail(c.header, `this looks like MaxSAT, with a weight on each clause, which is not supported; a plain CNF starts with "p cnf"`)
}

// couldBeMaxSAT reports whether each line could be a weight and then a clause.
func couldBeMaxSAT(body []wordScanner) bool {
	for _, w := range body {
		for !w.done() {
			if line := w.line(); !source.IsDigit(line.next()[0]) || line.done() || line.peek() == "0" {
				return false
			}
		}
	}
	return len(body) > 0
}

func (c *cnf) literal(w *wordScanner) int {
	return w.integer("a literal", -len(c.variables), len(c.variables))
}

func (c *cnf) readClauses(body []wordScanner) {
	if c.kind == "wcnf" && len(c.wLines)+len(c.competition)+len(c.miniC2D) == 0 && couldBeMaxSAT(body) {
		c.refuseMaxSAT()
	}
	for _, w := range body {
		for !w.done() {
			if len(c.clause) == 0 {
				c.clauseStart = w.at
			}
			c.spendOperands(w.at, 1)
			switch literal := c.literal(&w); {
			case literal > 0:
				c.clause = append(c.clause, c.variables[literal-1])
			case literal < 0:
				c.clause = append(c.clause, c.p.Not(c.variables[-literal-1]))
			default:
				c.endClause()
			}
		}
	}
	if len(c.clause) > 0 {
		c.note("%v: the last clause is not ended by 0; is the file whole?", c.file.Pos(c.clauseStart))
		c.endClause()
	}
	switch n := len(c.p.Support); {
	case n < c.clauses:
		c.fail(c.header, "the header promises %s, but there are %d; is the file cut short?", counted(c.clauses, "clause"), n)
	case n > c.clauses:
		c.note("%v: the header promises %s, but there are %d; all of them count", c.file.Pos(c.header), counted(c.clauses, "clause"), n)
	}
}

func (c *cnf) endClause() {
	c.require(c.clauseStart, c.p.Or(c.clause...))
	c.clause = c.clause[:0]
}

// project hides the variables that a projection leaves out, and tells which.
func (c *cnf) project() (isHidden []bool) {
	isHidden = make([]bool, len(c.variables))
	if len(c.shown) == 0 {
		if c.announcesProjection {
			c.note("%s announces a projection, but shows no variables, so all are counted", c.file.Name)
		}
		return isHidden
	}
	isShown := make([]bool, 1+len(c.variables))
	for _, line := range c.shown {
		for !line.done() {
			isShown[line.integer("a variable", 0, len(c.variables))] = true
		}
	}
	for i, v := range c.variables {
		if isHidden[i] = !isShown[i+1]; isHidden[i] {
			c.p.Hidden = append(c.p.Hidden, v.Var())
		}
	}
	return isHidden
}
