package polytope

import (
	"math/big"
	"math/bits"

	"github.com/wmisdd/wmisdd/poly"
)

// wordLimit bounds the integers that are kept in machine words, so that a sum
// of two products of them cannot overflow.
const wordLimit = 1 << 31

// ints is a vector of integers: machine words while all of them are short, and
// big integers otherwise.
type ints struct {
	words []int64
	bigs  []big.Int // nil while words is in use
}

// packInts stores integers, in words if all are below limit in magnitude.
func packInts(xs []poly.Rat, limit int64) ints {
	words := make([]int64, len(xs))
	for i, x := range xs {
		w, ok := x.Int64()
		if !ok || w >= limit || w <= -limit {
			bigs := make([]big.Int, len(xs))
			for i, x := range xs {
				if !x.IsZero() {
					bigs[i].Set(x.Num())
				}
			}
			return ints{bigs: bigs}
		}
		words[i] = w
	}
	return ints{words: words}
}

func (v *ints) short() bool { return v.bigs == nil }

// at returns element i, to be read only. It may use scratch as its storage.
func (v *ints) at(i int, scratch *big.Int) *big.Int {
	if v.short() {
		return scratch.SetInt64(v.words[i])
	}
	return &v.bigs[i]
}

func (v *ints) sign(i int) int {
	if v.short() {
		w := v.words[i]
		return int(w>>63 | int64(uint64(-w)>>63))
	}
	return v.bigs[i].Sign()
}

func (v *ints) rat(i int) poly.Rat {
	if v.short() {
		return poly.Int(v.words[i])
	}
	return poly.FromBigInt(&v.bigs[i])
}

// float returns the float64 nearest to element i, or an infinity.
func (v *ints) float(i int) float64 {
	if v.short() {
		return float64(v.words[i])
	}
	if v.bigs[i].IsInt64() {
		return float64(v.bigs[i].Int64())
	}
	f, _ := v.bigs[i].Float64()
	return f
}

// set makes element i a copy of element j of u, which is stored in the same way.
func (v *ints) set(i int, u *ints, j int) {
	if v.short() {
		v.words[i] = u.words[j]
	} else {
		v.bigs[i].Set(&u.bigs[j])
	}
}

// like returns n zeros, stored as v is.
func (v *ints) like(n int) *ints {
	if v.short() {
		return &ints{words: make([]int64, n)}
	}
	return &ints{bigs: make([]big.Int, n)}
}

// dot sets z to the dot product of v with the elements of u from a given one on.
// It uses x and y as scratch.
func (v *ints) dot(z *big.Int, u *ints, from int, x, y *big.Int) {
	if v.short() && u.short() {
		var sum, sizeV, sizeU int64
		for j, a := range v.words {
			b := u.words[from+j]
			sum, sizeV, sizeU = sum+a*b, sizeV|max(a, -a), sizeU|max(b, -b)
		}
		if bits.Len64(uint64(sizeV))+bits.Len64(uint64(sizeU))+bits.Len(uint(len(v.words))) < 64 {
			z.SetInt64(sum)
			return
		}
	}
	z.SetInt64(0)
	for j := range max(len(v.words), len(v.bigs)) {
		if v.sign(j) != 0 {
			z.Add(z, x.Mul(v.at(j, x), u.at(from+j, y)))
		}
	}
}

// widen moves the elements from words to big integers.
func (v *ints) widen() {
	v.bigs = make([]big.Int, len(v.words))
	for i, w := range v.words {
		v.bigs[i].SetInt64(w)
	}
	v.words = nil
}

func gcd64(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// lcm sets z to the least common multiple of z and x, which are positive.
func lcm(z, x *big.Int) {
	var g big.Int
	if g.Rem(z, x).Sign() != 0 {
		g.GCD(nil, nil, x, &g)
		z.Mul(z, g.Quo(x, &g))
	}
}

func clearInts(xs []big.Int) {
	for i := range xs {
		xs[i].SetInt64(0)
	}
}

// raise computes x^n in the storage of a and b, and returns it with the other of the two.
func raise(a, b, x *big.Int, n int) (raised, spare *big.Int) {
	if n == 0 {
		return a.SetInt64(1), b
	}
	a.Set(x)
	for bit := bits.Len(uint(n)) - 2; bit >= 0; bit-- {
		if a, b = b.Mul(a, a), a; n>>bit&1 == 1 {
			a, b = b.Mul(a, x), a
		}
	}
	return a, b
}

// powersOf returns x^0 to x^n, in the storage of powers if that is large enough.
func powersOf(powers []big.Int, x *big.Int, n int) []big.Int {
	powers = resize(powers, n+1)
	powers[0].SetInt64(1)
	for k := range n {
		powers[k+1].Mul(&powers[k], x)
	}
	return powers
}

func power(x *big.Int, n int) *big.Int {
	raised, _ := raise(new(big.Int), new(big.Int), x, n)
	return raised
}

func factorial(n int) *big.Int {
	return new(big.Int).MulRange(1, int64(n))
}

// fraction returns num/den in lowest terms.
func fraction(num, den *big.Int) poly.Rat {
	return poly.FromBigInt(num).Quo(poly.FromBigInt(den))
}
