package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate"
)

// The exit statuses.
const (
	statusAnswered    = 0
	statusWrong       = 1
	statusInput       = 2
	statusNoNumber    = 3
	statusLimit       = 4
	statusInterrupted = 130 // as a shell reports SIGINT
	statusTerminated  = 143 // and SIGTERM
)

var (
	errInterrupted = errors.New("interrupted")
	errTerminated  = errors.New("terminated")
)

// An exitStatus ends a command that has already said what went wrong.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// A usageError is a mistake on the command line. Its message points to the help.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func statusOf(err error) int {
	var status exitStatus
	switch {
	case err == nil:
		return statusAnswered
	case errors.As(err, &status):
		return int(status)
	case errors.Is(err, errInterrupted), errors.Is(err, context.Canceled):
		return statusInterrupted
	case errors.Is(err, errTerminated):
		return statusTerminated
	case errors.Is(err, integrate.ErrDiverges), errors.Is(err, integrate.ErrNullEvidence):
		return statusNoNumber
	case errors.Is(err, algebra.ErrLimit), errors.Is(err, context.DeadlineExceeded),
		errors.Is(err, integrate.ErrNoExactForm), errors.Is(err, integrate.ErrUndecided):
		return statusLimit
	}
	return statusInput
}

// finish ends the command, says what went wrong if anything did, and returns the exit status.
func (c *console) finish(cmd *cobra.Command, err error) int {
	c.close()
	if _, said := errors.AsType[exitStatus](err); err != nil && !said {
		text := describe(err)
		if _, misused := errors.AsType[usageError](err); misused {
			text += fmt.Sprintf("Run '%s --help' for usage.\n", cmd.CommandPath())
		}
		_, _ = io.WriteString(c.stderr, text) // there is nowhere else to complain
	}
	return statusOf(err)
}

// describe lays out an error with its place, its cause and the line in question.
func describe(err error) string {
	text := algebra.Printable(err.Error()) + "\n"
	placed, ok := errors.AsType[*algebra.Error](err)
	if !ok || placed.Pos.String() == "" {
		return "wmisdd: " + text
	}
	for line := range strings.Lines(placed.Pos.Excerpt()) {
		text += "    " + strings.TrimSuffix(line, "\n") + "\n"
	}
	return text
}

// flagError suggests the nearest flag to an unknown one.
func flagError(cmd *cobra.Command, err error) error {
	if args := cmd.Flags().Args(); !cmd.HasParent() && len(args) > 0 {
		return unknownCommand(cmd, args) // the earlier mistake
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		return usagef("%v%s", err, suggestion("--"+unknown.GetSpecifiedName(), names))
	}
	return usageError{err}
}

// unknownCommand objects to any argument that is left for the root.
func unknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, cmd := range root.Commands() {
		names = append(names, cmd.Name())
	}
	offer := suggestion(args[0], names)
	if offer == "" && strings.Contains(args[0], ".") {
		offer = "; to solve a file, use wmisdd solve FILE"
	}
	return usagef("there is no command %q%s", args[0], offer)
}

// suggestion offers the choice nearest to a word, if one is near.
func suggestion(word string, choices []string) string {
	offer, least := "", min(3, len(word))
	for _, choice := range choices {
		if d := levenshtein.ComputeDistance(word, choice); d < least {
			offer, least = fmt.Sprintf("; did you mean %s?", choice), d
		}
	}
	return offer
}

// arguments checks that a command has exactly the named arguments.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < len(names) {
			return usagef("%s needs %s", cmd.Name(), strings.Join(names[len(args):], " "))
		}
		if len(args) > len(names) {
			return usagef("%s takes only %s, and %q is one too many; a formula needs quotes", cmd.Name(), strings.Join(names, " "), args[len(names)])
		}
		return nil
	}
}
