package monomial

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A cell is the part of the box where a system of signs and some constraints on
// magnitudes hold. The nil cell is empty; others may be too.
type cell struct {
	signs       *system
	constraints []*constraint // by id, each with a real in it
}

func (s *Space) cellKey(signs *system, constraints []*constraint) []byte {
	s.key = binary.AppendUvarint(s.key[:0], uint64(signs.id))
	for _, c := range constraints {
		s.key = binary.AppendUvarint(s.key, uint64(c.id))
	}
	return s.key
}

func (s *Space) internCell(signs *system, constraints []*constraint) *cell {
	key := s.cellKey(signs, constraints)
	c := s.cellsByKey[string(key)]
	if c == nil {
		c = &cell{signs, slices.Clone(constraints)}
		s.cellsByKey[string(key)] = c
	}
	return c
}

// cell returns the cell of any constraints, without those found to be implied by
// the others and the box. It reorders and overwrites the slice.
func (s *Space) cell(signs *system, constraints []*constraint) *cell {
	s.spend(1 + len(constraints))
	if signs == nil || slices.ContainsFunc(constraints, func(c *constraint) bool { return len(c.reals) == 0 && c.verdict >= 0 }) {
		return nil
	}
	constraints = slices.DeleteFunc(constraints, func(c *constraint) bool { return len(c.reals) == 0 })
	slices.SortFunc(constraints, func(a, b *constraint) int { return cmp.Compare(a.id, b.id) })
	constraints = slices.Compact(constraints)
	if c, ok := s.simplified[string(s.cellKey(signs, constraints))]; ok {
		return c
	}
	key := string(s.key)
	var c *cell
	if needed, empty := s.prune(signs, constraints); !empty {
		c = s.internCell(signs, needed)
	}
	return remember(s.simplified, key, c)
}

// intersect returns the common part of two cells.
func (s *Space) intersect(a, b *cell) *cell {
	switch {
	case a == b || b == s.everywhere:
		return a
	case a == s.everywhere:
		return b
	}
	signs := s.meet(a.signs, b.signs)
	if signs == nil {
		return nil
	}
	var room [32]*constraint
	return s.cell(signs, append(append(room[:0], a.constraints...), b.constraints...))
}

// appendReals appends the reals that the cell depends on, with repeats.
func (c *cell) appendReals(reals []symbol) []symbol {
	for _, row := range c.signs.rows {
		for _, u := range row {
			if u != minus {
				reals = append(reals, u)
			}
		}
	}
	for _, k := range c.constraints {
		for _, e := range k.reals {
			reals = append(reals, e.symbol)
		}
	}
	return reals
}
