package read

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// A reader builds one problem from one or more files.
type reader struct {
	ctx  context.Context
	p    *algebra.Problem
	file *source.File // what offsets refer to

	// queriesOnly is set while reading a file of queries, which may neither
	// add variables nor change the support or the weight.
	queriesOnly bool
	// onDisk tells that files may name others. A stream may not, so that
	// reading text from elsewhere never opens a local file.
	onDisk bool

	page    source.CodePage // for files that are not Unicode
	guessed bool            // whether there was one

	stack    []operand // the operands of the operators that are still open
	numerals map[string]algebra.Term

	bytes, depth, digits, operands, statements, variables, steps int
}

// A failure carries an error up to [run].
type failure struct{ err error }

// run calls read with a reader that adds to p, and returns its failure.
func run(ctx context.Context, p *algebra.Problem, read func(*reader)) (err error) {
	defer func() {
		switch f := recover().(type) {
		case nil:
		case failure:
			err = f.err
		default:
			panic(f)
		}
	}()
	r := &reader{ctx: ctx, p: p, numerals: map[string]algebra.Term{}}
	r.check(context.Cause(ctx))
	read(r)
	return nil
}

func (r *reader) check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// fail refuses bad input at an offset of the current file.
func (r *reader) fail(at int, format string, args ...any) {
	r.failAt(r.file.Pos(at), format, args...)
}

func (r *reader) failAt(pos algebra.Pos, format string, args ...any) {
	r.check(algebra.Errorf(algebra.ErrInput, pos, format, args...))
}

// failFile refuses a file as a whole.
func (r *reader) failFile(name, format string, args ...any) {
	r.failAt(algebra.Pos{File: name}, format, args...)
}

// exceed refuses input that is past a limit.
func (r *reader) exceed(at int, format string, args ...any) {
	r.check(algebra.Errorf(algebra.ErrLimit, r.file.Pos(at), format, args...))
}

// maxNotes keeps a slip that a file repeats from filling the screen.
const maxNotes = 20

func (r *reader) note(format string, args ...any) {
	if n := len(r.p.Notes); n < maxNotes {
		r.p.Notes = append(r.p.Notes, algebra.Printable(fmt.Sprintf(format, args...)))
	} else if n == maxNotes {
		r.p.Notes = append(r.p.Notes, "further notes are left out")
	}
}

// step counts a small piece of work, and now and then polls the context.
func (r *reader) step() {
	if r.steps++; r.steps%1024 == 0 {
		r.check(context.Cause(r.ctx))
	}
}

// enter goes one level of nesting down; the caller comes back with r.depth--.
func (r *reader) enter(at int) {
	r.depth++
	r.limitDepth(at, r.depth)
}

func (r *reader) limitDepth(at, depth int) {
	if depth > source.MaxDepth {
		r.exceed(at, "expressions may be nested at most %d deep", source.MaxDepth)
	}
}

func (r *reader) spendOperands(at, n int) {
	r.operands += n
	r.limitOperands(at, r.operands)
}

func (r *reader) limitOperands(at, n int) {
	if r.step(); n > source.MaxOperands {
		r.exceed(at, "a problem may have at most %d operands", source.MaxOperands)
	}
}

func (r *reader) spendStatement(at int) {
	r.statements++
	r.limitStatements(at, r.statements)
}

func (r *reader) limitStatements(at, n int) {
	if r.step(); n > source.MaxStatements {
		r.exceed(at, "a problem may have at most %d statements, clauses or rows", source.MaxStatements)
	}
}

func (r *reader) spendDigits(at, n int) {
	if r.digits += n; r.digits > source.MaxTotalDigits {
		r.exceed(at, "the numbers of a problem may have at most %d digits in all", source.MaxTotalDigits)
	}
	if n > 1000 {
		r.check(context.Cause(r.ctx))
	}
}

// maxNumerals keeps the table of numerals within a processor's cache. Those
// that a file repeats tend to come early.
const maxNumerals = 4096

