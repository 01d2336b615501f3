package polytope

import (
	"context"
	"math"
	"math/big"
	"slices"
)

// An image is an arrangement in doubles. Variables, rows and the height are scaled
// by powers of two to sizes near 1, which changes each term by the same factor.
type image struct {
	*arrangement
	matrix, levels, direction []double
	origin                    double
	coefs                     [][]double // by weight
	planFactorials            [][]double
	exponent                  int // a term is its image times 2^exponent
}

// widths returns the binary logarithm of each variable's width, roughly.
func (s *system) widths() []int {
	widths := make([]int, s.dim)
	for x := range widths {
		widths[x] = s.bounds.rat(2*x+1).Sub(s.bounds.rat(2*x)).BitLen() - 1
	}
	return widths
}

func newImage(a *arrangement, h *height) *image {
	m := &image{arrangement: a}
	var scratch big.Int
	// scaled returns a linear function of the scaled variables, over 2^size.
	widths := a.widths()
	scaled := func(v *ints, from int) (row []double, size int) {
		for x, width := range widths {
			if v.sign(from+x) != 0 {
				size = max(size, v.at(from+x, &scratch).BitLen()+width)
			}
		}
		for x, width := range widths {
			row = append(row, doubleOf(v.at(from+x, &scratch), width-size))
		}
		return row, size
	}
	sizes := slices.Clone(widths)
	for r := range a.rows {
		row, size := scaled(&a.matrix, r*a.dim)
		m.matrix, sizes = append(m.matrix, row...), append(sizes, size)
	}
	for plane, f := range a.planeForms {
		m.levels = append(m.levels, doubleOf(a.levels.at(plane, &scratch), -sizes[f]))
	}
	direction, size := scaled(&h.direction, 0)
	m.direction, m.origin = direction, doubleOf(&h.origin, -size)

	size = a.plans[0].factorials[0].BitLen() // the same in every plan
	for _, p := range a.plans {
		factorials := make([]double, len(p.factorials))
		for b := range factorials {
			factorials[b] = doubleOf(&p.factorials[b], -size)
		}
		m.planFactorials = append(m.planFactorials, factorials)
	}
	m.exponent = size + m.scaleWeights(widths)
	for _, width := range widths {
		m.exponent += width
	}
	return m
}

// scaleWeights sets the coefficients, and returns the power of two that it divided them by.
func (m *image) scaleWeights(widths []int) (size int) {
	stretches := make([]int, len(m.support))
	for i, monomial := range m.support {
		for x, k := range monomial.Powers() {
			stretches[i] += k * widths[x]
		}
	}
	for _, weight := range m.weights {
		for _, t := range weight {
			size = max(size, t.value.BitLen()+stretches[t.monomial])
		}
	}
	for _, weight := range m.weights {
		coefs := make([]double, len(weight))
		for i, t := range weight {
			coefs[i] = doubleOf(t.value, stretches[t.monomial]-size)
		}
		m.coefs = append(m.coefs, coefs)
	}
	return size
}

// A floatCone computes what a cone does, in doubles. Its edges are those of a
// cone divided by det.
type floatCone struct {
	*image
	*plan
	tight, loose   []form
	column         []int    // by tight form
	entries        []double // a row for each loose variable
	slopes         []double
	along          []double // a row for each axis
	series, taylor []double
	levels         []double
}

func newFloatCone(m *image) *floatCone {
	return &floatCone{
		image: m, tight: make([]form, m.dim), column: make([]int, m.forms()), entries: make([]double, min(m.dim, m.rows)*m.dim),
		slopes: make([]double, m.dim), levels: make([]double, m.dim),
	}
}

// term returns the sum of the terms of a class.
func (c *floatCone) term(ctx context.Context, k *class) (double, error) {
	c.plan, c.along = k.plan, resize(c.along, len(k.axes)*c.dim)
	c.series, c.taylor = resize(c.series, len(k.monomials)), resize(c.taylor, len(k.monomials))
	factor := c.expand(c.invert(k.basis))
	var sum double
	for _, v := range k.vertices {
		if ctx.Err() != nil {
			return sum, context.Cause(ctx)
		}
		sum = c.addVertex(sum, v)
	}
	return sum.times(factor), nil
}

