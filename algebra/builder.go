package algebra

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/wmisdd/wmisdd/poly"
)

// A Var is the index of a Boolean or real variable, in the order of
// declaration. A real has the same index in polynomials.
type Var = poly.Var

// A Variable is a declaration.
type Variable struct {
	Name string
	Real bool
	// Lo and Hi are constant terms, the ends of a real's range.
	// The zero Term leaves that end open.
	Lo, Hi Term
	Pos    Pos
}

// A Builder declares variables and makes the expressions over them.
// Its methods panic if given a zero expression or one of another Builder.
type Builder struct {
	mu        sync.Mutex
	nodes     map[string]*node
	key       []byte
	variables []Variable
	leaves    []Expr // by variable
	names     map[string]Expr
	spellings []string // the keys of names, in order
	err       error
}

// NewBuilder returns a Builder with no variables.
func NewBuilder() *Builder {
	return &Builder{nodes: map[string]*node{}, names: map[string]Expr{}}
}

// Bool declares a Boolean variable.
func (b *Builder) Bool(name string) Formula { return Formula{b.Declare(Variable{Name: name})} }

// Real declares a real variable from lo to hi, which are constant terms.
// The zero Term leaves that end open.
func (b *Builder) Real(name string, lo, hi Term) Term {
	return Term{b.Declare(Variable{Name: name, Real: true, Lo: lo, Hi: hi})}
}

// Declare adds a variable and returns it as an expression.
// A name that is taken or a bad range makes [Builder.Err] fail.
func (b *Builder) Declare(v Variable) Expr {
	for _, end := range []Term{v.Lo, v.Hi} {
		if end.Valid() {
			b.own(end.Expr)
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case v.Lo.Valid() && !v.Lo.IsConstant(), v.Hi.Valid() && !v.Hi.IsConstant():
		b.fail(v.Pos, "the range of %s must have constant ends", Quote(v.Name))
	case v.Lo.Valid() && v.Hi.Valid() && v.Lo.Op() == OpNumber && v.Hi.Op() == OpNumber && v.Lo.Number().Cmp(v.Hi.Number()) > 0:
		b.fail(v.Pos, "the range of %s is backwards: %v is above %v", Quote(v.Name), v.Lo, v.Hi)
	}
	leaf := Expr{&node{owner: b, id: -int32(len(b.leaves)) - 1, op: OpBool, traits: hasVariable, x: Var(len(b.leaves))}}
	if v.Real {
		leaf.node.op = OpReal
	}
	b.variables, b.leaves = append(b.variables, v), append(b.leaves, leaf)
	b.name(v.Name, leaf, v.Pos)
	return leaf
}

// Let gives an expression a name that [Builder.Lookup] finds.
// A name that is taken makes [Builder.Err] fail.
func (b *Builder) Let(name string, e Expr) {
	b.own(e)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.name(name, e, Pos{})
}

func (b *Builder) name(name string, e Expr, pos Pos) {
	if _, taken := b.names[name]; taken {
		b.fail(pos, "%s is declared twice", Quote(name))
		return
	}
	b.names[name], b.spellings = e, append(b.spellings, name)
}

func (b *Builder) fail(pos Pos, format string, args ...any) {
	if b.err == nil {
		b.err = Errorf(ErrInput, pos, format, args...)
	}
}

// Err returns the first mistake in a declaration, if any.
func (b *Builder) Err() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.err
}

// Lookup returns the variable or let that has a name.
func (b *Builder) Lookup(name string) (Expr, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	e, ok := b.names[name]
	return e, ok
}

// Names returns the names of all variables and lets, in order of declaration.
func (b *Builder) Names() []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.spellings)
}

// Variables returns all declarations, indexed by [Var].
func (b *Builder) Variables() []Variable {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.variables)
}

// Variable returns the declaration of x.
func (b *Builder) Variable(x Var) Variable {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.variables[x]
}

// Var returns x as an expression.
func (b *Builder) Var(x Var) Expr {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.leaves[x]
}

func (b *Builder) own(e Expr) {
	if e.node == nil || e.node.owner != b {
		panic("algebra: the expression is zero, or belongs to another Builder")
	}
}

// intern returns the one node with this structure. It copies args.
func (b *Builder) intern(op Op, number poly.Rat, args ...Expr) Expr {
	for _, arg := range args {
		b.own(arg)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.key = append(b.key[:0], byte(op))
	if op == OpNumber || op == OpPow {
		b.key = number.AppendKey(b.key)
	}
	for _, arg := range args {
		b.key = binary.LittleEndian.AppendUint32(b.key, uint32(arg.node.id))
	}
	if n, ok := b.nodes[string(b.key)]; ok {
		return Expr{n}
	}
	n := &node{owner: b, id: int32(len(b.nodes)), op: op, number: number, args: slices.Clone(args)}
	if op >= OpAbs && op <= OpIf {
		n.traits = hasCases
	}
	for _, arg := range args {
		n.depth, n.traits = max(n.depth, arg.node.depth+1), n.traits|arg.node.traits
	}
	b.nodes[string(b.key)] = n
	return Expr{n}
}

func (b *Builder) apply(op Op, args ...Expr) Expr { return b.intern(op, poly.Rat{}, args...) }
