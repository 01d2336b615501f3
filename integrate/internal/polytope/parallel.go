package polytope

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// spread calls a task on each number below n, in up to jobs goroutines. Each
// goroutine gets its own task from newTask, which is not called concurrently.
// Numbers are handed out in runs of the given length.
func spread(ctx context.Context, n, run, jobs int, newTask func() func(i int) error) error {
	var next atomic.Int64
	work := func(ctx context.Context, task func(int) error) error {
		for ctx.Err() == nil {
			end := int(next.Add(int64(run)))
			if end-run >= n {
				return nil
			}
			for i := end - run; i < min(end, n); i++ {
				if err := task(i); err != nil {
					return err
				}
			}
		}
		return context.Cause(ctx)
	}
	if jobs = min(jobs, n/run); jobs <= 1 {
		return work(ctx, newTask())
	}
	group, ctx := errgroup.WithContext(ctx)
	for range jobs {
		task := newTask()
		group.Go(func() error { return work(ctx, task) })
	}
	return group.Wait()
}
