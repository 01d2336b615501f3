// Package referee judges numbers, and programs that print them, against proven values.
package referee

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"os/exec"
	"strings"
	"time"
)

const (
	// keptOutput holds the longest exact answers with room to spare.
	keptOutput = 1 << 20
	// pipeDelay is how long a process that the program left behind may hold its output open.
	pipeDelay = 200 * time.Millisecond
)

// A Failure is a way in which a program gives no number.
type Failure string

// The failures.
const (
	Crashed    Failure = "crashed"
	TimedOut   Failure = "timed out"
	Unreadable Failure = "no number"
)

// An Outcome is what one run of a program came to.
type Outcome struct {
	Failure   Failure // empty if it gave a number
	Detail    string  // of the failure, perhaps in the program's own words
	Text      string  // the number as printed
	Value     *big.Rat
	Claimed   *big.Rat // its own estimate of its error, or nil
	Wall, CPU time.Duration
}

// Run gives a command line to the shell, with the file in place of each {}, and
// reads the last number that it prints. Whatever the command started is ended
// with it. Run fails only when ctx ends; a limit of 0 is none.
func Run(ctx context.Context, command, file string, limit time.Duration) (Outcome, error) {
	limited := ctx
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	// Quotes that a careful user put round the braces would undo ours.
	quoted := quote(file)
	cmd := shell(limited, strings.NewReplacer(`"{}"`, quoted, `'{}'`, quoted, `{}`, quoted).Replace(command))
	var stdout, stderr tail
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, pipeDelay

	start := time.Now()
	err := cmd.Run()
	o := Outcome{Wall: time.Since(start)}
	if state := cmd.ProcessState; state != nil {
		o.CPU = state.UserTime() + state.SystemTime()
		sweep(cmd)
	}
	switch {
	case ctx.Err() != nil:
		return o, context.Cause(ctx)
	case err != nil && limited.Err() != nil:
		o.Failure, o.Detail = TimedOut, fmt.Sprint("after ", limit)
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		o.Failure, o.Detail = Crashed, strings.TrimSuffix(err.Error()+": "+stderr.lastLine(), ": ")
	default:
		o.read(&stdout)
	}
	return o, nil
}

func (o *Outcome) read(stdout *tail) {
	output := string(*stdout)
	var err error
	if o.Text = lastNumber(output); o.Text == "" {
		o.Failure, o.Detail = Unreadable, "it printed nothing"
		if line := stdout.lastLine(); line != "" {
			o.Detail = "it printed " + line
		}
	} else if o.Value, err = ParseNumber(o.Text); err != nil {
		o.Failure, o.Detail = Unreadable, fmt.Sprintf("it printed %.40s", o.Text)
	}
	o.Claimed = claimedError(output)
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	if *t = append(*t, p...); len(*t) > 2*keptOutput {
		*t = append((*t)[:0], (*t)[len(*t)-keptOutput:]...)
	}
	return len(p), nil
}

func (t *tail) lastLine() string {
	text := strings.TrimSpace(string(*t))
	return fmt.Sprintf("%.100s", text[strings.LastIndexByte(text, '\n')+1:])
}
