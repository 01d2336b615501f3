package polytope

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
)

var one = poly.Const(poly.Int(1))

func (p problem) build(t testing.TB) *Polytope {
	t.Helper()
	built, err := New(t.Context(), p.box, p.rows)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func exact(t testing.TB, p *Polytope, f poly.Poly, jobs int) poly.Rat {
	t.Helper()
	sum, err := p.Exact(t.Context(), f, jobs)
	if err != nil {
		t.Fatal(err)
	}
	value, err := Total(t.Context(), []poly.Rat{poly.Int(1)}, []Sum{sum}, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// checkEnclosure checks that Enclose holds want, as tightly as it promises.
func checkEnclosure(t *testing.T, p *Polytope, f poly.Poly, bits int, want poly.Rat) {
	t.Helper()
	lo, hi, err := p.Enclose(t.Context(), f, bits, 2)
	if err != nil {
		t.Fatal(err)
	}
	if lo.Cmp(want) > 0 || hi.Cmp(want) < 0 {
		t.Fatalf("%v: [%g, %g] misses %g", f, lo.Float64(), hi.Float64(), want.Float64())
	}
	if width := hi.Sub(lo); !want.IsZero() && width.Mul(poly.Int(2).Pow(bits)).Cmp(want.Abs()) > 0 {
		t.Fatalf("%v: width %g is too much for %d bits of %g", f, width.Float64(), bits, want.Float64())
	}
}

func TestAgainstIteratedIntegration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	solid := 0
	for trial := range 360 {
		dim := 1 + r.IntN(4)
		input := randomProblem(r, dim, r.IntN(8-dim), []int{1, 1, 2, 5, 14, 60}[trial%6])
		p, f := input.build(t), randomPoly(r, dim, 4)
		empty := input.iterated(one).IsZero()
		if p.Empty() != empty || Feasible(input.box, input.rows) == empty {
			t.Fatalf("%v: Empty and Feasible disagree with the volume", input)
		}
		want := input.iterated(f)
		if got := exact(t, p, f, 1+trial%3); !got.Equal(want) {
			t.Fatalf("%v, %v: got %v, want %v", input, f, got, want)
		}
		checkEnclosure(t, p, f, []int{30, 60, 95, 300}[r.IntN(4)], want)
		if !empty && p.rows > 1 {
			solid++
		}
	}
	if solid < 60 {
		t.Errorf("only %d polytopes had several rows", solid)
	}
}

// split cuts a problem into its parts on either side of each of the given rows.
func (p problem) split(cuts []Row) []problem {
	if len(cuts) == 0 {
		return []problem{p}
	}
	opposite := Row{B: new(big.Rat).Neg(cuts[0].B)}
	for _, a := range cuts[0].A {
		opposite.A = append(opposite.A, new(big.Int).Neg(a))
	}
	below, above := problem{p.box, append(slices.Clone(p.rows), cuts[0])}, problem{p.box, append(slices.Clone(p.rows), opposite)}
	return append(below.split(cuts[1:]), above.split(cuts[1:])...)
}

// The cells of an arrangement add up to the box, and Total of a signed sum is the
// sum of its Totals.
func TestTotal(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 48 {
		dim := 2 + r.IntN(4)
		input, f := randomProblem(r, dim, 3, []int{1, 4, 20, 40}[trial%4]), randomPoly(r, dim, 3)
		input.rows = slices.DeleteFunc(input.rows, Row.constant)
		var parts, mixed []Sum
		var units, coefs []poly.Rat
		var ps []*Polytope
		var gs []poly.Poly
		var want poly.Rat
		for _, part := range (problem{box: input.box}).split(input.rows) {
			p, g, coef := part.build(t), f.Add(randomPoly(r, dim, 2)), poly.Frac(r.Int64N(5)-2, 3)
			sum, err := p.Exact(t.Context(), g, 1)
			if err != nil {
				t.Fatal(err)
			}
			parts, mixed = append(parts, pending(t, p, f)), append(mixed, sum)
			ps, gs = append(ps, p), append(gs, g)
			units, coefs = append(units, poly.Int(1)), append(coefs, coef)
			want = want.Add(exact(t, p, g, 1).Mul(coef))
		}
		box := problem{box: input.box}.iterated(f)
		if got, err := Total(t.Context(), units, parts, 1); err != nil || !got.Equal(box) {
			t.Fatalf("%v: the cells add up to %v (%v), the box is %v", input, got, err, box)
		}
		if got, err := Total(t.Context(), coefs, mixed, 3); err != nil || !got.Equal(want) {
			t.Fatalf("%v: got %v (%v), want %v", input, got, err, want)
		}
		lo, hi, err := EncloseTotal(t.Context(), coefs, ps, gs, 60, 2)
		if err != nil || lo.Cmp(want) > 0 || hi.Cmp(want) < 0 || hi.Sub(lo).Float64() > 1e-12 {
			t.Fatalf("%v: got [%v, %v] (%v), want %v", input, lo, hi, err, want)
		}
	}
}

// pending returns what Exact would if it found no short denominator.
func pending(t *testing.T, p *Polytope, f poly.Poly) Sum {
	t.Helper()
	value, c, err := p.begin(t.Context(), f, 1)
	if err != nil {
		t.Fatal(err)
	}
	return Sum{value, c}
}

// An integer shear keeps volumes, and gives a cut box several rows. So the closed
// formula and Brion's check each other, in more dimensions than iteration reaches.
func TestSlabAgainstShearedBox(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for trial := range 30 {
		dim := 5 + r.IntN(5)
		input, f := randomProblem(r, dim, 1, []int{1, 4, 50}[trial%3]), randomPoly(r, dim, trial%4)
		if trial%2 == 0 {
			cut := input.rows[0]
			depth := new(big.Rat).SetInt(new(big.Int).Abs(cut.A[0]))
			input = input.split([]Row{{cut.A, depth.Sub(cut.B, depth)}})[1]
		}
		// The old x0 is the new x0 + x1.
		sheared := problem{box: append(cube(1, -9, 9), input.box[1:]...)}
		rest := make([]int64, dim-1)
		for _, old := range append(slices.Clone(input.rows),
			row(input.box[0].Hi, append([]int64{1}, rest...)...),
			row(new(big.Rat).Neg(input.box[0].Lo), append([]int64{-1}, rest...)...)) {
			coefs := slices.Clone(old.A)
			coefs[1] = new(big.Int).Add(old.A[0], old.A[1])
			sheared.rows = append(sheared.rows, Row{coefs, old.B})
		}
		want := exact(t, input.build(t), f, 2)
		p, g := sheared.build(t), f.Substitute(0, poly.Variable(0).Add(poly.Variable(1)))
		if got := exact(t, p, g, 2); !got.Equal(want) {
			t.Fatalf("%v, %v: the formula gives %v, the vertices %v", input, f, want, got)
		}
		checkEnclosure(t, p, g, 64, want)
	}
}

// Stretching an axis by a factor far outside the range of floats, or moving it far
// from the origin, must cost only time.
func TestExtremeScales(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for trial := range 24 {
		input, f := randomProblem(r, 3, 3, []int{1, 30}[trial%2]), randomPoly(r, 3, 2)
		stretch := poly.Int(3).Pow([]int{0, 30, -30, 800, -800, 300}[trial%6])
		shift := stretch.Mul(poly.Int(7).Pow(r.IntN(60)))
		want := input.iterated(f).Mul(stretch)
		moved := func(x *big.Rat) *big.Rat { return poly.FromBig(x).Mul(stretch).Add(shift).Big() }
		input.box[0] = Range{moved(input.box[0].Lo), moved(input.box[0].Hi)}
		for _, cut := range input.rows {
			num := stretch.Num()
			cut.A[0].Mul(cut.A[0], stretch.Denom())
			cut.A[1].Mul(cut.A[1], num)
			cut.A[2].Mul(cut.A[2], num)
			cut.B.Mul(cut.B, new(big.Rat).SetInt(num)).Add(cut.B, shift.Mul(poly.FromBigInt(cut.A[0])).Big())
		}
		p := input.build(t)
		f = f.Substitute(0, poly.Variable(0).Sub(poly.Const(shift)).Scale(stretch.Inv()))
		if got := exact(t, p, f, 1); !got.Equal(want) {
			t.Fatalf("trial %d: got %v, want %v", trial, got, want)
		}
		checkEnclosure(t, p, f, 50, want)
	}
}

// Rows that nearly coincide are beyond what floats can tell apart.
func TestNearlyDegenerate(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 40 {
		input, f := randomProblem(r, 3, 4, 1), randomPoly(r, 3, 2)
		factor := new(big.Int).Lsh(big.NewInt(1), uint(40+r.IntN(80)))
		for _, cut := range input.rows {
			for _, a := range cut.A {
				a.Mul(a, factor).Add(a, big.NewInt(r.Int64N(3)-1))
			}
			cut.B.Mul(cut.B, new(big.Rat).SetInt(factor)).Add(cut.B, whole(r.Int64N(3)-1))
		}
		p, want := input.build(t), input.iterated(f)
		if got := exact(t, p, f, 1); !got.Equal(want) {
			t.Fatalf("%v: got %v, want %v", input, got, want)
		}
		lo, hi, err := p.Enclose(t.Context(), f, 50, 1)
		if err != nil || lo.Cmp(want) > 0 || hi.Cmp(want) < 0 {
			t.Fatalf("%v: [%v, %v] misses %v (%v)", input, lo, hi, want, err)
		}
	}
}

// The wedge y < x < y + z/k of the unit cube has a volume of 1/(2k) - 1/(6k^2). Its
// bounds are short, so only its rows show how thin it is.
func TestThinWedge(t *testing.T) {
	for _, digits := range []int{15, 100, 400, 2000} {
		k := power(big.NewInt(10), digits)
		slanted := Row{[]*big.Int{k, new(big.Int).Neg(k), big.NewInt(-1)}, whole(0)}
		p := problem{cube(3, 0, 1), []Row{row(whole(0), -1, 1, 0), slanted}}.build(t)
		angle := poly.FromBigInt(k).Inv()
		want := angle.Quo(poly.Int(2)).Sub(angle.Pow(2).Quo(poly.Int(6)))
		if got := exact(t, p, one, 1); !got.Equal(want) {
			t.Errorf("%d digits: got %v, want %v", digits, got, want)
		}
		checkEnclosure(t, p, one, 50, want)
		s := addSlices(t, 2, func(cut Cut) (Slice, error) {
			return EncloseSlice(t.Context(), []poly.Rat{poly.Int(1)}, []*Polytope{p}, []poly.Poly{one}, 0, 50, cut, 1)
		})
		if s.Lo.Cmp(want) > 0 || s.Hi.Cmp(want) < 0 || s.Hi.Sub(s.Lo).Mul(poly.Int(1<<50)).Cmp(want) > 0 {
			t.Errorf("%d digits: the slices miss the volume, or are too wide", digits)
		}
	}
}

// A fuse is a context that ends once it has been looked at some times.
type fuse struct {
	context.Context
	looks  int
	cancel context.CancelFunc
}

func (f *fuse) Err() error {
	if f.looks--; f.looks < 0 {
		f.cancel()
	}
	return f.Context.Err()
}

// Wherever the work is cut short, there is an error and no partial value.
func TestCancelledMidway(t *testing.T) {
	f := poly.Variable(0).Pow(17).Mul(poly.Variable(1))
	for _, input := range []problem{cutCube(3, 1, 53), cutCube(7, 1, 53), cutCube(2, 2, 53), fence(3)} {
		want := exact(t, input.build(t), f, 1)
		for looks, cut := 0, true; cut; looks += 1 + looks/16 {
			inner, cancel := context.WithCancel(t.Context())
			ctx := &fuse{inner, looks, cancel}
			var sum Sum
			var got poly.Rat
			p, err := New(ctx, input.box, input.rows)
			if err == nil {
				sum, err = p.Exact(ctx, f, 1)
			}
			if err == nil {
				got, err = Total(ctx, []poly.Rat{poly.Int(1)}, []Sum{sum}, 1)
			}
			if cut = errors.Is(err, context.Canceled); !cut && (err != nil || !got.Equal(want)) {
				t.Fatalf("%v, after %d looks: got %v (%v), want %v", input, looks, got, err, want)
			}
			cancel()
		}
	}
}

func TestEncloseIgnoresJobs(t *testing.T) {
	p, f := cutCube(7, 5, 53).build(t), squares
	lo, hi, err := p.Enclose(t.Context(), f, 75, 1)
	lo4, hi4, err4 := p.Enclose(t.Context(), f, 75, 4)
	if err != nil || err4 != nil || !lo.Equal(lo4) || !hi.Equal(hi4) || lo.Cmp(hi) >= 0 {
		t.Errorf("one job: [%v, %v], %v; four: [%v, %v], %v", lo, hi, err, lo4, hi4, err4)
	}
}

func TestEstimates(t *testing.T) {
	for _, input := range []problem{cutCube(6, 4, 53), cutCube(8, 5, 4), birkhoff(3), fence(12)} {
		p := input.build(t)
		k, err := p.skeleton(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if got := p.survey.vertices; math.Abs(math.Log2(got/float64(k.vertices()))) > 2 {
			t.Errorf("estimated %g vertices of %d", got, k.vertices())
		}
	}
	p := cutCube(6, 4, 53).build(t)
	got, want := Digits([]*Polytope{p}, squares.Degree()), float64(len(exact(t, p, squares, 1).Denom().String()))
	if got < want/3 || got > 3*want {
		t.Errorf("estimated %g digits of %g", got, want)
	}
	// The determinants of a Birkhoff polytope are all 1, however many it has.
	if got := Digits([]*Polytope{birkhoff(4).build(t), chain(3).build(t)}, 0); got > 20 {
		t.Errorf("estimated %g digits of a short fraction", got)
	}
	if few, many := cutCube(8, 1, 53).build(t), cutCube(30, 1, 53).build(t); few.Cost(one, true) > many.Cost(one, true)/100 {
		t.Error("the cost of a cut box hardly grows with its dimension")
	}
	if small, huge := p.Cost(squares, false), cutCube(60, 2, 4).build(t).Cost(one, false); huge < 1e6*small {
		t.Errorf("a cut 60-cube costs %g, and a 6-cube %g", huge, small)
	}
}

func TestCancelled(t *testing.T) {
	cause := errors.New("enough")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	long := cutCube(6, 3, 53)
	if _, err := New(ctx, long.box, long.rows); !errors.Is(err, cause) {
		t.Errorf("New: %v", err)
	}
	for _, rows := range []int{1, 3} {
		p := cutCube(60, rows, 53).build(t)
		if _, err := p.Exact(ctx, one, 2); !errors.Is(err, cause) {
			t.Errorf("Exact: %v", err)
		}
		if _, _, err := p.Enclose(ctx, one, 50, 2); !errors.Is(err, cause) {
			t.Errorf("Enclose: %v", err)
		}
	}
	sum := pending(t, birkhoff(2).build(t), one)
	if _, err := Total(ctx, []poly.Rat{poly.Int(1)}, []Sum{sum}, 2); !errors.Is(err, cause) {
		t.Errorf("Total: %v", err)
	}
}

func TestBadInput(t *testing.T) {
	for _, input := range []problem{{box: []Range{{Lo: whole(0)}}}, {cube(2, 0, 1), []Row{row(whole(1), 1)}}} {
		if _, err := New(t.Context(), input.box, input.rows); err == nil {
			t.Errorf("New accepts %v", input)
		}
	}
	if _, err := chain(3).build(t).Exact(t.Context(), poly.Variable(3), 1); err == nil {
		t.Error("Exact accepts a variable that the polytope lacks")
	}
}

func TestHullAgainstVertices(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	built := 0
	for trial := range 200 {
		dim := 2 + r.IntN(3)
		input, f := randomProblem(r, dim, 2+r.IntN(3), []int{1, 1, 3, 40}[trial%4]), randomPoly(r, dim, 3)
		if trial%3 == 0 {
			input = crossPolytope(dim, cube(dim, -1, 1))
			input.rows = append(input.rows, randomProblem(r, dim, 1, 2).rows...)
		}
		p := input.build(t)
		if p.Empty() || p.rows < 2 {
			continue
		}
		p.hull = nil
		want := exact(t, p, f, 1)
		lp, err := solve(t.Context(), p.system)
		if err != nil {
			t.Fatal(err)
		}
		if p.hull, err = triangulate(t.Context(), lp); err != nil {
			t.Fatal(err)
		}
		if p.hull == nil {
			continue
		}
		if built++; !exact(t, p, f, 2).Equal(want) {
			t.Fatalf("%v, %v: the triangulation gives %v, the vertices %v", input, f, exact(t, p, f, 2), want)
		}
	}
	if built < 50 {
		t.Errorf("only %d hulls", built)
	}
}
