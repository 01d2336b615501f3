package main

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/guard"
)

// How long work may take to stop before it is abandoned. After a timeout it may
// still have bounds to print. One multiplication of huge numbers cannot be
// cancelled, and must not hold up the end.
const (
	timeoutGrace = 500 * time.Millisecond
	abortGrace   = 100 * time.Millisecond
)

// limitFlags bound the time and memory of a command.
type limitFlags struct {
	timeout duration
	memory  guard.Size
}

func (f *limitFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(&f.timeout, "timeout", "give up after this long, such as 30s or 2h")
	cmd.Flags().Var(&f.memory, "memory", "give up past this much memory, such as 8G (default 3/4 of what there is)")
}

// supervise runs work within the limits, with a progress display, and returns
// promptly once they are passed or the user interrupts.
func (f *limitFlags) supervise(cmd *cobra.Command, c *console, work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(cmd.Context())
	defer cancel(nil)
	go func() {
		if budget, exceeded := guard.Watch(ctx, f.memory); exceeded {
			cancel(algebra.Errorf(algebra.ErrLimit, algebra.Pos{}, "the memory limit of %v was reached (--memory sets it, within what the system allows)", budget))
		}
	}()
	timed, stop := f.timeout.limit(ctx)
	defer stop()
	c.showProgress(slices.Contains(cmd.Flags().Args(), "-"))

	done := make(chan error, 1)
	go func() { done <- work(timed) }()
	select {
	case err := <-done:
		return err
	case <-timed.Done():
	}
	grace := abortGrace
	if ctx.Err() == nil {
		grace = timeoutGrace
	}
	select {
	case err := <-done:
		return err
	case <-time.After(grace):
		return context.Cause(timed)
	}
}

// A duration is a flag that takes a bare number for seconds. Zero is no limit.
type duration time.Duration

func (d *duration) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed < 0 {
		return errors.New("want a time such as 500ms, 30s or 2h")
	}
	*d = duration(parsed)
	return nil
}

func (d duration) String() string {
	if d == 0 {
		return "0" // so that the help shows no default
	}
	return time.Duration(d).String()
}

func (duration) Type() string { return "duration" }

// limit returns a context that ends after d.
func (d duration) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if d == 0 {
		return context.WithCancel(ctx)
	}
	cause := algebra.Errorf(context.DeadlineExceeded, algebra.Pos{}, "the time limit of %v was reached (--timeout sets it)", d)
	return context.WithTimeoutCause(ctx, time.Duration(d), cause)
}
