package generate

import "math/big"

// The families xor, mutex, dual, click and uni are those of Kolb et al. (2019);
// star, tree and path are those of Zeng et al. (2020).

func xor(p *page, o Options) {
	p.nestedRanges(o.Size)
	p.line("support %s", series("x <= c%d", 0, o.Size-1, " xor "))
}

func mutex(p *page, o Options) {
	p.nestedRanges(o.Size)
	p.line("%s", series("let t%[1]d = x <= c%[1]d", 0, o.Size-1, "\n"))
	p.exactlyOne(o.Size)
}

// nestedRanges declares x and n more reals, whose ends all differ so that no
// two of them can be exchanged.
func (p *page) nestedRanges(n int) {
	p.line("real x in [0, 1]")
	for i := range int64(n) {
		lo, hi := big.NewRat(i+1, 4*int64(n)), big.NewRat(3*int64(n)-i-1, 3*int64(n))
		p.line("real c%d in [%s, %s]", i, lo.RatString(), hi.RatString())
	}
}

// exactlyOne requires exactly one of the formulas t0, t1, ... to hold.
func (p *page) exactlyOne(n int) {
	p.line("support %s", series("t%d", 0, n-1, " or "))
	for i := range n - 1 {
		p.line("support t%d -> not (%s)", i, series("t%d", i+1, n-1, " or "))
	}
}

func dual(p *page, o Options) {
	p.line("%s", series("real x%[1]d in [0, 1], y%[1]d in [0, 1]", 0, o.Size-1, "\n"))
	p.line("%s", series("let t%[1]d = x%[1]d <= y%[1]d", 0, o.Size-1, "\n"))
	p.exactlyOne(o.Size)
}

func click(p *page, o Options) {
	p.line("real similar in [0, 1]")
	for i := range o.Size {
		p.line("bool same%[1]d, a%[1]d, b%[1]d", i)
		p.line("real p%[1]d in [0, 1], q%[1]d in [0, 1]", i)
		p.line("weight if same%d then similar else 1 - similar", i)
		p.line("weight if a%[1]d then p%[1]d else 1 - p%[1]d", i)
		p.line("weight if b%[1]d then q%[1]d else 1 - q%[1]d", i)
		skipped := ""
		if i%3 == 0 {
			skipped = "not "
		}
		p.line("support a%[1]d and %[2]s(if same%[1]d then a%[1]d else b%[1]d)", i, skipped)
	}
	p.line("query similar > 1/2")
	p.line("expect similar")
}

func uni(p *page, o Options) {
	for i := range o.Size {
		p.line("real x%d in [-2, 2]", i)
		p.line("support x%d > 0.5", i)
		p.line("weight if -1 < x%[1]d < 1 then 1 - abs(x%[1]d) else 0", i)
	}
}

func chain(p *page, o Options) {
	p.line("%s", series("real x%d in [0, 1]", 0, o.Size-1, "\n"))
	for i := range o.Size - 1 {
		p.line("support x%d <= x%d", i, i+1)
	}
}

func total(p *page, o Options) {
	p.line("%s", series("real x%d in [0, 1]", 0, o.Size-1, "\n"))
	p.line("support %s < %d/5", series("x%d", 0, o.Size-1, " + "), 2*o.Size)
}

func star(p *page, o Options) { p.apart(o.Size, func(int) int { return 0 }) }
func tree(p *page, o Options) { p.apart(o.Size, func(i int) int { return (i - 1) / 3 }) }
func path(p *page, o Options) { p.apart(o.Size, func(i int) int { return i - 1 }) }

// apart keeps each real at least 1 away from its parent.
func (p *page) apart(n int, parent func(int) int) {
	p.line("%s", series("real x%d in [-1, 1]", 0, n-1, "\n"))
	for i := 1; i < n; i++ {
		p.line("support x%[1]d + 1 <= x%[2]d or x%[2]d + 1 <= x%[1]d", i, parent(i))
	}
}

// journey gives each leg a falling triangular density, or a later and flat one
// if the leg starts in the rush hour.
func journey(p *page, o Options) {
	n := o.Size
	p.line("# --seed %d", o.Seed)
	p.line("real t0 in [0, 5]")
	for i := 1; i <= n; i++ {
		least := p.between(1, 3)
		spread := p.between(1, 3)
		most := least + spread
		p.line("real t%d in [0, %d]", i, 5+8*i)
		p.line("let leg%[1]d = t%[1]d - t%[2]d", i, i-1)
		p.line("weight if %d < t%d < %d", n, i-1, 2*n)
		p.line("    then (if %d < leg%d < %d then 1/%d else 0)", least+1, i, most+2, spread+1)
		p.line("    else (if %[1]d < leg%[2]d < %[3]d then 2*(%[3]d - leg%[2]d)/%[4]d else 0)", least, i, most, spread*spread)
	}
	p.line("query t%d < %d", n, 7*n/2)
}
