package monomial

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
	"github.com/wmisdd/wmisdd/poly/closed"
)

// maxMemo is the number of entries at which a table of results starts afresh.
const maxMemo = 1 << 19

// A symbol is a variable of the linear forms and polynomials here. It stands for
// the logarithm of a magnitude: the reals of a Space come first, then its constants.
type symbol = poly.Var

// A Space holds piecewise functions on a box, and the tables that they share.
type Space struct {
	ctx  context.Context // of the call in progress
	work int

	symbols   map[poly.Var]symbol
	axes      []axis
	constants []constant

	// Hash-consing.
	logsByText       map[string]poly.Poly
	logsOfWords      map[int64]poly.Poly
	constraintsByKey map[string]*constraint
	systemsByKey     map[string]*system
	exponentsByKey   map[string]*exponent
	cellsByKey       map[string]*cell

	// Results, which may be forgotten.
	simplified map[string]*cell
	meets      map[[2]*system]*system
	fixings    map[fixing]*system
	crossings  map[crossing]*constraint
	products   map[[2]*exponent]scaled
	unsigned   map[unsigning]*exponent

	anySigns   *system
	everywhere *cell
	unit       *exponent

	key     []byte // scratch
	program program
}

// NewSpace returns a space of functions on a box. Its methods fail with
// [region.ErrUnsupported] on a variable with an infinite range, since terms that
// cancel could hide a divergence; [Integrate] takes those.
func NewSpace(box map[poly.Var]region.Range) *Space {
	vars := slices.Sorted(maps.Keys(box))
	s := &Space{
		ctx:              context.Background(),
		symbols:          make(map[poly.Var]symbol, len(vars)),
		axes:             make([]axis, len(vars)),
		logsByText:       map[string]poly.Poly{},
		logsOfWords:      map[int64]poly.Poly{},
		constraintsByKey: map[string]*constraint{},
		systemsByKey:     map[string]*system{},
		exponentsByKey:   map[string]*exponent{},
		cellsByKey:       map[string]*cell{},
		simplified:       map[string]*cell{},
		meets:            map[[2]*system]*system{},
		fixings:          map[fixing]*system{},
		crossings:        map[crossing]*constraint{},
		products:         map[[2]*exponent]scaled{},
		unsigned:         map[unsigning]*exponent{},
	}
	for i, x := range vars {
		s.symbols[x] = symbol(i)
		s.axes[i] = axis{variable: x, Range: box[x]}
	}
	s.anySigns = s.system(nil)
	s.everywhere = s.internCell(s.anySigns, nil)
	s.unit = s.exponent(poly.Poly{}, nil).exponent
	return s
}

// IsAtom reports whether p < 0 compares two monomials.
func IsAtom(p poly.Poly) bool { return p.Len() <= 2 }

// Term returns the function that is weight where each of negative is below 0, and
// 0 elsewhere. It fails with [region.ErrUnsupported] unless each passes [IsAtom].
func (s *Space) Term(ctx context.Context, negative []poly.Poly, weight poly.Poly) (f Function, err error) {
	defer s.enter(ctx)(&err)
	f = s.whole(s.polynomial(weight))
	for _, p := range negative {
		f = s.mul(f, s.indicator(s.polynomial(p)))
	}
	return f, nil
}

// Add returns the sum of fs.
func (s *Space) Add(fs ...Function) Function {
	var total collector
	for _, f := range fs {
		for _, p := range f.pieces {
			total.add(p)
		}
	}
	return total.function()
}

// Scale returns c * f.
func (s *Space) Scale(f Function, c poly.Rat) Function {
	var total collector
	for _, p := range f.pieces {
		total.add(piece{cell: p.cell, integrand: p.integrand.scale(c)})
	}
	return total.function()
}

// Mul returns f * g.
func (s *Space) Mul(ctx context.Context, f, g Function) (product Function, err error) {
	defer s.enter(ctx)(&err)
	return s.mul(f, g), nil
}

// Integrate returns the integral of f over the range of x.
func (s *Space) Integrate(ctx context.Context, f Function, x poly.Var) (integral Function, err error) {
	defer s.enter(ctx)(&err)
	return s.eliminate(f, s.bounded(x), false), nil
}

// Number returns the value of f, whose variables have all been integrated out.
func (s *Space) Number(ctx context.Context, f Function) (value closed.Number, err error) {
	defer s.enter(ctx)(&err)
	return s.value(f), nil
}

// bounded returns the symbol of a variable with a finite range.
func (s *Space) bounded(x poly.Var) symbol {
	u, ok := s.symbols[x]
	if !ok || s.axes[u].Lo == nil || s.axes[u].Hi == nil {
		unsupported("a variable has no finite range")
	}
	return u
}

func (s *Space) isReal(u symbol) bool { return int(u) < len(s.axes) }

// A failure unwinds the work in progress up to the exported call.
type failure struct{ err error }

func unsupported(why string) { panic(failure{fmt.Errorf("%w: %s", region.ErrUnsupported, why)}) }

// must unwinds if an operation on constants has failed.
func must[T any](value T, err error) T {
	if err != nil {
		unsupported(err.Error())
	}
	return value
}

// enter starts an exported call. The function that it returns must be deferred.
func (s *Space) enter(ctx context.Context) func(*error) {
	s.ctx = ctx
	return func(err *error) {
		switch r := recover().(type) {
		case nil:
		case failure:
			if *err = r.err; ctx.Err() != nil {
				*err = context.Cause(ctx)
			}
		default:
			panic(r)
		}
	}
}

// spend counts work, in about a term of a polynomial each, and unwinds if the
// context has ended.
func (s *Space) spend(work int) {
	if s.work -= work; s.work < 0 {
		s.work = 256
		if s.ctx.Err() != nil {
			panic(failure{context.Cause(s.ctx)})
		}
	}
}

func remember[K comparable, V any](table map[K]V, key K, value V) V {
	if len(table) >= maxMemo {
		clear(table)
	}
	table[key] = value
	return value
}
