package read

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// readDensity reads the density JSON of pywmi or wmpy.
func (r *reader) readDensity() {
	root := r.parseJSON()
	members := r.members(root, "a density")
	if _, ok := members["var_types"]; ok {
		r.fail(root.at, "this is a domain alone; name the folder that holds it and support.smt2")
	}
	r.knownKeys(root, "domain", "formula", "weights", "queries")
	r.domain(r.member(root, members, "domain"))
	support := r.member(root, members, "formula")
	r.prefixString(support, "formula", func(x operand) { r.require(x.start, r.formula(x)) })
	if weight := members["weights"]; weight.token != nil {
		r.prefixString(weight, "weights", func(x operand) { r.weigh(x.start, r.term(x)) })
	}
	if queries := members["queries"]; queries.token != nil {
		for _, q := range r.elements(queries, "queries") {
			r.prefixString(q, "a query", func(x operand) { r.ask(x.start, r.formula(x)) })
		}
	}
}

// knownKeys refuses a key that is nearly a known one, since skipping "weight"
// would change the answer, and notes any other.
func (r *reader) knownKeys(object jsonValue, known ...string) {
	for i := 0; i < len(object.items); i += 2 {
		key := r.jsonString(object.items[i], "a key")
		if slices.Contains(known, key) {
			continue
		}
		if near := suggestion(key, known); near != "" || key == "query" || key == "support" {
			r.fail(object.items[i].at, "unknown key %s (there are %s)%s", source.Quote(key), strings.Join(known, ", "), near)
		}
		r.note("%v: the key %s is ignored", r.file.Pos(object.items[i].at), source.Quote(key))
	}
}

func (r *reader) member(object jsonValue, members map[string]jsonValue, key string) jsonValue {
	v, ok := members[key]
	if !ok {
		r.fail(object.at, "this object has no %s", source.Quote(key))
	}
	return v
}

// domain declares the variables of wmpy's list or of pywmi's object.
func (r *reader) domain(v jsonValue) {
	if v.is('[') {
		for _, entry := range v.items {
			if len(entry.items) != 3 || !entry.is('[') {
				r.fail(entry.at, "an entry of the domain must be [name, type, range]")
			}
			r.domainVariable(entry.items[0], entry.items[1], entry.items[2])
		}
		return
	}
	members := r.members(v, "the domain")
	r.knownKeys(v, "variables", "var_types", "var_domains")
	types := r.member(v, members, "var_types")
	typeOf, rangeOf := r.members(types, "var_types"), map[string]jsonValue{}
	ranges := members["var_domains"]
	if ranges.token != nil {
		rangeOf = r.members(ranges, "var_domains")
	}
	for _, name := range r.elements(r.member(v, members, "variables"), "variables") {
		key := r.jsonString(name, "a name")
		r.domainVariable(name, r.member(types, typeOf, key), rangeOf[key])
	}
	for i := 0; i < len(ranges.items); i += 2 {
		r.lookup(ranges.items[i].at, r.jsonString(ranges.items[i], "a key"))
	}
}

func (r *reader) domainVariable(name, sort, bounds jsonValue) {
	v := algebra.Variable{Name: r.jsonString(name, "a name")}
	v.Real = r.isRealSort(sort.at, r.jsonString(sort, "a type"), v.Name)
	if v.Real && bounds.token != nil {
		ends := r.elements(bounds, "a range")
		if len(ends) != 2 {
			r.fail(bounds.at, "a range must be [low, high], with a point and not a comma in a decimal")
		}
		v.Lo, v.Hi = r.jsonEnd(ends[0], "-inf"), r.jsonEnd(ends[1], "inf")
	}
	r.declare(name.at, v)
}

// isRealSort tells the type of a real from that of a Boolean, and refuses any other.
func (r *reader) isRealSort(at int, sort, name string) bool {
	switch strings.ToLower(strings.TrimSpace(sort)) {
	case "real", "float":
		return true
	case "bool":
	case "int":
		r.fail(at, "%s is an integer variable; only reals and Booleans are supported", source.Quote(name))
	default:
		r.fail(at, "%s has the type %s; only reals and Booleans are supported", source.Quote(name), source.Quote(sort))
	}
	return false
}

