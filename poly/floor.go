package poly

// Floor returns the greatest integer that is not above x.
func (x Rat) Floor() Rat {
	if x.IsInt() {
		return x
	}
	if num, den, ok := x.Frac64(); ok {
		return Int(num/den + min(0, int64(x.Sign())))
	}
	num := x.Num()
	return FromBigInt(num.Div(num, x.Denom()))
}
