package compile

import (
	"fmt"
	"math"
)

// A Position is a node of a vtree, numbered from 0 in a left-to-right in-order
// walk. Leaves are therefore even, and a subtree is a range of positions.
type Position int32

// NoPosition stands for a vtree node that does not exist.
const NoPosition Position = -1

// A Vtree is a full binary tree with one variable at each leaf. It is
// immutable, so managers and goroutines may share it. Methods that take a
// Position panic if it is not in the tree, unless they say otherwise.
type Vtree struct {
	nodes  []vtreeNode
	leaves map[Var]Position
	root   Position
}

type vtreeNode struct {
	first, last Position // the subtree's range
	left, right Position
	parent      Position
	head        Position // the top of the heavy path through this node
	depth       int32
	rightTurns  int32 // on the way down from the root
	variable    Var
}

// NewVtree returns the vtree of a shape. It fails if a variable occurs twice
// or is not from 0 to 2^31-2, or if the shape is more than 500,000 deep. A nil
// shape gives the empty vtree, over which only False and True exist.
func NewVtree(shape *Shape) (*Vtree, error) {
	t := &Vtree{leaves: map[Var]Position{}, root: NoPosition}
	if shape == nil {
		return t, nil
	}
	var err error
	if t.root, err = t.add(shape, 0, 0); err != nil {
		return nil, err
	}
	t.markHeavyPath(t.root, t.root)
	return t, nil
}

// add appends the nodes of s in order and returns the position of its root.
func (t *Vtree) add(s *Shape, depth, rightTurns int32) (Position, error) {
	if depth > maxDepth {
		return 0, fmt.Errorf("the vtree is more than %d deep", maxDepth)
	}
	first := Position(len(t.nodes))
	node := vtreeNode{
		first: first, last: first, depth: depth, rightTurns: rightTurns, variable: -1,
		left: NoPosition, right: NoPosition, parent: NoPosition,
	}
	if s.left == nil {
		if s.variable < 0 || s.variable == math.MaxInt32 {
			return 0, fmt.Errorf("variable %d is out of range", s.variable)
		}
		if _, seen := t.leaves[s.variable]; seen {
			return 0, fmt.Errorf("variable %d occurs twice in the vtree", s.variable)
		}
		node.variable = s.variable
		t.leaves[s.variable] = first
		t.nodes = append(t.nodes, node)
		return first, nil
	}
	var err error
	if node.left, err = t.add(s.left, depth+1, rightTurns); err != nil {
		return 0, err
	}
	p := Position(len(t.nodes))
	t.nodes = append(t.nodes, vtreeNode{})
	if node.right, err = t.add(s.right, depth+1, rightTurns+1); err != nil {
		return 0, err
	}
	node.last = Position(len(t.nodes) - 1)
	t.nodes[p] = node
	t.nodes[node.left].parent, t.nodes[node.right].parent = p, p
	return p, nil
}

// markHeavyPath follows the larger child down from p. The smaller child has at
// most half the leaves, so a walk to the root changes path O(log n) times.
func (t *Vtree) markHeavyPath(p, head Position) {
	for {
		n := &t.nodes[p]
		n.head = head
		if n.left == NoPosition {
			return
		}
		heavy, light := n.left, n.right
		if p-n.first < n.last-p {
			heavy, light = light, heavy
		}
		t.markHeavyPath(light, light)
		p = heavy
	}
}

// Root returns the root, or NoPosition if the vtree is empty.
func (t *Vtree) Root() Position { return t.root }

// Len returns the number of positions: 2n-1 for n > 0 variables.
func (t *Vtree) Len() int { return len(t.nodes) }

// Children returns the children of p; ok is false if p is a leaf.
func (t *Vtree) Children(p Position) (left, right Position, ok bool) {
	n := &t.nodes[p]
	return n.left, n.right, n.left != NoPosition
}

// Parent returns the parent of p, or NoPosition if p is the root.
func (t *Vtree) Parent(p Position) Position { return t.nodes[p].parent }

// Var returns the variable at the leaf p, or -1 if p is not a leaf.
func (t *Vtree) Var(p Position) Var { return t.nodes[p].variable }

// Leaf returns the leaf that holds v, or NoPosition if there is none.
func (t *Vtree) Leaf(v Var) Position {
	if p, ok := t.leaves[v]; ok {
		return p
	}
	return NoPosition
}

// Contains reports whether p is ancestor or lies below it, in constant time.
// It is false if p is NoPosition.
func (t *Vtree) Contains(ancestor, p Position) bool {
	n := &t.nodes[ancestor]
	return n.first <= p && p <= n.last
}

// LCA returns the lowest node that contains both p and q, in logarithmic time.
// If one of them is NoPosition, it returns the other.
func (t *Vtree) LCA(p, q Position) Position {
	if p == NoPosition || q == NoPosition {
		return max(p, q)
	}
	for {
		hp, hq := t.nodes[p].head, t.nodes[q].head
		switch {
		case hp == hq && t.nodes[p].depth < t.nodes[q].depth:
			return p
		case hp == hq:
			return q
		case t.nodes[hp].depth < t.nodes[hq].depth:
			q = t.nodes[hq].parent
		default:
			p = t.nodes[hp].parent
		}
	}
}

// rank returns the index of p in a walk that takes the left subtree, the right
// one and then their parent. Before p come its descendants, and the nodes to
// its left that are not its ancestors.
func (t *Vtree) rank(p Position) int32 {
	n := &t.nodes[p]
	return int32(n.last) - n.rightTurns
}

// postOrder returns all positions by rank.
func (t *Vtree) postOrder() []Position {
	order := make([]Position, len(t.nodes))
	for p := range Position(len(t.nodes)) {
		order[t.rank(p)] = p
	}
	return order
}
