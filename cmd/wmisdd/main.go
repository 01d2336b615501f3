// Wmisdd computes weighted model integrals exactly, or with proven bounds.
//
// Run "wmisdd help" for its commands; docs/command.md describes them all.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/wmisdd/wmisdd/cmd/wmisdd/internal/guard"
)

func main() {
	guard.TuneCollector()
	ctx, cancel := context.WithCancelCause(context.Background())
	go awaitSignal(cancel)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// awaitSignal cancels the command on Ctrl-C or SIGTERM. If that does not end it,
// as when it is writing to a pipe that nobody reads, it ends the process.
func awaitSignal(cancel context.CancelCauseFunc) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	cause := errTerminated
	if <-signals == os.Interrupt {
		cause = errInterrupted
	}
	cancel(cause)
	time.Sleep(5 * abortGrace)
	os.Exit(statusOf(cause))
}

// run carries out one command line, and returns its exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := &console{stdin: stdin, stdout: stdout, stderr: stderr}
	root := &cobra.Command{
		Use:   "wmisdd",
		Short: "Exact weighted model integration",
		Long: `Wmisdd computes probabilities and expectations in models that mix Boolean and
real variables. Every answer is exact, or proven to lie within its bounds, or
plainly marked as an estimate.`,
		Example: `  wmisdd solve examples/commute.wmi
  wmisdd generate paper --vars 12 | wmisdd solve -
  wmisdd check examples/commute.wmi --value 2.929e6`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          unknownCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	root.AddCommand(
		solveCommand(c),
		mergeCommand(c),
		checkCommand(c),
		convertCommand(c),
		generateCommand(c),
		marginalCommand(c),
		plotCommand(c),
		explainCommand(c),
		compileCommand(c),
	)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil for os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.SetFlagErrorFunc(flagError)
	cmd, err := root.ExecuteContextC(ctx)
	return c.finish(cmd, err)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
