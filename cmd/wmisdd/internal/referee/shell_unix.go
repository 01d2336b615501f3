//go:build unix

package referee

import (
	"context"
	"os/exec"
	"strings"
	"syscall"
)

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// shell runs the line in a process group of its own, so that its children can be ended too.
func shell(ctx context.Context, line string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "/bin/sh", "-c", line)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}

// sweep ends whatever a finished command left running.
func sweep(cmd *exec.Cmd) {
	_ = cmd.Cancel() // it fails in the usual case that nothing is left
}
