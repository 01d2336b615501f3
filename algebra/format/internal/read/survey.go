package read

import (
	"github.com/wmisdd/wmisdd/algebra/format/internal/infix"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// survey refuses a file in .wmi or MiniZinc whose tokens alone show that it is
// past a limit. Building all that fits before the limit takes ten times longer.
// For a well-formed file, no count here is above what building it would spend.
func (r *reader) survey(l *language) {
	if len(r.file.Text) <= 2*source.MaxVariables {
		return // too short to reach any of these limits
	}
	var statements, variables, operands int
	lexer := infix.Lexer{Dialect: l.dialect, Text: r.file.Text}
	isDeclaring, inRange := false, false
	for t := lexer.Next(); t.Kind != infix.End; t = lexer.Next() {
		if r.step(); t.Kind != infix.Symbol {
			continue
		}
		switch t.Text {
		case "+", "-", "*", "/", "and", "or", "<", "<=", ">", ">=":
			if !inRange { // where -inf has none
				operands++
			}
		case ";":
			if l.miniZinc {
				statements += itemStatements
			}
		case "[", "]":
			inRange = t.Text == "["
		case ",":
			if isDeclaring && !inRange {
				variables++
			}
		default:
			if l.miniZinc || !startsStatement(t.Text) {
				continue
			}
			if isDeclaring = t.Text == "bool" || t.Text == "real"; isDeclaring {
				variables++
			} else {
				statements++
			}
		}
		if statements > source.MaxStatements || variables > source.MaxVariables || operands > source.MaxOperands {
			r.limitStatements(t.Start, statements)
			r.limitVariables(t.Start, variables)
			r.limitOperands(t.Start, operands)
		}
	}
}
