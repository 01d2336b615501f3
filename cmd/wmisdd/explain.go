package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/explain"
	"github.com/wmisdd/wmisdd/integrate"
)

const defaultModels = 10

type explainFlags struct {
	input  inputFlags
	solver solverFlags
	limits limitFlags
	report reportFlags
	dot    bool
	models int
}

func explainCommand(c *console) *cobra.Command {
	var f explainFlags
	cmd := &cobra.Command{
		Use:   "explain FILE",
		Short: "Show each stage: predicates, bounds, SDD, models and integrals",
		Long: `Explain takes a problem through the plain pipeline and shows each stage: its
predicates, each rewritten as a bound on one real, the SDD of the support, and
the first models with their iterated integrals and values. Long listings are cut
with a count of what is left out.`,
		Example: `  wmisdd explain examples/commute.wmi
  wmisdd explain examples/commute.wmi --dot | dot -Tsvg > sdd.svg`,
		Args: arguments("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.limits.supervise(cmd, c, func(ctx context.Context) error { return f.explain(ctx, c, args[0]) })
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&f.dot, "dot", false, "print only the SDD, for Graphviz")
	cmd.Flags().IntVar(&f.models, "models", defaultModels, "integrate and list at most `N` models")
	f.report.register(cmd)
	f.solver.register(cmd)
	f.solver.registerDigits(cmd)
	f.limits.register(cmd)
	f.input.register(cmd)
	return cmd
}

func (f *explainFlags) explain(ctx context.Context, c *console, path string) error {
	options, err := f.solver.options(c)
	switch {
	case err != nil:
		return err
	case f.models < 0:
		return usagef("--models must not be negative")
	case f.dot && f.report.json:
		return usagef("--dot and --json cannot be used together")
	}
	if err := f.report.out.probe(); err != nil {
		return err
	}
	problem, err := f.input.load(ctx, c, path)
	if err != nil {
		return err
	}
	if f.dot {
		graph, err := explain.Dot(ctx, problem)
		if err != nil {
			return err
		}
		return f.report.out.write(c, graph)
	}
	e, err := explain.New(ctx, problem, options, f.models)
	if e == nil {
		return err
	}
	// The stages that were finished when time ran out are still worth reading.
	var failure error
	if f.report.json {
		failure = f.report.out.writeJSON(c, e)
	} else {
		failure = f.report.out.write(c, e.Text(func(v integrate.Value) string { return layOutValue(v, options.Digits) }))
	}
	if failure != nil {
		return failure
	}
	return err
}
