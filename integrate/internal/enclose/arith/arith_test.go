package arith

import (
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/ball"
)

const referenceBits = 300

var operations = []string{"add", "mul", "square", "inv", "abs", "sqrt", "exp", "log", "sin", "cos", "atan"}

func apply[T Number[T]](name string, x, y T) T {
	return map[string]func() T{
		"add": func() T { return x.Add(y) }, "mul": func() T { return x.Mul(y) },
		"sqrt": func() T { return x.Abs().Sqrt() }, "log": func() T { return x.Abs().Log() },
		"square": x.Square, "inv": x.Inv, "abs": x.Abs, "exp": x.Exp, "sin": x.Sin, "cos": x.Cos, "atan": x.Atan,
	}[name]()
}

// randomRat returns a number of either sign; one in four is far outside float64.
func randomRat(rng *rand.Rand, name string) poly.Rat {
	spread := []int{2, 12, 12, 1500}[rng.IntN(4)]
	exponent := rng.IntN(2*spread) - spread
	if name == "exp" || name == "sin" || name == "cos" {
		exponent = min(exponent, 12)
	}
	return poly.Frac(rng.Int64N(1<<41)-1<<40|1, 1<<40+rng.Int64N(1000)).Mul(poly.Int(2).Pow(exponent))
}

func reference(r poly.Rat) Big { return BigOf(ball.FromRat(r.Big(), referenceBits), referenceBits) }

// overlap reports whether two balls meet. The reference is narrow enough for
// that to mean that the other holds the true value.
func overlap(x, y ball.Ball) bool {
	sign, known := x.Sub(y).Sign()
	return !known || sign == 0
}

func TestDoublesHoldTheValuesOfBalls(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range operations {
		for range 70 {
			x, y := randomRat(rng, name), randomRat(rng, name)
			want := apply(name, reference(x), reference(y)).Ball()
			got := apply(name, DoubleOf(x), DoubleOf(y)).Ball(referenceBits)
			if !overlap(got, want) || got.Accuracy() < 72 {
				t.Fatalf("%s(%v, %v) = %v with %d bits, want %v", name, x, y, got, got.Accuracy(), want)
			}
		}
	}
}

func TestConstantsHoldTheirValues(t *testing.T) {
	if !overlap(Pi().Ball(referenceBits), ball.Pi(referenceBits)) {
		t.Error("pi is wrong")
	}
	if !overlap(ln2().Ball(referenceBits), ball.FromRat(big.NewRat(2, 1), referenceBits).Log()) {
		t.Error("log(2) is wrong")
	}
}

func TestWideOperandsHoldTheValuesInside(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, name := range operations {
		for range 70 {
			var intervals [2]Interval
			var doubles [2]Double
			var inside [2]Big
			for i := range 2 {
				a, length := randomRat(rng, name), randomRat(rng, name)
				intervals[i] = IntervalOf(a).Hull(IntervalOf(a.Add(length)))
				doubles[i] = DoubleOf(a).Widen(IntervalOf(length))
				inside[i] = reference(a.Add(length.Mul(poly.Frac(rng.Int64N(5), 4))))
			}
			want := apply(name, inside[0], inside[1]).Ball()
			if got := apply(name, intervals[0], intervals[1]); !overlap(got.Ball(referenceBits), want) {
				t.Fatalf("%s of intervals %v = %v, which misses %v", name, intervals, got, want)
			}
			if got := apply(name, doubles[0], doubles[1]); !overlap(got.Ball(referenceBits), want) {
				t.Fatalf("%s of doubles %v = %v, which misses %v", name, doubles, got, want)
			}
		}
	}
}

func TestRectsHoldComplexValues(t *testing.T) {
	abs := func(z complex128) complex128 { return z * complex(math.Copysign(1, real(z)), 0) }
	rng := rand.New(rand.NewPCG(5, 6))
	for _, name := range operations {
		valid := 0
		for range 300 {
			var rects [2]Rect
			var points [2]complex128
			for i := range 2 {
				re, im, side := 2*rng.NormFloat64(), rng.NormFloat64(), rng.Float64()
				rects[i] = NewRect(Between(re, re+side), Between(im, im+side))
				points[i] = complex(re+side*rng.Float64(), im+side*rng.Float64())
			}
			z, w := points[0], points[1]
			want := map[string]complex128{
				"add": z + w, "mul": z * w, "square": z * z, "inv": 1 / z, "abs": abs(z), "sqrt": cmplx.Sqrt(abs(z)),
				"exp": cmplx.Exp(z), "log": cmplx.Log(abs(z)), "sin": cmplx.Sin(z), "cos": cmplx.Cos(z), "atan": cmplx.Atan(z),
			}[name]
			if got := apply(name, rects[0], rects[1]); got.Valid() {
				if valid++; !NewRect(Point(real(want)), Point(imag(want))).Within(got) {
					t.Fatalf("%s%v = %v, which misses %v", name, rects, got, want)
				}
			}
		}
		if valid < 200 {
			t.Errorf("%s was valid only %d times in 300", name, valid)
		}
	}
}

func TestRectsRefuseSingularPoints(t *testing.T) {
	origin, nearI := NewRect(Between(-1, 1), Between(0, 1)), NewRect(Between(-0.1, 0.1), Between(0.9, 1.1))
	for name, z := range map[string]Rect{"inv": origin, "abs": origin, "sqrt": origin, "log": origin, "atan": nearI} {
		if apply(name, z, z).Mul(Real(Interval{})).Valid() {
			t.Errorf("%s is called analytic on %v", name, z)
		}
	}
}

func TestExactEndsStayExact(t *testing.T) {
	if got := Between(0, 1).Square().Mul(Point(3)).Sub(Point(3)); got != Between(-3, 0) {
		t.Errorf("3*[0,1]^2 - 3 = %v", got)
	}
	if got := Between(0, 1).Inv().Neg().Exp().Log(); got.Finite() || got.Sign() != -1 {
		t.Errorf("log(exp(-1/[0,1])) = %v", got)
	}
}
