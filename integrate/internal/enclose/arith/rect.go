package arith

// A Rect is a bounded rectangle of complex numbers, on which every operation
// that led to it was analytic. If that could not be shown, the Rect is not
// valid, and neither is any result computed from it. Abs and Signum stand for
// the continuations of the real functions, which exist off the imaginary axis.
//
// The zero value is not valid.
type Rect struct {
	re, im Interval
	valid  bool
}

// NewRect returns re + i*im.
func NewRect(re, im Interval) Rect { return Rect{re, im, re.Finite() && im.Finite()} }

// Real returns x as a rectangle.
func Real(x Interval) Rect { return NewRect(x, Interval{}) }

// Valid reports whether z is.
func (z Rect) Valid() bool { return z.valid }

// Size returns the absolute values in z, or the whole line if z is not valid.
func (z Rect) Size() Interval {
	if !z.valid {
		return Whole()
	}
	return z.norm().Sqrt()
}

// Meet returns the common part of two enclosures of one analytic function. It
// is valid if either is.
func (z Rect) Meet(w Rect) Rect {
	switch {
	case !z.valid:
		return w
	case !w.valid:
		return z
	}
	return NewRect(z.re.Meet(w.re), z.im.Meet(w.im))
}

// Grown returns a rectangle somewhat larger than the hull of z and w.
func (z Rect) Grown(w Rect) Rect {
	re, im := z.re.Hull(w.re), z.im.Hull(w.im)
	margin := re.Sub(re).Hull(im.Sub(im)).Mul(Point(1.0 / 16)).Add(Between(-0x1p-45, 0x1p-45))
	return z.and(w, re.Add(margin), im.Add(margin))
}

// Center returns a point in the middle of z, or a Rect that is not valid if no
// float lies there.
func (z Rect) Center() Rect {
	if !z.Size().Within(Between(0, 0x1p100)) {
		return Rect{}
	}
	if center := NewRect(Point(z.re.Center()), Point(z.im.Center())); center.Within(z) {
		return center
	}
	return Rect{}
}

// Within reports whether both are valid and z is a subset of w.
func (z Rect) Within(w Rect) bool {
	return z.valid && w.valid && z.re.Within(w.re) && z.im.Within(w.im)
}

// and returns re + i*im, as the result of an operation on z and w.
func (z Rect) and(w Rect, re, im Interval) Rect {
	if !z.valid || !w.valid {
		return Rect{}
	}
	return NewRect(re, im)
}

func (z Rect) isReal() bool   { return z.im == Interval{} }
func (z Rect) norm() Interval { return z.re.Square().Add(z.im.Square()) }
func (z Rect) timesI() Rect   { return Rect{z.im.Neg(), z.re, z.valid} }

// Neg returns -z.
func (z Rect) Neg() Rect { return Rect{z.re.Neg(), z.im.Neg(), z.valid} }

// Add returns z + w.
func (z Rect) Add(w Rect) Rect { return z.and(w, z.re.Add(w.re), z.im.Add(w.im)) }

// Mul returns z * w.
func (z Rect) Mul(w Rect) Rect {
	if z.isReal() {
		z, w = w, z
	}
	if w.isReal() {
		return z.and(w, z.re.Mul(w.re), z.im.Mul(w.re))
	}
	return z.and(w, z.re.Mul(w.re).Sub(z.im.Mul(w.im)), z.re.Mul(w.im).Add(z.im.Mul(w.re)))
}

// Square returns z^2.
func (z Rect) Square() Rect {
	cross := z.re.Mul(z.im)
	return z.and(z, z.re.Square().Sub(z.im.Square()), cross.Add(cross))
}

// Inv returns 1/z.
func (z Rect) Inv() Rect {
	norm := z.norm()
	switch {
	case !z.valid || norm.Sign() == 0:
		return Rect{}
	case z.isReal():
		return Real(z.re.Inv())
	}
	scale := norm.Inv()
	// part returns a/(a^2+b^2), as the common part of several bounds for it.
	part := func(a, b Interval) Interval {
		p := a.Mul(scale).Meet(scale.Sqrt().Symmetric())
		if a.Sign() != 0 {
			p = p.Meet(a.Add(b.Square().Mul(a.Inv())).Inv())
		}
		return p.Meet(b.Add(b).Inv().Symmetric())
	}
	return NewRect(part(z.re, z.im), part(z.im, z.re).Neg())
}

// Signum returns the sign of the real part.
func (z Rect) Signum() Rect {
	if !z.valid || z.re.Sign() == 0 {
		return Rect{}
	}
	return Real(z.re.Signum())
}

// Abs returns z or -z, whichever has a positive real part.
func (z Rect) Abs() Rect { return z.Mul(z.Signum()) }

// Sqrt returns the principal root, in the right half-plane.
func (z Rect) Sqrt() Rect {
	if !z.valid || z.re.Sign() <= 0 {
		return Rect{}
	}
	re := z.Size().Add(z.re).Mul(Point(0.5)).Sqrt()
	return NewRect(re, z.im.Mul(re.Add(re).Inv()))
}

// Log returns the principal logarithm, in the right half-plane.
func (z Rect) Log() Rect {
	if !z.valid || z.re.Sign() <= 0 {
		return Rect{}
	}
	return NewRect(z.norm().Log().Mul(Point(0.5)), z.im.Mul(z.re.Inv()).Atan())
}

// Exp returns e^z.
func (z Rect) Exp() Rect {
	size := z.re.Exp()
	sin, cos := z.im.sinCos()
	return z.and(z, size.Mul(cos), size.Mul(sin))
}

// Sin returns the sine of z.
func (z Rect) Sin() Rect {
	sin, cos := z.re.sinCos()
	return z.wave(sin, cos)
}

// Cos returns the cosine of z.
func (z Rect) Cos() Rect {
	sin, cos := z.re.sinCos()
	return z.wave(cos, sin.Neg())
}

// wave returns f(z) for f = sin or cos, given f and f' on the real part.
func (z Rect) wave(value, slope Interval) Rect {
	rise := z.im.Exp()
	sinh := rise.Sub(rise.Inv()).Mul(Point(0.5))
	cosh := sinh.Square().Add(Point(1)).Sqrt()
	return z.and(z, value.Mul(cosh), slope.Mul(sinh))
}

// Atan returns the principal arctangent, away from its cuts.
func (z Rect) Atan() Rect {
	if z.isReal() {
		return z.and(z, z.re.Atan(), z.im)
	}
	// In the strip |Im w| < 1, atan(w) = (log(1-iw) - log(1+iw)) * i/2.
	inStrip := func(w Rect) Rect {
		one, iw := Real(Point(1)), w.timesI()
		return one.Add(iw.Neg()).Log().Add(one.Add(iw).Log().Neg()).timesI().Mul(Real(Point(0.5)))
	}
	if near := inStrip(z); near.valid {
		return near
	}
	return z.Signum().Mul(Real(halfPi().Interval())).Add(inStrip(z.Inv()).Neg())
}
