package main

import (
	"bytes"
	"io"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInterruptionLeavesAValidShorterFile(t *testing.T) {
	for name, c := range map[string]struct {
		signal syscall.Signal
		args   []string
	}{
		"Ctrl-C":                  {syscall.SIGINT, []string{"-d", "10m"}},
		"while the input is idle": {syscall.SIGTERM, []string{"-"}},
	} {
		t.Run(name, func(t *testing.T) {
			inTempDir(t)
			var log bytes.Buffer
			cmd := process(t, self(t), append([]string{"generate", "-o", "a.wav"}, c.args...)...)
			cmd.Stderr = &log
			stdin, err := cmd.StdinPipe()
			require.NoError(t, err)
			require.NoError(t, cmd.Start())
			_, err = stdin.Write(clip(3))
			require.NoError(t, err)
			awaitPartial(t, 2*palFrame)

			require.NoError(t, cmd.Process.Signal(c.signal))
			assert.Error(t, cmd.Wait())
			assert.Equal(t, exitInterrupted, cmd.ProcessState.ExitCode())
			assert.Contains(t, log.String(), "interrupted; a.wav holds the first")
			assert.Equal(t, []string{"a.wav"}, filesHere(t))
			assert.Greater(t, len(chunks(t, read(t, "a.wav"))["data"]), palFrame)
		})
	}
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	var log bytes.Buffer
	cmd := process(t, self(t), "generate", "--loop", "-o", "-")
	cmd.Stderr = &log
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	_, err = io.CopyN(io.Discard, out, 1<<20)
	require.NoError(t, err)
	require.NoError(t, out.Close())
	assert.NoError(t, cmd.Wait())
	assert.Empty(t, log.String())
}

func TestAFullDiskIsAnError(t *testing.T) {
	r := try(nil, "generate -o /dev/full")
	assert.Equal(t, exitFailure, r.code)
	assert.Contains(t, r.errors, "no space left on device; free some space")

	inTempDir(t)
	write(t, "old.wav", []byte("precious"))
	log, err := process(t, "sh", "-c", `ulimit -f 1000; exec "$0" generate -o old.wav`, self(t)).CombinedOutput()
	assert.Error(t, err)
	assert.Contains(t, string(log), "cannot write old.wav")
	assert.Equal(t, "precious", string(read(t, "old.wav")))
	assert.Equal(t, []string{"old.wav"}, filesHere(t))
}

func TestReplacingAFileKeepsItsLinkAndMode(t *testing.T) {
	inTempDir(t)
	write(t, "real.raw", nil)
	require.NoError(t, os.Symlink("real.raw", "link.raw"))
	must(t, "generate -n 1 -o link.raw")
	info, err := os.Lstat("real.raw")
	require.NoError(t, err)
	assert.EqualValues(t, 2*palFrame, info.Size())
	assert.EqualValues(t, 0o600, info.Mode())
}

func TestOnATerminal(t *testing.T) {
	inTempDir(t)
	screen := func(args string) string {
		out, _ := process(t, "script", "-qec", self(t)+" "+args, "/dev/null").Output()
		return string(out)
	}
	assert.Regexp(t,
		`(?s)\d+% \|.*cvbsgen: a.wav: pal, 50 frames \(2.00 s\) at 17.734475 MHz, s16 volts, 70.9 MB`,
		screen("generate -d 2s -o a.wav"))
	assert.Empty(t, screen("generate -q -n 1 -o a.wav"))
	for _, output := range []string{"-", "/dev/tty"} {
		assert.Regexp(t, `^cvbsgen: the output is binary[^\n]*\n[^\n]*\n$`, screen("generate -o "+output))
	}
}
