package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/picture"
	"github.com/wmisdd/wmisdd/integrate"
)

// What a person is shown of a density.
const maxPiecesShown, maxDensityShown, maxEndShown = 50, 400, 30

type marginalFlags struct {
	densityFlags
	report reportFlags
	plot   destination
	rough  bool
}

func marginalCommand(c *console) *cobra.Command {
	var f marginalFlags
	cmd := &cobra.Command{
		Use:   "marginal FILE VAR",
		Short: "Print the exact density of one real, piece by piece",
		Long: `Marginal prints the exact normalised density of one real, with all other
variables summed and integrated out. For a linear problem each piece is a
polynomial. Where a non-linear one has no known closed form the exit status is
4, but --plot still draws a histogram of proven probabilities.`,
		Example: `  wmisdd marginal examples/commute.wmi bus
  wmisdd marginal examples/commute.wmi slack --given 'rain and rush' --plot slack.svg`,
		Args: arguments("FILE", "VAR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.limits.supervise(cmd, c, func(ctx context.Context) error {
				return f.marginal(ctx, c, args[0], args[1], cmd.Flags().Changed("plot"))
			})
		},
	}
	cmd.Flags().SortFlags = false
	f.input.registerGiven(cmd)
	cmd.Flags().StringVar(&f.plot.path, "plot", "", "also draw the density in a `file`, .svg or .png")
	cmd.Flags().BoolVar(&f.rough, "histogram", false, "skip the exact density, and only --plot proven probabilities")
	f.report.register(cmd)
	f.register(cmd)
	return cmd
}

func (f *marginalFlags) marginal(ctx context.Context, c *console, path, name string, draws bool) error {
	options, err := f.solver.options(c)
	if err == nil {
		err = f.report.out.probe()
	}
	var format picture.Format
	if err == nil && f.rough && (!draws || f.report.json || f.report.out.path != "") {
		err = usagef("--histogram only draws: it needs --plot, and takes neither --json nor --out")
	} else if err == nil && draws {
		format, err = pictureFormat("--plot", f.plot)
	}
	if err != nil {
		return err
	}
	s, err := f.load(ctx, c, path, name)
	if err != nil {
		return err
	}
	labels := picture.Labels{Title: s.title, X: s.reals[0].String(), Y: "density"}
	draw := func(points []picture.Point, err error) error {
		var file string
		if err == nil {
			file, err = format.Curve(labels, points)
		}
		if err != nil {
			return err
		}
		return f.plot.write(c, file)
	}
	means := fmt.Sprintf("means over %d intervals, from their proven probabilities", picture.Bins)
	if f.rough {
		labels.Remark = means
		return draw(s.histogram(ctx, options))
	}

	model, err := integrate.Compile(ctx, s.problem, options)
	if err != nil {
		return err
	}
	density, err := model.Marginal(ctx, s.reals[0], s.evidence)
	switch {
	case errors.Is(err, integrate.ErrNoExactForm) && draws:
		labels.Remark = "no exact form: " + means
		if err := draw(s.histogram(ctx, options)); err != nil {
			return err
		}
		return fmt.Errorf("%w; %s shows its %s", err, f.plot.path, means)
	case errors.Is(err, integrate.ErrNoExactForm):
		return fmt.Errorf("%w; --plot draws it from proven probabilities", err)
	case err != nil:
		return err
	case f.report.json:
		err = f.report.out.writeJSON(c, encodeMarginal(s, density))
	default:
		err = f.report.out.write(c, layOutMarginal(s, density))
	}
	if err != nil || !draws {
		return err
	}
	return draw(picture.Trace(ctx, density))
}

func (s subject) histogram(ctx context.Context, options integrate.Options) ([]picture.Point, error) {
	model, err := s.compileForPicture(ctx, options)
	if err != nil {
		return nil, err
	}
	window, err := s.window(ctx, model, s.reals[0])
	if err != nil {
		return nil, err
	}
	return picture.Histogram(ctx, picture.MassOf(model, s.reals[0], s.evidence), window)
}

type marginalJSON struct {
	Variable string      `json:"variable"`
	Pieces   []pieceJSON `json:"pieces"`
}

type pieceJSON struct {
	From         string   `json:"from"`
	To           string   `json:"to"`
	Density      string   `json:"density"`
	Coefficients []string `json:"coefficients,omitempty"` // of a polynomial, from the constant up
}

func encodeMarginal(s subject, d *integrate.Marginal) marginalJSON {
	x := s.reals[0].Var()
	encoded := marginalJSON{Variable: s.problem.Variable(x).Name}
	for _, p := range d.Pieces() {
		piece := pieceJSON{From: endText(p.Lo, "-inf"), To: endText(p.Hi, "inf"), Density: p.Density.Text(nil)}
		if polynomial, ok := p.Polynomial(); ok {
			for _, c := range polynomial.Coefficients(x) {
				piece.Coefficients = append(piece.Coefficients, c.ConstantTerm().String())
			}
		}
		encoded.Pieces = append(encoded.Pieces, piece)
	}
	return encoded
}

func endText(end *integrate.Value, infinity string) string {
	if end == nil {
		return infinity
	}
	text, _ := end.Exact()
	return text
}

func layOutMarginal(s subject, d *integrate.Marginal) string {
	cut := false
	end := func(v *integrate.Value, infinity string) string {
		text := endText(v, infinity)
		if len(text) > maxEndShown {
			decimal, _, _ := v.Decimals(0)
			text, cut = "about "+decimal, true
		}
		return text
	}
	var text strings.Builder
	fmt.Fprintln(&text, algebra.Printable(shorten(s.title, maxLabelShown)))
	pieces := d.Pieces()
	for _, p := range pieces[:min(len(pieces), maxPiecesShown)] {
		density := p.Density.Text(nil)
		if polynomial, ok := p.Polynomial(); len(density) > maxDensityShown && ok {
			density, cut = fmt.Sprintf("a polynomial of degree %d, in %d characters", polynomial.Degree(), len(density)), true
		} else if len(density) > maxDensityShown {
			density, cut = fmt.Sprintf("a closed form of %d characters", len(density)), true
		}
		fmt.Fprintf(&text, "  %s < %s < %s\n    %s\n", end(p.Lo, "-inf"), algebra.Printable(s.reals[0].String()), end(p.Hi, "inf"), algebra.Printable(density))
	}
	if left := len(pieces) - maxPiecesShown; left > 0 {
		fmt.Fprintf(&text, "  ... and %d more of %d pieces\n", left, len(pieces))
		cut = true
	}
	if cut {
		text.WriteString("--json prints every piece in full.\n")
	}
	return text.String()
}
