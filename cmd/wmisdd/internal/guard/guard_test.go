package guard

import (
	"context"
	"runtime"
	"testing"
)

func TestSize(t *testing.T) {
	for text, want := range map[string]Size{"16M": 16 << 20, "1.5GB": 3 << 29, "2 GiB": 2 << 30, "500mb": 500 << 20, "20000000": 20_000_000, "1t": 1 << 40} {
		var got, again Size
		if err := got.Set(text); err != nil || got != want {
			t.Errorf("%q is %d, %v; want %d", text, got, err, want)
		}
		if err := again.Set(got.String()); err != nil || again.String() != got.String() {
			t.Errorf("%v reads back as %v, %v", got, again, err)
		}
	}
	for _, text := range []string{"", "G", "8", "-1G", "nan", "infG", "1e30", "1X"} {
		if err := new(Size).Set(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestWatch(t *testing.T) {
	held := make([]byte, 64<<20)
	if budget, exceeded := Watch(t.Context(), 32<<20); !exceeded || budget != 32<<20 {
		t.Errorf("with 64M in use, a budget of 32M gives %v, %v", budget, exceeded)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*tick)
	defer cancel()
	if _, exceeded := Watch(ctx, 0); exceeded {
		t.Error("64M exceeds the default budget")
	}
	runtime.KeepAlive(held)
}
