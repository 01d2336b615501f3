package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
)

var update = flag.Bool("update", false, "rewrite the transcripts in testdata")

// TestGolden replays the archives in testdata. Each holds input files and a
// transcript, in which a line is one of
//
//	## a comment
//	$ wmisdd ARGUMENTS [< FILE]
//	a line of standard output
//	! a line of standard error
//	? an exit status other than 0
//
// The comments say where the numbers come from: -update proves nothing about them.
func TestGolden(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no archives: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			if runtime.GOOS == "windows" && strings.HasSuffix(path, "_unix.txtar") {
				t.Skip("it needs a POSIX shell")
			}
			path, err := filepath.Abs(path)
			if err != nil {
				t.Fatal(err)
			}
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(workspace(t))
			for _, f := range archive.Files {
				writeFile(t, f.Name, string(f.Data))
			}
			got := replay(t, string(archive.Comment))
			if *update {
				archive.Comment = []byte(got)
				writeFile(t, path, string(txtar.Format(archive)))
			} else if diff := cmp.Diff(string(archive.Comment), got); diff != "" {
				t.Errorf("(-want +got)\n%s", diff)
			}
		})
	}
}

// replay runs the commands of a transcript, and returns it as it really goes.
func replay(t *testing.T, transcript string) string {
	// How far check overshoots the digits that it needs is no part of its contract.
	enclosedTruth := regexp.MustCompile(`(?m)^(truth) .*\(enclosure.*$`)
	var got strings.Builder
	for line := range strings.Lines(transcript) {
		command, ok := strings.CutPrefix(line, "$ wmisdd")
		if !ok {
			if strings.HasPrefix(line, "## ") {
				got.WriteString(line)
			}
			continue
		}
		args, stdin := words(command), ""
		if i := slices.Index(args, "<"); i >= 0 {
			args, stdin = args[:i], readFile(t, args[i+1])
		}
		r := wmisdd(t, stdin, args...)
		got.WriteString(line + enclosedTruth.ReplaceAllString(withoutTimes(r.stdout), "$1 (enclosure)"))
		for message := range strings.Lines(r.stderr) {
			got.WriteString("! " + message)
		}
		if r.status != 0 {
			fmt.Fprintln(&got, "?", r.status)
		}
		got.WriteString("\n")
	}
	return got.String()
}

// words splits at white space, except between single quotes.
func words(line string) (all []string) {
	for _, word := range regexp.MustCompile(`'[^']*'|\S+`).FindAllString(line, -1) {
		all = append(all, strings.Trim(word, "'"))
	}
	return all
}

// withoutTimes zeroes the times in tables and in JSON.
func withoutTimes(text string) string {
	text = regexp.MustCompile(`\b\d\.\d{3}s\b`).ReplaceAllString(text, "0.000s")
	return regexp.MustCompile(`((?:seconds|_ns)": )[-+.\de]+`).ReplaceAllString(text, "${1}0")
}

type result struct {
	stdout, stderr string
	status         int
}

// wmisdd runs a command line in this process.
func wmisdd(t *testing.T, stdin string, args ...string) result {
	var stdout, stderr strings.Builder
	status := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return result{stdout.String(), stderr.String(), status}
}

// workspace returns a new folder with a copy of the examples.
func workspace(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	return folder
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
