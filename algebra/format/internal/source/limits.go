package source

// The limits on input. Each is far above what real files need, and low enough
// that a file just within it is read in seconds and in well under 4 GB.
const (
	// MaxBytes limits the size of the files of one problem, together.
	MaxBytes = 64 << 20
	// MaxDepth limits the nesting of brackets, and of operators however they
	// were written. Code that recurses once for each level, with frames of
	// several hundred bytes, then stays inside Go's 1 GB of stack.
	MaxDepth = 250_000
	// MaxDigits limits the length of a numeral, and the size of its decimal
	// exponent. Bringing a fraction to lowest terms takes quadratic time.
	MaxDigits = 100_000
	// MaxTotalDigits limits the digits of all numerals together, with their
	// exponents written out, and again wherever a long one is an operand.
	MaxTotalDigits = 50_000_000
	// MaxVariables limits the variables of a problem, declared or counted.
	MaxVariables = 1_000_000
	// MaxStatements limits the constraints, factors and queries of a problem,
	// and the items, rows and lines that a reader keeps on the way to them.
	MaxStatements = 2_000_000
	// MaxOperands limits the operands of all operators together, as macros can
	// ask for many more than the file spells.
	MaxOperands = 12_000_000
)
