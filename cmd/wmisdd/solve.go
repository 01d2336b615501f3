package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"
)

type solveFlags struct {
	input  inputFlags
	solver solverFlags
	limits limitFlags
	report reportFlags
	stats  bool
	shard  shard
}

func solveCommand(c *console) *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Compute a problem's total and answer its queries",
		Long: `Solve prints the weighted model integral of a problem, and the probability or
expectation that each of its queries asks for. FILE may be - for standard input;
its format is told from its content.

Exit status: 0 answered; 2 bad usage or input; 3 no such number (the integral
diverges, or evidence has weight zero); 4 a limit was reached.`,
		Example: `  wmisdd solve examples/commute.wmi
  wmisdd solve examples/commute.wmi --query 'walk > 10' --query 'expect bus' --given rain
  wmisdd solve model.json --method certified --digits 10 --timeout 1m --json`,
		Args: arguments("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.limits.supervise(cmd, c, func(ctx context.Context) error { return f.solve(ctx, c, args[0]) })
		},
	}
	cmd.Flags().SortFlags = false
	f.input.registerQueries(cmd)
	f.solver.register(cmd)
	f.solver.registerDigits(cmd)
	cmd.Flags().Uint64Var(&f.solver.seed, "seed", 0, "seed the sampling of --method numeric with `N`")
	f.report.register(cmd)
	cmd.Flags().BoolVar(&f.stats, "stats", false, "add the time and size of each stage")
	cmd.Flags().Var(&f.shard, "shard", "do only part I of N, and write it as JSON for merge")
	f.limits.register(cmd)
	f.input.register(cmd)
	return cmd
}

func (f *solveFlags) solve(ctx context.Context, c *console, path string) error {
	options, err := f.solver.options(c)
	if err != nil {
		return err
	}
	if err := f.report.out.probe(); err != nil {
		return err
	}
	start := time.Now()
	problem, err := f.input.load(ctx, c, path)
	if err != nil {
		return err
	}
	reading := time.Since(start)
	if len(f.input.given) > 0 && len(problem.Queries) == 0 {
		c.remark("warning", "--given is evidence for queries, and there are none; the total does not depend on it")
	}
	model, err := compileModel(ctx, c, problem, options)
	if err != nil {
		return err
	}
	stats := func() *statistics {
		if !f.stats {
			return nil
		}
		return &statistics{reading, model.Stats()}
	}
	if f.shard.count > 0 {
		return f.solvePart(ctx, c, model, stats)
	}
	report, err := model.Solve(ctx)
	if err != nil {
		return err
	}
	return f.report.print(c, report, options.Digits, stats())
}
