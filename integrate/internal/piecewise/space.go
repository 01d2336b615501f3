package piecewise

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"sync"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/integrate/internal/work"
	"github.com/wmisdd/wmisdd/poly"
)

// An End is a finite end of an interval. The nil End is infinite.
type End struct {
	Value poly.Rat
	near  float64 // the nearest float, which rounding keeps in order
	key   string
}

// At returns the end at v.
func At(v poly.Rat) *End {
	var room [32]byte
	return &End{v, v.Float64(), string(v.AppendKey(room[:0]))}
}

func (e *End) cmp(f *End) int {
	switch {
	case e.near < f.near:
		return -1
	case e.near > f.near:
		return 1
	case e.key == f.key:
		return 0
	}
	return e.Value.Cmp(f.Value)
}

func (e *End) big() *big.Rat {
	if e == nil {
		return nil
	}
	return e.Value.Big()
}

// An Interval is open. The zero value is the whole line.
type Interval struct{ Lo, Hi *End }

// Meet returns the intersection.
func (a Interval) Meet(b Interval) Interval {
	if a.Lo == nil || b.Lo != nil && b.Lo.cmp(a.Lo) > 0 {
		a.Lo = b.Lo
	}
	if a.Hi == nil || b.Hi != nil && b.Hi.cmp(a.Hi) < 0 {
		a.Hi = b.Hi
	}
	return a
}

// Span returns the least interval that holds a and b.
func (a Interval) Span(b Interval) Interval {
	if a.Lo != nil && (b.Lo == nil || b.Lo.cmp(a.Lo) < 0) {
		a.Lo = b.Lo
	}
	if a.Hi != nil && (b.Hi == nil || b.Hi.cmp(a.Hi) > 0) {
		a.Hi = b.Hi
	}
	return a
}

// Empty reports whether a holds no number.
func (a Interval) Empty() bool { return a.Finite() && a.Lo.cmp(a.Hi) >= 0 }

// Finite reports whether a has both ends.
func (a Interval) Finite() bool { return a.Lo != nil && a.Hi != nil }

// Range returns a in the form that the kernels take.
func (a Interval) Range() region.Range { return region.Range{Lo: a.Lo.big(), Hi: a.Hi.big()} }

// within drops the ends of a that b implies, and reports whether the two overlap.
func (a Interval) within(b Interval) (Interval, bool) {
	if a.Meet(b).Empty() {
		return a, false
	}
	if a.Lo != nil && b.Lo != nil && a.Lo.cmp(b.Lo) <= 0 {
		a.Lo = nil
	}
	if a.Hi != nil && b.Hi != nil && a.Hi.cmp(b.Hi) >= 0 {
		a.Hi = nil
	}
	return a, true
}

// A Form is a polynomial with coprime integer coefficients, a positive leading
// one and no constant term.
type Form struct {
	Poly  poly.Poly
	Reals []poly.Var // ascending, with those inside symbols
	Coefs []poly.Rat // one for each real; nil unless the form is linear

	near   []float64 // of Coefs
	values Interval  // holds the form's values on the box
	id     uint32    // for keys only: it depends on the schedule
	axis   poly.Var  // the real that the form is, or else noAxis
	key    string
}

const noAxis poly.Var = math.MaxInt32

// cmp puts single reals first, in their order.
func (f *Form) cmp(g *Form) int {
	if f == g {
		return 0
	}
	if f.axis != g.axis {
		return int(f.axis) - int(g.axis)
	}
	return strings.Compare(f.key, g.key)
}

// Axis returns the real that f is, if it is just one.
func (f *Form) Axis() (poly.Var, bool) { return f.axis, f.axis != noAxis }

// Symbols describes the polynomial variables past the box, which stand for
// functions of the reals or for numbers.
type Symbols interface {
	// Reals returns the reals that a symbol depends on.
	Reals(symbol poly.Var) []poly.Var
	// Values returns an interval whose closure holds a non-linear form's values on a box.
	Values(form poly.Poly, reals []poly.Var, box []Interval) Interval
}

// A Space is a box, and the forms met so far. It is safe for concurrent use.
type Space struct {
	Box  []Interval // by variable; none is empty
	Crew *work.Crew

	symbols  Symbols
	mu       sync.Mutex
	forms    map[string]*Form
	feasible map[string]bool
}

// NewSpace returns the space over a box. Symbols may be nil if all is linear.
func NewSpace(box []Interval, symbols Symbols, crew *work.Crew) *Space {
	return &Space{Box: box, Crew: crew, symbols: symbols, forms: map[string]*Form{}, feasible: map[string]bool{}}
}

// IsReal tells a real from a symbol.
func (s *Space) IsReal(v poly.Var) bool { return int(v) < len(s.Box) }

// Reals returns, in ascending order, the reals that p depends on.
func (s *Space) Reals(p poly.Poly) []poly.Var {
	vars := p.Vars()
	first, _ := slices.BinarySearch(vars, poly.Var(len(s.Box)))
	if first == len(vars) {
		return vars
	}
	reals := slices.Clone(vars[:first])
	for _, v := range vars[first:] {
		reals = append(reals, s.symbols.Reals(v)...)
	}
	slices.Sort(reals)
	return slices.Compact(reals)
}

// Measure returns what an average over x must be multiplied by to give the
// integral: the length of its range, or 1 if that is infinite.
func (s *Space) Measure(x poly.Var) poly.Rat {
	if r := s.Box[x]; r.Finite() {
		return r.Hi.Value.Sub(r.Lo.Value)
	}
	return poly.Int(1)
}

// Form returns the one Form of a polynomial that has the properties of a form.
func (s *Space) Form(p poly.Poly) *Form {
	var room [128]byte
	key := p.AppendKey(room[:0])
	s.mu.Lock()
	defer s.mu.Unlock()
	if f, ok := s.forms[string(key)]; ok {
		return f
	}
	f := &Form{Poly: p, Reals: s.Reals(p), id: uint32(len(s.forms)), axis: noAxis, key: string(key)}
	if vars := p.Vars(); p.Degree() == 1 && s.IsReal(vars[len(vars)-1]) {
		for _, c := range p.Terms() {
			f.Coefs, f.near = append(f.Coefs, c), append(f.near, c.Float64())
		}
		if len(vars) == 1 {
			f.axis = vars[0]
		}
		f.values = f.Over(func(x poly.Var) Interval { return s.Box[x] })
	} else {
		f.values = s.symbols.Values(p, f.Reals, s.Box)
	}
	s.forms[f.key] = f
	return f
}

// Over returns the values of a linear form on a box.
func (f *Form) Over(box func(poly.Var) Interval) Interval {
	if f.axis != noAxis {
		return box(f.axis)
	}
	extreme := func(sign int) *End {
		var sum poly.Rat
		for i, x := range f.Reals {
			r := box(x)
			end := r.Lo
			if f.Coefs[i].Sign() == sign {
				end = r.Hi
			}
			if end == nil {
				return nil
			}
			sum = sum.Add(f.Coefs[i].Mul(end.Value))
		}
		return At(sum)
	}
	return Interval{extreme(-1), extreme(1)}
}
