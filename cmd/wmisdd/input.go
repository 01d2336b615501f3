package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

// inputFlags say how to read a problem, and what to change in it.
type inputFlags struct {
	read    format.Options
	weights []string
	queries []string
	given   []string
}

// register adds the flags that every reader of problems has.
func (f *inputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.weights, "weight", nil, "multiply the weight by a `term`")
	flags.StringSliceVar(&f.read.Define, "define", nil, "`reals` that equalities fix, and that are not integrated over")
	flags.StringVar(&f.read.Format, "format", "", "the file's `format`, if its content does not tell: "+strings.Join(format.Formats(), ", "))
	flags.StringVar(&f.read.Polynomial, "polynomial", "", "a LattE `file` with the weight on a polytope")
	flags.StringVar(&f.read.Vtree, "vtree", "", "the vtree `file` of an SDD (default its sibling)")
	complete(cmd, "format", format.Formats())
}

// registerQueries adds --query, --queries and --given.
func (f *inputFlags) registerQueries(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&f.queries, "query", "q", nil, "ask this in place of the file's queries: a `formula`, 'expect TERM' or a query's name")
	flags.StringVar(&f.read.Queries, "queries", "", "a `file` of further queries")
	f.registerGiven(cmd)
}

// registerGiven adds --given alone.
func (f *inputFlags) registerGiven(cmd *cobra.Command) {
	cmd.Flags().StringArrayVarP(&f.given, "given", "g", nil, "take a `formula` as evidence")
}

// complete offers the shell fixed choices for a flag.
func complete(cmd *cobra.Command, flag string, choices []string) {
	if err := cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)); err != nil {
		panic(err) // the flag does not exist
	}
}

// load reads the problem at path, or on standard input for "-", applies the
// flags to it, and shows the reader's notes.
func (f *inputFlags) load(ctx context.Context, c *console, path string) (p *algebra.Problem, err error) {
	if path == "-" {
		p, err = f.read.Read(ctx, "<stdin>", c.stdin)
	} else {
		p, err = f.read.ReadFile(ctx, path)
	}
	if err != nil {
		return nil, err
	}
	c.remark("note", p.Notes...)
	for _, text := range f.weights {
		t, err := format.ParseTerm(p, "--weight", text)
		if err != nil {
			return nil, err
		}
		p.Weights = append(p.Weights, algebra.Factor{Term: t, Pos: algebra.Pos{File: "--weight", Line: 1, Column: 1, Text: text}})
	}
	if err := f.replaceQueries(p); err != nil {
		return nil, err
	}
	return p, f.addEvidence(p)
}

func (f *inputFlags) replaceQueries(p *algebra.Problem) error {
	if len(f.queries) == 0 {
		return nil
	}
	own := p.Queries
	p.Queries = nil
	for _, text := range f.queries {
		_, isVariable := p.Lookup(text)
		if i := slices.IndexFunc(own, func(q algebra.Query) bool { return q.Name == text }); i >= 0 && text != "" && !isVariable {
			p.Queries = append(p.Queries, own[i])
			continue
		}
		q, err := format.ParseQuery(p, "--query", text)
		if err != nil {
			return err
		}
		p.Queries = append(p.Queries, q)
	}
	return nil
}

// evidence returns the conjunction of all --given, or the zero Formula.
func (f *inputFlags) evidence(p *algebra.Problem) (algebra.Formula, error) {
	var all []algebra.Formula
	for _, text := range f.given {
		e, err := format.ParseFormula(p, "--given", text)
		if err != nil {
			return e, err
		}
		all = append(all, e)
	}
	if len(all) == 0 {
		return algebra.Formula{}, nil
	}
	return p.And(all...), nil
}

func (f *inputFlags) addEvidence(p *algebra.Problem) error {
	evidence, err := f.evidence(p)
	if err != nil || !evidence.Valid() {
		return err
	}
	// The text is extended, since printing the query afresh would write out each let.
	const again = ", and given "
	for i := range p.Queries {
		q := &p.Queries[i]
		text, link := q.String(), " given "
		if q.Given.Valid() {
			q.Given, link = p.And(q.Given, evidence), again
		} else {
			q.Given = evidence
		}
		q.Text = text + link + strings.Join(f.given, again)
	}
	return nil
}