// number returns the constant that a numeral spells.
func (r *reader) number(at int, text string) algebra.Term {
	t, ok := r.numerals[text]
	if ok {
		return t
	}
	value, digits, err := source.ParseNumber(text)
	if errors.Is(err, source.ErrLongNumber) {
		r.exceed(at, "%v", err)
	} else if err != nil {
		r.fail(at, "%v", err)
	}
	r.spendDigits(at, digits)
	r.spendOperands(at, 2) // a new number takes as much memory as an operator
	if t = r.p.Number(value); len(r.numerals) < maxNumerals {
		r.numerals[text] = t
	}
	return t
}

// spelled returns a name as problems hold it: with any control character
// replaced by an escape, so that no later output can pass it to a terminal.
func spelled(name string) string {
	for i := range len(name) {
		if name[i] < ' ' || name[i] > '~' {
			return algebra.Printable(name)
		}
	}
	return name
}

// declare adds a variable, whose name is at the offset.
func (r *reader) declare(at int, v algebra.Variable) algebra.Expr {
	v.Name, v.Pos = r.newName(at, v.Name), r.file.Pos(at)
	if r.queriesOnly {
		r.fail(at, "%s is not a variable of the model, and a file of queries may not add one", algebra.Quote(v.Name))
	}
	r.variables++
	r.limitVariables(at, r.variables)
	e := r.p.Declare(v)
	r.check(r.p.Err())
	return e
}

func (r *reader) limitVariables(at, n int) {
	if n > source.MaxVariables {
		r.exceed(at, "a problem may have at most %d variables", source.MaxVariables)
	}
}

func (r *reader) newName(at int, name string) string {
	r.step()
	if name = spelled(name); name == "" {
		r.fail(at, "a name may not be empty")
	}
	if _, taken := r.p.Lookup(name); taken {
		r.fail(at, "%s is declared twice", algebra.Quote(name))
	}
	return name
}

// lookup returns the variable or let with a name.
func (r *reader) lookup(at int, name string) algebra.Expr {
	e, ok := r.p.Lookup(spelled(name))
	if !ok {
		r.fail(at, "%s is not declared%s", source.Quote(name), suggestion(name, r.p.Names()))
	}
	return e
}

// suggestion returns a clause that offers the known word nearest to a
// misspelt one, or nothing if none is near.
func suggestion(word string, known []string) string {
	const longest = 64 // the distance takes quadratic time
	if len(word) > longest {
		return ""
	}
	best, least := "", (utf8.RuneCountInString(word)+3)/3+1
	for _, candidate := range known {
		if len(candidate) > len(word)+4*least {
			continue
		}
		d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate))
		if d < least && d < max(utf8.RuneCountInString(word), utf8.RuneCountInString(candidate)) {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + source.Quote(best) + "?"
}

func (r *reader) require(at int, f algebra.Formula) {
	r.changeModel(at)
	r.p.Support = append(r.p.Support, algebra.Constraint{Formula: f, Pos: r.file.Pos(at)})
}

func (r *reader) weigh(at int, t algebra.Term) {
	r.changeModel(at)
	r.p.Weights = append(r.p.Weights, algebra.Factor{Term: t, Pos: r.file.Pos(at)})
}

// weighOnce is weigh for pywmi's formats, which allow one weight only. A second
// may have been meant to replace the first.
func (r *reader) weighOnce(at int, t algebra.Term) {
	if r.weigh(at, t); len(r.p.Weights) == 2 {
		r.note("%v: this is a second weight, which pywmi would refuse; the weights are multiplied", r.file.Pos(at))
	}
}

func (r *reader) changeModel(at int) {
	if r.spendStatement(at); r.queriesOnly {
		r.fail(at, "a file of queries may not change the support or the weight")
	}
}

func (r *reader) ask(at int, f algebra.Formula) {
	r.spendStatement(at)
	r.p.Queries = append(r.p.Queries, algebra.Query{Formula: f, Pos: r.file.Pos(at)})
}
