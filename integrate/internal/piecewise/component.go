package piecewise

import (
	"slices"

	"github.com/wmisdd/wmisdd/poly"
)

// A Component is a part of a cell that shares no real with the rest.
type Component struct {
	Reals []poly.Var // ascending
	Cell  Cell
}

// Components splits c as finely as it can while each group of reals stays
// together. The reals of the groups count as mentioned.
func (c Cell) Components(groups [][]poly.Var) []Component {
	groups = slices.Clip(groups)
	for _, con := range c {
		groups = append(groups, con.Form.Reals)
	}
	reals := slices.Concat(groups...)
	slices.Sort(reals)
	reals = slices.Compact(reals)

	// Union-find on indices into reals; the root of a set is its least member.
	parent := make([]int, len(reals))
	for i := range parent {
		parent[i] = i
	}
	root := func(x poly.Var) int {
		i, _ := slices.BinarySearch(reals, x)
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for _, group := range groups {
		for i := 1; i < len(group); i++ {
			a, b := root(group[0]), root(group[i])
			parent[max(a, b)] = min(a, b)
		}
	}
	var parts []Component
	place := make([]int, len(reals))
	for i, x := range reals {
		r := root(x)
		if r == i {
			place[i], parts = len(parts), append(parts, Component{})
		}
		parts[place[r]].Reals = append(parts[place[r]].Reals, x)
	}
	for _, con := range c {
		part := &parts[place[root(con.Form.Reals[0])]]
		part.Cell = append(part.Cell, con)
	}
	return parts
}
