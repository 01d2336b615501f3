package polytope

import (
	"context"
	"math"
	"math/big"
)

// An image is a cell and its integrand in doubles. Variables, rows and the
// height are scaled by powers of two to sizes near 1, which changes each term by
// the same factor.
type image struct {
	*cell
	*moments
	matrix, levels, direction []double
	origin                    double
	coefs, weights            []double // by moment
	exponent                  int      // a term is its image times 2^exponent
}

// widths returns the binary logarithm of each variable's width, roughly.
func (s *system) widths() []int {
	widths := make([]int, s.dim)
	for x := range widths {
		widths[x] = s.bounds.rat(2*x+1).Sub(s.bounds.rat(2*x)).BitLen() - 1
	}
	return widths
}

func newImage(c *cell, f *integrand, h *height) *image {
	m := &image{cell: c, moments: f.moments}
	var scratch big.Int
	// scaled returns a linear function of the scaled variables, over 2^size.
	widths := c.widths()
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
	sizes := append([]int(nil), widths...)
	for r := range c.rows {
		row, size := scaled(&c.matrix, r*c.dim)
		m.matrix, sizes = append(m.matrix, row...), append(sizes, size)
	}
	for b := range c.bounded {
		m.levels = append(m.levels, doubleOf(c.bounds.at(b, &scratch), -sizes[side(b).form()]))
	}
	direction, size := scaled(&h.direction, 0)
	m.direction, m.origin = direction, doubleOf(&h.origin, -size)

	stretches, size := make([]int, len(f.coefs)), 0
	for i, t := range f.coefs {
		for x, k := range f.monomials[t.moment].Powers() {
			stretches[i] += k * widths[x]
		}
		size = max(size, t.value.BitLen()+stretches[i])
	}
	m.coefs = make([]double, len(f.monomials))
	for i, t := range f.coefs {
		m.coefs[t.moment] = doubleOf(t.value, stretches[i]-size)
	}
	for b := range f.weights {
		m.weights = append(m.weights, doubleOf(&f.weights[b], -f.weights[0].BitLen()))
	}
	m.exponent = size + f.weights[0].BitLen()
	for _, width := range widths {
		m.exponent += width
	}
	return m
}

// A floatCone computes what a cone does, in doubles. Its edges are those of a
// cone divided by det.
type floatCone struct {
	*image
	tight, loose   []form
	entries        []double // a row for each loose variable
	slopes         []double
	along          []double // a row for each axis
	series, taylor []double
	levels         []double
}

func newFloatCone(m *image) *floatCone {
	return &floatCone{
		image: m, tight: make([]form, m.dim), entries: make([]double, min(m.dim, m.rows)*m.dim),
		slopes: make([]double, m.dim), along: make([]double, len(m.axes)*m.dim), levels: make([]double, m.dim),
		series: make([]double, len(m.monomials)), taylor: make([]double, len(m.monomials)),
	}
}

// term returns the sum of the terms of a class.
func (c *floatCone) term(ctx context.Context, class int) (double, error) {
	factor := c.expand(c.invert(c.basis(class)))
	var sum double
	for v := c.firsts[class]; v < c.firsts[class+1]; v++ {
		if ctx.Err() != nil {
			return sum, context.Cause(ctx)
		}
		sum = c.addVertex(sum, c.upper(v))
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
		if c.slopes[j] = (double{}); int(f) < dim {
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
	for b, weight := range c.weights {
		series[b] = series[b].times(weight)
	}
	return factor
}

// addVertex adds to sum a vertex's term, without the factor that its class shares.
func (c *floatCone) addVertex(sum double, upper bitset) double {
	for j, f := range c.tight {
		c.levels[j] = c.image.levels[f.side(upper.has(f))]
	}
	taylor := c.taylor
	copy(taylor, c.coefs)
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
	if c.negative(upper) {
		value = value.neg()
	}
	return sum.plusProduct(value, h.power(c.dim))
}
