package polytope

import (
	"context"
	"math"
	"math/big"
	"slices"
)

// A factor is (near + far * exp(-s*length))^count, where near and far are
// polynomials in 1/s. They are 1 and -1 if count is more than 1.
type factor struct {
	length    *big.Int
	near, far []*big.Int
	count     int
}

// A pulse is a polynomial in 1/s times exp(-s*offset).
type pulse struct {
	offset *big.Int
	coefs  []big.Int
}

// invert returns (dim+degree)! times the inverse Laplace transform, at depth, of
// the product of the factors over s^(dim+1).
func invert(ctx context.Context, factors []factor, depth *big.Int, dim, degree int) (*big.Int, error) {
	direct, halves := inversionCosts(factors, depth, dim)
	if direct <= halves {
		pulses, err := expand(ctx, factors, depth)
		if err != nil {
			return nil, err
		}
		return sumPowers(ctx, pulses, depth, dim, degree)
	}
	// Balance the halves, but spare the second the factors with high orders,
	// since its running sums are kept for each order.
	var parts [2][]factor
	sizes := [2]float64{1, 1}
	for _, f := range slices.Backward(factors) {
		half := 0
		if len(f.near) == 1 && sizes[1] <= sizes[0] || sizes[0] > 4096*sizes[1] {
			half = 1
		}
		parts[half], sizes[half] = append(parts[half], f), sizes[half]*float64(f.count+1)
	}
	var pulses [2][]pulse
	for half, part := range parts {
		slices.Reverse(part)
		var err error
		if pulses[half], err = expand(ctx, part, depth); err != nil {
			return nil, err
		}
	}
	return meet(ctx, pulses[0], pulses[1], depth, dim, degree)
}

// inversionCosts estimates the time of sumPowers and of meet, with expansion.
func inversionCosts(factors []factor, depth *big.Int, dim int) (direct, halves float64) {
	var unit big.Int
	subsets, shortest := 1.0, depth
	for _, f := range factors {
		subsets *= float64(f.count + 1)
		if unit.GCD(nil, nil, &unit, f.length); f.length.Cmp(shortest) < 0 {
			shortest = f.length
		}
	}
	multiples, _ := new(big.Int).Quo(depth, &unit).Float64()
	// No more than this many lengths fit in the depth together.
	most, _ := new(big.Int).Quo(depth, shortest).Float64()
	pulses := min(subsets, multiples+1, math.Pow(float64(len(factors)+1), most))
	n, words := float64(dim), float64(depth.BitLen())/64
	direct = pulses * (400 + 20*n + math.Pow(n*words, 1.7))
	halves = 2 * min(pulses, math.Sqrt(subsets)) * (400 + n*(80+2*n*words*(1+words)))
	return direct, halves
}

// expand multiplies out the factors, by ascending offset, as far as depth.
func expand(ctx context.Context, factors []factor, depth *big.Int) ([]pulse, error) {
	pulses := []pulse{{new(big.Int), make([]big.Int, 1)}}
	pulses[0].coefs[0].SetInt64(1)
	for i, f := range factors {
		if i == 0 && len(f.near) == 1 {
			pulses = binomials(pulses, f, depth)
			continue
		}
		for range f.count {
			var err error
			if pulses, err = multiply(ctx, pulses, f, depth); err != nil {
				return nil, err
			}
		}
	}
	return pulses, nil
}

// binomials appends the terms of (1 - exp(-s*length))^count to the first one.
func binomials(pulses []pulse, f factor, depth *big.Int) []pulse {
	for k := range f.count {
		next := pulse{new(big.Int).Add(pulses[k].offset, f.length), make([]big.Int, 1)}
		if next.offset.Cmp(depth) >= 0 {
			break
		}
		c := &next.coefs[0]
		c.Mul(&pulses[k].coefs[0], big.NewInt(int64(k-f.count))).Quo(c, big.NewInt(int64(k+1)))
		pulses = append(pulses, next)
	}
	return pulses
}

