package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/referee"
	"github.com/wmisdd/wmisdd/integrate"
)

// What is longer than this is not for a person to read.
const (
	maxExactShown = 160
	maxLabelShown = 120
)

// reportFlags say how to print a total and its queries.
type reportFlags struct {
	json bool
	out  destination
}

func (f *reportFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object")
	f.out.register(cmd)
}

type reportJSON struct {
	WMI     integrate.Value `json:"wmi"`
	Queries []answerJSON    `json:"queries"`
	Stats   any             `json:"stats"`
}

type answerJSON struct {
	Name  string           `json:"name"`
	Text  string           `json:"text"`
	Value *integrate.Value `json:"value,omitempty"`
	WMI   *integrate.Value `json:"wmi,omitempty"`
	Error string           `json:"error,omitempty"`
}

// print writes a report, and then its warnings and failures. The error gives
// the status of the first query that failed. Stats may be nil.
func (f *reportFlags) print(c *console, r integrate.Report, digits int, stats *statistics) error {
	var err error
	if f.json {
		err = f.out.writeJSON(c, encodeReport(r, stats))
	} else {
		err = f.out.write(c, layOutReport(r, digits)+stats.String())
	}
	if err != nil {
		return err
	}
	c.remark("warning", warnings(r)...)
	var said []string // a timeout ends many queries at once
	for _, a := range r.Answers {
		if a.Err == nil || statusOf(a.Err) >= statusLimit && slices.Contains(said, causeOf(a.Err)) {
			continue
		}
		said = append(said, causeOf(a.Err))
		if c.say(describe(a.Err)); err == nil {
			err = exitStatus(statusOf(a.Err))
		}
	}
	return err
}

func warnings(r integrate.Report) []string {
	all := slices.Clone(r.Warnings)
	add := func(label string, v integrate.Value) {
		if w := v.Warning(); w != "" && !slices.Contains(r.Warnings, w) {
			all = append(all, label+": "+w)
		}
	}
	add("WMI", r.Total)
	for _, a := range r.Answers {
		if a.Err == nil {
			add(queryLabel(a.Query), a.Value)
		}
	}
	return all
}

func encodeReport(r integrate.Report, stats *statistics) reportJSON {
	encoded := reportJSON{WMI: r.Total, Queries: []answerJSON{}, Stats: struct{}{}}
	if stats != nil {
		encoded.Stats = stats
	}
	for _, a := range r.Answers {
		answer := answerJSON{Name: a.Query.Name, Text: a.Query.String()}
		if a.Err != nil {
			answer.Error = a.Err.Error()
		} else {
			answer.Value, answer.WMI = &a.Value, &a.WMI
		}
		encoded.Queries = append(encoded.Queries, answer)
	}
	return encoded
}

func layOutReport(r integrate.Report, digits int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "WMI\n  %s\n", layOutValue(r.Total, digits))
	for _, a := range r.Answers {
		if a.Err != nil {
			fmt.Fprintf(&text, "%s\n  no value: %s\n", queryLabel(a.Query), causeOf(a.Err))
		} else {
			fmt.Fprintf(&text, "%s\n  %s\n", queryLabel(a.Query), layOutValue(a.Value, digits))
		}
	}
	return text.String()
}

// causeOf returns an error's message without its place.
func causeOf(err error) string {
	if placed, ok := errors.AsType[*algebra.Error](err); ok {
		return algebra.Printable(placed.Cause)
	}
	return algebra.Printable(err.Error())
}

// queryLabel names a query on one line.
func queryLabel(q algebra.Query) string {
	text := shorten(strings.Join(strings.Fields(q.String()), " "), maxLabelShown)
	if q.Term.Valid() {
		text = "E[" + text + "]"
	} else {
		text = "P(" + text + ")"
	}
	if q.Name != "" {
		text = q.Name + ": " + text
	}
	return algebra.Printable(text)
}

func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-3]) + "..."
	}
	return text
}

// layOutValue gives the decimal, the kind, and what is known beyond the decimal.
func layOutValue(v integrate.Value, digits int) string {
	decimal, lower, upper := v.Decimals(digits)
	var detail string
	switch exact, isExact := v.Exact(); {
	case v.Kind() == integrate.Estimate:
		_, doubt, _ := v.Estimate()
		detail = fmt.Sprintf(": error about %s, not proven", referee.Brief(doubt))
	case !isExact:
		detail = fmt.Sprintf(": proven to lie in [%s, %s]", lower, upper)
	case len(exact) > maxExactShown:
		detail = fmt.Sprintf(": %d characters, which --json prints", len(exact))
	case exact != decimal:
		detail = ": " + exact
	}
	return fmt.Sprintf("%s  (%v%s)", decimal, v.Kind(), detail)
}
