package expr

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// functionWork is the cost of an elementary function, in products.
const functionWork = 60

type opcode uint8

const (
	opVar opcode = iota
	opConst
	opPi
	opAdd
	opMul
	opPower
	opFunction
	opRoot // the zero of a, whose derivative is b, in the variable of step z
	opBoth // a and b are two ways to bound one value
)

// A step computes one value from those of earlier steps, a and b.
type step struct {
	op     opcode
	kind   kind // of an opFunction
	odd    bool // of an opPower
	a, b   int
	z      int
	vars   Vars
	number poly.Rat // the constant, or the exponent
	body   []int    // of an opRoot: the steps to repeat for each value of z
	work   int64
}

// A tape is a straight-line program for some terms.
type tape struct {
	steps   []step
	outputs []int
	main    []int      // the steps outside the bodies of roots
	inputs  [slots]int // the step of each variable, or -1
}

// A purpose decides among the ways to evaluate a term.
type purpose uint8

const (
	forPoints purpose = iota // means by their exact forms
	forBoxes                 // means by their integrands too
)

// A compiler writes a tape.
type compiler struct {
	tape
	graph   *Graph
	order   []int // variables, from the one that changes most often
	purpose purpose
	atoms   map[*Atom]int
	shared  map[stepKey]int
}

type stepKey struct {
	op     opcode
	odd    bool
	a, b   int
	number string
}

// compile writes sums in Horner's form, by the variables in order and then the rest.
func (g *Graph) compile(terms []Term, order []int, purpose purpose) *tape {
	c := compiler{graph: g, order: order, purpose: purpose, atoms: map[*Atom]int{}, shared: map[stepKey]int{}}
	for v := range c.inputs {
		c.inputs[v] = -1
	}
	for _, t := range terms {
		c.outputs = append(c.outputs, c.term(t))
	}
	c.main = c.schedule(c.outputs, func(s *step) bool { return true })
	g.Work += 40 * int64(len(c.steps))
	return &c.tape
}

// schedule returns, in order, the steps that the roots need among those that
// are wanted. It leaves out what only the body of a root computes.
func (t *tape) schedule(roots []int, wanted func(*step) bool) []int {
	var list []int
	type visit struct {
		step  int
		bound Vars
	}
	seen := map[visit]bool{}
	var walk func(i int, bound Vars)
	walk = func(i int, bound Vars) {
		s := &t.steps[i]
		if bound &= s.vars; seen[visit{i, bound}] || !wanted(s) || s.op == opVar {
			return
		}
		if seen[visit{i, bound}] = true; bound == 0 {
			list = append(list, i)
		}
		switch s.op {
		case opRoot:
			bound |= t.steps[s.z].vars
			fallthrough
		case opAdd, opMul, opBoth:
			walk(s.b, bound)
			fallthrough
		case opPower, opFunction:
			walk(s.a, bound)
		}
	}
	for _, i := range roots {
		walk(i, 0)
	}
	slices.Sort(list)
	return list
}

// work returns the cost of running some steps once.
func (t *tape) work(steps []int) (total int64) {
	for _, i := range steps {
		total += t.steps[i].work
	}
	return total
}

func (c *compiler) emit(s step) int {
	c.steps = append(c.steps, s)
	return len(c.steps) - 1
}

// share emits s unless an equal step exists.
func (c *compiler) share(s step) int {
	key := stepKey{op: s.op, odd: s.odd, a: s.a, b: s.b}
	if !s.number.IsZero() {
		key.number = string(s.number.AppendKey(nil))
	}
	i, ok := c.shared[key]
	if !ok {
		i = c.emit(s)
		c.shared[key] = i
	}
	return i
}

func (c *compiler) binary(op opcode, a, b int) int {
	return c.share(step{op: op, a: a, b: b, vars: c.steps[a].vars | c.steps[b].vars, work: 1})
}

// chain combines steps, those that change least often first.
func (c *compiler) chain(op opcode, steps []int) int {
	pace := func(i int) int {
		if vars := c.steps[i].vars; vars&^free != 0 {
			return len(c.order) + 2
		} else if at := slices.IndexFunc(c.order, vars.Has); at >= 0 {
			return len(c.order) + 1 - at
		}
		return min(1, c.steps[i].vars.Len())
	}
	slices.SortStableFunc(steps, func(i, j int) int { return pace(i) - pace(j) })
	result := steps[0]
	for _, i := range steps[1:] {
		result = c.binary(op, result, i)
	}
	return result
}

func (c *compiler) constant(r poly.Rat) int {
	return c.share(step{op: opConst, number: r, work: ratWork(r) / 8})
}

func (c *compiler) term(t Term) int {
	if t.undefined {
		return c.power(c.constant(poly.Rat{}), one.Neg(), true)
	}
	var steps []int
	if !t.coef.IsOne() || len(t.factors) == 0 {
		steps = append(steps, c.constant(t.coef))
	}
	for _, f := range t.factors {
		steps = append(steps, c.power(c.atom(f.atom), f.power, f.odd))
	}
	return c.chain(opMul, steps)
}

func (c *compiler) power(a int, r poly.Rat, odd bool) int {
	if r.IsOne() && odd {
		return a
	}
	work := int64(2 * functionWork)
	if num, den, ok := r.Frac64(); ok && den <= 2 {
		work = int64(r.BitLen()) + 15*(den-1) + 8*min(1, max(0, -num))
	}
	return c.share(step{op: opPower, a: a, number: r, odd: odd, vars: c.steps[a].vars, work: work})
}

func (c *compiler) atom(a *Atom) int {
	if a.kind == kindVar {
		return c.variable(a.index)
	}
	i, ok := c.atoms[a]
	if ok {
		return i
	}
	switch a.kind {
	case kindNumber:
		i = c.constant(a.number)
	case kindPi:
		i = c.emit(step{op: opPi, work: 1})
	case kindSum:
		i = c.sum(a)
	case kindRoot:
		i = c.root(a)
	case kindMean:
		if i = c.term(a.args[0]); c.purpose != forPoints {
			i = c.binary(opBoth, i, c.term(a.args[1]))
		}
	default:
		arg := c.term(a.args[0])
		i = c.emit(step{op: opFunction, kind: a.kind, a: arg, vars: c.steps[arg].vars, work: functionWork})
	}
	c.atoms[a] = i
	return i
}

func (c *compiler) variable(v int) int {
	if c.inputs[v] < 0 {
		c.inputs[v] = c.emit(step{op: opVar, vars: Only(v)})
	}
	return c.inputs[v]
}

func (c *compiler) root(a *Atom) int {
	if !a.formula.IsZero() {
		return c.term(a.formula)
	}
	s := step{op: opRoot, z: c.variable(a.index)}
	s.a, s.b = c.term(a.args[0]), c.term(c.graph.Derivative(a.args[0], a.index))
	s.vars = (c.steps[s.a].vars | c.steps[s.b].vars) &^ Only(a.index)
	s.body = c.schedule([]int{s.a, s.b}, func(s *step) bool { return s.vars.Has(a.index) })
	s.work = newtonSteps * (c.work(s.body) + 25)
	return c.emit(s)
}
