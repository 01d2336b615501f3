package integrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/part"
)

// A MergeError says why some parts are not the whole of one run. The run is taken
// to be the one that most of them belong to. Its kind is [algebra.ErrInput].
type MergeError struct {
	Count   int     // of the parts of that run; 0 if there is none
	Missing []int   // the parts to run again, from 1, in order
	Refused []error // for each part given, why it was refused, or nil
}

// Error gives the first refusal, and names the parts to run again.
func (e *MergeError) Error() string {
	var reasons []string
	for i, err := range e.Refused {
		if err != nil {
			reasons = append(reasons, fmt.Sprintf("parts[%d] is refused: %v", i, err))
			break
		}
	}
	if len(e.Missing) == 1 {
		reasons = append(reasons, fmt.Sprintf("run part %s of %d again", e.Ranges(), e.Count))
	} else if len(e.Missing) > 1 {
		reasons = append(reasons, fmt.Sprintf("run parts %s of %d again", e.Ranges(), e.Count))
	}
	return cmp.Or(strings.Join(reasons, "; "), "there are no parts")
}

// Unwrap returns [algebra.ErrInput].
func (e *MergeError) Unwrap() error { return algebra.ErrInput }

// Ranges returns the missing parts as job schedulers take them, such as "2,5-8".
func (e *MergeError) Ranges() string {
	var ranges []string
	for rest := e.Missing; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] == rest[0]+n {
			n++
		}
		text := strconv.Itoa(rest[0])
		if n > 1 {
			text += "-" + strconv.Itoa(rest[n-1])
		}
		ranges, rest = append(ranges, text), rest[n:]
	}
	return strings.Join(ranges, ",")
}

// Merge returns what [Model.Solve] would have, given each part of one run once, in
// any order. Otherwise it fails with a [*MergeError]. Like Solve, it fails if the
// total does.
//
// Exact values are the very same. Bounds cannot be refined, then or later, so
// where terms nearly cancel they may come with a [Value.Warning] that Solve would
// have avoided. Each Query has its name, text and place; its Formula or Term is
// only a stand-in that tells which kind it is.
func Merge(ctx context.Context, parts []Part) (Report, error) {
	bodies, given, refusal := sortParts(parts)
	if refusal != nil {
		return Report{}, refusal
	}
	tally, err := part.Gather(ctx, bodies)
	if misfit, ok := errors.AsType[*part.Misfit](err); ok {
		refusal = &MergeError{Count: len(parts), Missing: []int{misfit.Index}, Refused: make([]error, len(parts))}
		refusal.Refused[given[misfit.Index-1]] = fmt.Errorf("it does not fit the others: %w", misfit.Err)
		return Report{}, refusal
	} else if err != nil {
		return Report{}, err
	}
	recipe, digits := bodies[0].Recipe, bodies[0].Digits
	total, err := mergedValue(ctx, tally, recipe.Total, digits, algebra.Pos{})
	if err != nil {
		return Report{}, err
	}
	report := Report{Total: total}
	if total.isZero() {
		report.Warnings = recipe.IfZero
	}
	b := algebra.NewBuilder()
	event, quantity := b.Bool("event"), b.Real("quantity", algebra.Term{}, algebra.Term{})
	for _, stored := range recipe.Queries {
		q := algebra.Query{Name: stored.Name, Text: stored.Text, Formula: event, Pos: algebra.Pos(stored.Place)}
		if stored.Expectation {
			q.Formula, q.Term = algebra.Formula{}, quantity
		}
		report.Answers = append(report.Answers, divide(ctx, q,
			func() (Value, error) { return mergedValue(ctx, tally, stored.Numerator, digits, q.Pos) },
			func() (Value, error) { return mergedValue(ctx, tally, stored.Evidence, digits, q.Pos) }))
	}
	return report, nil
}

// A run is what the parts of one whole have in common.
type run struct {
	problem, plan string
	count, digits int
}

func runOf(b *part.Body) run { return run{b.Problem, b.Plan, b.Count, b.Digits} }

// sortParts returns the parts in order, and where each was in the list.
func sortParts(parts []Part) (bodies []*part.Body, given []int, refusal *MergeError) {
	var chosen run
	indices := map[run]map[int]bool{}
	for _, p := range parts {
		if p.body == nil {
			continue
		}
		r := runOf(p.body)
		if indices[r] == nil {
			indices[r] = map[int]bool{}
		}
		if indices[r][p.body.Index] = true; len(indices[r]) > len(indices[chosen]) {
			chosen = r
		}
	}
	refusal = &MergeError{Count: chosen.count, Refused: make([]error, len(parts))}
	bodies, given = make([]*part.Body, chosen.count), make([]int, chosen.count)
	for i, p := range parts {
		switch b := p.body; {
		case b == nil:
			refusal.Refused[i] = errZeroPart
		case b.Problem != chosen.problem || b.Digits != chosen.digits:
			refusal.Refused[i] = errors.New("it is of another problem, or of other options")
		case b.Count != chosen.count:
			refusal.Refused[i] = fmt.Errorf("it is one of %d parts, not of %d", b.Count, chosen.count)
		case b.Plan != chosen.plan:
			refusal.Refused[i] = errors.New("it divides the work in another way; make all the parts with one release")
		case bodies[b.Index-1] != nil:
			refusal.Refused[i] = fmt.Errorf("it repeats part %d", b.Index)
		default:
			bodies[b.Index-1], given[b.Index-1] = b, i
		}
	}
	for i, b := range bodies {
		if b == nil {
			refusal.Missing = append(refusal.Missing, i+1)
		}
	}
	if len(parts) == 0 || len(refusal.Missing) > 0 || cmp.Or(refusal.Refused...) != nil {
		return nil, nil, refusal
	}
	return bodies, given, nil
}

func mergedValue(ctx context.Context, tally *part.Tally, root part.Root, digits int, pos algebra.Pos) (Value, error) {
	o, err := tally.Value(ctx, root, bitsFor(digits))
	if fault, ok := errors.AsType[*part.Fault](err); ok {
		return Value{}, &algebra.Error{Kind: faultKinds()[fault.Kind], Pos: cmp.Or(algebra.Pos(fault.Place), pos), Cause: fault.Cause}
	}
	switch {
	case err != nil:
		return Value{}, err
	case o.Guess != nil:
		return Value{kind: Estimate, digits: digits, guess: o.Guess, doubt: o.Doubt}, nil
	case o.Lo != nil:
		return enclosure(o.Lo, o.Hi, digits, o.Short), nil
	}
	v := exactly(o.Exact, digits)
	return v, v.checkSize(pos)
}
