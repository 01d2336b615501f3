package integrate

import (
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
)

// A Method is a way to integrate.
type Method int

const (
	// Auto is the fastest exact way. It gives bounds only where it knows no exact
	// form, or where the fraction would run past some 100,000 digits.
	Auto Method = iota
	// Exact insists on the exact value, however long, or fails with [ErrNoExactForm].
	Exact
	// Certified gives proven bounds as fast as it can, and the exact value only
	// where that costs no more.
	Certified
	// Enumerate lists the SDD's models and integrates each, one real at a time.
	// It is slow and plain: the reference for the other methods.
	Enumerate
	// Numeric uses floating-point quadrature or sampling, and proves nothing.
	Numeric
)

func methodNames() []string { return []string{"auto", "exact", "certified", "enumerate", "numeric"} }

// String returns the name that [ParseMethod] reads.
func (m Method) String() string {
	if m < Auto || m > Numeric {
		return "Method(" + strconv.Itoa(int(m)) + ")"
	}
	return methodNames()[m]
}

// ParseMethod returns the method with a name, such as "auto".
func ParseMethod(name string) (Method, error) {
	i := slices.Index(methodNames(), name)
	if i < 0 {
		return Auto, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "there is no method %q; the methods are %s", name, strings.Join(methodNames(), ", "))
	}
	return Method(i), nil
}

// Options say how a model integrates. The zero value of each is its default.
type Options struct {
	Method Method
	// Digits is how many significant digits bounds should agree to: 15 by
	// default, and at most 1,000,000.
	Digits int
	// Jobs is how many goroutines may work on one query: by default GOMAXPROCS.
	Jobs int
	// Seed chooses the points at which [Numeric] samples.
	Seed uint64
	// Progress, if not nil, is called often during long work, from any goroutine.
	Progress func(Progress)
}

// Progress says how far a stage of the work has come.
type Progress struct {
	Stage string // for people to read; not a fixed set
	Done  int
	Total int // 0 if it is not known
}

const defaultDigits, maxDigits, maxJobs = 15, 1_000_000, 1024

func checkDigits(digits int) error {
	if digits < 1 || digits > maxDigits {
		return algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "the number of digits must be from 1 to %d, not %d", maxDigits, digits)
	}
	return nil
}

// resolved returns o with its defaults filled in.
func (o Options) resolved() (Options, error) {
	if o.Digits == 0 {
		o.Digits = defaultDigits
	}
	if o.Jobs == 0 {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	if o.Jobs = min(o.Jobs, maxJobs); o.Jobs < 0 {
		return o, algebra.Errorf(algebra.ErrInput, algebra.Pos{}, "the number of jobs must be positive, not %d", o.Jobs)
	}
	if _, err := ParseMethod(o.Method.String()); err != nil {
		return o, err
	}
	return o, checkDigits(o.Digits)
}
