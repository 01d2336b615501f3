package format_test

import (
	"errors"
	"io/fs"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format"
)

const triangle = "real x1, x2 support x1 > 0 and x2 > 0 and x1 + x2 < 2"

// samples holds files of each format, and what each means in the .wmi language.
var samples = []struct{ format, text, meaning string }{
	{"wmi", "# café\nreal é in [0, 2]\nweight 3 * é - 1\n", "real é in [0, 2] weight é + é + é + -1"},
	{
		"density",
		`{"domain": {"variables": ["a", "x[1]"], "var_types": {"a": "bool", "x[1]": "real"}, "var_domains": {"x[1]": [-0.5, Infinity]}},
		"formula": "(| (const bool False) (-> (var bool a) (>= (var real x[1]) (const real 1/3))) (|))",
		"weights": "(ite (var bool a) (^ (var real x[1]) (const real 2.0)) (- (const int 3) (exp (const real 1e-05))))",
		"queries": ["(&)", "(~ (var bool a))"]}`,
		"bool a real `x[1]` in [-1/2, inf] support a -> `x[1]` > 1/3 weight if a then `x[1]`^2 else 3 - exp(0.00001) query true query not a",
	},
	{
		"density",
		`{"domain": [["a", "bool", null], ["\u00e9", "real", [null, 2]]], "formula": "(< (const real 0) (var real \u00e9))", "weights": "(* (var real \u00e9))", "queries": []}`,
		"bool a real é in [0, 2] weight é",
	},
	{
		"smtlib",
		`; comment (
		(set-logic QF_NRA) (set-info :source |a ) b|) (set-info :x "("")")
		(declare-fun x() Real) (declare-const |a\|b| Bool) (declare-fun c () Bool)
		(define-fun two () Real (to_real 2))
		(define-fun between ((lo Real) (y Real)) Bool (< lo y (+ two (/ 1 2 4))))
		(assert (! (let ((x (- x 1)) (y x)) (let ((two 7)) (between (- 1.0) (+ x y (- two 7))))) :named main))
		(assert (=> |a\|b| c (distinct x 0 1) (xor c c (> |x| 1))))
		(weight (ite (= c |a\|b|) (pow x 2.0) (* (pow x 0.0) (- 5 x 1))))
		(query main) (query c) (check-sat) (exit) ignored`,
		"real x bool `a|b`, c support -1 < 2*x - 1 < 2.125 support `a|b` and c -> x > 1 weight if c <-> `a|b` then x^2 else 4 - x query true query c",
	},
	{
		"minizinc",
		`% comment
		var 0..top: x; var bool: a; var bool: 'b c'; /* block
		comment */ par float: top; top = 2.5; int: k = 2;
		var 0.0..4.0: z = k * x;
		constraint not a \/ x > 1 <- 'b c';
		constraint a -> 'b c' -> x < 1.5;
		weight: if x < 1 then z elseif a then pow(x, 2) else -x + 3 endif;
		query a xor 'b c'; solve satisfy`,
		"real x in [0, 2] bool a, `b c` support `b c` -> (not a or x > 1) support (a -> `b c`) -> x < 1.5 " +
			"weight if x < 1 then 2*x else if a then x^2 else 3 - x query a xor `b c`",
	},
	{"latte", "1 3\n1 -1/2\n-0.5\nnonnegative 2 1 2\n", triangle},
	{"latte-vertices", "4 3\n1 0 0\n2 4 0\n1/2 0 1\n2 1 1\n", triangle},
	{"cdd", "(a title)\n* comment\nH-representation\nbegin\n3 3 rational\n2 -1 -1\n0 1 0\n0 0 1\nend\nincidence\n", triangle},
	{"cdd", "V-representation\nlinearity 1 3\nbegin\n3 3 integer\n1 1 0\n0 1 0\n0 1 1\nend\n", "real x1, x2 support x1 - x2 > 1"},
	{"wmi", "real begin in [0, 2] weight\nbegin\n* 3\n", "real begin in [0, 2] weight 3*begin"},
	{"latte", "* a comment\n1 3 # sizes\n2 -1 -1\n# more\nnonnegative 2 1 2 # all\n", triangle},
	{"cdd", "begin with equality of sides: V-representation\nbegin\n* rows\n3 3 real\n1 0 0 *apex\n1 2 0\n1 0 2\nend\n", triangle},
	{"cdd", "*lrs 7\nH-representation\nbegin\n***** 3 rational\n2 -1 -1\n0 1 0\n0 0 1\nend\n*Totals: begin 3\n", triangle},
	{"cdd", "V-representation\nbegin\n3 3 integer\n1 1 0\n0 1 0\n0 1 1\nend hull linearity\n1\n3\n", "real x1, x2 support x1 - x2 > 1"},
	{"minizinc", "0.0..3.0: k = 2.0; var 0.0..k: x;", "real x in [0, 2]"},
	{"dimacs", "c = 1;\nC LOUD\nP CNF 2 1\n1 2 0\n%\nc p weight 1 5 0\nc p weight -1 7 0\n", "weight 2*5 + 7"},
	{"dimacs", "c plain\np cnf 3 2\n1 -2\n0 2 0\n%\n0\n", "weight 2"},
	{"dimacs", "c t wmc\np cnf 3 1\nc p weight 1 0.3 0\nc p weight -1 2\nc p weight -2 1/4 0\n1 2 0\n", "weight 2*(2.3 - 2/4)"},
	{"dimacs", "p wcnf 2 1\nw 1 0.25 0\n1 2 0\n", "weight 0.25*2 + 1"},
	{"dimacs", "p wcnf 2 1\n-1 2 0\n", "weight 3"},
	{"dimacs", "p cnf 3 1\nw 1 0.25\nw 3 -1\n1 2 0\n", "weight 2*(1 - 0.75/2)"},
	{"dimacs", "c weights 1 2 3e0 4\np cnf 2 1\n1 2 0\n", "weight 3*7 - 2*4"},
	{"dimacs", "p cnf 3 2\nc p show 1 0\nc p weight 1 5 0\nc p weight -1 7 0\n1 2 0\n1 -2 0\n", "weight 5"},
}

