package read

import (
	"errors"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/hull"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A matrix is the content of a LattE or cdd file. A row (b, c1, ...) says
// b + c1*x1 + ... >= 0 or, in a list of vertices, is the point c/b or the ray c.
type matrix struct {
	*wordScanner
	isVertices  bool
	header      int // the offset of the sizes
	columns     int
	rows        []row
	reals       []algebra.Term
	nonnegative []int
}

type row struct {
	entries []algebra.Term // all numbers
	at      int
	// isLinearity makes an inequality an equation, and a ray a whole line.
	isLinearity bool
}

func (r *reader) readPolytope(format string, o Options) {
	m := &matrix{wordScanner: r.words(), isVertices: format == "latte-vertices"}
	if format == "cdd" {
		m.readCDD()
	} else if m.readLattE(); o.Format == "" {
		m.doubtInequalities()
	}
	if m.isVertices {
		m.takeHull()
	}
	m.constrain()
	if o.Polynomial != "" {
		r.open(o.Polynomial)
		r.readPolynomial(m.reals)
	}
}

func (m *matrix) readLattE() {
	for m.readRows(m.readSizes()); !m.done(); m.skipComments() {
		switch word := m.next(); strings.ToLower(word) {
		case "linearity":
			m.readLinearity(m.wordScanner)
		case "nonnegative":
			if m.isVertices {
				m.fail(m.last, `"nonnegative" has no meaning in a list of vertices`)
			}
			for range m.integer("the number of variables", 0, len(m.reals)) {
				m.nonnegative = append(m.nonnegative, m.integer("a variable", 1, len(m.reals)))
			}
		default:
			m.fail(m.last, `expected "linearity", "nonnegative" or nothing after %s of %d numbers, found %s`,
				counted(len(m.rows), "row"), m.columns, source.Quote(word))
		}
	}
}

// doubtInequalities speaks up where a file that was taken for inequalities, as
// LattE would, may well be vertices.
func (m *matrix) doubtInequalities() {
	if hasExtension(m.file.Name, ".vrep") || hasExtension(m.file.Name, ".ext") {
		m.failFile(m.file.Name, "the name suggests vertices, but nothing in a LattE file tells them from inequalities; "+
			"give --format latte-vertices or --format latte")
	}
	isDoubtful := len(m.rows) > 0 && len(m.nonnegative) == 0
	for _, row := range m.rows {
		isDoubtful = isDoubtful && row.entries[0].Number().Sign() > 0 && !row.isLinearity
	}
	if isDoubtful {
		m.note("the rows of %s are read as inequalities; if they are vertices, give --format latte-vertices", m.file.Name)
	}
}

// skipComments skips cdd's and LattE's comments, which run to the end of the line.
func (m *matrix) skipComments() {
	for !m.isCountOpen() && (m.skipLine("*") || m.skipLine("#")) {
	}
}

// readSizes reads the numbers of rows and columns, and returns the first.
func (m *matrix) readSizes() (rows int) {
	m.skipComments()
	if m.header = m.at; m.isCountOpen() {
		m.next()
		rows = openCount
	} else {
		rows = m.count("the number of rows", source.MaxStatements)
	}
	if m.columns = m.count("the number of columns", source.MaxVariables); m.columns < 2 {
		m.fail(m.last, "a row needs a constant and at least one coefficient")
	}
	return rows
}

// readRows reads the rows and only then declares the reals, so that a header
// that claims too much costs nothing.
func (m *matrix) readRows(count int) {
	for m.skipComments(); len(m.rows) < count || count == openCount && !strings.EqualFold(m.peek(), "end"); {
		next := row{at: m.at}
		m.limitStatements(m.at, len(m.rows))
		for range m.columns {
			if word := m.peek(); !source.LooksNumeric(word) && slices.Contains([]string{"", "end", "linearity", "nonnegative"}, strings.ToLower(word)) {
				m.fail(m.at, "the header promises %s of %d numbers, but row %d has only %d",
					counted(max(count, len(m.rows)+1), "row"), m.columns, len(m.rows)+1, len(next.entries))
			}
			m.spendOperands(m.at, 1)
			next.entries = append(next.entries, m.rational("a number"))
			m.skipComments()
		}
		m.rows = append(m.rows, next)
	}
	for i := 1; i < m.columns; i++ {
		x := m.declare(m.header, algebra.Variable{Name: "x" + strconv.Itoa(i), Real: true})
		m.reals = append(m.reals, algebra.Term{Expr: x})
	}
}

func (m *matrix) readLinearity(w *wordScanner) {
	for range w.integer("the number of equations", 0, len(m.rows)) {
		m.rows[w.integer("a row", 1, len(m.rows))-1].isLinearity = true
	}
}

func (r row) vector() hull.Vector {
	entries := make([]*big.Rat, len(r.entries))
	for i, entry := range r.entries {
		entries[i] = entry.Number().Big()
	}
	return hull.Scaled(entries)
}

// takeHull replaces vertices and rays by the inequalities of their hull.
func (m *matrix) takeHull() {
	var generators []hull.Vector
	hasVertex := false
	for _, row := range m.rows {
		sign := row.entries[0].Number().Sign()
		if sign < 0 || sign > 0 && row.isLinearity {
			m.fail(row.at, "a vertex starts with a positive number, and a ray or line with 0; is this a file of inequalities?")
		}
		m.spendDigits(row.at, row.scaledDigits())
		hasVertex, generators = hasVertex || sign > 0, append(generators, row.vector())
		if row.isLinearity {
			generators = append(generators, hull.Negated(row.vector()))
		}
	}
	if !hasVertex {
		m.fail(m.header, "there is no vertex; a cone needs its apex as a row")
	}
	inequalities, equations, err := hull.Facets(m.ctx, generators)
	if errors.Is(err, hull.ErrTooLarge) {
		m.exceed(m.header, "%v; give the polytope by its inequalities", err)
	}
	m.check(err)
	m.rows = nil
	for i, v := range slices.Concat(inequalities, equations) {
		facet := row{at: m.header, isLinearity: i >= len(inequalities)}
		m.spendOperands(m.header, len(v))
		for _, x := range v {
			facet.entries = append(facet.entries, m.p.Rat(new(big.Rat).SetInt(x)))
		}
		m.rows = append(m.rows, facet)
	}
}

// scaledDigits bounds the digits of a row once its denominators are cleared.
func (r row) scaledDigits() int {
	bits := 0
	for _, entry := range r.entries {
		if !entry.Number().IsInt() {
			bits += entry.Number().BitLen()
		}
	}
	return bits * 3 / 10 * len(r.entries)
}

// constrain makes the rows the support.
func (m *matrix) constrain() {
	// The search for a hidden equation is only for a note, so it is kept small.
	const maxSearched = 20_000
	isSearched, isFlat := len(m.rows)*m.columns <= maxSearched, false
	var vectors []hull.Vector
	zero := m.p.Int(0)
	for _, row := range m.rows {
		var terms []algebra.Term
		for i, c := range row.entries[1:] {
			if c != zero {
				m.spendOperands(row.at, 2)
				terms = append(terms, m.p.Mul(c, m.reals[i]))
			}
		}
		sum := m.p.Add(append(terms, row.entries[0])...)
		if row.isLinearity {
			m.require(row.at, m.p.Equal(sum, zero))
			isFlat = isFlat || len(terms) > 0
			continue
		}
		m.require(row.at, m.p.LessEq(zero, sum))
		if isSearched = isSearched && row.scaledDigits() <= maxSearched; isSearched && len(terms) > 0 {
			vectors = append(vectors, row.vector())
		}
	}
	for _, i := range m.nonnegative {
		m.require(m.header, m.p.LessEq(zero, m.reals[i-1]))
		if isSearched = isSearched && (len(vectors)+1)*m.columns <= maxSearched; isSearched {
			unit := slices.Repeat(hull.Vector{new(big.Int)}, m.columns)
			unit[i] = big.NewInt(1)
			vectors = append(vectors, unit)
		}
	}
	if isFlat || isSearched && hull.LacksInterior(vectors) {
		m.note("the polytope is not full-dimensional, so its volume is 0; LattE would print a volume relative to the subspace that it lies in")
	}
}
