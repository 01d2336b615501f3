package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/explain"
)

type compileFlags struct {
	input  inputFlags
	limits limitFlags
	name   string
	json   bool
}

func compileCommand(c *console) *cobra.Command {
	var f compileFlags
	cmd := &cobra.Command{
		Use:   "compile FILE -o NAME",
		Short: "Write the SDD of a problem's support, and its vtree",
		Long: `Compile writes the support of a problem as NAME.sdd and NAME.vtree, in the
format of the UCLA SDD library. Each Boolean and each predicate on the reals is
one variable, and comments in both files say which. Weights, queries and the
declared ranges of reals are not written.`,
		Example: `  wmisdd compile examples/commute.wmi -o commute
  wmisdd solve commute.sdd`,
		Args: arguments("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.limits.supervise(cmd, c, func(ctx context.Context) error { return f.compile(ctx, c, args[0]) })
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVarP(&f.name, "out", "o", "", "write `NAME`.sdd and NAME.vtree")
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object")
	f.limits.register(cmd)
	f.input.register(cmd)
	return cmd
}

func (f *compileFlags) compile(ctx context.Context, c *console, path string) error {
	name := strings.TrimSuffix(f.name, ".sdd")
	if name == "" || name == "-" || strings.HasSuffix(name, "/") {
		return usagef("compile needs -o NAME, to write NAME.sdd and NAME.vtree")
	}
	sddFile, vtreeFile := destination{name + ".sdd"}, destination{name + ".vtree"}
	for _, d := range []destination{sddFile, vtreeFile} {
		if err := d.probe(); err != nil {
			return err
		}
	}
	problem, err := f.input.load(ctx, c, path)
	if err != nil {
		return err
	}
	c.progress("compiling", 0, 0)
	files, err := explain.Export(ctx, problem)
	if err != nil {
		return err
	}
	if err := vtreeFile.write(c, files.Vtree); err != nil {
		return err
	}
	if err := sddFile.write(c, files.SDD); err != nil {
		return err
	}
	if f.json {
		return destination{}.writeJSON(c, files.Summary)
	}
	return c.print(algebra.Printable(fmt.Sprintf("%s and %s: %v", sddFile.path, vtreeFile.path, files.Summary)) + "\n")
}
