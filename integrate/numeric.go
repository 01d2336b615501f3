package integrate

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
	"github.com/wmisdd/wmisdd/integrate/internal/circuit"
	"github.com/wmisdd/wmisdd/integrate/internal/numeric"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
	"github.com/wmisdd/wmisdd/poly"
)

// maxNumericModels returns the number of models past which it is better to sample
// the whole problem: each would get too few points, or listing them would take
// seconds, as the cost of one grows with the square of the number of reals.
func maxNumericModels(reals int) int { return min(1000, max(1<<21/reals/reals, 1)) }

// An estimated is the formula and term of one integral.
type estimated struct {
	f algebra.Formula
	t algebra.Term
}

// estimate is [Model.integral] for the method Numeric.
func (m *Model) estimate(ctx context.Context, f algebra.Formula, t algebra.Term, pos algebra.Pos) (Value, error) {
	m.mu.Lock()
	v, ok := m.estimates[estimated{f, t}]
	m.mu.Unlock()
	if ok {
		return v, nil
	}
	guess, doubt, err := m.guess(ctx, f, t, pos)
	if refusal, ok := errors.AsType[numeric.Refusal](err); ok {
		return Value{}, algebra.Errorf(ErrUndecided, pos, "no honest estimate can be given: %v; the method auto does not use floating point", refusal)
	} else if err != nil {
		return Value{}, public(err, pos)
	}
	v = newEstimate(guess, doubt, m.options.Digits)
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.estimates == nil || len(m.estimates) >= maxRemembered {
		m.estimates = map[estimated]Value{}
	}
	m.estimates[estimated{f, t}] = v
	return v, nil
}

// newEstimate adds to the doubt what printing the guess to some digits will round off.
func newEstimate(guess, doubt *big.Rat, digits int) Value {
	const floatDigits = 17
	rounded := new(big.Rat).SetFloat64(5 * math.Pow10(-min(digits, floatDigits)))
	rounded.Abs(rounded.Mul(rounded, guess))
	return Value{kind: Estimate, digits: digits, guess: guess, doubt: rounded.Add(rounded, doubt)}
}

func (m *Model) guess(ctx context.Context, f algebra.Formula, t algebra.Term, pos algebra.Pos) (guess, doubt *big.Rat, err error) {
	if len(m.reals()) == 0 { // there is nothing to integrate, and the SDD counts
		n, err := m.engine.WMI(ctx, f, t, pos)
		if err != nil {
			return nil, nil, err
		}
		count, err := m.evaluate(ctx, n, request{Certified.policy(), 2 * defaultDigits}, pos)
		if err != nil {
			return nil, nil, err
		}
		lo, hi := count.Bounds()
		return count.middle(), hi.Sub(hi, lo), nil
	}

	e, err := m.integrateNumerically(ctx, f, t, pos)
	if err != nil {
		return nil, nil, err
	}
	guess, doubt = new(big.Rat).SetFloat64(e.Value), new(big.Rat).SetFloat64(e.Error)
	if e.Sound() {
		return guess, doubt, nil
	}
	if f == m.problem.True() || t != m.problem.Int(1) {
		return nil, nil, numeric.Refusal("too few points carry the weight, or it is lost in rounding")
	}
	// An event that the same effort hardly finds is lost in the error of the total.
	total, err := m.estimate(ctx, m.problem.True(), t, pos)
	if err != nil {
		return nil, nil, err
	}
	return guess, doubt.Add(doubt.Add(doubt, doubt), total.doubt), nil
}

// integrateNumerically takes the models one by one if it can, and else the problem as a whole.
func (m *Model) integrateNumerically(ctx context.Context, f algebra.Formula, t algebra.Term, pos algebra.Pos) (numeric.Estimate, error) {
	o := numeric.Options{Seed: m.options.Seed, Jobs: m.options.Jobs}
	cells, err := m.engine.Cells(ctx, f, t, pos, maxNumericModels(len(m.reals())))
	if m.options.Progress != nil {
		m.options.Progress(Progress{Stage: "estimating"})
	}
	if err == nil {
		return numeric.Cells(ctx, cells, o)
	} else if !errors.Is(err, circuit.ErrTooManyModels) {
		return numeric.Estimate{}, err
	}

	p := m.problem
	p.Support = append(p.Support[:len(p.Support):len(p.Support)], algebra.Constraint{Formula: f})
	p.Weights = append(p.Weights[:len(p.Weights):len(p.Weights)], algebra.Factor{Term: t})
	density, box, err := m.function(&p)
	if err != nil {
		return numeric.Estimate{}, err
	}
	whole := region.Integral{Builder: p.Builder, Vars: m.reals(), Weight: density}
	for _, ends := range box { // the density holds the exact ends, so these only have to be near
		whole.Ranges = append(whole.Ranges, region.Range{Lo: new(big.Rat).SetFloat64(ends[0]), Hi: new(big.Rat).SetFloat64(ends[1])})
	}
	return numeric.Sample(ctx, whole, o)
}

// estimatedRatio divides two estimates. It takes their errors to point the worst way.
func estimatedRatio(num, den Value, pos algebra.Pos) (Value, error) {
	a, b := poly.FromBig(num.guess), poly.FromBig(den.guess)
	doubtA, doubtB := poly.FromBig(num.doubt), poly.FromBig(den.doubt)
	if b.Abs().Cmp(doubtB.Mul(poly.Int(3))) <= 0 {
		return Value{}, algebra.Errorf(ErrUndecided, pos, "the evidence's weight is %v, which is too close to zero to divide by", den)
	}
	quotient := a.Quo(b)
	doubt := doubtA.Add(quotient.Abs().Mul(doubtB)).Quo(b.Abs().Sub(doubtB))
	return Value{kind: Estimate, digits: num.digits, guess: quotient.Big(), doubt: doubt.Big()}, nil
}

// reals returns the real variables in order of declaration.
func (m *Model) reals() (vars []algebra.Var) {
	for x, v := range m.engine.Variables() {
		if v.Real {
			vars = append(vars, algebra.Var(x))
		}
	}
	return vars
}

// function returns the density of the reals in a variant of the model's problem,
// and a box around its support.
func (m *Model) function(p *algebra.Problem) (density algebra.Term, box [][2]float64, err error) {
	if len(p.Variables()) != len(m.engine.Variables()) {
		return density, nil, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "variables were declared after the model was compiled")
	}
	density, reals, err := format.Function(p)
	if err != nil {
		return density, nil, err
	}
	for _, v := range reals {
		ends := [2]float64{math.Inf(-1), math.Inf(1)}
		for i, end := range []algebra.Term{v.Lo, v.Hi} {
			if !end.Valid() {
				continue
			}
			constant, err := numeric.Compile(end, nil)
			if err != nil {
				return density, nil, err
			}
			ends[i] = constant.Eval(nil, constant.Registers())
		}
		box = append(box, ends)
	}
	return density, box, nil
}
