package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra/format"
)

type convertFlags struct {
	input     inputFlags
	limits    limitFlags
	out       destination
	to        string
	noQueries bool
}

func convertCommand(c *console) *cobra.Command {
	var f convertFlags
	cmd := &cobra.Command{
		Use:   "convert FILE --to FORMAT",
		Short: "Print a problem in another format, or as a Python or Go function",
		Long: `Convert prints a problem in another format. Numbers stay exact, and what the
target cannot hold is refused by name. The targets python and go give a plain
function "density" of the reals, with the Booleans summed out, and its "bounds".`,
		Example: `  wmisdd convert model.json --to wmi
  wmisdd convert examples/commute.wmi --to smtlib --no-queries
  wmisdd convert examples/commute.wmi --to python --out commute.py`,
		Args: arguments("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkTarget("--to", f.to); err != nil {
				return err
			}
			return f.limits.supervise(cmd, c, func(ctx context.Context) error { return f.convert(ctx, c, args[0]) })
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&f.to, "to", "", "the `format` to print: "+strings.Join(format.Targets(), ", "))
	complete(cmd, "to", format.Targets())
	f.out.register(cmd)
	cmd.Flags().BoolVar(&f.noQueries, "no-queries", false, "leave the queries out")
	f.input.registerQueries(cmd)
	f.input.register(cmd)
	f.limits.register(cmd)
	return cmd
}

func checkTarget(flag, target string) error {
	if targets := format.Targets(); !slices.Contains(targets, target) {
		return usagef("%s must be one of %s%s", flag, strings.Join(targets, ", "), suggestion(target, targets))
	}
	return nil
}

func (f *convertFlags) convert(ctx context.Context, c *console, path string) error {
	problem, err := f.input.load(ctx, c, path)
	if err != nil {
		return err
	}
	if f.noQueries {
		problem.Queries = nil
	}
	var text strings.Builder
	if err := format.Write(&text, problem, f.to); err != nil {
		return err
	}
	return f.out.write(c, text.String())
}
