package expr

import (
	"encoding/binary"
	"iter"
	"math/bits"

	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
)

// MaxVars is the number of free variables. Those from there to slots are
// bound: the even ones by roots, and the odd ones by means.
const (
	MaxVars = 32
	slots   = 64
)

// Vars is a set of variables.
type Vars uint64

const (
	free     Vars = 1<<MaxVars - 1
	averaged Vars = 0xaaaaaaaa << MaxVars // the variables of means
)

// Only returns the set of one variable.
func Only(v int) Vars { return 1 << v }

// Has reports whether v is in the set.
func (s Vars) Has(v int) bool { return s&Only(v) != 0 }

// Len returns the size of the set.
func (s Vars) Len() int { return bits.OnesCount64(uint64(s)) }

// All yields the variables in ascending order.
func (s Vars) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(bits.TrailingZeros64(uint64(rest))); {
			rest &= rest - 1
		}
	}
}

type kind uint8

const (
	kindVar    kind = iota
	kindNumber      // a positive rational, under a power that is not worked out
	kindPi
	kindSum
	kindExp
	kindLog // of the absolute value
	kindSin
	kindCos
	kindAtan
	kindRoot // the zero between 0 and 1 of args[0], which increases with the bound variable
	kindMean // args[0], which equals the mean of args[1] over the bound variable
)

// An Atom is a factor that the normal form does not take apart.
type Atom struct {
	kind   kind
	id     int // the order of creation, by which factors are sorted
	key    string
	index  int // the variable, or the one that a binder binds
	number poly.Rat
	args   []Term
	vars   Vars // those that occur unbound
	used   Vars // those that occur at all
	rough  Vars // those under a negative or fractional power or a logarithm, anywhere inside
	span   arith.Interval
	tested bool // whether Tighten has done what it can for span
	decays bool // whether this is an exponential of terms that each are bounded or go to minus infinity

	formula  Term  // for the root of a quadratic, its value by a square root; otherwise 0
	residual *Atom // for a root, the sum that its equation is at the root
	null     bool  // whether this is such a sum, and so 0 wherever it is defined
}

// Term returns the atom as a term.
func (a *Atom) Term() Term { return Term{coef: one, factors: []factor{{a, one, true}}} }

// A Graph makes terms, and gives equal atoms one address.
type Graph struct {
	// Work grows with what is computed, by about 1 for each product of Doubles.
	Work int64

	atoms       map[string]*Atom
	derivatives map[atomVar]Term
	variables   [slots]*Atom
	count       int
	key         []byte
}

type atomVar struct {
	atom *Atom
	v    int
}

// NewGraph returns an empty graph.
func NewGraph() *Graph {
	g := new(Graph)
	g.Keep()
	return g
}

// Keep forgets all atoms but those of the given terms, so that the others can
// be collected. Terms that hold the others keep their meaning, but their atoms
// may then not be seen to equal new ones.
func (g *Graph) Keep(terms ...Term) {
	g.atoms, g.derivatives = map[string]*Atom{}, map[atomVar]Term{}
	var keep func([]Term)
	keep = func(terms []Term) {
		for _, t := range terms {
			for _, f := range t.factors {
				if g.Work++; g.atoms[f.atom.key] == nil {
					g.atoms[f.atom.key] = f.atom
					keep(f.atom.args)
					if f.atom.residual != nil {
						keep([]Term{f.atom.residual.Term()})
					}
				}
			}
		}
	}
	keep(terms)
}

// Var returns variable v.
func (g *Graph) Var(v int) Term {
	if g.variables[v] == nil {
		g.variables[v] = g.intern(Atom{kind: kindVar, index: v, vars: Only(v), used: Only(v)})
	}
	return Term{coef: one, factors: []factor{{g.variables[v], one, true}}}
}

// Pi returns the constant pi.
func (g *Graph) Pi() Term { return g.intern(Atom{kind: kindPi}).Term() }

func (g *Graph) intern(a Atom) *Atom {
	g.key = a.number.AppendKey(append(g.key[:0], byte(a.kind), byte(a.index)))
	for _, t := range a.args {
		g.key = t.appendShape(t.coef.AppendKey(g.key))
	}
	g.Work += 10 + int64(len(g.key))
	if known := g.atoms[string(g.key)]; known != nil {
		return known
	}
	g.count++
	a.id, a.key = g.count, string(g.key)
	for _, t := range a.args {
		a.vars |= t.Vars()
		a.used |= t.used()
	}
	for _, t := range a.operands() {
		a.rough |= t.Rough()
	}
	switch a.kind {
	case kindLog:
		a.rough |= a.args[0].monomialVars()
	case kindExp:
		a.decays = g.decays(a.args[0])
	case kindRoot, kindMean:
		a.vars &^= Only(a.index)
		a.rough &^= Only(a.index)
	}
	a.span = g.spanOf(&a)
	g.atoms[a.key] = &a
	return &a
}

// operands returns the arguments on which the smoothness of a depends.
func (a *Atom) operands() []Term {
	if a.kind == kindMean {
		return a.args[1:]
	}
	return a.args
}

// appendShape appends an encoding of t without its coefficient.
func (t Term) appendShape(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(t.factors)))
	for _, f := range t.factors {
		id := uint64(f.atom.id) << 2
		if f.odd {
			id |= 1
		}
		if f.power.IsOne() {
			key = binary.AppendUvarint(key, id|2)
		} else {
			key = f.power.AppendKey(binary.AppendUvarint(key, id))
		}
	}
	return key
}

// fresh returns a variable for a binder of kind k, above all that occur in the
// terms, so that putting it into them captures nothing.
func fresh(k kind, terms ...Term) (v int, ok bool) {
	used := free
	for _, t := range terms {
		used |= t.used()
	}
	v = bits.Len64(uint64(used))
	if averaged.Has(v) != (k == kindMean) {
		v++
	}
	return v, v < slots
}
