package main

import (
	"context"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"
)

// supervised runs work under limits, and returns how the command ends.
func supervised(ctx context.Context, f limitFlags, work func(context.Context, *console) error) (result, *strings.Builder) {
	var stdout, stderr strings.Builder
	c := &console{stdout: &stdout, stderr: &stderr}
	cmd := new(cobra.Command)
	new(cobra.Command).AddCommand(cmd)
	cmd.SetContext(ctx)
	status := c.finish(cmd, f.supervise(cmd, c, func(ctx context.Context) error { return work(ctx, c) }))
	return result{stdout.String(), stderr.String(), status}, &stdout
}

func TestWorkThatIgnoresItsDeadlineIsAbandoned(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, stdout := supervised(t.Context(), limitFlags{timeout: duration(time.Second)}, func(_ context.Context, c *console) error {
			time.Sleep(time.Hour)
			return c.print("too late")
		})
		if r.status != statusLimit || !strings.Contains(r.stderr, "time limit of 1s") {
			t.Errorf("got %+v", r)
		}
		if time.Sleep(2 * time.Hour); stdout.Len() > 0 {
			t.Errorf("abandoned work printed %q", stdout)
		}
	})
}

func TestBoundsReachedAtTheDeadlineArePrinted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, _ := supervised(t.Context(), limitFlags{timeout: duration(time.Second)}, func(ctx context.Context, c *console) error {
			<-ctx.Done()
			time.Sleep(timeoutGrace / 2)
			return c.print("bounds")
		})
		if r != (result{stdout: "bounds"}) {
			t.Errorf("got %+v", r)
		}
	})
}

func TestMemoryLimit(t *testing.T) {
	r, _ := supervised(t.Context(), limitFlags{memory: 32 << 20}, func(ctx context.Context, _ *console) error {
		held := make([]byte, 64<<20)
		<-ctx.Done()
		runtime.KeepAlive(held)
		return context.Cause(ctx)
	})
	if r.status != statusLimit || !strings.Contains(r.stderr, "memory limit of 32M") {
		t.Errorf("got %+v", r)
	}
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	ctx, cancel := context.WithCancelCause(t.Context())
	go func() {
		_, _ = writer.Write([]byte("real")) // returns once the command reads
		cancel(errInterrupted)
	}()
	var stderr strings.Builder
	if status := run(ctx, []string{"solve", "-"}, silent, io.Discard, &stderr); status != statusInterrupted || stderr.String() != "wmisdd: interrupted\n" {
		t.Errorf("status %d, message %q", status, &stderr)
	}
}
