package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/wmisdd/wmisdd/integrate"
)

type mergeFlags struct {
	limits  limitFlags
	report  reportFlags
	missing bool
}

func mergeCommand(c *console) *cobra.Command {
	var f mergeFlags
	cmd := &cobra.Command{
		Use:   "merge PART...",
		Short: "Add up the parts that solve --shard made",
		Long: `Merge prints what solve would have, from all the parts of one problem, in any
order. It refuses parts that are missing, repeated, cut short, altered or of
another problem, and names the ones to run again.

Exit status: 2 for such parts, and otherwise as for solve.`,
		Example: `  for i in 1 2 3; do wmisdd solve examples/commute.wmi --shard $i/3 --json --out part$i.json; done
  wmisdd merge part1.json part2.json part3.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usagef("merge needs PART...")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.limits.supervise(cmd, c, func(ctx context.Context) error { return f.merge(ctx, c, args) })
		},
	}
	cmd.Flags().SortFlags = false
	f.report.register(cmd)
	cmd.Flags().BoolVar(&f.missing, "missing", false, "print only the parts to run again, such as 2,5-8, with status 0")
	cmd.MarkFlagsMutuallyExclusive("missing", "json")
	f.limits.register(cmd)
	return cmd
}

func (f *mergeFlags) merge(ctx context.Context, c *console, paths []string) error {
	if err := f.report.out.probe(); err != nil {
		return err
	}
	// One that cannot be read stays the zero Part, which Merge refuses.
	parts, unread := make([]integrate.Part, len(paths)), make([]error, len(paths))
	for i, path := range paths {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		unread[i] = readPart(c, path, &parts[i])
	}
	report, err := integrate.Merge(ctx, parts)
	refusal, refused := errors.AsType[*integrate.MergeError](err)
	switch {
	case refused:
		return f.refuse(c, refusal, paths, unread)
	case f.missing && ctx.Err() == nil:
		return f.report.out.write(c, "")
	case err != nil:
		return err
	}
	return f.report.print(c, report, parts[0].Digits(), nil)
}

func readPart(c *console, path string, part *integrate.Part) error {
	source := c.stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		source = file
	}
	// PowerShell's > writes UTF-16, and some editors add a byte-order mark.
	source = transform.NewReader(source, unicode.BOMOverride(transform.Nop))
	// A device, or a large file given by mistake, is told by its start.
	start := make([]byte, 1)
	if _, err := io.ReadFull(source, start); errors.Is(err, io.EOF) {
		return errors.New("it is empty")
	} else if err != nil {
		return err
	} else if !bytes.ContainsAny(start, "{ \t\r\n") {
		return errors.New("it is not a part")
	}
	rest, err := io.ReadAll(source)
	if err != nil {
		return err
	}
	return part.UnmarshalJSON(append(start, rest...))
}

// refuse says what is wrong with each file, and which parts to run again.
func (f *mergeFlags) refuse(c *console, refusal *integrate.MergeError, paths []string, unread []error) error {
	for i, err := range refusal.Refused {
		if onPath, ok := errors.AsType[*fs.PathError](unread[i]); ok {
			err = onPath.Err
		} else if unread[i] != nil {
			err = unread[i]
		}
		if err != nil {
			c.say(describe(fmt.Errorf("%s: %w", paths[i], err)))
		}
	}
	switch {
	case refusal.Count == 0:
		return errors.New("no part can be read: run them all again")
	case len(refusal.Missing) == 0 && f.missing:
		return f.report.out.write(c, "")
	case len(refusal.Missing) == 0:
		return errors.New("no part is missing: merge again without the files named above")
	case f.missing:
		return f.report.out.write(c, refusal.Ranges()+"\n")
	}
	return &integrate.MergeError{Count: refusal.Count, Missing: refusal.Missing}
}
