package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/generate"
)

func generateCommand(c *console) *cobra.Command {
	var (
		options generate.Options
		out     destination
		names   []string
		list    strings.Builder
	)
	families := generate.Families()
	for _, f := range families {
		names = append(names, f.Name)
		fmt.Fprintf(&list, "\n  %-8s %s", f.Name, f.Summary)
	}
	cmd := &cobra.Command{
		Use:   "generate FAMILY",
		Short: "Print a benchmark problem",
		Long: `Generate prints a problem as .wmi. The same flags give the same file on every
machine. The families, with n set by --vars:
` + list.String(),
		Example: `  wmisdd generate paper --vars 20 --clauses 1.5 --seed 7
  wmisdd generate paper --vars 8 --nonlinear | wmisdd solve -
  wmisdd generate tree --vars 100 --out tree.wmi`,
		Args:      arguments("FAMILY"),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			i := slices.Index(names, args[0])
			if i < 0 {
				return usagef("FAMILY must be one of %s%s", strings.Join(names, ", "), suggestion(args[0], names))
			}
			for _, flag := range []string{"clauses", "reals", "width", "nonlinear"} {
				if cmd.Flags().Changed(flag) && args[0] != "paper" {
					return usagef("--%s is only for the family paper", flag)
				}
			}
			var text strings.Builder
			if err := families[i].Write(&text, options); err != nil {
				return usageError{err}
			}
			return out.write(c, text.String())
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVarP(&options.Size, "vars", "n", 10, "the size `N`")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed the random choices with `S`")
	flags.Float64Var(&options.Clauses, "clauses", 1, "paper: the `ratio` of clauses to variables")
	flags.Float64Var(&options.Reals, "reals", 0.5, "paper: the `share` of the variables that are real")
	flags.IntVar(&options.Width, "width", 2, "paper: at most `W` variables in a bound")
	flags.BoolVar(&options.Nonlinear, "nonlinear", false, "paper: bounds are products, not sums")
	out.register(cmd)
	return cmd
}
