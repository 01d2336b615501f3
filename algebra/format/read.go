package format

import (
	"context"
	"io"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/read"
)

// Options say how to read a problem. The zero value suits most files.
type Options struct {
	// Format is one of [Formats]. If empty, it is told from the content.
	Format string
	// Queries is the path of a file of further queries, in the .wmi language,
	// SMT-LIB or MiniZinc.
	Queries string
	// Polynomial is the path of a LattE polynomial, the weight on a polytope.
	Polynomial string
	// Vtree is the path of the vtree of an SDD, by default the .vtree file
	// beside it. With a CNF it suggests how to group the variables.
	Vtree string
	// Define names reals that equalities of the support fix, as wmpy's aliases.
	// They are replaced by their values, and not integrated over.
	Define []string
}

// Formats returns the values that [Options.Format] may have.
func Formats() []string { return read.Formats() }

// ReadFile reads the problem at path with the zero [Options].
func ReadFile(path string) (*algebra.Problem, error) {
	return Options{}.ReadFile(context.Background(), path)
}

// Read reads a problem from r with the zero [Options].
func Read(name string, r io.Reader) (*algebra.Problem, error) {
	return Options{}.Read(context.Background(), name, r)
}

// ReadFile reads the problem in a file or in one of pywmi's folders. It also
// reads the files that belong to it: the weight and query beside a .support
// file, the vtree beside an SDD, and MiniZinc's includes.
func (o Options) ReadFile(ctx context.Context, path string) (*algebra.Problem, error) {
	return read.Path(ctx, path, read.Options(o))
}

// Read reads a problem from r, which messages call name. Whatever r holds, it
// opens no files but those that o names.
func (o Options) Read(ctx context.Context, name string, r io.Reader) (*algebra.Problem, error) {
	return read.Stream(ctx, name, r, read.Options(o))
}

// ParseFormula reads a formula of the .wmi language over the variables and lets
// of p. Messages call the text source.
func ParseFormula(p *algebra.Problem, source, text string) (algebra.Formula, error) {
	return read.Formula(p, source, text)
}

// ParseTerm is like [ParseFormula], for a term.
func ParseTerm(p *algebra.Problem, source, text string) (algebra.Term, error) {
	return read.Term(p, source, text)
}

// ParseQuery is like [ParseFormula], for "[name:] formula [given formula]" or
// "expect [name:] term [given formula]". It does not add the query to p.
func ParseQuery(p *algebra.Problem, source, text string) (algebra.Query, error) {
	return read.Query(p, source, text)
}
