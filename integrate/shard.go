package integrate

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/ledger"
	"github.com/wmisdd/wmisdd/integrate/internal/part"
)

// A Part is a share of the work on one problem, done. It is immutable, apart from
// [Part.UnmarshalJSON]. Its JSON opens in every later release; docs/cluster.md
// describes it.
type Part struct{ body *part.Body }

var errZeroPart = errors.New("it is the zero Part")

// MarshalJSON returns the part as one line of ASCII, with a checksum.
func (p Part) MarshalJSON() ([]byte, error) {
	if p.body == nil {
		return nil, errZeroPart
	}
	return part.Encode(p.body)
}

// UnmarshalJSON reads a part. It fails with [algebra.ErrInput] if the text is cut
// short, altered in more than its white space, or of an unknown version.
func (p *Part) UnmarshalJSON(data []byte) error {
	body, err := part.Decode(data)
	if err != nil {
		return algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "%v", err)
	}
	p.body = body
	return nil
}

// Digits returns the [Options.Digits] that the part was made with.
func (p Part) Digits() int {
	if p.body == nil {
		return 0
	}
	return p.body.Digits
}

// Shard does part index of count, from 1, of the work of [Model.Solve]. [Merge]
// puts the parts together. The count is at most 100,000.
//
// Parts need no contact, and may come from any machines and numbers of jobs. Each
// should come from a model that has answered nothing else, of the same problem
// and options, in the same release; Merge refuses them if that made a difference.
// Each part folds the whole SDD, and only the integrals that remain are shared out.
//
// Shard fails if ctx ends, or if the total cannot be reduced to integrals. Any
// other failure is kept in the part, for Merge to report.
func (m *Model) Shard(ctx context.Context, index, count int) (Part, error) {
	if index < 1 || index > count || count > part.MaxCount {
		return Part{}, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "there is no part %d of %d: parts are numbered from 1, and there are at most %d", index, count, part.MaxCount)
	}
	body := &part.Body{Index: index, Count: count, Problem: m.digest(), Digits: m.options.Digits}
	questions := m.questions()
	share := m.shareIntegrals
	if m.options.Method == Numeric {
		share = m.shareEstimates
	}
	if err := share(ctx, questions, body); err != nil {
		return Part{}, err
	}
	if r := body.Recipe; r != nil {
		r.Total, r.IfZero = questions[0].root, m.nullWarnings()
		for i, q := range m.problem.Queries {
			r.Queries = append(r.Queries, part.Query{
				Name: q.Name, Text: q.String(), Expectation: q.Term.Valid(), Place: storedPlace(q.Pos),
				Evidence: questions[2*i+1].root, Numerator: questions[2*i+2].root,
			})
		}
	}
	return Part{body}, nil
}

// A question is an integral that Solve needs, and where a recipe has it.
type question struct {
	f    algebra.Formula
	t    algebra.Term
	pos  algebra.Pos
	root part.Root
}

// questions returns the total, and then each query's evidence and numerator.
func (m *Model) questions() []question {
	one := m.problem.Int(1)
	questions := []question{{f: m.problem.True(), t: one}}
	for _, q := range m.problem.Queries {
		var root part.Root
		given, f, t, err := m.operands(q)
		if err != nil {
			root.Error = storedError(err)
		}
		questions = append(questions, question{given, one, q.Pos, root}, question{f, t, q.Pos, root})
	}
	return questions
}

func (m *Model) shareIntegrals(ctx context.Context, questions []question, body *part.Body) error {
	var numbers []*ledger.Number
	var asked []*question
	for i := range questions {
		q := &questions[i]
		if q.root.Error != nil {
			continue
		}
		switch n, err := m.engine.WMI(ctx, q.f, q.t, q.pos); {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case err == nil:
			numbers, asked = append(numbers, n), append(asked, q)
		case i == 0:
			return public(err, q.pos)
		default:
			q.root.Error = storedError(err)
		}
	}
	start := time.Now()
	order := ledger.Order{Index: body.Index, Count: body.Count, Policy: m.options.Method.policy(), Bits: bitsFor(body.Digits), Fault: storedError}
	roots, err := m.engine.Ledger.Shard(ctx, numbers, order, body)
	m.integrating.Add(int64(time.Since(start)))
	for i, root := range roots {
		asked[i].root = root
	}
	return err
}

