package compile

import (
	"context"
	"errors"
	"io"
	"sync"
	"testing"
)

func TestManagerSurvivesItsLimit(t *testing.T) {
	race := func() (tries int, work int64) {
		m := layouts()[0].manager(49)
		m.minGarbage = 1 << 10
		clauses := queens(7).clauses(m)
		for limit := m.Work() + 1; ; limit *= 2 {
			m.SetLimit(limit)
			n, err := m.AndAll(t.Context(), clauses)
			if err == nil {
				if got := modelCount(m, n); got != "40" {
					t.Errorf("seven queens have %s solutions, want 40", got)
				}
				work = m.Work()
				m.SetLimit(0)
				checkInvariants(t, m)
				return tries, work
			}
			if tries++; !errors.Is(err, ErrLimit) || m.Work() <= limit || m.Work() > limit+1000 {
				t.Fatalf("under a limit of %d: error %v at work %d", limit, err, m.Work())
			}
		}
	}
	tries, work := race()
	if tries < 3 {
		t.Errorf("the limit was reached only %d times", tries)
	}
	if againTries, againWork := race(); againTries != tries || againWork != work {
		t.Errorf("%d tries and work %d, but then %d and %d", tries, work, againTries, againWork)
	}
}

// A fuse is a context that ends after it has been polled a number of times.
type fuse struct {
	context.Context
	polls  int
	cancel context.CancelCauseFunc
}

var errBlown = errors.New("the fuse has blown")

func newFuse(t *testing.T, polls int) *fuse {
	ctx, cancel := context.WithCancelCause(t.Context())
	return &fuse{ctx, polls, cancel}
}

func (f *fuse) Err() error {
	if f.polls--; f.polls < 0 {
		f.cancel(errBlown)
	}
	return f.Context.Err()
}

func TestCancellationGivesTheCause(t *testing.T) {
	m := layouts()[0].manager(49)
	clauses := queens(7).clauses(m)
	for polls := range 3 {
		if _, err := m.AndAll(newFuse(t, polls), clauses); !errors.Is(err, errBlown) {
			t.Fatalf("AndAll after %d polls: %v", polls, err)
		}
	}
	n := must(m.AndAll(t.Context(), clauses))
	if got := modelCount(m, n); got != "40" {
		t.Errorf("seven queens have %s solutions, want 40", got)
	}
	checkInvariants(t, m)

	for _, polls := range []int{0, 1, 200} {
		if _, err := m.WeightedCount(newFuse(t, polls), n, nil); !errors.Is(err, errBlown) {
			t.Errorf("WeightedCount after %d polls: %v", polls, err)
		}
		var last error
		for _, last = range m.Models(newFuse(t, polls), n, nil) {
		}
		if !errors.Is(last, errBlown) {
			t.Errorf("Models after %d polls: %v", polls, last)
		}
	}
}

func TestReadersShareAManager(t *testing.T) {
	m := layouts()[0].manager(25)
	n := queens(5).compile(m)
	size := m.Size(n)
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			cubes := 0
			for _, err := range m.Cubes(t.Context(), n, nil) {
				if err == nil {
					cubes++
				}
			}
			if models := modelCount(m, n); models != "10" || cubes != 10 || m.Size(n) != size {
				t.Errorf("five queens have %s models in %d cubes, want 10", models, cubes)
			}
			if err := errors.Join(m.WriteSDD(io.Discard, n), m.WriteDot(io.Discard, n, nil)); err != nil {
				t.Error(err)
			}
		})
	}
	readers.Wait()
}
