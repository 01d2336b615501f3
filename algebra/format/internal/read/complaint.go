package read

import (
	"strings"

	"github.com/wmisdd/wmisdd/algebra/format/internal/infix"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

const decimalComma = "this looks like a decimal comma: write a point, and no separator between thousands"

func betweenDigits(text string, at int) bool {
	return at > 0 && at+1 < len(text) && source.IsDigit(text[at-1]) && source.IsDigit(text[at+1])
}

// complaint words a syntax error at a token. It names the slip where it knows
// it, and otherwise says what was expected.
func (l *language) complaint(text string, previous, t infix.Token, expected string) string {
	found := source.Quote(text[t.Start:t.End])
	afterOperand := previous.Kind == infix.Number || previous.Kind == infix.Name || previous.Is(")")
	switch {
	case t.Kind == infix.Bad:
		return t.Text
	case t.Kind == infix.End:
		return expected + ", but the text ends"
	case t.Is(",") && betweenDigits(text, t.Start):
		return decimalComma
	case t.Kind == infix.Name && l.miscased(t.Text) != "":
		return l.miscased(t.Text)
	case previous.Kind == infix.Number && (t.Kind == infix.Number || t.Kind == infix.Name && t.Text != "" && t.Text[0] == '_'):
		return "expected an operator before " + found + "; a number has no separator between thousands"
	case l.miniZinc && t.Kind == infix.Name && (strings.EqualFold(t.Text, "and") || strings.EqualFold(t.Text, "or")):
		return expected + ", found " + found + "; " + l.advice(strings.ToLower(t.Text))
	case afterOperand && previous.End == t.Start && (t.Kind == infix.Name || t.Is("(") || function(t.Text) != opNone || t.Is("pi")):
		return `a product needs its "*": write ` + source.Quote(previous.Text+"*"+text[t.Start:t.End])
	case previous.Kind == infix.Number && t.Kind == infix.Name:
		return expected + ", found " + found + `; a product needs its "*"`
	case t.Kind == infix.Symbol && l.advice(t.Text) != "":
		return expected + ", found " + found + "; " + l.advice(t.Text)
	}
	return expected + ", found " + found
}

// miscased returns a complaint if a word is a keyword but for its letter case.
func (l *language) miscased(word string) string {
	if lower := strings.ToLower(word); lower != word && l.dialect.Keyword(lower) {
		return "keywords are in lower case: write " + source.Quote(lower) + " for " + source.Quote(word)
	}
	return ""
}

// advice returns what to say about a symbol that is out of place, if anything.
func (l *language) advice(symbol string) string {
	if l.miniZinc {
		return miniZincAdvice(symbol)
	}
	switch symbol {
	case "=>":
		return `write "->" for an implication, or ">=" to compare`
	case "=<":
		return `write "<="`
	case "<=>":
		return `write "<->"`
	case "<>":
		return `write "!="`
	case `/\`:
		return `write "and"`
	case `\/`:
		return `write "or"`
	case "//", "/*", "%":
		return `a comment starts with "#"`
	case ";":
		return "a statement needs no semicolon, and a list has commas"
	case "²", "³":
		return `write a power with "^"`
	case "in":
		return `only a real's declaration has a range; elsewhere, write "0 < x < 1"`
	case "inf":
		return "it may only stand alone, as an end of a range"
	case "[", "'", ".", `"`:
		return "a name with other characters than letters, digits and _ goes between backticks"
	}
	if startsStatement(symbol) || symbol == "pi" || function(symbol) != opNone {
		return "as a name, a keyword goes between backticks"
	}
	return ""
}
