package work

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
)

func TestNestedLoopsRunEachTaskOnce(t *testing.T) {
	for _, crew := range []*Crew{nil, NewCrew(1), NewCrew(4)} {
		var runs [20][30]atomic.Int32
		err := crew.Each(t.Context(), len(runs), func(i int) error {
			return crew.Each(t.Context(), len(runs[i]), func(j int) error {
				runs[i][j].Add(1)
				return nil
			})
		})
		for k := range 600 {
			if n := runs[k/30][k%30].Load(); n != 1 || err != nil {
				t.Fatalf("task %d ran %d times: %v", k, n, err)
			}
		}
		if crew != nil && int(crew.idle.Load()) != crew.Size()-1 {
			t.Errorf("%d of %d are idle afterwards", crew.idle.Load(), crew.Size())
		}
	}
}

func TestTheLeastFailureIsReported(t *testing.T) {
	for range 50 {
		err := NewCrew(4).Each(t.Context(), 100, func(i int) error {
			if i >= 7 {
				return fmt.Errorf("task %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "task 7" {
			t.Fatalf("got %v", err)
		}
	}
}

func TestAWaiterGivesUp(t *testing.T) {
	lock := NewLock()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if first, second := lock.Acquire(ctx), lock.Acquire(ctx); first != nil || !errors.Is(second, context.Canceled) {
		t.Errorf("got %v, then %v", first, second)
	}
}
