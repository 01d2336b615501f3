package compile

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// ErrLimit means that an operation ran past the budget given to
// [Manager.SetLimit], or past the 16 GB of nodes that a manager can address.
var ErrLimit = errors.New("the SDD outgrew its limit")

// A Manager holds SDDs over one vtree.
//
// The methods And, Or, Xor, AndAll, OrAll, Condition, Exists, ReadSDD
// and SetLimit write, and none of them may overlap with any other call. The
// remaining methods only read, and may run together.
type Manager struct {
	vtree *Vtree

	// arena holds the constant, then the literals from left to right, then the
	// decision nodes, each after its children.
	arena  []word
	unique uniqueTable
	cache  applyCache

	minGarbage int // the constant of that name; tests lower it

	// stack holds the elements of the nodes under construction.
	stack []word

	ctx      context.Context // of the running operation
	work     int64
	limit    int64
	nextPoll int64
}

// New returns a manager for SDDs over t.
func New(t *Vtree) *Manager {
	m := &Manager{vtree: t, limit: math.MaxInt64, minGarbage: minGarbage}
	m.arena = append(make([]word, 0, t.Len()+minTableSize), header(NoPosition, 0))
	for leaf := 0; leaf < t.Len(); leaf += 2 {
		m.arena = append(m.arena, header(Position(leaf), 0))
	}
	m.unique.slots = make([]slot, minTableSize)
	m.cache.resize(minTableSize)
	return m
}

// Vtree returns the manager's vtree.
func (m *Manager) Vtree() *Vtree { return m.vtree }

// Literal returns v or its negation. It panics if v is not in the vtree.
func (m *Manager) Literal(v Var, positive bool) Node {
	n := nodeAt(1 + int(m.leaf(v))/2)
	if positive {
		return n
	}
	return n.Not()
}

func (m *Manager) leaf(v Var) Position {
	p := m.vtree.Leaf(v)
	if p == NoPosition {
		panic(fmt.Sprintf("compile: variable %d is not in the vtree", v))
	}
	return p
}

// Work returns the number of elements that the manager has formed or tried to
// form since it was made. It grows about as the time spent does, but depends
// only on the sequence of calls.
func (m *Manager) Work() int64 { return m.work }

// SetLimit makes operations fail with ErrLimit once Work exceeds work. The
// manager and its nodes stay usable, and the limit may be raised for another
// try. Zero or less, the default, means no limit.
func (m *Manager) SetLimit(work int64) {
	if work <= 0 {
		work = math.MaxInt64
	}
	m.limit = work
}

// interruption is the panic that unwinds an operation to run.
type interruption struct{ cause error }

// run carries out an operation that may be interrupted. Only finished nodes
// enter the tables, so there is nothing to undo.
func (m *Manager) run(ctx context.Context, operation func() Node) (n Node, err error) {
	if ctx.Err() != nil {
		return False, context.Cause(ctx)
	}
	m.ctx = ctx
	m.cache.age()
	base := len(m.arena)
	m.nextPoll = min(m.work+pollInterval, m.limit)
	defer func() {
		m.ctx, m.stack = nil, m.stack[:0]
		switch r := recover().(type) {
		case nil:
		case interruption:
			n, err = False, r.cause
		default:
			panic(r)
		}
		n = m.tidy(base, n)
	}()
	return operation(), nil
}

// charge accounts for work, and may interrupt the running operation.
func (m *Manager) charge(work int) {
	m.work += int64(work)
	if m.work > m.nextPoll {
		m.poll()
	}
}

func (m *Manager) poll() {
	if m.ctx.Err() != nil {
		panic(interruption{context.Cause(m.ctx)})
	}
	if m.work > m.limit {
		panic(interruption{ErrLimit})
	}
	m.nextPoll = min(m.work+pollInterval, m.limit)
}
