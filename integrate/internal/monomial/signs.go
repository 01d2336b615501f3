package monomial

import (
	"encoding/binary"
	"math"
	"slices"
)

// A parity is a product of the signs of distinct reals, in ascending order. It
// may end in minus.
type parity []symbol

// minus is the factor -1 in a parity.
const minus symbol = math.MaxInt32

func (p parity) mul(q parity) parity {
	var product parity
	for len(p) > 0 && len(q) > 0 {
		switch {
		case p[0] < q[0]:
			product, p = append(product, p[0]), p[1:]
		case p[0] > q[0]:
			product, q = append(product, q[0]), q[1:]
		default:
			p, q = p[1:], q[1:]
		}
	}
	return append(append(product, p...), q...)
}

// times returns p times a sign, 1 or -1.
func (p parity) times(sign int) parity {
	if sign < 0 {
		return p.mul(parity{minus})
	}
	return p
}

func (p parity) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(p)))
	for _, u := range p {
		key = binary.AppendUvarint(key, uint64(u))
	}
	return key
}

// A system says that each of some parities is 1. Keeping products, and not the
// sign of each real, spares a monomial in n reals its 2^n orthants.
//
// The rows are in reduced echelon form over GF(2), which is canonical: the first
// real of each is in no other. The nil system has no solution.
type system struct {
	id   int
	rows []parity
}

// system returns the system of any rows.
func (s *Space) system(conditions []parity) *system {
	var rows []parity
	for _, p := range conditions {
		for _, row := range rows {
			if slices.Contains(p, row[0]) {
				p = p.mul(row)
			}
		}
		if len(p) == 0 {
			continue
		}
		if p[0] == minus {
			return nil
		}
		for i, row := range rows {
			if slices.Contains(row, p[0]) {
				rows[i] = row.mul(p)
			}
		}
		rows = append(rows, p)
	}
	slices.SortFunc(rows, slices.Compare)
	s.key = s.key[:0]
	for _, row := range rows {
		s.key = row.appendKey(s.key)
	}
	y := s.systemsByKey[string(s.key)]
	if y == nil {
		y = &system{id: len(s.systemsByKey), rows: rows}
		s.systemsByKey[string(s.key)] = y
	}
	return y
}

// meet returns the conjunction of two systems.
func (s *Space) meet(a, b *system) *system {
	switch {
	case a == b || b == s.anySigns:
		return a
	case a == s.anySigns:
		return b
	}
	key := [2]*system{a, b}
	if y, ok := s.meets[key]; ok {
		return y
	}
	return remember(s.meets, key, s.system(slices.Concat(a.rows, b.rows)))
}

type fixing struct {
	*system
	real symbol
	sign int
}

// fix returns what a system asks of the other reals, once u has a sign.
func (s *Space) fix(y *system, u symbol, sign int) *system {
	key := fixing{y, u, sign}
	if fixed, ok := s.fixings[key]; ok {
		return fixed
	}
	rows := slices.Clone(y.rows)
	for i, row := range rows {
		if slices.Contains(row, u) {
			rows[i] = row.mul(parity{u}.times(sign))
		}
	}
	return remember(s.fixings, key, s.system(rows))
}

// signOf returns the sign that the system forces on u, or 0.
func (y *system) signOf(u symbol) int {
	for _, row := range y.rows {
		switch {
		case row[0] != u:
		case len(row) == 1:
			return 1
		case row[1] == minus:
			return -1
		}
	}
	return 0
}
