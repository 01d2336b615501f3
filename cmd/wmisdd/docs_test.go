//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestMain lets the test binary stand in for the command, when it is called by that name.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "wmisdd" {
		main()
	}
	m.Run()
}

// shellCommand prepares a command line for a shell that finds this binary as wmisdd.
func shellCommand(t *testing.T, folder, line string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	if err := os.Symlink(self, filepath.Join(bin, "wmisdd")); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "/bin/sh", "-c", line)
	cmd.Dir = folder
	cmd.Env = append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH"), "GORACE=atexit_sleep_ms=0", "GOCOVERDIR="+bin)
	return cmd
}

// TestDocs runs the transcripts in the README and under docs, each page in a
// folder of its own with a copy of the examples.
//
// A transcript is a block marked "console", with "$ " before each command. Both
// output streams are compared, but not times. In the output, "..." stands for
// any text, and alone on a line for any lines. A comment on the line before a
// block may say "file: NAME", to save the block, or "not run".
func TestDocs(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	block := regexp.MustCompile("(?ms)^(?:<!-- ([^\n]*) -->\n+)?```(\\w*)\n(.*?)^```$")
	commands := 0
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			folder := workspace(t)
			for _, b := range block.FindAllStringSubmatch(readFile(t, page), -1) {
				comment, language, text := b[1], b[2], b[3]
				if name, ok := strings.CutPrefix(comment, "file: "); ok {
					writeFile(t, filepath.Join(folder, name), text)
				} else if language == "console" && !strings.HasPrefix(comment, "not run") {
					commands += checkTranscript(t, folder, text)
				}
			}
		})
	}
	t.Logf("ran %d commands", commands)
}

// checkTranscript returns how many commands it ran. It passes over those that need other tools.
func checkTranscript(t *testing.T, folder, transcript string) (commands int) {
	runnable := []string{"wmisdd", "cat", "echo", "printf", "for", "head", "ls", "mkdir", "rm"}
	status := 0
	for _, entry := range strings.Split("\n"+strings.ReplaceAll(transcript, "\\\n", " "), "\n$ ")[1:] {
		line, want, _ := strings.Cut(entry, "\n")
		line = strings.ReplaceAll(line, "go run ./cmd/wmisdd", "wmisdd")
		if program, _, _ := strings.Cut(line, " "); !slices.Contains(runnable, program) {
			continue
		}
		cmd := shellCommand(t, folder, fmt.Sprintf("(exit %d); %s", status, line)) // for echo $?
		output, err := cmd.CombinedOutput()
		if cmd.ProcessState == nil {
			t.Fatal(err)
		}
		if status, commands = cmd.ProcessState.ExitCode(), commands+1; !matches(want, string(output)) {
			t.Errorf("$ %s\nprints:\n%s\nbut the page has:\n%s", line, output, want)
		}
	}
	return commands
}

func matches(want, got string) bool {
	tidy := func(text string) string {
		return regexp.MustCompile(`(?m) +$`).ReplaceAllString(strings.TrimRight(withoutTimes(text), "\n"), "") + "\n"
	}
	var pattern strings.Builder
	for line := range strings.Lines(tidy(want)) {
		if strings.TrimSpace(line) == "..." {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`))
		}
	}
	return regexp.MustCompile(`\A` + pattern.String() + `\z`).MatchString(tidy(got))
}
