// Package progress shows on one line of a terminal what long work is doing.
//
// The usual progress bar libraries bring in an HTTP stack, which every start of
// the command would pay for.
package progress

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

const (
	patience = 700 * time.Millisecond // quicker work shows nothing
	period   = 150 * time.Millisecond
	barWidth = 24
)

// A Line is a display that redraws itself. It is safe for concurrent use.
type Line struct {
	terminal io.Writer
	columns  int
	start    time.Time

	mu          sync.Mutex
	timer       *time.Timer // nil once stopped
	stage       string
	done, total int
	drawn       int // the length of what is on the screen
}

// Start returns a Line for a terminal of the given width.
func Start(terminal io.Writer, columns int) *Line {
	l := &Line{terminal: terminal, columns: columns, start: time.Now(), stage: "reading"}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.timer = time.AfterFunc(patience, l.draw)
	return l
}

// Set says what to show next. A total of 0 is unknown.
func (l *Line) Set(stage string, done, total int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stage, l.done, l.total = stage, done, total
}

// Around calls print with the line wiped, so that what it prints stands alone.
func (l *Line) Around(print func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.show("")
	print()
}

// Stop wipes the line for good.
func (l *Line) Stop() {
	l.Around(func() {
		if l.timer != nil {
			l.timer.Stop()
			l.timer = nil
		}
	})
}

func (l *Line) draw() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer != nil {
		l.show(describe(l.stage, l.done, l.total, time.Since(l.start)))
		l.timer.Reset(period)
	}
}

// show overwrites with spaces and not with an escape code, which old Windows consoles would print.
func (l *Line) show(text string) {
	if text = text[:min(len(text), max(l.columns-1, 0))]; text != "" || l.drawn > 0 {
		_, _ = fmt.Fprintf(l.terminal, "\r%-*s\r", l.drawn, text) // nothing depends on the display
	}
	l.drawn = len(text)
}

func describe(stage string, done, total int, elapsed time.Duration) string {
	text := fmt.Sprintf("%5.1fs %s", elapsed.Seconds(), stage)
	switch {
	case total > 0:
		filled := barWidth * min(max(done, 0), total) / total
		return fmt.Sprintf("%s [%-*s] %d/%d", text, barWidth, strings.Repeat("=", filled), done, total)
	case done > 0:
		return fmt.Sprintf("%s %d", text, done)
	}
	return text
}
