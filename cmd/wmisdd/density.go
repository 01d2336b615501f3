package main

import (
	"context"
	"errors"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/abstraction"
	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/picture"
	"github.com/wmisdd/wmisdd/integrate"
)

// pictureDigits is as much of a probability as a picture can show.
const pictureDigits = 3

// densityFlags are those that marginal and plot share.
type densityFlags struct {
	input  inputFlags
	solver solverFlags
	limits limitFlags
}

func (f *densityFlags) register(cmd *cobra.Command) {
	f.solver.method, f.solver.digits = "auto", defaultDigits
	cmd.Flags().IntVarP(&f.solver.jobs, "jobs", "j", 0, "use `N` cores (default all)")
	f.limits.register(cmd)
	f.input.register(cmd)
}

// A subject is the reals of a problem whose density is asked for.
type subject struct {
	problem  *algebra.Problem
	reals    []algebra.Term
	evidence algebra.Formula
	title    string
}

func (f *densityFlags) load(ctx context.Context, c *console, path string, names ...string) (s subject, err error) {
	if s.problem, err = f.input.load(ctx, c, path); err != nil {
		return s, err
	}
	for _, name := range names {
		x, err := findReal(s.problem, name)
		if err != nil {
			return s, err
		}
		s.reals = append(s.reals, x)
	}
	if s.title = "Density of " + s.reals[0].String(); len(names) > 1 {
		s.title = "Joint density of " + s.reals[0].String() + " and " + s.reals[1].String()
	}
	if len(f.input.given) > 0 {
		s.title += " given " + strings.Join(strings.Fields(strings.Join(f.input.given, ", and given ")), " ")
	}
	s.evidence, err = f.input.evidence(s.problem)
	return s, err
}

// findReal takes a name as it is, or between backticks.
func findReal(p *algebra.Problem, name string) (algebra.Term, error) {
	e, known := p.Lookup(name)
	if !known && strings.HasPrefix(name, "`") {
		t, err := format.ParseTerm(p, "the variable", name)
		e, known = t.Expr, err == nil
	}
	if known && e.Op() == algebra.OpReal {
		return algebra.Term{Expr: e}, nil
	}
	var reals []string
	for _, v := range p.Variables() {
		if v.Real {
			reals = append(reals, v.Name)
		}
	}
	switch {
	case known && e.IsFormula():
		return algebra.Term{}, usagef("%s is not a real, so it has no density; solve --query gives its probability", algebra.Quote(name))
	case known:
		return algebra.Term{}, usagef("%s names a term; only a declared real has a density here", algebra.Quote(name))
	}
	return algebra.Term{}, usagef("the problem has no real %s%s", algebra.Quote(name), suggestion(name, reals))
}

// compileForPicture returns a model that gives few proven digits, fast.
func (s subject) compileForPicture(ctx context.Context, o integrate.Options) (*integrate.Model, error) {
	o.Method, o.Digits = integrate.Certified, pictureDigits
	return integrate.Compile(ctx, s.problem, o)
}

// window returns the part of a real's range to draw.
func (s subject) window(ctx context.Context, m *integrate.Model, x algebra.Term) (picture.Window, error) {
	declared := s.problem.Variable(x.Var())
	var ends [2]*big.Rat
	for side, end := range []algebra.Term{declared.Lo, declared.Hi} {
		if !end.Valid() {
			continue
		}
		value, err := abstraction.NewTable(s.problem.Builder).Constant(ctx, end)
		if err != nil {
			return picture.Window{}, err
		}
		if r, ok := value.Rat(); ok {
			ends[side] = r.Big()
		} else {
			ends[side], _, _ = value.Ball(16).Bounds()
		}
	}
	w, err := picture.FindWindow(ctx, picture.MassOf(m, x, s.evidence), ends[0], ends[1])
	if errors.Is(err, integrate.ErrNullEvidence) {
		err = algebra.Errorf(integrate.ErrNullEvidence, algebra.Pos{}, "the total weight is zero, so there is no density")
	}
	return w, err
}

// pictureFormat checks now that a picture could be written later.
func pictureFormat(flag string, out destination) (picture.Format, error) {
	f, ok := picture.FormatOf(out.path)
	if !ok {
		return f, usagef("%s needs a file whose name ends in .svg or .png", flag)
	}
	return f, out.probe()
}
