package main

import (
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/progress"
)

// A console is the standard streams of one command line. Results go through
// print or a destination, and messages through say: that keeps them clear of the
// progress display, and silences work that has been abandoned.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	line           *progress.Line // nil unless progress is being shown

	mu     sync.Mutex
	closed bool
}

// exclusive calls write, unless the command has ended.
func (c *console) exclusive(write func() error) (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.closed:
	case c.line == nil:
		err = write()
	default:
		c.line.Around(func() { err = write() })
	}
	return err
}

// close waits for a write that has begun, and allows no more.
func (c *console) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed = true; c.line != nil {
		c.line.Stop()
	}
}

// print writes results to standard output.
func (c *console) print(text string) error {
	return c.exclusive(func() error {
		_, err := io.WriteString(c.stdout, text)
		return err
	})
}

// say writes text to standard error as it is.
func (c *console) say(text string) {
	_ = c.exclusive(func() error { // there is nowhere else to complain
		_, err := io.WriteString(c.stderr, text)
		return err
	})
}

// remark writes messages of one kind, such as "note" or "warning".
func (c *console) remark(kind string, messages ...string) {
	for _, message := range messages {
		c.say(fmt.Sprintf("%s: %s\n", kind, algebra.Printable(message)))
	}
}

// showProgress starts the progress display, if standard error is a terminal and
// the user is not typing the problem.
func (c *console) showProgress(readsStdin bool) {
	if _, typed := terminalWidth(c.stdin); typed && readsStdin {
		return
	}
	if columns, ok := terminalWidth(c.stderr); ok && os.Getenv("TERM") != "dumb" {
		c.line = progress.Start(c.stderr, columns)
	}
}

// progress says what to show. It may be called from any goroutine.
func (c *console) progress(stage string, done, total int) {
	if c.line != nil {
		c.line.Set(stage, done, total)
	}
}

func terminalWidth(stream any) (columns int, ok bool) {
	const usual = 80
	file, ok := stream.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0, false
	}
	if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
		return columns, true
	}
	return usual, true
}
