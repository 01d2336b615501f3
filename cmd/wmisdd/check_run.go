package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/referee"
	"github.com/wmisdd/wmisdd/integrate"
)

const (
	defaultRunTimeout = duration(time.Minute)
	maxValueShown     = 24 // any float64
)

// A trial is one row of the table: the program on one problem.
type trial struct {
	File    string `json:"file"`
	Verdict string `json:"verdict"` // ok, wrong, a referee.Failure, or "not judged"
	Detail  string `json:"detail,omitempty"`
	*judgement
	Claimed      string  `json:"claimed_error,omitempty"`
	Understated  bool    `json:"understated,omitempty"` // the error is proven to exceed the claim
	Seconds      float64 `json:"seconds"`
	CPUSeconds   float64 `json:"cpu_seconds"`
	ProofSeconds float64 `json:"wmisdd_seconds"`

	status int
}

// A tournament puts one program through many problems.
type tournament struct {
	*checkFlags
	c       *console
	options integrate.Options
	timeout duration // for each run, and for each proof
	folder  string
}

func (f *checkFlags) checkProgram(cmd *cobra.Command, c *console, paths []string) error {
	folder, err := os.MkdirTemp("", "wmisdd-check-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }() // the verdict stands either way
	t := tournament{checkFlags: f, c: c, timeout: defaultRunTimeout, folder: folder}
	if cmd.Flags().Changed("timeout") {
		t.timeout = f.limits.timeout
	}
	overall := limitFlags{memory: f.limits.memory}
	return overall.supervise(cmd, c, func(ctx context.Context) error { return t.play(ctx, paths) })
}

func (t *tournament) play(ctx context.Context, paths []string) (err error) {
	if t.options, err = t.solver.options(t.c); err != nil {
		return err
	}
	t.options.Progress = nil // the display counts problems
	var trials []trial
	status, passed := statusAnswered, 0
	for i, path := range paths {
		t.c.progress("checking", i, len(paths))
		row := trial{File: path}
		if err := t.try(ctx, &row); ctx.Err() != nil {
			return context.Cause(ctx)
		} else if err != nil {
			row.Verdict, row.Detail, row.status = "not judged", causeOf(err), statusOf(err)
			if placed, ok := errors.AsType[*algebra.Error](err); ok && placed.Pos.Line > 0 {
				t.c.say(describe(err)) // the table has no room for the place
			}
		}
		if row.status == statusAnswered {
			passed++
		}
		trials, status = append(trials, row), max(status, row.status)
	}
	if t.report.json {
		err = t.report.out.writeJSON(t.c, struct {
			Rows   []trial `json:"rows"`
			Passed int     `json:"passed"`
		}{trials, passed})
	} else {
		err = t.report.out.write(t.c, fmt.Sprintf("%s%d of %d within tolerance\n", layOutTrials(trials), passed, len(trials)))
	}
	if err == nil && status != statusAnswered {
		return exitStatus(status)
	}
	return err
}

// try fills in a row. An error is no fault of the program.
func (t *tournament) try(ctx context.Context, row *trial) error {
	proving, stop := t.timeout.limit(ctx)
	defer stop()
	start := time.Now()
	problem, err := t.input.load(proving, t.c, row.File)
	if err != nil {
		return err
	}
	truth, err := t.prove(proving, t.c, problem, t.options)
	if err != nil {
		return err
	}
	row.ProofSeconds = time.Since(start).Seconds()

	file, err := t.handOver(problem, row.File)
	if err != nil {
		return err
	}
	outcome, err := referee.Run(ctx, t.command, file, time.Duration(t.timeout))
	if err != nil {
		return err
	}
	row.Seconds, row.CPUSeconds, row.status = outcome.Wall.Seconds(), outcome.CPU.Seconds(), statusWrong
	if outcome.Failure != "" {
		row.Verdict, row.Detail = string(outcome.Failure), outcome.Detail
		return nil
	}

	judging, stop := t.timeout.limit(ctx)
	defer stop()
	verdict, err := referee.Judge(judging, truth, outcome.Value, t.tolerance)
	if err != nil {
		return err
	}
	row.judgement, row.Verdict = newJudgement(outcome.Text, verdict), "wrong"
	if verdict.Within {
		row.Verdict, row.status = "ok", statusAnswered
	}
	if outcome.Claimed != nil {
		row.Claimed, row.Understated = referee.Brief(outcome.Claimed), verdict.Least.Cmp(outcome.Claimed) > 0
	}
	return nil
}

// handOver writes the problem for the program. The file's name recalls the
// user's, but holds nothing that a second shell could take for syntax.
func (t *tournament) handOver(problem *algebra.Problem, path string) (string, error) {
	const maxStem = 60
	var text strings.Builder
	if err := format.Write(&text, problem, t.as); err != nil {
		return "", err
	}
	stem := strings.Map(func(r rune) rune {
		if r == '-' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' {
			return r
		}
		return '-'
	}, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	stem = cmp.Or(strings.Trim(stem[:min(len(stem), maxStem)], "-"), "problem")
	extension := cmp.Or(map[string]string{"density": "json", "smtlib": "smt2", "python": "py"}[t.as], t.as)
	file := filepath.Join(t.folder, stem+"."+extension)
	return file, os.WriteFile(file, []byte(text.String()), 0o600)
}

func layOutTrials(trials []trial) string {
	var text strings.Builder
	text.WriteString("problem\tvalue\tdigits\terror\tclaimed\ttime\twmisdd\tverdict\n")
	for _, row := range trials {
		value, digits, size, verdict := "-", "-", "-", row.Verdict
		if row.judgement != nil {
			value, digits, size = shorten(row.Value, maxValueShown), row.digits(), row.bound(row.Error)
		}
		if row.Understated {
			verdict += ", error understated"
		}
		if row.Detail != "" {
			verdict += ": " + row.Detail
		}
		fmt.Fprintf(&text, "%s\t%s\t%s\t%s\t%s\t%.3fs\t%.3fs\t%s\n", algebra.Printable(row.File), value, digits, size,
			cmp.Or(row.Claimed, "-"), row.Seconds, row.ProofSeconds, algebra.Printable(verdict))
	}
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	_, _ = table.Write([]byte(text.String())) // a strings.Builder cannot fail
	_ = table.Flush()
	return aligned.String()
}