func TestFormats(t *testing.T) {
	for _, s := range samples {
		t.Run(s.format, func(t *testing.T) {
			p, err := format.Options{Format: s.format}.Read(t.Context(), "test", strings.NewReader(s.text))
			if err != nil {
				t.Fatal(err)
			}
			sameMeaning(t, p, mustRead(t, s.meaning))
		})
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			encoded, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return encoded
		}
	}
	ways := map[string]func(string) string{
		"as it is":     strings.Clone,
		"UTF-8 BOM":    encode(unicode.UTF8BOM),
		"UTF-16 BOM":   encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16":       encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":       encode(utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)),
		"Windows-1252": encode(charmap.Windows1252),
		"CRLF":         strings.NewReplacer("\n", "\r\n").Replace,
		"CR":           strings.NewReplacer("\n", "\r").Replace,
		"blank lines":  func(text string) string { return "\n \n" + strings.ReplaceAll(text, "\n", " \n\n") },
		"pasted":       strings.NewReplacer("b c", "b c", " -", "\u00a0−", " * ", " × ", "(* ", "(× ", "(- ", "(− ", " ", "\u00a0").Replace,
	}
	for _, s := range samples {
		for name, save := range ways {
			if s.format != "latte-vertices" {
				t.Run(s.format+" "+name, func(t *testing.T) { sameMeaning(t, mustRead(t, save(s.text)), mustRead(t, s.meaning)) })
			}
		}
	}
}

func TestNamesInOtherCodePages(t *testing.T) {
	for name, page := range map[string]encoding.Encoding{
		"Час": charmap.Windows1251, "część": charmap.Windows1250, "χρόνος": charmap.Windows1253,
		"表示": japanese.ShiftJIS, "长度": simplifiedchinese.GBK, "강수량": korean.EUCKR,
	} {
		text, err := page.NewEncoder().String(strings.ReplaceAll("# @\nbool @, @2 support @ or @2 weight 5 when @", "@", name))
		if err != nil {
			t.Fatal(err)
		}
		sameMeaning(t, mustRead(t, text), mustRead(t, "weight 11"))
		if page == japanese.ShiftJIS {
			sameMeaning(t, mustRead(t, text+" #"+strings.Repeat("long", 300_000)), mustRead(t, "weight 11"))
		}
	}
}