// shareEstimates deals out the distinct questions in turn. An estimate takes a
// fixed and small amount of work, so there is nothing to gain by cutting one.
func (m *Model) shareEstimates(ctx context.Context, questions []question, body *part.Body) error {
	leaves := map[[2]algebra.Expr]int{}
	body.Plan, body.Pieces = "in turn", []part.Piece{}
	for i := range questions {
		q := &questions[i]
		key, seen := [2]algebra.Expr{q.f.Expr, q.t.Expr}, false
		if q.root.Node, seen = leaves[key]; seen || q.root.Error != nil {
			continue
		}
		q.root.Node = len(leaves)
		if leaves[key] = q.root.Node; q.root.Node%body.Count != body.Index-1 {
			continue
		}
		piece := part.Piece{Leaf: q.root.Node}
		if v, err := m.integral(ctx, q.f, q.t, body.Digits, algebra.Pos{}); ctx.Err() != nil {
			return context.Cause(ctx)
		} else if err != nil {
			piece.Error = storedError(err)
		} else {
			piece.Guess, piece.Doubt = v.guess.RatString(), v.doubt.RatString()
		}
		body.Pieces = append(body.Pieces, piece)
	}
	if body.Index == 1 {
		body.Recipe = &part.Recipe{Leaves: slices.Repeat([]int{1}, len(leaves))}
	}
	return nil
}

// faultKinds maps the kinds of error that a part stores to those of the library.
func faultKinds() map[string]error {
	return map[string]error{
		part.BadInput: algebra.ErrInput, part.Limit: algebra.ErrLimit,
		part.Diverges: ErrDiverges, part.NoExactForm: ErrNoExactForm, part.Undecided: ErrUndecided,
	}
}

func storedError(err error) *part.Fault {
	placed, ok := errors.AsType[*algebra.Error](public(err, algebra.Pos{}))
	if !ok {
		return &part.Fault{Kind: part.BadInput, Cause: err.Error()}
	}
	fault := &part.Fault{Kind: part.BadInput, Cause: placed.Cause, Place: storedPlace(placed.Pos)}
	for name, kind := range faultKinds() {
		if placed.Kind == kind {
			fault.Kind = name
		}
	}
	return fault
}

// storedPlace keeps no more of a line than an excerpt can show, as a whole file
// may be one line.
func storedPlace(pos algebra.Pos) part.Place {
	const shown, farthest = 128, 4096
	if pos.Column > farthest {
		pos.Text = ""
	}
	for at := range pos.Text {
		if at > 4*(pos.Column+shown) {
			pos.Text = pos.Text[:at]
			break
		}
	}
	return part.Place(pos)
}

// digest returns a hash of all that the answers depend on: not the name of the
// file, nor its comments, nor the number of jobs.
func (m *Model) digest() string {
	var text []byte
	p, o := &m.problem, m.options
	text = fmt.Appendln(text, o.Method, o.Digits, len(p.Support), len(p.Weights), p.Hidden)
	if o.Method == Numeric {
		text = fmt.Appendln(text, o.Seed)
	}
	roots := m.roots()
	for _, v := range m.engine.Variables() {
		text, roots = fmt.Appendf(text, "%q %v\n", v.Name, v.Real), append(roots, v.Lo.Expr, v.Hi.Expr)
	}
	for _, q := range p.Queries {
		text, roots = fmt.Appendf(text, "%q\n", q.Name), append(roots, q.Formula.Expr, q.Term.Expr, q.Given.Expr)
	}
	ids := map[algebra.Expr]int{} // from 1, as the zero Expr has none
	for e := range algebra.Walk(roots...) {
		ids[e] = len(ids) + 1
		text = e.Number().AppendKey(fmt.Append(text, int(e.Op()), e.Var(), e.Len(), ":"))
		for arg := range e.Args() {
			text = fmt.Append(text, ids[arg], ",")
		}
	}
	for _, e := range roots {
		text = fmt.Appendln(text, ids[e])
	}
	return fmt.Sprintf("%x", sha256.Sum256(text))
}
