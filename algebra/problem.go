package algebra

// A Problem asks for
//
//	WMI(f) = the sum over all declared Booleans of the integral, over the
//	         declared reals where the support and f hold, of the weight.
//
// Its expressions belong to its Builder.
type Problem struct {
	*Builder

	Support []Constraint // conjoined; none means true
	Weights []Factor     // multiplied; none means 1
	Queries []Query

	// Hidden lists Booleans that are quantified existentially in the support
	// and not summed over, as in projected model counting. Weights and queries
	// may not mention them.
	Hidden []Var

	// Grouping, if not nil, suggests how to group the Booleans for compilation.
	// It never changes an answer.
	Grouping *Grouping

	// Notes holds what the reader of a file wants its user to know.
	Notes []string
}

// A Constraint is one conjunct of the support.
type Constraint struct {
	Formula Formula
	Pos     Pos
}

// A Factor is one factor of the weight.
type Factor struct {
	Term Term
	Pos  Pos
}

// A Query asks for the probability of Formula or for the expectation of Term,
// whichever is valid.
type Query struct {
	Name    string // may be empty
	Text    string // as its author wrote it; may be empty
	Formula Formula
	Term    Term
	Given   Formula // the evidence; the zero value means none
	Pos     Pos
}

// A Grouping is a binary tree with Boolean variables at its leaves.
type Grouping struct {
	Left, Right *Grouping // both nil at a leaf
	Var         Var       // at a leaf
}

// NewProblem returns a problem with no variables, whose total is 1.
func NewProblem() *Problem { return &Problem{Builder: NewBuilder()} }

// Require conjoins formulas to the support.
func (p *Problem) Require(fs ...Formula) {
	for _, f := range fs {
		p.own(f.Expr)
		p.Support = append(p.Support, Constraint{Formula: f})
	}
}

// Weigh multiplies the weight by terms.
func (p *Problem) Weigh(ts ...Term) {
	for _, t := range ts {
		p.own(t.Expr)
		p.Weights = append(p.Weights, Factor{Term: t})
	}
}

// String returns Text if it is set, and otherwise the query in the .wmi
// language, without its keyword and name.
func (q Query) String() string {
	if q.Text != "" {
		return q.Text
	}
	text := q.Formula.String()
	if q.Term.Valid() {
		text = q.Term.String()
	}
	if q.Given.Valid() && q.Given.Op() != OpTrue {
		text += " given " + q.Given.String()
	}
	return text
}
