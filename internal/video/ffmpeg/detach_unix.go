//go:build unix

package ffmpeg

import (
	"os/exec"
	"syscall"
)

// detach keeps the terminal's Ctrl-C from the process, which would end its
// output in mid-frame and make an interruption look like a damaged file.
func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
