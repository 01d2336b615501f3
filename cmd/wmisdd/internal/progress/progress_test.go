package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		l := Start(&screen, 80)
		take := func() string {
			synctest.Wait()
			l.mu.Lock()
			defer l.mu.Unlock()
			defer screen.Reset()
			return screen.String()
		}
		l.Set("integrating", 1, 4)
		l.Around(func() { screen.WriteString("note\n") })
		if got := take(); got != "note\n" {
			t.Errorf("quick work shows %q", got)
		}

		time.Sleep(patience)
		const want = "  0.7s integrating [======                  ] 1/4"
		if got := take(); got != "\r"+want+"\r" {
			t.Errorf("got %q, want %q", got, want)
		}

		l.Stop()
		time.Sleep(time.Minute)
		if got := take(); got != "\r"+strings.Repeat(" ", len(want))+"\r" {
			t.Errorf("after Stop: %q", got)
		}
	})
}
