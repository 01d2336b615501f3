package source

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestParseNumberAgainstBig(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		digits := fmt.Sprintf("%019d%d", random.Uint64(), random.Uint64())[:1+random.IntN(20)]
		point := random.IntN(len(digits) + 1)
		text := []string{"", "-", "+"}[random.IntN(3)] + digits[:point] + "." + digits[point:] + []string{"", "e0", "E-7", "e+12"}[random.IntN(4)]
		want, _ := new(big.Rat).SetString(text)
		if got, _, err := ParseNumber(text); err != nil || got.Big().Cmp(want) != 0 {
			t.Fatalf("%s is %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestParseNumberRefuses(t *testing.T) {
	for _, text := range []string{"", ".", "-", "1e", "e1", "0x10", "1_000", "1/0", "1/", "1/2/3", "1.2.3", "--1", "nan", "inf"} {
		if got, _, err := ParseNumber(text); err == nil {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}
