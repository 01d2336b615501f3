package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
	"unicode"
)

func TestOutIsWholeOrUntouched(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "answer", "old")
	if r := wmisdd(t, "real x", "solve", "-", "--out", "answer"); r.status != statusNoNumber || readFile(t, "answer") != "old" {
		t.Errorf("a failure gives %+v and leaves %q", r, readFile(t, "answer"))
	}
	const problem = "real x in [0, 2]"
	r := wmisdd(t, problem, "solve", "-", "--out", "answer")
	if r != (result{}) || readFile(t, "answer") != wmisdd(t, problem, "solve", "-").stdout {
		t.Errorf("a success gives %+v and leaves %q", r, readFile(t, "answer"))
	}
	if r := wmisdd(t, problem, "solve", "-", "--out", "missing/answer"); r.status != statusInput || !strings.Contains(r.stderr, "cannot write missing/answer") {
		t.Errorf("a missing folder gives %+v", r)
	}
	if entries, err := os.ReadDir("."); err != nil || len(entries) != 1 {
		t.Errorf("left behind: %v, %v", entries, err)
	}
}

func TestNoControlCharactersReachTheTerminal(t *testing.T) {
	const nasty = "\x1b[2J\u009b\u202e\a"
	const unit = "real x in [0, 1] "
	for _, c := range [][]string{
		{unit + "query x < # " + nasty + "\n 1", "solve", "-"},
		{unit + "query x < # " + nasty + "\n 1", "solve", "-", "--json"},
		{"bool `" + nasty + "`", "solve", "-"},
		{unit + nasty, "solve", "-"},
		{unit, "solve", "-", "--query", "x < 1", "--given", "x > 0 #" + nasty, "--json"},
		{unit, "solve", "-", "--define", nasty},
		{unit, "solve", "-", "--" + nasty},
		{unit, "solve", "-", "--timeout", nasty},
		{unit, "check", "-", "--value", nasty},
		{"", "check", "--run", "echo 1", nasty},
		{"", "check", "--run", "echo 1", nasty, "--json"},
		{"", "solve", nasty},
		{"", nasty},
	} {
		r := wmisdd(t, c[0], c[1:]...)
		if text := r.stdout + r.stderr; text == "" || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) {
			t.Errorf("%q prints %q", c, text)
		}
	}
}

func TestJSONEscapesKeepTheText(t *testing.T) {
	const want = "é\u009b\U000e0001<"
	text, err := jsonText(want)
	var got string
	if err != nil || json.Unmarshal([]byte(text), &got) != nil || got != want {
		t.Errorf("%q became %s, %v", want, text, err)
	}
}

func TestStats(t *testing.T) {
	const problem = "real x in [0, 1], y in [0, 1] support x < y or x + y < 1"
	var answer struct{ Stats map[string]int64 }
	if err := json.Unmarshal([]byte(wmisdd(t, problem, "solve", "-", "--json", "--stats").stdout), &answer); err != nil {
		t.Fatal(err)
	}
	if answer.Stats["predicates"] != 2 {
		t.Errorf("got %v", answer.Stats)
	}
	text := wmisdd(t, problem, "solve", "-", "--stats").stdout
	for name := range answer.Stats {
		if label := strings.ReplaceAll(strings.TrimSuffix(name, "_ns"), "_", " "); !strings.Contains(text, "\n  "+label+" ") {
			t.Errorf("no line for %s in\n%s", name, text)
		}
	}
}

func TestCompletion(t *testing.T) {
	for want, args := range map[string][]string{
		"certified": {"__complete", "solve", "x", "--method", ""},
		"smtlib":    {"__complete", "convert", "x", "--to", ""},
		"journey":   {"__complete", "generate", "j"},
		"compdef":   {"completion", "zsh"},
	} {
		if r := wmisdd(t, "", args...); r.status != 0 || !strings.Contains(r.stdout, want) {
			t.Errorf("%q does not offer %s: %+v", args, want, r)
		}
	}
}
