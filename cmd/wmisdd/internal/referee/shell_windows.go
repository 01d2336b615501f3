package referee

import (
	"context"
	"os/exec"
	"strconv"
	"syscall"
)

// quote needs no escapes, since a Windows path cannot hold a double quote.
func quote(word string) string { return `"` + word + `"` }

func shell(ctx context.Context, line string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "cmd.exe")
	// cmd.exe does not undo the quoting that Go gives to arguments.
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /s /c "` + line + `"`}
	cmd.Cancel = func() error {
		return exec.Command("taskkill", "/f", "/t", "/pid", strconv.Itoa(cmd.Process.Pid)).Run()
	}
	return cmd
}

// sweep does nothing: once the shell is gone, its children cannot be told from other processes.
func sweep(*exec.Cmd) {}
