// Package format reads problems from files and writes them back.
//
// It reads the .wmi language, the density JSON of pywmi and wmpy, SMT-LIB 2,
// pywmi's MiniZinc, LattE and cdd polytopes, DIMACS CNF with weights and
// projection, and SDD files. The format is told from the content. The pages
// docs/language.md and docs/formats.md describe them all.
//
// Reading is exact: a numeral becomes the rational that it spells. What a
// format can say but a problem cannot is refused by name, never skipped, and a
// choice that the reader had to make is told in the problem's Notes. A failure
// is an [*algebra.Error] of kind [algebra.ErrInput] or [algebra.ErrLimit], or
// else the cause of the context. Names and notes hold no control characters.
//
// All functions are safe for concurrent use.
package format
