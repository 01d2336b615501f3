package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/picture"
	"github.com/wmisdd/wmisdd/integrate"
)

const defaultResolution, maxResolution = 200, 2000

type plotFlags struct {
	densityFlags
	out        destination
	resolution int
}

func plotCommand(c *console) *cobra.Command {
	var f plotFlags
	cmd := &cobra.Command{
		Use:   "plot FILE X Y -o OUT",
		Short: "Draw the joint density of two reals",
		Long: `Plot draws the joint density of two reals, with all other variables summed and
integrated out, as SVG or PNG by the extension of OUT. Where it has to sample
to integrate a real out, the picture says so.`,
		Example: `  wmisdd plot examples/commute.wmi bus slack -o commute.png
  wmisdd plot examples/landing.wmi east north --given 'east > 0' -o landing.svg`,
		Args: arguments("FILE", "X", "Y"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.limits.supervise(cmd, c, func(ctx context.Context) error { return f.plot(ctx, c, args[0], args[1:]) })
		},
	}
	cmd.Flags().SortFlags = false
	f.out.register(cmd)
	f.input.registerGiven(cmd)
	cmd.Flags().IntVar(&f.resolution, "resolution", defaultResolution, "take the density at `N` by N points")
	f.register(cmd)
	return cmd
}

func (f *plotFlags) plot(ctx context.Context, c *console, path string, names []string) error {
	options, err := f.solver.options(c)
	if err != nil {
		return err
	} else if f.resolution < 2 || f.resolution > maxResolution {
		return usagef("--resolution must be from 2 to %d", maxResolution)
	}
	format, err := pictureFormat("--out", f.out)
	if err != nil {
		return err
	}
	s, err := f.load(ctx, c, path, names...)
	if err != nil {
		return err
	} else if s.reals[0] == s.reals[1] {
		return usagef("plot needs two different reals; marginal --plot draws one")
	}
	model, err := s.compileForPicture(ctx, options)
	if err != nil {
		return err
	}
	var windows [2]picture.Window
	var axes [2]integrate.Axis
	for i, x := range s.reals {
		if windows[i], err = s.window(ctx, model, x); err != nil {
			return err
		}
		axes[i] = integrate.Axis{Real: x, Points: windows[i].Centres(f.resolution)}
	}
	grid, err := model.Joint(ctx, axes[0], axes[1], s.evidence)
	if err != nil {
		return err
	}
	labels := picture.Labels{Title: s.title, X: s.reals[0].String(), Y: s.reals[1].String()}
	if grid.Sampled {
		labels.Remark = "an estimate: some reals are integrated out by sampling"
		c.remark("note", "the picture is "+labels.Remark)
	}
	file, err := format.Map(labels, windows[0], windows[1], grid.Values)
	if err != nil {
		return err
	}
	return f.out.write(c, file)
}