// multiply returns the pulses times one copy of f, by merging.
func multiply(ctx context.Context, pulses []pulse, f factor, depth *big.Int) ([]pulse, error) {
	product := make([]pulse, 0, 2*len(pulses))
	orders := len(pulses[0].coefs) + len(f.near) - 1
	var x big.Int
	add := func(offset *big.Int, coefs []big.Int, by []*big.Int) {
		if n := len(product); n == 0 || product[n-1].offset.Cmp(offset) != 0 {
			product = append(product, pulse{offset, make([]big.Int, orders)})
		}
		sum := product[len(product)-1].coefs
		for i := 0; i < len(coefs) && ctx.Err() == nil; i++ {
			for j, c := range by {
				sum[i+j].Add(&sum[i+j], x.Mul(&coefs[i], c))
			}
		}
	}
	near := pulses
	for _, p := range pulses {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		offset := new(big.Int).Add(p.offset, f.length)
		if offset.Cmp(depth) >= 0 {
			break
		}
		for ; len(near) > 0 && near[0].offset.Cmp(offset) <= 0; near = near[1:] {
			add(near[0].offset, near[0].coefs, f.near)
		}
		add(offset, p.coefs, f.far)
	}
	for _, p := range near {
		add(p.offset, p.coefs, f.near)
	}
	return product, context.Cause(ctx)
}

// sumPowers adds up coef * (depth-offset)^(dim+order) * (dim+degree)!/(dim+order)!.
func sumPowers(ctx context.Context, pulses []pulse, depth *big.Int, dim, degree int) (*big.Int, error) {
	sums := make([]big.Int, degree+1)
	var rest, x big.Int
	for _, p := range pulses {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		raised := power(rest.Sub(depth, p.offset), dim)
		for order := range p.coefs {
			if interrupted(ctx, order) {
				return nil, context.Cause(ctx)
			}
			if order > 0 {
				raised.Mul(raised, &rest)
			}
			sums[order].Add(&sums[order], x.Mul(raised, &p.coefs[order]))
		}
	}
	return overFactorials(sums, dim), nil
}

// overFactorials returns the sum of sums[order]/(dim+order)!, times the last factorial.
func overFactorials(sums []big.Int, dim int) *big.Int {
	total := new(big.Int)
	for order := range sums {
		total.Mul(total, big.NewInt(int64(dim+order))).Add(total, &sums[order])
	}
	return total
}

// meet returns what sumPowers would for the product of two lists of pulses,
// without forming it. As the offset of the first falls, more of the second are
// in reach; the sum of their powers is a polynomial that is kept up to date.
func meet(ctx context.Context, first, second []pulse, depth *big.Int, dim, degree int) (*big.Int, error) {
	top := dim + degree
	sums := make([]big.Int, degree+1)
	// running[j][k] is the sum of coefs[j] * (-offset)^k over the pulses in reach.
	running := make([][]big.Int, len(second[0].coefs))
	for j := range running {
		running[j] = make([]big.Int, top+1)
	}
	choose := make([][]big.Int, degree+1)
	for order := range choose {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		n := dim + order
		choose[order] = make([]big.Int, n+1)
		choose[order][0].SetInt64(1)
		for k := range n {
			c := &choose[order][k+1]
			c.Mul(&choose[order][k], big.NewInt(int64(n-k))).Quo(c, big.NewInt(int64(k+1)))
		}
	}
	var rest, negated, value, x, y big.Int
	for _, p := range slices.Backward(first) {
		rest.Sub(depth, p.offset)
		for ; len(second) > 0 && second[0].offset.Cmp(&rest) < 0 && ctx.Err() == nil; second = second[1:] {
			negated.Neg(second[0].offset)
			for j, moments := range running {
				term, spare := x.Set(&second[0].coefs[j]), &y
				for k := range moments {
					moments[k].Add(&moments[k], term)
					term, spare = spare.Mul(term, &negated), term
				}
			}
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		for i := range p.coefs {
			for j, moments := range running {
				if ctx.Err() != nil {
					return nil, context.Cause(ctx)
				}
				value.SetInt64(0)
				for k := range choose[i+j] {
					value.Add(x.Mul(&value, &rest), y.Mul(&choose[i+j][k], &moments[k]))
				}
				sums[i+j].Add(&sums[i+j], x.Mul(&value, &p.coefs[i]))
			}
		}
	}
	return overFactorials(sums, dim), nil
}
