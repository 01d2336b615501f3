package write

import "github.com/wmisdd/wmisdd/algebra"

// python computes shared subterms even where no branch needs them, so its
// helpers return NaN where Python would raise an exception.
var python = dialect{
	name: "python", variable: "x%d", assignment: "%s = %s", guard: "if not %s:\n        return 0.0",
	operators: [...]string{
		algebra.OpPi: "math.pi", algebra.OpAdd: " + ", algebra.OpMul: " * ", algebra.OpDiv: "divide(%s, %s)", algebra.OpPow: "power(%s, %s)",
		algebra.OpExp: "exp(%s)", algebra.OpLog: "log(%s)", algebra.OpSin: "math.sin(%s)", algebra.OpCos: "math.cos(%s)",
		algebra.OpAtan: "math.atan(%s)", algebra.OpAbs: "abs(%s)", algebra.OpMin: "min(%s, %s)", algebra.OpMax: "max(%s, %s)",
		algebra.OpIf: "(%[2]s if %[1]s else %[3]s)", algebra.OpIfFormula: "(%[2]s if %[1]s else %[3]s)",
		algebra.OpTrue: "True", algebra.OpFalse: "False", algebra.OpNot: "(not %s)", algebra.OpAnd: " and ", algebra.OpOr: " or ",
		algebra.OpXor: "(%s != %s)", algebra.OpLess: "(%s < %s)", algebra.OpLessEq: "(%s <= %s)", algebra.OpEqual: "(%s == %s)",
	},
	long: [...]string{algebra.OpAdd: "sum([%s])", algebra.OpMul: "math.prod([%s])"},
	file: `"""A density over reals, with its Booleans summed out. Written by wmisdd."""

import math
from math import inf
{{- if .Uses.divide}}


def divide(a: float, b: float) -> float:
    return a / b if b else math.nan
{{- end}}
{{- if .Uses.power}}


def power(a: float, b: float) -> float:
    try:
        return math.pow(a, b)
    except (ValueError, OverflowError):
        return math.nan
{{- end}}
{{- if .Uses.exp}}


def exp(a: float) -> float:
    try:
        return math.exp(a)
    except OverflowError:
        return inf
{{- end}}
{{- if .Uses.log}}


def log(a: float) -> float:
    return math.log(a) if a > 0 else math.nan
{{- end}}
{{- if .Uses.times}}


def times(*factors: float) -> float:
    """The product, which is 0 if one factor is, even if another is undefined."""
    return 0.0 if 0.0 in factors else math.prod(factors)
{{- end}}


# The reals, in the order of the arguments, and a box outside which the density is 0.
names: list[str] = [{{range $i, $name := .Names}}{{if $i}}, {{end}}{{$name}}{{end}}]
{{- range .Prelude}}
{{.}}
{{- end}}
bounds: list[tuple[float, float]] = [
{{- range .Bounds}}
    ({{index . 0}}, {{index . 1}}),
{{- end}}
]


def density({{range $i, $x := .Parameters}}{{if $i}}, {{end}}{{$x}}: float{{end}}) -> float:
    """The weight at a point. It is 0 outside the support, and where it is undefined."""
{{- range .Body}}
    {{.}}
{{- end}}
    value = {{.Result}}
    return 0.0 if math.isnan(value) else value
`,
}
