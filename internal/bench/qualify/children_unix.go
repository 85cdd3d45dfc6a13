//go:build unix

package qualify

import (
	"os/exec"
	"syscall"
)

// runWithChildren runs a command in a process group of its own, and leaves none of that behind.
func runWithChildren(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	if err := cmd.Start(); err != nil {
		return err
	}
	defer cmd.Cancel() //nolint:errcheck // as a rule there is nothing left to kill
	return cmd.Wait()
}
