package poly

import (
	"encoding/binary"
	"iter"
	"math"
	"strings"
)

// A Var is a variable's index, from 0.
type Var int32

// A Monomial is a product of positive powers of variables. The zero value is
// 1. Monomials may be compared with == and used as map keys.
type Monomial struct {
	// Eight bytes a variable, in ascending order: the complement of its index
	// and its exponent, both big-endian. Byte order is then lexicographic order.
	code string
}

const powerSize = 8

// Power returns the monomial x^k. It panics unless 0 <= k < 2^31.
func Power(x Var, k int) Monomial {
	var buf [powerSize]byte
	return Monomial{string(appendPower(buf[:0], x, k))}
}

func appendPower(code []byte, x Var, k int) []byte {
	if k < 0 || k > math.MaxInt32 {
		panic("poly: exponent out of range")
	}
	if k == 0 {
		return code
	}
	return binary.BigEndian.AppendUint64(code, uint64(^uint32(x))<<32|uint64(k))
}

// at decodes the power that starts at byte i.
func (m Monomial) at(i int) (Var, int) {
	s := m.code[i : i+powerSize]
	x := uint32(s[0])<<24 | uint32(s[1])<<16 | uint32(s[2])<<8 | uint32(s[3])
	k := uint32(s[4])<<24 | uint32(s[5])<<16 | uint32(s[6])<<8 | uint32(s[7])
	return Var(^x), int(k)
}

// Powers yields each variable of m, in ascending order, with its exponent.
func (m Monomial) Powers() iter.Seq2[Var, int] {
	return func(yield func(Var, int) bool) {
		for i := 0; i < len(m.code); i += powerSize {
			if !yield(m.at(i)) {
				return
			}
		}
	}
}

// Exponent returns the exponent of x in m.
func (m Monomial) Exponent(x Var) int {
	for y, k := range m.Powers() {
		if y == x {
			return k
		}
	}
	return 0
}

// Degree returns the sum of the exponents.
func (m Monomial) Degree() int {
	degree := 0
	for _, k := range m.Powers() {
		degree += k
	}
	return degree
}

// Without returns m with the power of x removed, and that power's exponent.
func (m Monomial) Without(x Var) (Monomial, int) {
	for i := 0; i < len(m.code); i += powerSize {
		if y, k := m.at(i); y == x {
			return Monomial{m.code[:i] + m.code[i+powerSize:]}, k
		}
	}
	return m, 0
}

// Mul returns m * n.
func (m Monomial) Mul(n Monomial) Monomial {
	if m.code == "" || n.code == "" {
		return Monomial{m.code + n.code}
	}
	var buf [8 * powerSize]byte
	return Monomial{string(appendProduct(buf[:0], m, n))}
}

func appendProduct(code []byte, m, n Monomial) []byte {
	i, j := 0, 0
	for i < len(m.code) && j < len(n.code) {
		x, k := m.at(i)
		y, l := n.at(j)
		switch {
		case x < y:
			code, i = appendPower(code, x, k), i+powerSize
		case y < x:
			code, j = appendPower(code, y, l), j+powerSize
		default:
			code, i, j = appendPower(code, x, k+l), i+powerSize, j+powerSize
		}
	}
	return append(append(code, m.code[i:]...), n.code[j:]...)
}

// Cmp compares m and n lexicographically, with variable 0 the most significant.
func (m Monomial) Cmp(n Monomial) int { return strings.Compare(m.code, n.code) }