func TestUTF16WithLittleASCII(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		text, err := unicode.UTF16(order, unicode.IgnoreBOM).NewEncoder().String("# " + strings.Repeat("一个注释", 30) + "\nweight 3")
		if err != nil {
			t.Fatal(err)
		}
		sameMeaning(t, mustRead(t, text), mustRead(t, "weight 3"))
	}
}

func TestDomainBesideSupportIsNoted(t *testing.T) {
	inFolder(t, "m.support", "(assert true)", "domain.json", "{}")
	if p, err := format.ReadFile("m.support"); err != nil || !strings.Contains(strings.Join(p.Notes, "\n"), "domain.json is not read") {
		t.Errorf("got %v, %v", p, err)
	}
}

const (
	vtreeFile = "vtree 5\nL 0 1\nL 1 3\nL 2 2\nI 3 1 2\nI 4 0 3\n"
	sddFile   = "c v1 or v2\nsdd 5\nL 1 0 1\nL 2 0 -1\nL 3 4 2\nT 4\nD 0 1 2 1 4 2 3\n"
)

func TestSeveralFiles(t *testing.T) {
	const x, a = "(declare-fun x () Real)", "(declare-fun a () Bool)"
	inFolder(t,
		"my model.SUPPORT", x+"(assert (< 0 x 2))", "my model.Weights", x+a+"(assert (ite a x 1.0))", "my model.query", a+"(assert a)",
		"d/domain.json", `{"variables": ["x", "a"], "var_types": {"x": "real", "a": "bool"}, "var_domains": {"x": [0, 2]}}`,
		"d/support.smt2", "(assert true)", "d/weight.smt2", "(assert 3.0)",
		"d/query_10.smt2", a+"(assert a)", "d/query_2.smt2", x+"(assert (< x 1))",
		"main.mzn", `include "sub/a.mzn"; include "sub/b.mzn"; weight: x;`, "sub/a.mzn", `include "b.mzn";`, "sub/b.mzn", "var 0.0..2.0: x;",
		"loop.mzn", `include "sub/loop.mzn";`, "sub/loop.mzn", `include "../loop.mzn";`,
		"q.wmi", "query x < 1", "q.mzn", "query x < 1;", "q.smt", x+"(assert (< x 1))", "new.smt", a+"(query a)", "more.wmi", "support x < 1",
		"t", "1 3 2 -1 -1 nonnegative 2 1 2", "t.vrep", "1 2 1 1", "monomials", "[[1/2, [2, 0]], [-3,[0,1]]]", "forms", "[[2, [3, [1, -1]]]]",
		"s.sdd", sddFile, "s.VTREE", vtreeFile, "alone.sdd", sddFile, "bad.sdd", strings.Replace(sddFile, "4 2\n", "4 9\n", 1),
	)
	const asked = "real x in [0, 2] weight x query x < 1"
	for _, c := range []struct {
		path    string
		options format.Options
		want    string // a problem, or after "!" part of an error
	}{
		{"my model.SUPPORT", format.Options{}, "real x in [0, 2] bool a weight x when a query a"},
		{"d", format.Options{}, "real x in [0, 2] bool a weight 3 query x < 1 query a"},
		{"main.mzn", format.Options{Queries: "q.wmi"}, asked},
		{"main.mzn", format.Options{Queries: "q.mzn"}, asked},
		{"main.mzn", format.Options{Queries: "q.smt"}, asked},
		{"t", format.Options{Polynomial: "monomials"}, triangle + " weight x1^2/2 - 3*x2"},
		{"t", format.Options{Polynomial: "forms"}, triangle + " weight 2*(x1 - x2)^3"},
		{"s.sdd", format.Options{}, "weight 6"},
		{"alone.sdd", format.Options{Vtree: "s.VTREE"}, "weight 6"},
		{"alone.sdd", format.Options{}, "!--vtree"},
		{"bad.sdd", format.Options{Vtree: "s.VTREE"}, "!bad.sdd:5:7: variable 9 is not in the vtree"},
		{"s.VTREE", format.Options{}, "!this is a vtree"},
		{"t.vrep", format.Options{}, "!--format latte-vertices"},
		{"my model.Weights", format.Options{}, "!name the .support file"},
		{"d/domain.json", format.Options{}, "!name the folder"},
		{"sub", format.Options{}, "!this is a folder"},
		{"loop.mzn", format.Options{}, "!the includes loop"},
		{"main.mzn", format.Options{Queries: "new.smt"}, "!may not add one"},
		{"main.mzn", format.Options{Queries: "more.wmi"}, "!may not change the support"},
		{"main.mzn", format.Options{Polynomial: "forms"}, "!--polynomial goes with"},
		{"main.mzn", format.Options{Format: "smtlb"}, `!did you mean "smtlib"`},
	} {
		p, err := c.options.ReadFile(t.Context(), c.path)
		if words, isError := strings.CutPrefix(c.want, "!"); isError != (err != nil) || isError && !strings.Contains(err.Error(), words) {
			t.Errorf("%s with %+v: got the error %v, want %s", c.path, c.options, err, c.want)
		} else if !isError {
			sameMeaning(t, p, mustRead(t, c.want))
		}
	}
	if p, _ := format.ReadFile("s.sdd"); p.Grouping.Left.Var != 0 || p.Grouping.Right.Left.Var != 2 || p.Grouping.Right.Right.Var != 1 {
		t.Errorf("the grouping is not (v1 (v3 v2))")
	}
	if _, err := format.ReadFile("missing"); !errors.Is(err, fs.ErrNotExist) || !errors.Is(err, algebra.ErrInput) {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestRefusals(t *testing.T) {
	const domain = `{"domain": [["x", "real", null]], `
	refuses(t, algebra.ErrInput, "", map[string]string{
		"":                 "empty",
		"# nothing":        "no statement",
		"\x7fELF\x00\x01":  "binary",
		"\x1f\x8b\x08\x00": "compressed",

		`{"domain": [["n", "int", null]]}`:                         `"n" is an integer variable`,
		`{"domain": [["x", "real", [0,5, 1]]]}`:                    "not a comma",
		domain + `"formula": "(&)", "weight": "(var real x)"}`:     `did you mean "weights"`,
		domain + `"formula": "(&\n\t(var bool y))"}`:               `test:1:63: "y" is not declared`,
		domain + `"formula": "(var bool x)"}`:                      "not of type bool",
		domain + `"formula": "(const bool maybe)"}`:                "True or False",
		domain + `"formula": "(< (var real x) (const real 0,5))"}`: "decimal comma",
		domain + `"formula": "(&)", "formula": "(|)"}`:             "occurs twice",
		domain + `"formula": "(&`:                                  "cut short",

		"(declare-fun n () Int)":                              `"n" is an integer variable`,
		"(declare-const a (Array Real Real))":                 "(Array Real Real)",
		"(declare-fun f (Real) Real)":                         "uninterpreted functions",
		"(assert (forall ((x Real)) true))":                   "quantifiers",
		"(push 1)":                                            `the command "push"`,
		"(assert (AND true true))":                            `write "and" for "AND"`,
		"(assert (< 0,5 1))":                                  "decimal comma",
		"(assert (not true false))":                           "has 2 operands",
		"(assert (let ((a true)) a)) (query a)":               "not declared",
		"(assert (and true":                                   "never closed",
		"(define-fun f ((x Real)) Real (f x)) (weight (f 1))": "in terms of itself",

		`{“domain”: []}`:                        "straight double quotation marks",
		"(assert (let ((a true) (a false)) a))": `binds "a" twice`,
		"var bool: a; constraint a AND a;":      `write "/\"`,
		"var bool: a; constraint a || a;":       `write "\/"`,
		"var float: x; constraint x<-1.0;":      `write "< -"`,
		"var bool: a; constraint a query a;":    `ends with ";"`,
		"var {1, 2}: n;":                        "sets are not supported",
		"constraint forall(i in 1..2)(i > 0);":  `the function "forall"`,
		"p cnf 1 0\nc weights nan nan":          "not a number",
		"c new style\nh 1 2 0":                  "MaxSAT",
		"1 1000000\n1 2 3":                      "row 1 has only 3",
		"begin\n***** 2 real\n1 2 3":            "row 2 has only 1",

		"var 0..1: n;":                         "integer variable",
		"var int: n;":                          "integer variable",
		"array[1..2] of var float: x;":         `"array" is not supported`,
		"var float: x; weight: x div 2;":       "integer arithmetic",
		"var float: x; constraint not x < 1;":  "a condition is needed",
		"var float: x; constraint forall(x);":  `the function "forall"`,
		"var 0,5..1,5: x;":                     "decimal comma",
		"var float: x; solve maximize x;":      "solve satisfy",
		"var float: x = y; var float: y = x;":  "in terms of itself",
		"float: k;":                            "has no value",
		`include "other.mzn";`:                 "read from a file",
		"var bool: a\nvar bool: b;":            `test:2:1: expected "var TYPE: NAME;"`,
		"2 3\n1 2 3\n1 2":                      "row 2 has only 2",
		"1 3\n1 2 3 4":                         `found "4"`,
		"1 2\n1,5 1":                           "decimal comma",
		"1 2\n1 1\nlinearity 1 2":              "from 1 to 1",
		"p cnf 2 2\n1 0":                       "cut short",
		"p cnf 2 1\n3 0":                       "from -2 to 2",
		"p wcnf 2 1 9\n9 1 0":                  "MaxSAT",
		"p wcnf 2 1\n2 1 0":                    "MaxSAT",
		"p cnf 2 1\ne 1 0\n1 0":                "quantifiers",
		"p cnf 1 0\nw 1 2":                     "probability",
		"p cnf 1 0\nw 1 0.5\nc p weight 1 0.5": "two ways",
		"p wcnf 1 0\nw 1 0.5\nw 1 0.6":         "already has",
		"p cnf 2 0\nc weights 1 2 3":           "two weights for each",
	})
}

func TestNotes(t *testing.T) {
	for text, want := range map[string]string{
		"2 2\n1 -1\n-1 1":                           "not full-dimensional",
		"1 3\n0 1 1\nlinearity 1 1":                 "not full-dimensional",
		"2 2\n1 -1\n1 1":                            "--format latte-vertices",
		"p cnf 1 0\nc p weight 1 0.3":               "1 - W",
		"p cnf 2 0\nc p show 1\nw 2 0.3":            "outside the projection",
		"(weight 2) (weight 3)":                     "second weight",
		"weight: 2; weight: 3;":                     "second weight",
		"bool caf\xe9":                              "Windows-1252",
		`var bool: a; constraint a \/ not a xor a;`: "group from the left",
	} {
		if notes := mustRead(t, text).Notes; len(notes) != 1 || !strings.Contains(notes[0], want) {
			t.Errorf("%q: got the notes %q, want %q", text, notes, want)
		}
	}
}

func TestDefine(t *testing.T) {
	define := func(text string, names ...string) (*algebra.Problem, error) {
		return format.Options{Define: names}.Read(t.Context(), "test", strings.NewReader("bool a real x in [0, 2], y in [0, 3], z "+text))
	}
	const rest = "bool a real x in [0, 2] "
	for text, want := range map[string]string{
		"support y = 2*x and x + y = z weight z query y < 1":                   "support 2*x < 3 weight 3*x query x < 1/2",
		"support y = x and y = z and x = y weight z":                           "weight x",
		"support z = 1 and (a -> y = x) and (not a -> y = 2*x) weight y":       "support a or 2*x < 3 weight if a then x else 2*x",
		"support z = y and (y = x or y = 1 or y = 3) weight z query y = 1":     "weight x + 4 query true",
		"support z = 0 and (x < 1 -> y = 1) and (x > 1 -> y = x) weight y + z": "weight max(x, 1)",
	} {
		p, err := define(text, "y", "z")
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(text, "query y = 1") {
			// Of the three values, the query holds for one, whose weight is 1, whatever a is.
			if got := densityAt(p, point{"x": 0.5}, p.Queries[0].Formula); got != 2 {
				t.Errorf("the query has the density %v", got)
			}
			p.Queries[0].Formula = p.True()
		}
		sameMeaning(t, p, mustRead(t, rest+want))
	}
	for text, want := range map[string]string{
		"support z = 1 and 2*y = x":           "no equality of the support has y alone",
		"support y = z + 1 and z = y - 1":     "in terms of itself",
		"support z = 1 and y = x and y = 2*x": "defined twice",
	} {
		if _, err := define(text, "y", "z"); !errors.Is(err, algebra.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	p, err := define("support z = 1 and (a -> y = x)", "y", "z")
	if err != nil || evaluate(p.Weights[0].Term.Expr, point{"a": 1}) != 1 || evaluate(p.Weights[0].Term.Expr, point{}) < 1e300 {
		t.Errorf("the weight must be undefined just where y is free; the error is %v", err)
	}
}
