package part

import (
	"errors"
	"fmt"
	"slices"
)

func (b *Body) check() error {
	switch {
	case b.Index < 1 || b.Index > b.Count || b.Count > MaxCount:
		return fmt.Errorf("there is no part %d of %d", b.Index, b.Count)
	case b.Digits < 1 || b.Digits > maxDigits:
		return fmt.Errorf("it asks for %d digits", b.Digits)
	case (b.Recipe != nil) != (b.Index == 1):
		return errors.New("the recipe belongs in part 1, and only there")
	}
	for _, p := range b.Pieces {
		if err := p.check(); err != nil {
			return fmt.Errorf("leaf %d: %w", p.Leaf, err)
		}
	}
	if b.Recipe == nil {
		return nil
	}
	return b.Recipe.check()
}

func (p *Piece) check() error {
	forms := 0
	for _, present := range []bool{p.Exact != "", p.Lower != "", p.Guess != "", p.Error != nil} {
		if present {
			forms++
		}
	}
	switch {
	case p.Leaf < 0:
		return errors.New("leaves are numbered from 0")
	case forms != 1:
		return errors.New("a piece needs one of exact, lower, guess and error")
	case p.Volume != "" && p.Volume != NullVolume && p.Volume != UnknownVolume:
		return fmt.Errorf("there is no volume %.20q", p.Volume)
	}
	return p.Error.check()
}

func (f *Fault) check() error {
	if f == nil {
		return nil
	} else if !slices.Contains([]string{BadInput, Limit, Diverges, NoExactForm, Undecided}, f.Kind) {
		return fmt.Errorf("there is no kind of error %.20q", f.Kind)
	}
	return f.Place.check()
}

func (p Place) check() error {
	if p.Line < 0 || p.Column < 0 {
		return errors.New("a place is negative")
	}
	return nil
}

func (r *Recipe) check() error {
	if err := r.checkSums(); err != nil {
		return err
	}
	roots := []Root{r.Total}
	for _, q := range r.Queries {
		if err := q.Place.check(); err != nil {
			return err
		}
		roots = append(roots, q.Evidence, q.Numerator)
	}
	for _, root := range roots {
		if err := root.Error.check(); err != nil {
			return err
		} else if root.Error == nil && (root.Node < 0 || root.Node >= len(r.Leaves)+len(r.Sums)) {
			return fmt.Errorf("there is no node %d", root.Node)
		}
	}
	return nil
}

// spareDegree allows for a small recipe that uses one node many times.
const spareDegree = 1 << 10

// checkSums refuses cycles, and repeated squaring, by which a few lines could
// ask for a number of any length. The factors of a true product are integrals
// over different reals, so its degree is no more than the size of the recipe.
func (r *Recipe) checkSums() error {
	most := spareDegree
	for _, s := range r.Sums {
		for _, p := range s.Products {
			most += len(p.Nodes)
		}
	}
	degrees := slices.Repeat([]int{1}, len(r.Leaves))
	for _, s := range r.Sums {
		highest := 1
		for _, p := range s.Products {
			degree := 0
			for _, n := range p.Nodes {
				if n < 0 || n >= len(degrees) {
					return fmt.Errorf("node %d refers to node %d, which is not an earlier one", len(degrees), n)
				}
				degree += degrees[n]
			}
			if highest = max(highest, degree); highest > most {
				return fmt.Errorf("node %d has too high a degree", len(degrees))
			}
		}
		degrees = append(degrees, highest)
	}
	return nil
}
