package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

const defaultDigits = 15

// solverFlags become the options of package integrate.
type solverFlags struct {
	method       string
	digits, jobs int
	seed         uint64
}

// register adds --method and --jobs.
func (f *solverFlags) register(cmd *cobra.Command) {
	f.digits = defaultDigits
	cmd.Flags().StringVarP(&f.method, "method", "m", "auto", "the `method`: auto, exact, certified, enumerate or numeric")
	cmd.Flags().IntVarP(&f.jobs, "jobs", "j", 0, "use `N` cores (default all)")
	complete(cmd, "method", []string{
		"auto\tthe fastest exact way, or else proven bounds",
		"exact\tthe exact value however long, or nothing",
		"certified\tproven bounds, as fast as can be",
		"enumerate\tintegrate each model of the SDD in turn",
		"numeric\ta floating-point estimate",
	})
}

// registerDigits adds --digits.
func (f *solverFlags) registerDigits(cmd *cobra.Command) {
	cmd.Flags().IntVarP(&f.digits, "digits", "d", defaultDigits, "give `N` significant digits")
}

// options checks the flags.
func (f *solverFlags) options(c *console) (integrate.Options, error) {
	method, err := integrate.ParseMethod(f.method)
	switch {
	case err != nil:
		err = usageError{err}
	case f.digits < 1: // the library would take 0 for its default; it checks the rest
		err = usagef("--digits must be at least 1")
	}
	o := integrate.Options{Method: method, Digits: f.digits, Jobs: f.jobs, Seed: f.seed}
	if c.line != nil {
		o.Progress = func(p integrate.Progress) { c.progress(p.Stage, p.Done, p.Total) }
	}
	return o, err
}

// compileModel compiles a problem, and shows the model's notes.
func compileModel(ctx context.Context, c *console, p *algebra.Problem, o integrate.Options) (*integrate.Model, error) {
	model, err := integrate.Compile(ctx, p, o)
	if err != nil {
		return nil, err
	}
	c.remark("note", model.Notes()...)
	return model, nil
}
