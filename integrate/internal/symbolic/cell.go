package symbolic

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/poly"
)

// An atom says that a factor has a sign.
type atom struct {
	*factor
	sign int
}

// A condition says that a function which is no polynomial has a sign.
type condition struct {
	f    function // oriented
	key  string
	sign int
}

// A cell is an immutable open set: the points of a box at which some atoms and
// conditions hold. It may be empty without showing it.
type cell struct {
	vars       []poly.Var  // ascending
	box        []interval  // one for each, with no end at a root
	atoms      []atom      // in order of their ids; none is a mere bound on a variable
	conditions []condition // in order of their keys
}

func (c *cell) place(x poly.Var) int {
	i, _ := slices.BinarySearch(c.vars, x)
	return i
}

func (c *cell) rangeOf(x poly.Var) interval { return c.box[c.place(x)] }

func (c *cell) key() string {
	key := binary.AppendUvarint(nil, uint64(len(c.vars)))
	for i, x := range c.vars {
		key = binary.AppendUvarint(key, uint64(x))
		for _, p := range []point{c.box[i].lo, c.box[i].hi} {
			key = p.value.AppendKey(append(key, byte(p.infinite)))
		}
	}
	key = binary.AppendUvarint(key, uint64(len(c.atoms)))
	for _, a := range c.atoms {
		key = append(binary.AppendUvarint(key, uint64(a.id)), byte(a.sign))
	}
	key = binary.AppendUvarint(key, uint64(len(c.conditions)))
	for _, d := range c.conditions {
		key = append(append(key, d.key...), byte(d.sign))
	}
	return string(key)
}

// project removes x from c. It also returns what held x, as functions that are
// positive on c.
func (c *cell) project(x poly.Var) (outer *cell, positive []function) {
	i := c.place(x)
	outer = &cell{vars: slices.Delete(slices.Clone(c.vars), i, i+1), box: slices.Delete(slices.Clone(c.box), i, i+1)}
	for _, a := range c.atoms {
		if a.has(x) {
			positive = append(positive, polynomial(a.p).signed(a.sign))
		} else {
			outer.atoms = append(outer.atoms, a)
		}
	}
	for _, d := range c.conditions {
		if d.f.has(x) {
			positive = append(positive, d.f.signed(d.sign))
		} else {
			outer.conditions = append(outer.conditions, d)
		}
	}
	return outer, positive
}

// with returns the part of c on which an undecided function has a sign, or nil
// if that is plainly empty.
func (s *solver) with(c *cell, u undecided, sign int) *cell {
	s.spend(float64(len(c.vars) + len(c.atoms)))
	d := *c
	switch {
	case u.factor == nil:
		d.conditions = append(slices.Clone(c.conditions), condition{u.f, u.f.key(), sign})
		slices.SortFunc(d.conditions, func(a, b condition) int { return strings.Compare(a.key, b.key) })
	case len(u.factor.vars) > 1 || u.factor.p.Degree() > 1:
		d.atoms = append(slices.Clone(c.atoms), atom{u.factor, sign})
		slices.SortFunc(d.atoms, func(a, b atom) int { return a.id - b.id })
	default:
		x, root := u.factor.vars[0], s.rootsOf(u.factor)[0]
		d.box = slices.Clone(c.box)
		if sign > 0 {
			d.box[c.place(x)].lo = root
		} else {
			d.box[c.place(x)].hi = root
		}
		return s.pruned(&d, x)
	}
	return &d
}

// pruned drops the atoms in x that the box of c implies, or returns nil if the
// box contradicts one.
func (s *solver) pruned(c *cell, x poly.Var) *cell {
	box := &cell{vars: c.vars, box: c.box}
	d := *c
	d.atoms = nil
	for _, a := range c.atoms {
		sign := 0
		if a.has(x) {
			sign = s.evidentSign(box, a.factor)
		}
		if sign == 0 {
			d.atoms = append(d.atoms, a)
		} else if sign != a.sign {
			return nil
		}
	}
	return &d
}

// branch calls f on c. Whenever f asks for a sign that is not the same all over
// its cell, it is abandoned and called again on both sides, so it must ask all
// its questions before it has any effect.
func (s *solver) branch(c *cell, f func(*cell)) {
	u, caught := catch[undecided](func() { f(c) })
	if !caught {
		return
	}
	for _, sign := range []int{-1, 1} {
		if side := s.with(c, u, sign); side != nil {
			s.branch(side, f)
		}
	}
}

// where returns the disjoint parts of the cells on which the sign of f is at
// least the given one.
func (s *solver) where(cells []*cell, f function, least int) (parts []*cell) {
	for _, c := range cells {
		s.branch(c, func(c *cell) {
			if s.sign(c, f) >= least {
				parts = append(parts, c)
			}
		})
	}
	return parts
}

// cut splits c into parts on which each factor has one sign.
func (s *solver) cut(c *cell, factors []*factor) (parts []*cell) {
	s.branch(c, func(c *cell) {
		for _, f := range factors {
			s.factorSign(c, f)
		}
		parts = append(parts, c)
	})
	return parts
}
