package main

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/referee"
	"github.com/wmisdd/wmisdd/integrate"
)

type checkFlags struct {
	input  inputFlags
	solver solverFlags
	limits limitFlags
	report reportFlags

	value, command, as string
	rtol, atol         string
	tolerance          referee.Tolerance
}

func checkCommand(c *console) *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check {FILE --value V | --run 'COMMAND {}' FILE...}",
		Short: "Judge a number, or another integrator, against proven values",
		Long: `With --value, check compares a number with the proven total of a problem, or with
the value of one query, and tells its error and its correct digits.

With --run, it converts each problem, runs the command with the converted file in
place of {}, and judges the last number printed. A crash or a timeout is a row of
the table. Here --timeout is for each run, and defaults to one minute.

Exit status: 0 within tolerance; 1 not; 2, 3 and 4 as for solve.`,
		Example: `  wmisdd check examples/commute.wmi --value 2.929e6
  wmisdd check examples/commute.wmi --query late --value 0.1458 --rtol 1e-3
  wmisdd check --run 'python3 examples/nquad.py {}' --as python examples/*.wmi`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.validate(cmd, args); err != nil {
				return err
			}
			if cmd.Flags().Changed("run") {
				return f.checkProgram(cmd, c, args)
			}
			return f.limits.supervise(cmd, c, func(ctx context.Context) error { return f.checkValue(ctx, c, args[0]) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.value, "value", "", "the `number` to judge, a decimal or a fraction")
	flags.StringVar(&f.command, "run", "", "the shell `command` to judge, with {} for the file")
	flags.StringVar(&f.as, "as", "wmi", "the `format` that the command reads: "+strings.Join(format.Targets(), ", "))
	complete(cmd, "as", format.Targets())
	flags.StringVar(&f.rtol, "rtol", "1e-6", "accept a relative error up to `R`")
	flags.StringVar(&f.atol, "atol", "0", "accept an absolute error up to `A` too")
	f.input.registerQueries(cmd)
	f.report.register(cmd)
	f.solver.register(cmd)
	f.limits.register(cmd)
	f.input.register(cmd)
	return cmd
}

func (f *checkFlags) validate(cmd *cobra.Command, args []string) (err error) {
	if f.tolerance.Relative, err = parseTolerance("--rtol", f.rtol); err != nil {
		return err
	}
	if f.tolerance.Absolute, err = parseTolerance("--atol", f.atol); err != nil {
		return err
	}
	switch has := cmd.Flags().Changed; {
	case has("value") == has("run"):
		err = usagef("check needs either --value or --run")
	case f.solver.method == integrate.Numeric.String():
		err = usagef("--method numeric proves nothing, so it cannot be the judge")
	case has("run") && (has("query") || has("given")):
		err = usagef("--run judges totals; to ask for a part of one, use --weight 'if FORMULA then 1 else 0'")
	case has("run") && strings.TrimSpace(f.command) == "":
		err = usagef("--run needs a command")
	case has("run") && len(args) == 0:
		err = usagef("check needs FILE")
	case has("run"):
		err = checkTarget("--as", f.as)
	case has("as"):
		err = usagef("--as goes with --run")
	case len(f.input.queries) > 1:
		err = usagef("one --value is judged against one --query")
	case has("given") && !has("query"):
		err = usagef("--given needs a --query; the total does not depend on it")
	default:
		err = arguments("FILE")(cmd, args)
	}
	if err != nil {
		return err
	}
	return f.report.out.probe()
}

func parseTolerance(flag, text string) (*big.Rat, error) {
	r, err := referee.ParseNumber(text)
	if err != nil {
		return nil, usagef("%s: %v", flag, err)
	}
	if r.Sign() < 0 {
		return nil, usagef("%s cannot be negative", flag)
	}
	return r, nil
}

// prove returns the value of the one --query, or else the total.
func (f *checkFlags) prove(ctx context.Context, c *console, problem *algebra.Problem, options integrate.Options) (integrate.Value, error) {
	if len(f.input.queries) == 0 {
		problem.Queries = nil
	}
	options.Digits = f.tolerance.Digits()
	model, err := compileModel(ctx, c, problem, options)
	if err != nil {
		return integrate.Value{}, err
	}
	report, err := model.Solve(ctx)
	if err != nil {
		return integrate.Value{}, err
	}
	c.remark("warning", report.Warnings...)
	if len(report.Answers) > 0 {
		return report.Answers[0].Value, report.Answers[0].Err
	}
	return report.Total, nil
}

func (f *checkFlags) checkValue(ctx context.Context, c *console, path string) error {
	number, err := referee.ParseNumber(f.value)
	if err != nil {
		return usagef("--value: %v", err)
	}
	options, err := f.solver.options(c)
	if err != nil {
		return err
	}
	problem, err := f.input.load(ctx, c, path)
	if err != nil {
		return err
	}
	truth, err := f.prove(ctx, c, problem, options)
	if err != nil {
		return err
	}
	verdict, err := referee.Judge(ctx, truth, number, f.tolerance)
	if err != nil {
		return err
	}
	j := newJudgement(strings.TrimSpace(f.value), verdict)
	if f.report.json {
		err = f.report.out.writeJSON(c, j)
	} else {
		err = f.report.out.write(c, f.layOut(j))
	}
	if err == nil && !verdict.Within {
		return exitStatus(statusWrong)
	}
	return err
}

// A judgement is a verdict on a number, ready to print.
type judgement struct {
	Value         string          `json:"value"`
	Truth         integrate.Value `json:"truth"`
	Within        bool            `json:"within"`
	Error         string          `json:"error"`
	RelativeError string          `json:"relative_error,omitempty"`
	Digits        *int            `json:"correct_digits,omitempty"` // absent if the number is exact
	Exact         bool            `json:"exact"`
	Sharp         bool            `json:"sharp"` // if not, the errors are only upper bounds
}

func newJudgement(text string, v referee.Verdict) *judgement {
	j := &judgement{text, v.Truth, v.Within, referee.Brief(v.Most), referee.Brief(v.Relative), nil, v.Exact(), v.Sharp()}
	if !j.Exact {
		j.Digits = new(v.Digits())
	}
	return j
}

func (j *judgement) digits() string {
	switch {
	case j.Exact:
		return "all"
	case j.Sharp:
		return fmt.Sprint(*j.Digits)
	}
	return fmt.Sprint(*j.Digits, "+")
}

// bound marks an error that may be smaller than it says.
func (j *judgement) bound(err string) string {
	if j.Sharp || err == "" {
		return err
	}
	return "<" + err
}

func (f *checkFlags) layOut(j *judgement) string {
	shown, size := defaultDigits, j.bound(j.Error)
	if !j.Exact {
		shown = max(shown, *j.Digits+3)
	}
	if j.RelativeError != "" && !j.Exact {
		size += "  (relative: " + j.bound(j.RelativeError) + ")"
	}
	verdict := "ok: within"
	if !j.Within {
		verdict = "wrong: outside"
	}
	verdict += " --rtol " + strings.TrimSpace(f.rtol)
	if f.tolerance.Absolute.Sign() > 0 {
		verdict += " --atol " + strings.TrimSpace(f.atol)
	}
	return fmt.Sprintf("value           %s\ntruth           %s\nerror           %s\ncorrect digits  %s\n%s\n",
		shorten(j.Value, maxExactShown), layOutValue(j.Truth, shown), size, j.digits(), verdict)
}