func (r *reader) jsonEnd(v jsonValue, infinite string) (end algebra.Term) {
	switch token := v.token.(type) {
	case nil:
	case json.Number:
		return r.number(v.at, token.String())
	case string:
		if token != infinite {
			return r.number(v.at, token)
		}
	default:
		r.fail(v.at, "an end of a range must be a number or null")
	}
	return end
}

// prefixString reads the expression in a JSON string, and calls use while its
// offsets are valid.
func (r *reader) prefixString(v jsonValue, what string, use func(operand)) {
	outer := r.file
	r.file = outer.Unquoted(v.at, r.jsonString(v, what))
	p := prefixParser{reader: r, text: r.file.Text}
	x := p.expression()
	if word := p.next(); word != "" {
		r.fail(p.start, "expected the end of the expression, found %s", source.Quote(word))
	}
	use(x)
	r.file = outer
}

// A prefixParser reads the prefix syntax of a density's strings.
type prefixParser struct {
	*reader
	text       string
	start, end int // of the last word
}

// next returns a parenthesis or a word, or "" at the end.
func (p *prefixParser) next() string {
	p.start = source.SkipSpace(p.text, p.end)
	if p.end = source.WordEnd(p.text, p.start, "()"); p.end == p.start && p.end < len(p.text) {
		p.end++
	}
	return p.text[p.start:p.end]
}

func (p *prefixParser) expect(want string) {
	if word := p.next(); word == "" {
		p.fail(p.start, "expected %q, but the string ends", want)
	} else if word != want {
		p.fail(p.start, "expected %q, found %s", want, source.Quote(word))
	}
}

func (p *prefixParser) expression() operand {
	p.expect("(")
	start, head := p.start, p.next()
	if head == "var" || head == "const" {
		e := p.leaf(head)
		p.expect(")")
		return operand{e, start, p.end}
	}
	p.enter(start)
	op, base := prefixOperator(head), len(p.stack)
	if head == "(" {
		p.fail(p.start, "expected an operator, found another parenthesis")
	} else if op == opNone {
		p.unknownOperator(p.start, head)
	}
	for at := source.SkipSpace(p.text, p.end); at < len(p.text) && p.text[at] != ')'; at = source.SkipSpace(p.text, p.end) {
		p.push(p.expression())
	}
	p.expect(")")
	p.depth--
	return p.reduce(op, base, start, p.end)
}

func (p *prefixParser) leaf(head string) algebra.Expr {
	sort := p.next()
	sortAt, word := p.start, p.next()
	if head == "var" {
		isReal := p.isRealSort(sortAt, sort, word)
		e := p.lookup(p.start, word)
		if isReal == e.IsFormula() {
			p.fail(sortAt, "%s is not of type %s in the domain", source.Quote(word), sort)
		}
		return e
	}
	switch {
	case sort == "real" || sort == "int":
		return p.number(p.start, word).Expr
	case sort != "bool":
		p.fail(sortAt, "expected real, int or bool, found %s", source.Quote(sort))
	case strings.EqualFold(word, "false"):
		return p.p.False().Expr
	case !strings.EqualFold(word, "true"):
		p.fail(p.start, "expected True or False, found %s", source.Quote(word))
	}
	return p.p.True().Expr
}

// unknownOperator refuses the word after an opening parenthesis.
func (r *reader) unknownOperator(at int, word string) {
	switch word {
	case "forall", "exists":
		r.fail(at, "quantifiers (%s) are not supported", word)
	case "select", "store":
		r.fail(at, "arrays (%s) are not supported", word)
	case "div", "mod", "to_int", "is_int":
		r.fail(at, "integer arithmetic (%s) is not supported", word)
	case "", ")":
		r.fail(at, "expected an operator after the parenthesis")
	}
	if lower := strings.ToLower(word); prefixOperator(lower) != opNone {
		r.fail(at, "operators are in lower case: write %s for %s", source.Quote(lower), source.Quote(word))
	}
	r.fail(at, "the operator %s is not supported", source.Quote(word))
}
