//go:build !unix

package ffmpeg

import "os/exec"

// detach does nothing where there are no Unix process groups.
func detach(*exec.Cmd) {}
