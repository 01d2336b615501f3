package poly

import "testing"

func TestFloor(t *testing.T) {
	for _, whole := range []Rat{Int(-3), Int(-1), Int(0), Int(2), Int(7).Pow(41), Int(-7).Pow(41)} {
		for _, part := range []Rat{{}, Frac(1, 2), Frac(99, 100), Frac(1, 3).Pow(50)} {
			if got := whole.Add(part).Floor(); !got.Equal(whole) {
				t.Errorf("the floor of %v + %v is %v", whole, part, got)
			}
		}
	}
}
