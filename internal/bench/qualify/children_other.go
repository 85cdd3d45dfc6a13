//go:build !unix

package qualify

import "os/exec"

// runWithChildren can stop only the command itself where there are no process groups.
func runWithChildren(cmd *exec.Cmd) error { return cmd.Run() }
