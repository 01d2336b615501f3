package read

import (
	"errors"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
	"github.com/wmisdd/wmisdd/compile"
)

// maxSDDWork limits the checking of an SDD's partitions to some seconds.
const maxSDDWork = 50_000_000

// readSDD reads an SDD as a support, and its vtree as a grouping.
func (r *reader) readSDD(vtreePath string) {
	sdd := r.file
	if vtreePath == "" && r.onDisk {
		vtreePath = r.sibling(sdd.Name, ".vtree")
	}
	if vtreePath == "" {
		r.failFile(sdd.Name, "an SDD does not say how many variables it has; give its vtree with --vtree")
	}
	vtree, count := r.readVtree(vtreePath)
	if leaves := (vtree.Len() + 1) / 2; leaves != count {
		r.failFile(vtreePath, "the vtree has %s, so they must be numbered from 1 to %d, and not up to %d", counted(leaves, "variable"), leaves, count)
	}
	r.file = sdd
	m := compile.New(vtree)
	m.SetLimit(maxSDDWork)
	root, err := m.ReadSDD(r.ctx, strings.NewReader(source.Unpaste(sdd.Text)))
	r.checkSDD(err)
	d := decompiler{r, m, r.declareNumbered(0, count), map[compile.Node]algebra.Formula{}}
	r.require(0, d.formula(root))
	r.p.Grouping = grouping(vtree, vtree.Root())
}

// groupCNF reads a vtree over the variables of a CNF.
func (r *reader) groupCNF(path string) {
	vtree, count := r.readVtree(path)
	if count > r.variables {
		r.failFile(path, "the vtree has a variable %d, but the CNF has only %d", count, r.variables)
	}
	r.p.Grouping = grouping(vtree, vtree.Root())
}

// readVtree returns a vtree and the number of its greatest variable.
func (r *reader) readVtree(path string) (vtree *compile.Vtree, count int) {
	r.open(path)
	vtree, err := compile.ReadVtree(strings.NewReader(source.Unpaste(r.file.Text)))
	r.checkSDD(err)
	for p := range compile.Position(vtree.Len()) {
		count = max(count, int(vtree.Var(p))+1)
	}
	r.limitVariables(0, count)
	return vtree, count
}

// checkSDD gives an error of package compile its kind and its place.
func (r *reader) checkSDD(err error) {
	if syntax, ok := errors.AsType[*compile.SyntaxError](err); ok {
		at := 0
		for line := 1; line < syntax.Line && at < len(r.file.Text); line++ {
			at = source.LineEnd(r.file.Text, at) + 1
		}
		r.fail(at+syntax.Column-1, "%s", syntax.Cause)
	}
	if errors.Is(err, compile.ErrLimit) {
		r.exceed(0, "the SDD is too large to check")
	}
	r.check(err)
}

func grouping(t *compile.Vtree, p compile.Position) *algebra.Grouping {
	if left, right, ok := t.Children(p); ok {
		return &algebra.Grouping{Left: grouping(t, left), Right: grouping(t, right)}
	}
	return &algebra.Grouping{Var: algebra.Var(t.Var(p))}
}

// A decompiler turns an SDD into a formula with the same sharing.
type decompiler struct {
	*reader
	m         *compile.Manager
	variables []algebra.Formula
	done      map[compile.Node]algebra.Formula
}

func (d *decompiler) formula(n compile.Node) algebra.Formula {
	if f, ok := d.done[n]; ok {
		return f
	}
	if f, ok := d.done[n.Not()]; ok {
		return d.p.Not(f)
	}
	if v, positive, ok := d.m.AsLiteral(n); ok && positive {
		return d.variables[v]
	} else if ok {
		return d.p.Not(d.variables[v])
	}
	if n == compile.True {
		return d.p.True()
	}
	d.enter(0)
	var elements []algebra.Formula
	for prime, sub := range d.m.Elements(n) {
		if d.spendOperands(0, 3); sub != compile.False {
			elements = append(elements, d.p.And(d.formula(prime), d.formula(sub)))
		}
	}
	d.depth--
	f := d.p.Or(elements...)
	d.limitDepth(0, f.Depth())
	d.done[n] = f
	return f
}
