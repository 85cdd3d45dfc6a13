// Package testkit holds what the tests share: outside programs, and simple
// instruments that owe nothing to the code under test.
package testkit

import (
	"bytes"
	"cmp"
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Need skips a test if a program is not installed. With CVBSGEN_NO_SKIP set,
// as the full test script does, that is a failure instead.
func Need(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			Lacks(t, program+" is not installed")
		}
	}
}

// Lacks skips or fails a test as Need does, for a reason of the caller's.
func Lacks(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CVBSGEN_NO_SKIP") != "" {
		t.Fatal(reason)
	}
	t.Skipf("%s; scripts/test sees to that", reason)
}

// Command returns a command that is killed after a minute or at the end of the test.
func Command(t testing.TB, program string, args ...string) *exec.Cmd {
	t.Helper()
	Need(t, program)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.WaitDelay = time.Second
	return cmd
}

// Run runs a program that must succeed, and returns its standard output.
func Run(t testing.TB, program string, args ...string) []byte {
	t.Helper()
	var log bytes.Buffer
	cmd := Command(t, program, args...)
	cmd.Stderr = &log
	out, err := cmd.Output()
	require.NoError(t, err, "%s %v: %s", program, args, &log)
	return out
}

// FFmpeg runs ffmpeg quietly. CVBSGEN_TEST_FFMPEG may name the one to run, so that files
// can be made by one version and read by another, which is first on the path.
func FFmpeg(t testing.TB, args ...string) []byte {
	t.Helper()
	Need(t, "ffprobe")
	program := cmp.Or(os.Getenv("CVBSGEN_TEST_FFMPEG"), "ffmpeg")
	return Run(t, program, append([]string{"-v", "error", "-nostdin", "-y"}, args...)...)
}
