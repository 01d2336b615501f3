// Package work spreads independent tasks over a fixed number of goroutines.
package work

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Crew is a budget of goroutines that nested loops share. The nil Crew is the
// caller alone.
type Crew struct {
	size int
	idle atomic.Int64 // how many more goroutines may start; briefly negative at times
}

// NewCrew returns a crew of the given size, which counts the caller.
func NewCrew(size int) *Crew {
	c := &Crew{size: max(size, 1)}
	c.idle.Store(int64(c.size - 1))
	return c
}

// Size returns the greatest number of tasks that run at once.
func (c *Crew) Size() int {
	if c == nil {
		return 1
	}
	return c.size
}

// Each calls task on the numbers below n, in ascending order of start, and
// waits for those that it started. Idle members of the crew join in whenever
// they come free. The error is that of the least number that failed, or the
// cause of ctx ending.
func (c *Crew) Each(ctx context.Context, n int, task func(i int) error) error {
	if n == 1 && ctx.Err() == nil {
		return task(0)
	}
	l := loop{crew: c, n: n, task: task, failedAt: n}
	l.run(ctx)
	if l.helped.Load() {
		// While it waits, the caller's place can serve a loop inside another task.
		c.idle.Add(1)
		l.helpers.Wait()
		c.idle.Add(-1)
	}
	return l.err
}

func (c *Crew) hire() bool {
	if c == nil {
		return false
	}
	idle := c.idle.Load()
	return idle > 0 && c.idle.CompareAndSwap(idle, idle-1)
}

type loop struct {
	crew    *Crew
	n       int
	task    func(int) error
	next    atomic.Int64
	helped  atomic.Bool
	helpers sync.WaitGroup

	mu       sync.Mutex
	failedAt int
	err      error
}

func (l *loop) run(ctx context.Context) {
	for {
		i := int(l.next.Add(1)) - 1
		if i >= l.n {
			return
		}
		if i+1 < l.n && l.crew.hire() {
			l.helped.Store(true)
			l.helpers.Go(func() {
				l.run(ctx)
				l.crew.idle.Add(1)
			})
		}
		err := context.Cause(ctx)
		if err == nil {
			err = l.task(i)
		}
		if err != nil {
			l.next.Store(int64(l.n))
			l.mu.Lock()
			if i < l.failedAt {
				l.failedAt, l.err = i, err
			}
			l.mu.Unlock()
			return
		}
	}
}

// A Lock is a mutex that a waiter can give up on. Make one with [NewLock].
type Lock chan struct{}

// NewLock returns an open lock.
func NewLock() Lock { return make(Lock, 1) }

// Acquire takes the lock, unless ctx ends first.
func (l Lock) Acquire(ctx context.Context) error {
	select {
	case l <- struct{}{}:
		return nil
	default:
	}
	select {
	case l <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// Release opens the lock.
func (l Lock) Release() { <-l }
