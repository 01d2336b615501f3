package expr

import (
	"github.com/wmisdd/wmisdd/integrate/internal/enclose/arith"
	"github.com/wmisdd/wmisdd/poly"
)

// newtonSteps is about how often the body of a root is run to find it.
const newtonSteps = 6

// A machine runs a tape in one kind of number.
type machine[T arith.Number[T]] struct {
	*tape
	values   []T
	constant func(poly.Rat) T
	pi       func() T
	solve    func(i int) T // finds the root of step i
	both     func(exact, mean T) T
}

func (m *machine[T]) run(steps []int) {
	values := m.values
	for _, i := range steps {
		switch s := &m.steps[i]; s.op {
		case opAdd:
			values[i] = values[s.a].Add(values[s.b])
		case opMul:
			values[i] = values[s.a].Mul(values[s.b])
		case opPower:
			values[i] = power(values[s.a], s.number, s.odd, m.constant)
		case opFunction:
			values[i] = elementary(s.kind, values[s.a])
		case opConst:
			values[i] = m.constant(s.number)
		case opPi:
			values[i] = m.pi()
		case opRoot:
			values[i] = m.solve(i)
		case opBoth:
			values[i] = m.both(values[s.a], values[s.b])
		}
	}
}

// set gives variable v a value, if the tape reads it.
func (m *machine[T]) set(v int, x T) {
	if i := m.inputs[v]; i >= 0 {
		m.values[i] = x
	}
}

// try returns the equation of a root step, and its derivative, at z.
func (m *machine[T]) try(s *step, z T) (value, slope T) {
	m.values[s.z] = z
	m.run(s.body)
	return m.values[s.a], m.values[s.b]
}
