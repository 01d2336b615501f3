package compile

// A Var is a Boolean variable. Variables count from 0 and need not be consecutive.
type Var int32

// A Shape is the plan of a vtree, or of a part of one. Shapes are immutable.
// The nil Shape has no variables.
type Shape struct {
	left, right *Shape // both nil in a leaf
	variable    Var
}

// Leaf returns the shape that holds v alone.
func Leaf(v Var) *Shape { return &Shape{variable: v} }

// Join returns the shape whose primes range over left and whose subs range
// over right. If either is nil, it returns the other. A few variables that
// separate many belong on the left: a tree that leans left can make SDDs
// exponentially larger than its mirror image does.
func Join(left, right *Shape) *Shape {
	switch {
	case left == nil:
		return right
	case right == nil:
		return left
	}
	return &Shape{left: left, right: right}
}

// Balanced returns a shape of least depth with the leaves vars, in that order.
func Balanced(vars []Var) *Shape {
	switch len(vars) {
	case 0:
		return nil
	case 1:
		return Leaf(vars[0])
	}
	half := len(vars) / 2
	return Join(Balanced(vars[:half]), Balanced(vars[half:]))
}

// RightLinear returns the shape in which every left child is a leaf. Its SDDs
// are the ordered binary decision diagrams that test vars[0] first.
func RightLinear(vars []Var) *Shape {
	var s *Shape
	for i := len(vars) - 1; i >= 0; i-- {
		s = Join(Leaf(vars[i]), s)
	}
	return s
}