// invert sets the edges of a basis, and returns 1/det.
func (c *floatCone) invert(basis bitset) double {
	dim := c.dim
	c.loose = c.loose[:0]
	for r := range c.rows {
		if f := form(dim + r); basis.has(f) {
			copy(c.entries[len(c.loose)*dim:][:dim], c.matrix[r*dim:])
			c.loose = append(c.loose, f)
		}
	}
	for j := range c.tight {
		c.tight[j] = form(j)
	}
	volume := double{hi: 1}
	for i := range c.loose {
		pivotRow, j := c.entries[i*dim:][:dim], -1
		for k, e := range pivotRow {
			if !basis.has(c.tight[k]) && (j < 0 || math.Abs(e.hi) > math.Abs(pivotRow[j].hi)) {
				j = k
			}
		}
		inverse := pivotRow[j].inverse()
		volume = volume.times(inverse)
		for k, e := range pivotRow {
			if k != j && !e.zero() {
				pivotRow[k] = e.neg().times(inverse)
			}
		}
		pivotRow[j] = inverse
		for r := range c.loose {
			row := c.entries[r*dim:][:dim]
			if m := row[j]; r != i && !m.zero() {
				row[j] = double{}
				addMultiple(row, m, pivotRow)
			}
		}
		c.loose[i], c.tight[j] = c.tight[j], c.loose[i]
	}
	// Each pivot's sign is proven, or else the error is infinite.
	if volume.hi < 0 {
		return volume.neg()
	}
	return volume
}

// addMultiple adds m times xs to sums.
func addMultiple(sums []double, m double, xs []double) {
	for k, x := range xs {
		if !x.zero() {
			sums[k] = sums[k].plusProduct(m, x)
		}
	}
}

func dot(sum double, xs, ys []double) double {
	for k, x := range xs {
		if y := ys[k]; !x.zero() && !y.zero() {
			sum = sum.plusProduct(x, y)
		}
	}
	return sum
}

// expand sets the slopes and the weighted series. It returns factor over the
// product of the slopes.
func (c *floatCone) expand(factor double) double {
	dim := c.dim
	clear(c.along)
	for j, f := range c.tight {
		if c.column[f], c.slopes[j] = j, (double{}); int(f) < dim {
			c.slopes[j] = c.direction[f]
		}
		for a := range c.axes {
			if c.axes[a].variable == f {
				c.along[a*dim+j].hi = 1
			}
		}
	}
	for i, x := range c.loose {
		row := c.entries[i*dim:][:dim]
		addMultiple(c.slopes, c.direction[x], row)
		for a := range c.axes {
			if c.axes[a].variable == x {
				copy(c.along[a*dim:], row)
			}
		}
	}
	series, steps := c.series, c.levels[:len(c.axes)]
	clear(series)
	series[0].hi = 1
	for j, slope := range c.slopes {
		inverse, moves := slope.inverse(), false
		factor = factor.times(inverse)
		for a := range steps {
			if steps[a] = c.along[a*dim+j]; !steps[a].zero() {
				steps[a], moves = steps[a].neg().times(inverse), true
			}
		}
		for b := 1; moves && b < len(series); b++ {
			for a, step := range steps {
				if lower := c.axes[a].lower[b]; lower >= 0 && !step.zero() {
					series[b] = series[b].plusProduct(step, series[lower])
				}
			}
		}
	}
	for b, factorial := range c.planFactorials[c.id] {
		series[b] = series[b].times(factorial)
	}
	return factor
}

// addVertex adds to sum a vertex's term, without the factor that its class shares.
func (c *floatCone) addVertex(sum double, v int32) double {
	for j := range c.tight {
		plane := c.plane(v, j)
		c.levels[c.column[c.planeForms[plane]]] = c.image.levels[plane]
	}
	taylor, coefs := c.taylor, c.coefs[c.weightOf[v]]
	clear(taylor)
	for i, t := range c.weight(v) {
		taylor[c.slots[t.monomial]] = coefs[i]
	}
	for a := range c.axes {
		position := dot(double{}, c.along[a*c.dim:][:c.dim], c.levels)
		if position.zero() {
			continue
		}
		for _, s := range c.axes[a].shift {
			if from := taylor[s.from]; !from.zero() {
				taylor[s.to] = taylor[s.to].plusProduct(position, from)
			}
		}
	}
	h := dot(c.origin.neg(), c.levels, c.slopes)
	var value double
	for degree := c.degree; degree >= 0; degree-- {
		if degree < c.degree {
			value = value.times(h)
		}
		from, to := c.starts[degree], c.starts[degree+1]
		value = dot(value, taylor[from:to], c.series[from:to])
	}
	return sum.plusProduct(value, h.power(c.dim))
}
