package explain

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/compile"
)

// A Summary gives the size of an SDD.
type Summary struct {
	Variables []string `json:"variables"` // what each stands for, in the order of their numbers
	Nodes     int      `json:"nodes"`     // decisions
	Size      int      `json:"size"`      // elements
	Models    string   `json:"models"`
}

func (d diagram) summary(ctx context.Context) (Summary, error) {
	count, err := d.manager.WeightedCount(ctx, d.root, nil)
	if err != nil {
		return Summary{}, err
	}
	s := Summary{Variables: []string{}, Nodes: d.manager.Count(d.root), Size: d.manager.Size(d.root), Models: count.RatString()}
	for _, v := range d.variables {
		s.Variables = append(s.Variables, v.meaning.String())
	}
	return s, nil
}

// String returns the sizes on one line.
func (s Summary) String() string {
	return fmt.Sprintf("%s, %s, %s, %s", counted(len(s.Variables), "variable"), counted(s.Nodes, "decision node"), counted(s.Size, "element"), counted(s.Models, "model"))
}

// Files are an SDD and its vtree, in the format of the UCLA SDD library.
type Files struct {
	SDD, Vtree string
	Summary    Summary
}

// Export compiles the support of a problem, with its predicates as they are written.
func Export(ctx context.Context, p *algebra.Problem) (files Files, err error) {
	if err := check(ctx, p); err != nil {
		return files, err
	}
	s, err := abstract(ctx, p)
	if err != nil {
		return files, err
	} else if len(s.propositions) == 0 {
		return files, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "the problem has no Boolean and its support has no predicate, and a vtree needs a variable")
	}
	d, err := s.compile(ctx)
	if err == nil {
		files.Summary, err = d.summary(ctx)
	}
	if err != nil {
		return files, err
	}
	var key, sdd, vtree strings.Builder
	for i, meaning := range files.Summary.Variables {
		if d.variables[i].hidden {
			meaning += " (projected away, and so made true)"
		}
		fmt.Fprintf(&key, "c variable %d: %s\n", i+1, algebra.Printable(meaning))
	}
	err = cmp.Or(d.manager.WriteSDD(&sdd, d.root), compile.WriteVtree(&vtree, d.manager.Vtree()))
	files.SDD, files.Vtree = key.String()+sdd.String(), key.String()+vtree.String()
	return files, err
}

// Dot returns the SDD that [New] describes, in the language of Graphviz.
func Dot(ctx context.Context, p *algebra.Problem) (string, error) {
	_, _, l, err := prepare(ctx, p)
	if err != nil {
		return "", err
	}
	var graph strings.Builder
	err = l.manager.WriteDot(&graph, l.root, func(v compile.Var, positive bool) string {
		const most = 40
		p := l.variables[v]
		label := p.name
		if !positive {
			label = "¬" + label
		}
		if b, ok := p.boundAt(positive); ok {
			label += ": " + b.formula().String()
		}
		return algebra.Printable(cut(label, most))
	})
	return graph.String(), err
}
