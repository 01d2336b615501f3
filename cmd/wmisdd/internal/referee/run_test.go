//go:build unix

package referee

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestRun(t *testing.T) {
	// The shell must take all of this name as text.
	file := filepath.Join(t.TempDir(), `it's "a" $(echo 1) ; {} *.wmi`)
	if err := os.WriteFile(file, []byte("estimated error: 1e-3\n0.75\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		command      string
		limit        time.Duration
		failure      Failure
		text, detail string
	}{
		{command: "cat {}", text: "0.75"},
		{command: `cat "{}" '{}'`, text: "0.75"},
		{command: "echo 1; echo 2 >&2", text: "1"},
		{command: "yes | head -n 1500000; echo 3", text: "3"},
		{command: "sleep 100 & echo 4", text: "4"},
		{command: "echo 5; echo oops >&2; exit 3", failure: Crashed, detail: "exit status 3: oops"},
		{command: "true", failure: Unreadable, detail: "it printed nothing"},
		{command: "echo 1 nan", failure: Unreadable, text: "nan", detail: "it printed nan"},
		{command: "sleep 100 | cat", limit: 20 * time.Millisecond, failure: TimedOut, detail: "after 20ms"},
	} {
		o, err := Run(t.Context(), c.command, file, c.limit)
		if err != nil || o.Failure != c.failure || o.Text != c.text || o.Detail != c.detail {
			t.Errorf("%s: got %+v, %v", c.command, o, err)
		}
		if claims := c.text == "0.75"; claims != (o.Claimed != nil) || claims && o.Claimed.RatString() != "1/1000" {
			t.Errorf("%s claims an error of %v", c.command, o.Claimed)
		}
	}
}

func TestRunEndsWithContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := Run(ctx, "sleep 100", "", 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
